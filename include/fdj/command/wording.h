/* The sentences that scripts and the screen share. Each function appends to `out`. */
#ifndef FDJ_COMMAND_WORDING_H
#define FDJ_COMMAND_WORDING_H

#include "fdj/workflow/view.h"

/* "≤ 2 days", "equal" or "any". */
struct figure wording_threshold(const struct predicate_view *predicate);

/* "date AND (officers OR location)", as the `scaffold` command takes it. */
void wording_scaffold(struct buffer *out, const struct view *view);

/* "not yet", "calibrated", "certified" or "void". */
const char *wording_guarantee_state(const struct guarantee *guarantee);

/* Whether the pair is in the output, and who or what decided that. */
void wording_pair(struct buffer *out, const struct view *view, const struct pair_view *pair,
                  const struct explanation *explanation);

/* How far apart one predicate finds the pair. */
struct figure wording_distance(const struct view *view, const struct predicate_view *predicate, float value);

/* Where the work stands after a job. */
void wording_job(struct buffer *out, struct work *work, const struct job *job);

#endif
