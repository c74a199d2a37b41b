/* The tour is the sweep's teaching view, and the guided demo. It follows one pair through the filter, lets
 * the learner change that filter, runs the join, and reads the result. Every figure is the session's own. */
#ifndef FDJ_UI_PANES_TOUR_H
#define FDJ_UI_PANES_TOUR_H

#include "parts.h"

/* The page that a step writes on. */
struct tour_page {
    struct workbench *bench;
    const struct view *view;
    struct lines *lines;
    int width, height;
};

/* tour_pair.c */
void tour_show_pair(struct tour_page page);
void tour_show_features(struct tour_page page);
void tour_show_cover(struct tour_page page);
void tour_show_clauses(struct tour_page page);
void tour_show_hit(struct tour_page page);

/* tour_result.c */
void tour_show_funnel(struct tour_page page);
void tour_show_dollars(struct tour_page page);
void tour_show_proof(struct tour_page page);

#endif
