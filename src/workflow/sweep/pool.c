/* Filling the pool; see pool.h. */
#include "pool.h"

#include "fdj/feature/search.h"
#include "fdj/filter/filter.h"

#define FILTER_CHUNK 500000

/* The dial is set from a sample, which can be wrong about large ties. Filling stops at this many times the
 * size asked for, and later rows then have only their neighbours. */
#define LARGEST_OVERSHOOT 3

/* What a feature outside the scaffold may take, in nanoseconds by its own estimate: to measure every pair of
 * the pool, and to find the neighbours of the rows without a partner. */
#define MEASURING_TIME 1.5e9
#define NEIGHBOUR_TIME 0.4e9
#define NEIGHBOURS 6

#define QUANTILE_SAMPLE 60000
#define STEPS_PER_HALVING 16

/* The scaffold as the pool uses it. */
struct pool_plan {
    struct predicate predicates[MOST_PREDICATES];
    const struct scale *scales[MOST_PREDICATES];
    struct feature *extracted[MOST_PREDICATES]; /* paid features, built for every record */
    size_t count;
    struct dial dial;
    struct curve curve;
    bool pinned, by_hand;
    struct strings usable; /* definitions, those of the scaffold first */
};

static void drop_features(struct pool *pool)
{
    while (pool->features.count > 0)
        feature_free(pool->features.items[--pool->features.count]);
}

void pool_dispose(struct pool *pool)
{
    drop_features(pool);
    free((void *)pool->features.items);
    free(pool->items);
    free(pool->closeness);
    free(pool->closest[LEFT]);
    free(pool->closest[RIGHT]);
    *pool = (struct pool){0};
}

static int compare_pooled(const void *first, const void *second)
{
    const struct pooled *a = first;
    const struct pooled *b = second;
    return ORDER(a->pair, b->pair);
}

struct pooled *pool_find(const struct pool *pool, pair_id pair)
{
    return pool->count > 0 ? bsearch(&(struct pooled){.pair = pair}, pool->items, pool->count,
                                     sizeof *pool->items, compare_pooled)
                           : NULL;
}

void pool_mark_shown(struct pool *pool, struct pair_space space, const struct lineup *lineups, size_t count)
{
    struct pair_list pairs = {0};
    for (size_t t = 0; t < count; t++) {
        pairs.count = 0;
        lineup_list_pairs(&lineups[t], space, &pairs);
        for (size_t i = 0; i < pairs.count; i++) {
            struct pooled *pooled = pool_find(pool, pairs.items[i]);
            if (pooled && pooled->shown < UINT8_MAX)
                pooled->shown++;
        }
    }
    pair_list_dispose(&pairs);
}

/* Pins cap the thresholds, whatever the dial says. Needs the mutex. */
static void plan_pool(struct pool_plan *plan, struct pool *pool, const struct work *work, double size)
{
    const struct filter_state *filter = &work->filter;
    const struct scaffold *scaffold = &filter->measured_scaffold;
    struct evidence evidence =
        work_evidence(work, work->measurements, sample_estimate(work, (struct tally){0}));
    plan->dial = estimate_cost(&evidence, scaffold, NULL).dial;
    struct points probe = points_of(&evidence.probe, scaffold);
    curve_measure(&plan->curve, &plan->dial, &probe);
    points_dispose(&probe);
    pool->share = fmin(size / (double)work->pairs, 1);
    pool->complete = pool->share >= 1;
    struct thresholds thresholds =
        pool->complete ? thresholds_open()
                       : dial_thresholds(&plan->dial, curve_setting(&plan->curve, pool->share));
    for (size_t c = 0; c < scaffold->count; c++) {
        bool pinned = !isnan(filter->pins.of[c]) && !work->question.sweep.search.past_pins;
        float threshold = pinned ? fminf(thresholds.of[c], filter->pins.of[c]) : thresholds.of[c];
        plan->pinned |= pinned;
        for (size_t i = 0; i < scaffold->clauses[c].count; i++) {
            const struct measure *measure =
                work->measurements->measures.items[scaffold->clauses[c].features[i]];
            if (!measure->feature)
                continue;
            plan->scales[plan->count] = &measure->scale;
            plan->predicates[plan->count++] =
                (struct predicate){measure->feature, scale_cutoff(&measure->scale, threshold), (unsigned)c};
            strings_add(&plan->usable, measure->definition);
        }
    }
}

/* A clause whose features all failed is left out, so the clauses are numbered again. */
static void number_clauses(const struct pool_plan *plan, struct predicate *numbered)
{
    unsigned clause = 0;
    for (size_t i = 0; i < plan->count; i++) {
        clause += i > 0 && plan->predicates[i].clause != plan->predicates[i - 1].clause;
        numbered[i] = (struct predicate){plan->predicates[i].feature, plan->predicates[i].cutoff, clause};
    }
}

static void list_other_features(struct pool_plan *plan, const struct work *work)
{
    for (size_t i = 0; i < work->design.features.count; i++) {
        const struct design_feature *candidate = &work->design.features.items[i];
        if (candidate->state != FEATURE_VETOED && !candidate->problem && !is_paid(candidate->definition))
            strings_add(&plan->usable, candidate->definition);
    }
    plan->by_hand = work->design.by_hand;
}

/* A paid feature was measured on the sample alone. Its answers are stored, so building it again costs
 * nothing. */
static bool extract_paid_features(struct pool_plan *plan, struct work *work, struct error *err)
{
    struct strings placed = {plan->usable.items, plan->count, 0};
    struct extract_context context = extract_context_for(work, NULL);
    work_step(work, "Indexing the records", PURPOSE_INFERENCE, 0);
    bool ok = prefetch_definitions(&placed, &context, err);
    for (size_t i = 0; ok && i < plan->count; i++) {
        if (is_paid(placed.items[i])) {
            plan->predicates[i].feature = plan->extracted[i] =
                build_definition(placed.items[i], &context, err);
            ok = plan->extracted[i];
        }
    }
    return ok;
}

static void add_feature(struct pool *pool, const struct feature *feature)
{
    for (size_t i = 0; i < pool->features.count; i++)
        if (feature_spec_alike(feature_spec(pool->features.items[i]), feature_spec(feature)))
            return;
    if (pool->features.count < MOST_RANKING_FEATURES)
        PUSH(&pool->features, feature_with_rank(feature, RANK_NONE));
}

static void choose_features(struct pool *pool, const struct pool_plan *plan, const struct work *work,
                            double size)
{
    drop_features(pool);
    for (size_t i = 0; i < plan->count; i++)
        add_feature(pool, plan->predicates[i].feature);
    pool->placed = pool->features.count;
    for (size_t i = plan->count; i < plan->usable.count; i++) {
        const struct measure *measure = measurements_get(work->measurements, plan->usable.items[i]);
        if (measure && measure->feature && feature_effort(measure->feature).measure * size <= MEASURING_TIME)
            add_feature(pool, measure->feature);
    }
}

static float reach_of(const struct pool_plan *plan, const float *values)
{
    struct thresholds selectivities = thresholds_open();
    for (size_t i = 0; i < plan->count; i++) {
        float *own = &selectivities.of[plan->predicates[i].clause];
        *own = fminf(*own, scale_selectivity(plan->scales[i], values[i]));
    }
    return (float)curve_at(&plan->curve, dial_score(&plan->dial, selectivities.of));
}

static bool add_survivors(struct pool *pool, const struct pool_plan *plan, struct work *work, double size,
                          struct error *err)
{
    struct predicate predicates[MOST_PREDICATES];
    number_clauses(plan, predicates);
    struct filter *filter = filter_new(work->space, predicates, plan->count);
    struct survivors chunk = {0};
    work_step(work, "Ranking all pairs", PURPOSE_INFERENCE, work->space.rows[LEFT]);
    bool ok = true;
    while (ok && !filter_finished(filter) && (double)pool->count < LARGEST_OVERSHOOT * size) {
        ok = filter_next(filter, FILTER_CHUNK, &chunk, &work->progress, err);
        for (size_t i = 0; ok && i < chunk.pairs.count; i++)
            PUSH(pool, (struct pooled){.pair = chunk.pairs.items[i],
                                       .reach = reach_of(plan, chunk.values + i * plan->count)});
    }
    survivors_dispose(&chunk);
    filter_free(filter);
    return ok;
}

bool pool_neighbours(const struct pool *pool, struct work *work, enum side side, struct row_set rows,
                     size_t depth, struct pair_list *out, struct error *err)
{
    uint32_t *nearest = xcalloc(rows.count * depth, sizeof *nearest);
    double pairs = (double)rows.count * work->space.rows[other_side(side)];
    bool ok = true;
    for (size_t f = 0; ok && f < pool->features.count; f++) {
        if (feature_effort(pool->features.items[f]).scan * pairs > NEIGHBOUR_TIME)
            continue;
        ok = feature_nearest(pool->features.items[f], side, rows, depth, nearest, &work->progress);
        for (size_t i = 0; ok && i < rows.count * depth; i++)
            if (nearest[i] != NO_ROW)
                PUSH(out, pair_from_side(work->space, side, rows.rows[i / depth], nearest[i]));
    }
    free(nearest);
    return ok || progress_stopped(err);
}

/* These find matches of a kind that the scaffold has not met yet. */
static bool list_lone_rows_neighbours(const struct pool *pool, struct work *work, struct pair_list *out,
                                      struct error *err)
{
    bool ok = true;
    for (enum side side = LEFT; ok && side <= (work->space.self || counts_rows(work) ? LEFT : RIGHT);
         side++) {
        struct row_list lone = {0};
        for (uint32_t row = 0; row < work->space.rows[side]; row++)
            if (!work->standing.settled[side][row])
                PUSH(&lone, row);
        ok =
            pool_neighbours(pool, work, side, (struct row_set){lone.items, lone.count}, NEIGHBOURS, out, err);
        free(lone.items);
    }
    return ok;
}

static void add_others(struct pool *pool, struct pair_list *others)
{
    pair_list_sort(others);
    struct pool survivors = *pool;
    pool->capacity = survivors.count + others->count;
    pool->items = xcalloc(pool->capacity, sizeof *pool->items);
    pool->count = 0;
    for (size_t next = 0, other = 0; next < survivors.count || other < others->count;) {
        if (next < survivors.count &&
            (other == others->count || survivors.items[next].pair <= others->items[other])) {
            other += other < others->count && survivors.items[next].pair == others->items[other];
            pool->items[pool->count++] = survivors.items[next++];
        } else {
            pool->items[pool->count++] =
                (struct pooled){.pair = others->items[other++], .reach = (float)(2 * pool->share)};
        }
    }
    free(survivors.items);
}

/* The scale comes from the pool itself, since all of it may be closer than any pair of a uniform sample. */
static void store_closeness(struct pool *pool, size_t feature, const float *values)
{
    size_t count = LESSER(pool->count, QUANTILE_SAMPLE);
    float *sample = xcalloc(count, sizeof *sample);
    for (size_t i = 0; i < count; i++) {
        float value = values[i * pool->count / count];
        sample[i] = value < 0 ? VALUE_MISSING : value;
    }
    struct scale scale = scale_fit(sample, count);
    for (size_t i = 0; i < pool->count; i++) {
        float share = values[i] < 0 ? 1 : scale_selectivity(&scale, values[i]);
        pool->closeness[i * pool->width + feature] =
            (uint8_t)fminf(-log2f(share) * STEPS_PER_HALVING, UINT8_MAX);
    }
    scale_dispose(&scale);
    free(sample);
}

/* In a self-join a row stands on the left of some of its pairs, and on the right of others. */
static void find_closest(struct pool *pool, struct pair_space space, enum side side)
{
    free(pool->closest[side]);
    pool->closest[side] = xcalloc(space.rows[side], pool->width + 1);
    for (size_t i = 0; i < pool->count; i++) {
        for (enum side end = space.self ? LEFT : side; end <= (space.self ? RIGHT : side); end++) {
            uint8_t *closest = pool->closest[side] + pair_row(pool->items[i].pair, end) * pool->width;
            for (size_t f = 0; f < pool->width; f++)
                closest[f] = GREATER(closest[f], pool->closeness[i * pool->width + f]);
        }
    }
}

static bool measure_pool(struct pool *pool, struct work *work, struct error *err)
{
    pool->width = pool->features.count;
    pool->closeness = xrealloc(pool->closeness, pool->count + 1, pool->width + 1);
    pair_id *pairs = xcalloc(pool->count, sizeof *pairs);
    float *values = xcalloc(pool->count, sizeof *values);
    for (size_t i = 0; i < pool->count; i++)
        pairs[i] = pool->items[i].pair;
    bool ok = true;
    for (size_t f = 0; ok && f < pool->width; f++) {
        ok = feature_values(pool->features.items[f], pairs, pool->count, values, &work->progress);
        if (ok)
            store_closeness(pool, f, values);
    }
    for (enum side side = LEFT; ok && side <= RIGHT; side++)
        find_closest(pool, work->space, side);
    free(values);
    free(pairs);
    return ok || progress_stopped(err);
}

static void list_judged(const struct pool *pool, const struct work *work, struct pair_list *out)
{
    for (size_t i = 0; i < pool->count; i++)
        if (pool->items[i].state != POOL_OPEN)
            PUSH(out, pool->items[i].pair);
    pair_list_append(out, &work->question.ledger.yeses);
    pair_list_append(out, &work->question.sweep.picks.pairs);
}

bool pool_fill(struct pool *pool, struct work *work, double size, const struct lineups *shown,
               struct error *err)
{
    struct pool_plan *plan = xcalloc(1, sizeof *plan);
    work_mutex_lock(work);
    if (work->filter.measured && work->design.scaffold.count > 0)
        plan_pool(plan, pool, work, size);
    else
        pool->share = fmin(size / (double)work->pairs, 1);
    list_other_features(plan, work);
    work_mutex_unlock(work);

    struct pair_list others = {0};
    list_judged(pool, work, &others);
    pool->count = pool->scored_at = 0;
    pool->complete |= plan->count == 0;
    bool ok = extract_paid_features(plan, work, err);
    if (ok)
        choose_features(pool, plan, work, size);
    ok = ok && (plan->count == 0 || add_survivors(pool, plan, work, size, err)) &&
         (plan->pinned || plan->by_hand || list_lone_rows_neighbours(pool, work, &others, err));
    add_others(pool, &others);
    pool_mark_shown(pool, work->space, shown->items, shown->count);
    pair_list_dispose(&others);
    for (size_t i = 0; i < plan->count; i++)
        feature_free(plan->extracted[i]);
    strings_dispose(&plan->usable);
    free(plan);
    return ok && measure_pool(pool, work, err);
}
