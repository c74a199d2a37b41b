#include "attempt.h"

#include "fdj/base/memory.h"

void drawn_dispose(struct drawn *drawn)
{
    pair_list_dispose(&drawn->matches);
    pair_list_dispose(&drawn->undecided);
    points_dispose(&drawn->points);
    drawn->draws = 0;
}

void attempt_free(struct attempt *attempt)
{
    if (!attempt)
        return;
    for (size_t i = 0; i < attempt->feature_count; i++) {
        struct locked_feature *locked = &attempt->features[i];
        free(locked->name);
        free(locked->definition);
        scale_dispose(&locked->scale);
        feature_free(locked->feature);
    }
    settings_dispose(&attempt->settings);
    drawn_dispose(&attempt->drawn);
    pair_list_dispose(&attempt->inferred);
    free(attempt);
}

void attempt_selectivities(const struct attempt *attempt, const float *values, float *shares)
{
    for (size_t c = 0; c < attempt->scaffold.count; c++) {
        const struct clause *clause = &attempt->scaffold.clauses[c];
        shares[c] = 1;
        for (size_t i = 0; i < clause->count; i++) {
            size_t feature = clause->features[i];
            shares[c] =
                fminf(shares[c], scale_selectivity(&attempt->features[feature].scale, values[feature]));
        }
    }
}

bool attempt_points(const struct attempt *attempt, const struct pair_list *pairs, struct points *points,
                    const struct progress *progress, struct error *err)
{
    size_t count = pairs->count;
    float *columns = xcalloc(attempt->feature_count * count, sizeof *columns);
    for (size_t f = 0; f < attempt->feature_count; f++) {
        if (!feature_values(attempt->features[f].feature, pairs->items, count, columns + f * count,
                            progress)) {
            free(columns);
            progress_stopped(err);
            return false;
        }
    }
    size_t clauses = attempt->scaffold.count;
    *points = (struct points){xcalloc(count * clauses, sizeof(float)), NULL, count, clauses};
    for (size_t i = 0; i < count; i++) {
        float values[MOST_PREDICATES] = {0};
        for (size_t f = 0; f < attempt->feature_count; f++)
            values[f] = columns[f * count + i];
        attempt_selectivities(attempt, values, points->shares + i * clauses);
    }
    free(columns);
    return true;
}

double attempt_setting(const struct attempt *attempt, size_t *rung)
{
    double *scores = dial_scores(&attempt->dial, &attempt->drawn.points);
    double best = INFINITY;
    *rung = 0;
    for (size_t r = 0; r < attempt->reached; r++) {
        double setting = rung_setting(attempt->ladder.rungs[r], scores);
        if (setting < best) {
            best = setting;
            *rung = r;
        }
    }
    free(scores);
    return best;
}

float natural_cutoff(const struct scale *scale, bool whole, float threshold)
{
    float cutoff = scale_cutoff(scale, threshold);
    return whole && cutoff > 0 ? floorf(cutoff) : cutoff;
}

static bool attempt_clause_within(const struct attempt *attempt, size_t clause, float inner, float outer)
{
    for (size_t i = 0; i < attempt->scaffold.clauses[clause].count; i++) {
        const struct locked_feature *locked =
            &attempt->features[attempt->scaffold.clauses[clause].features[i]];
        if (natural_cutoff(&locked->scale, locked->whole, inner) >
            natural_cutoff(&locked->scale, locked->whole, outer))
            return false;
    }
    return true;
}

bool attempt_within(const struct attempt *attempt, const struct thresholds *inner,
                    const struct thresholds *outer)
{
    for (size_t c = 0; c < attempt->scaffold.count; c++)
        if (!attempt_clause_within(attempt, c, inner->of[c], outer->of[c]))
            return false;
    return true;
}
