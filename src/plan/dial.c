#include "fdj/plan/dial.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <math.h>

static double clause_score(const struct dial *dial, size_t clause, float share)
{
    float base = dial->base.of[clause];
    if (share <= (dial->pinned[clause] ? base : 0))
        return 0;
    if (base <= 0)
        return INFINITY;
    return (double)share / base * (dial->pinned[clause] ? PINS_MOVE : 1);
}

double dial_score(const struct dial *dial, const float *shares)
{
    double score = 0;
    for (size_t c = 0; c < dial->clauses; c++) {
        double own = clause_score(dial, c, shares[c]);
        score = GREATER(score, own);
    }
    return score;
}

struct clause_setting {
    const struct dial *dial;
    size_t clause;
    double setting;
};

static bool within_setting(const void *context, float share)
{
    const struct clause_setting *at = context;
    return clause_score(at->dial, at->clause, share) <= at->setting;
}

struct thresholds dial_thresholds(const struct dial *dial, double setting)
{
    struct thresholds thresholds = thresholds_open();
    for (size_t c = 0; c < dial->clauses; c++)
        thresholds.of[c] = largest_float(1, within_setting, &(struct clause_setting){dial, c, setting});
    return thresholds;
}

double *dial_scores(const struct dial *dial, const struct points *points)
{
    double *scores = xcalloc(points->count, sizeof *scores);
    for (size_t i = 0; i < points->count; i++)
        scores[i] = dial_score(dial, point_at(points, i));
    return scores;
}

double rung_setting(struct rung rung, const double *scores)
{
    double *sorted = xmemdup(scores, rung.matches, sizeof *scores);
    sort_doubles(sorted, rung.matches);
    double setting = sorted[rung.matches - 1 - rung.misses];
    free(sorted);
    return setting;
}

/* A curve's steps are the leading bits of the setting as a float: sixteen to each doubling. */
#define STEP_SHIFT 19

static size_t step_of(double setting)
{
    return bits_of((float)LESSER(setting, 1e38)) >> STEP_SHIFT;
}

void curve_measure(struct curve *curve, const struct dial *dial, const struct points *probe)
{
    *curve = (struct curve){{0}};
    for (size_t i = 0; i < probe->count; i++)
        curve->passing[step_of(dial_score(dial, point_at(probe, i)))] += probe->weights[i];
    for (size_t step = 1; step < CURVE_STEPS; step++)
        curve->passing[step] += curve->passing[step - 1];
}

double curve_at(const struct curve *curve, double setting)
{
    return setting > PINS_MOVE ? 1 : fmin(curve->passing[step_of(setting)], 1);
}

double curve_setting(const struct curve *curve, double share)
{
    size_t step = step_of(PINS_MOVE) - 1;
    while (step > 0 && curve->passing[step] > share)
        step--;
    return float_of((uint32_t)((step + 1) << STEP_SHIFT) - 1);
}
