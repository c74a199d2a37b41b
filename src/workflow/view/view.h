/* What the files that build the public view share. All of it needs the mutex. */
#ifndef FDJ_WORKFLOW_VIEW_FOLDER_H
#define FDJ_WORKFLOW_VIEW_FOLDER_H

#include "../status/status.h"

/* view.c */
const struct measure *measure_of(const struct work *work, size_t feature);
void view_dispose(struct work *work);

/* sweep.c */
struct sweep_view show_sweep(const struct work *work);

/* candidates.c. Needs the view to be up to date. */
void list_candidates(const struct work *work, struct pair_list *out);

/* cutoff.c */
struct figure describe_cutoff(const struct feature *feature, float cutoff);

#endif
