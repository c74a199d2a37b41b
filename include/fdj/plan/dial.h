/* The dial: one path along which thresholds only loosen, until everything passes. */
#ifndef FDJ_PLAN_DIAL_H
#define FDJ_PLAN_DIAL_H

#include "fdj/plan/scaffold.h"
#include "fdj/stats/stats.h"

/* At setting s a free clause's threshold is s times its base. Pinned clauses stay at their base until the
 * setting passes PINS_MOVE, by which time every free clause is fully open. */
struct dial {
    struct thresholds base;
    bool pinned[MOST_CLAUSES];
    size_t clauses;
};

#define PINS_MOVE 1e20

/* The setting at which a pair with these clause shares first passes: the one score of a pair. */
double dial_score(const struct dial *dial, const float *shares);

/* A pair passes these if and only if its score is at most `setting`. */
struct thresholds dial_thresholds(const struct dial *dial, double setting);

/* The points' scores, in their order. The caller frees them. */
double *dial_scores(const struct dial *dial, const struct points *points);

/* The setting that a rung allows, given at least `rung.matches` scores in draw order. */
double rung_setting(struct rung rung, const double *scores);

/* The share of all pairs that pass at each setting, to within 5% of the setting. */
#define CURVE_STEPS 4096

struct curve {
    float passing[CURVE_STEPS];
};

void curve_measure(struct curve *curve, const struct dial *dial, const struct points *probe);
double curve_at(const struct curve *curve, double setting);

/* The highest setting that moves no pin and passes at most `share` of all pairs. */
double curve_setting(const struct curve *curve, double share);

#endif
