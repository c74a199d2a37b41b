/* The terminal: taking it over, giving it back however the program ends, and waiting on it. */
#ifndef FDJ_UI_TERMINAL_H
#define FDJ_UI_TERMINAL_H

#include "fdj/base/error.h"

bool terminal_open(struct error *err);
void terminal_close(void);
bool terminal_is_utf8(void);
void terminal_use_mouse(bool on);

/* Sleeps until there is input, a signal or a terminal_wake, for at most `seconds` unless that is negative.
 * Resizing and suspending are dealt with here. False once the terminal is gone or we are told to end. */
bool terminal_wait(double seconds);

/* Any thread may call this. */
void terminal_wake(void);

/* Each hands the terminal to another program, and takes it back afterwards. */
void terminal_suspend(void);
bool terminal_run_editor(const char *path, struct error *err);

#endif
