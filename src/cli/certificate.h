/* The certificate, laid out in lines for reading. */
#ifndef FDJ_CLI_CERTIFICATE_H
#define FDJ_CLI_CERTIFICATE_H

#include "fdj/workflow/view.h"

/* Adds the lines of a certified result. The first has `label` in a margin of `margin` columns, and then
 * `opening` before the promise. */
void certificate_lines(const struct view *view, const char *label, int margin, const char *opening,
                       struct strings *lines);

/* Adds a line if the judge was simulated. */
void certificate_note_judge(const struct view *view, int margin, struct strings *lines);

#endif
