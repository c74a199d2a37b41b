/* Keeps the user informed while jobs run unattended: notices, the forecast at the lock and, on a terminal,
 * a progress bar. It also turns an interrupt into a cancel, so that the work stops resumably. */
#ifndef FDJ_CLI_WATCH_H
#define FDJ_CLI_WATCH_H

#include "fdj/workflow/work.h"

struct watch;

/* Sets the work's hooks. One watch at a time. */
struct watch *watch_start(struct work *work);

/* From now on a second thread watches. Others must take the work's lock, and write with console_say. */
void watch_in_background(struct watch *watch);
void watch_stop(struct watch *watch);

#endif
