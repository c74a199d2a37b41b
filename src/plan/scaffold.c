#include "fdj/plan/scaffold.h"

#include "fdj/base/memory.h"

int scaffold_find(const struct scaffold *scaffold, size_t feature)
{
    for (size_t c = 0; c < scaffold->count; c++)
        for (size_t i = 0; i < scaffold->clauses[c].count; i++)
            if (scaffold->clauses[c].features[i] == feature)
                return (int)c;
    return -1;
}

bool scaffold_add(struct scaffold *scaffold, size_t clause, size_t feature)
{
    if (clause > scaffold->count || clause >= MOST_CLAUSES)
        return false;
    struct clause *target = &scaffold->clauses[clause];
    if (clause == scaffold->count)
        scaffold->clauses[scaffold->count++] = (struct clause){0};
    if (target->count == MOST_ALTERNATIVES)
        return false;
    target->features[target->count++] = feature;
    return true;
}

void scaffold_remove(struct scaffold *scaffold, size_t feature)
{
    struct scaffold rest = {0};
    for (size_t c = 0; c < scaffold->count; c++) {
        size_t place = rest.count;
        for (size_t i = 0; i < scaffold->clauses[c].count; i++)
            if (scaffold->clauses[c].features[i] != feature)
                scaffold_add(&rest, place, scaffold->clauses[c].features[i]);
    }
    *scaffold = rest;
}

struct points points_of(const struct measured_pairs *pairs, const struct scaffold *scaffold)
{
    size_t clauses = scaffold->count;
    struct points points = {xcalloc(pairs->count * clauses, sizeof(float)), pairs->weights, pairs->count,
                            clauses};
    for (size_t c = 0; c < clauses; c++) {
        for (size_t f = 0; f < scaffold->clauses[c].count; f++) {
            const float *shares = pairs->shares[scaffold->clauses[c].features[f]];
            float *out = points.shares + c;
            for (size_t i = 0; i < pairs->count; i++, out += clauses)
                *out = f == 0 ? shares[i] : LESSER(*out, shares[i]);
        }
    }
    return points;
}

void points_dispose(struct points *points)
{
    free(points->shares);
    *points = (struct points){0};
}

struct thresholds thresholds_open(void)
{
    struct thresholds open;
    for (size_t c = 0; c < MOST_CLAUSES; c++)
        open.of[c] = 1;
    return open;
}

bool point_passes(const float *shares, size_t clauses, const struct thresholds *thresholds)
{
    for (size_t c = 0; c < clauses; c++)
        if (shares[c] > thresholds->of[c])
            return false;
    return true;
}

double points_passing(const struct points *points, const struct thresholds *thresholds)
{
    double total = 0;
    for (size_t i = 0; i < points->count; i++)
        if (point_passes(point_at(points, i), points->clauses, thresholds))
            total += points->weights ? points->weights[i] : 1;
    return total;
}
