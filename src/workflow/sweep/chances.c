/* Each pooled pair's chance of matching, by two logistic regressions on the verdicts so far.
 *
 * The first scores a pair by its features: how close the scaffold puts it, how close each feature does, and
 * how far that falls short of each row's closest pair. A row of common words is close to many others, so
 * being its closest says more than the distance does.
 *
 * The second corrects that by what is known of its rows. It learns, for instance, that a row with a partner
 * seldom has another, or that in a self-join two partners of one row match each other.
 *
 * A judged pair is shown to the second regression with its rows as they were when the search reached it,
 * which is after the pairs that score higher. Otherwise every no would seem to come from a row that has a
 * partner. */
#include "pool.h"

#include "fdj/plan/logistic.h"

/* The regressions see at most this many yeses, and as many noes, weighted to stand for the rest. */
#define MOST_EXAMPLES 2500

/* At first only the best pairs are judged, nearly all yeses. So this many unjudged pairs are added as noes,
 * at a low weight. */
#define UNJUDGED_EXAMPLES 300
#define UNJUDGED_WEIGHT 0.15F

#define REFIT_GROWTH 1.25
#define CLOSENESS_UNIT 64.0F /* four halvings */
#define SCORE_BINS 4096
#define SCORE_LIMIT 32.0F
#define RATING_CHUNK 65536 /* pairs */

enum feature_input {
    INPUT_CONSTANT,
    INPUT_REACH,
    INPUT_CLOSEST,
    INPUT_FEATURES, /* then each of the following, for each feature */
    FEATURE_CLOSENESS = 0,
    FEATURE_GAPS, /* to the left row's closest pair, and to the right row's */
    FEATURE_INPUTS = FEATURE_GAPS + 2,
};

_Static_assert(INPUT_FEATURES + FEATURE_INPUTS * MOST_RANKING_FEATURES <= MOST_INPUTS,
               "a regression must have room for every feature's inputs");

enum row_input {
    ROW_CONSTANT,
    ROW_SCORE,
    ROW_COMMON,
    ROW_COMMON_SHARE,
    ROW_SIDES, /* then each of the following, for the left row and the right */
    SIDE_GAP = 0,
    SIDE_BEST,
    SIDE_TAKEN,
    SIDE_YESES,
    SIDE_NOES,
    SIDE_INPUTS,
    ROW_INPUTS = ROW_SIDES + 2 * SIDE_INPUTS,
};

struct row_facts {
    float best; /* the highest score among its pairs */
    uint32_t yeses, noes;
    float inputs[SIDE_INPUTS]; /* from the counts */
};

struct learner {
    struct pool *pool;
    struct pair_space space;
    size_t counts[2]; /* noes and yeses */
    struct row_facts *rows[2];

    /* In a self-join: each row's partners, and for each pair how many its rows share. */
    struct row_list *partners;
    uint8_t *common;
};

static bool is_labelled(const struct pooled *pooled)
{
    return pooled->state != POOL_OPEN || pooled->shown > 0;
}

static void update_states(struct learner *learner, const struct work *work)
{
    const struct pair_list *picks = &work->question.sweep.picks.pairs;
    struct pool *pool = learner->pool;
    for (size_t p = 0; p < pool->count; p++) {
        struct pooled *pooled = &pool->items[p];
        if (p + LEDGER_LOOKAHEAD < pool->count)
            ledger_expect(&work->question.ledger, pooled[LEDGER_LOOKAHEAD].pair);
        enum answer answer = ledger_find(&work->question.ledger, pooled->pair).latest;
        bool match = answer == ANSWER_YES
                         ? !pair_list_holds(&work->standing.disputed, pooled->pair)
                         : !answer && pooled->shown > 0 && pair_list_holds(picks, pooled->pair);
        pooled->state = match ? POOL_MATCH : answer ? POOL_NO : POOL_OPEN;
        learner->counts[match] += is_labelled(pooled);
    }
}

/* 0 for a pair that is left out. The choice depends on the pair alone. */
static float example_weight(const struct learner *learner, const struct pooled *pooled)
{
    uint64_t every = learner->counts[pooled->state == POOL_MATCH] / MOST_EXAMPLES + 1;
    return random_mix(pooled->pair) % every == 0 ? (float)every : 0;
}

static void feature_inputs(const struct pool *pool, size_t index, float *inputs)
{
    inputs[INPUT_CONSTANT] = 1;
    inputs[INPUT_REACH] =
        log2f((float)pool->share / (pool->items[index].reach + (float)pool->share / 1024)) / 4;
    inputs[INPUT_CLOSEST] = 0;
    for (size_t f = 0; f < pool->width; f++) {
        float closeness = (float)pool->closeness[index * pool->width + f] / CLOSENESS_UNIT;
        float *own = inputs + INPUT_FEATURES + FEATURE_INPUTS * f;
        own[FEATURE_CLOSENESS] = closeness;
        for (enum side side = LEFT; side <= RIGHT; side++) {
            size_t row = pair_row(pool->items[index].pair, side);
            own[FEATURE_GAPS + side] =
                closeness - (float)pool->closest[side][row * pool->width + f] / CLOSENESS_UNIT;
        }
        inputs[INPUT_CLOSEST] = GREATER(inputs[INPUT_CLOSEST], closeness);
    }
}

static struct logistic fit_features(const struct learner *learner)
{
    const struct pool *pool = learner->pool;
    struct examples examples = {0};
    for (size_t i = 0; i < pool->count; i++) {
        const struct pooled *pooled = &pool->items[i];
        bool filler = random_mix(pooled->pair) % (pool->count / UNJUDGED_EXAMPLES + 1) == 0;
        struct example example = {.weight = is_labelled(pooled) ? example_weight(learner, pooled)
                                            : filler            ? UNJUDGED_WEIGHT
                                                                : 0,
                                  .yes = pooled->state == POOL_MATCH};
        if (example.weight > 0) {
            feature_inputs(pool, i, example.inputs);
            PUSH(&examples, example);
        }
    }
    struct logistic prior = {INPUT_FEATURES + FEATURE_INPUTS * pool->width,
                             {[INPUT_CONSTANT] = -4, [INPUT_REACH] = 2}};
    double variances[MOST_INPUTS] = {[INPUT_CONSTANT] = 25, [INPUT_REACH] = 2, [INPUT_CLOSEST] = 1};
    for (size_t f = 0; f < pool->width; f++)
        prior.coefficients[INPUT_FEATURES + FEATURE_INPUTS * f + FEATURE_CLOSENESS] =
            (f < pool->placed ? 3.0 : 1.5) / (double)pool->width;
    for (size_t i = INPUT_FEATURES; i < prior.inputs; i++)
        variances[i] = 1;
    struct logistic model = logistic_fit(&examples, &prior, variances);
    free(examples.items);
    return model;
}

struct rating {
    const struct learner *learner;
    const struct logistic *model;
};

static void rate_in_parallel(const struct learner *learner, const struct logistic *model,
                             void (*rate_chunk)(void *context, size_t chunk, unsigned worker))
{
    parallel_for((learner->pool->count + RATING_CHUNK - 1) / RATING_CHUNK, rate_chunk,
                 &(struct rating){learner, model}, NULL);
}

static void score_pairs(void *context, size_t chunk, unsigned worker)
{
    (void)worker;
    const struct rating *rating = context;
    const struct pool *pool = rating->learner->pool;
    float inputs[MOST_INPUTS] = {0};
    for (size_t i = chunk * RATING_CHUNK; i < LESSER((chunk + 1) * RATING_CHUNK, pool->count); i++) {
        feature_inputs(pool, i, inputs);
        pool->items[i].score = (float)logistic_log_odds(rating->model, inputs);
    }
}

static void score_by_features(struct learner *learner)
{
    struct pool *pool = learner->pool;
    size_t labelled = learner->counts[false] + learner->counts[true];
    if (pool->scored_at > 0 && (double)labelled < REFIT_GROWTH * (double)pool->scored_at)
        return;
    pool->scored_at = labelled + 1;
    struct logistic model = fit_features(learner);
    rate_in_parallel(learner, &model, score_pairs);
}

static struct row_facts *facts_of(const struct learner *learner, pair_id pair, enum side side)
{
    return &learner->rows[side][pair_row(pair, side)];
}

static void find_best_scores(struct learner *learner)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        for (uint32_t row = 0; row < learner->space.rows[side]; row++)
            learner->rows[side][row].best = -INFINITY;
    const struct pool *pool = learner->pool;
    for (size_t p = 0; p < pool->count; p++) {
        const struct pooled *pooled = &pool->items[p];
        for (enum side side = LEFT; side <= RIGHT; side++)
            facts_of(learner, pooled->pair, side)->best =
                GREATER(facts_of(learner, pooled->pair, side)->best, pooled->score);
    }
}

static void add_to_partners_of_partners(const struct learner *learner, uint32_t row, uint32_t *paths,
                                        int step)
{
    const struct row_list *own = &learner->partners[row];
    for (size_t i = 0; i < own->count; i++)
        for (size_t j = 0; j < learner->partners[own->items[i]].count; j++)
            paths[learner->partners[own->items[i]].items[j]] += (uint32_t)step;
}

static void count_common_partners(struct learner *learner)
{
    const struct pool *pool = learner->pool;
    learner->partners = xcalloc(learner->space.rows[LEFT], sizeof *learner->partners);
    learner->common = xcalloc(pool->count, sizeof *learner->common);
    for (size_t p = 0; p < pool->count; p++) {
        const struct pooled *pooled = &pool->items[p];
        for (enum side side = LEFT; pooled->state == POOL_MATCH && side <= RIGHT; side++)
            if (learner->partners[pair_row(pooled->pair, side)].count < UINT8_MAX)
                PUSH(&learner->partners[pair_row(pooled->pair, side)],
                     pair_row(pooled->pair, other_side(side)));
    }
    uint32_t *paths = xcalloc(learner->space.rows[LEFT], sizeof *paths);
    for (size_t i = 0; i < pool->count;) {
        uint32_t left = pair_row(pool->items[i].pair, LEFT);
        add_to_partners_of_partners(learner, left, paths, 1);
        for (; i < pool->count && pair_row(pool->items[i].pair, LEFT) == left; i++)
            learner->common[i] = (uint8_t)LESSER(paths[pair_row(pool->items[i].pair, RIGHT)], UINT8_MAX);
        add_to_partners_of_partners(learner, left, paths, -1);
    }
    free(paths);
}

static void row_inputs(const struct learner *learner, size_t index, float *inputs)
{
    const struct pooled *pooled = &learner->pool->items[index];
    inputs[ROW_CONSTANT] = 1;
    inputs[ROW_SCORE] = pooled->score;
    inputs[ROW_COMMON] = inputs[ROW_COMMON_SHARE] = 0;
    if (learner->common && learner->common[index] > 0) {
        size_t fewer = LESSER(learner->partners[pair_row(pooled->pair, LEFT)].count,
                              learner->partners[pair_row(pooled->pair, RIGHT)].count);
        inputs[ROW_COMMON] = log1pf(learner->common[index]);
        inputs[ROW_COMMON_SHARE] =
            (float)learner->common[index] /
            (float)GREATER(fewer - (pooled->state == POOL_MATCH), learner->common[index]);
    }
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct row_facts *facts = facts_of(learner, pooled->pair, side);
        float *own = inputs + ROW_SIDES + SIDE_INPUTS * side;
        for (size_t i = SIDE_TAKEN; i < SIDE_INPUTS; i++)
            own[i] = facts->inputs[i];
        own[SIDE_GAP] = (pooled->score - facts->best) / 4;
        own[SIDE_BEST] = pooled->score == facts->best ? 1 : 0;
    }
}

static void count_verdict(const struct learner *learner, const struct pooled *pooled)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct row_facts *facts = facts_of(learner, pooled->pair, side);
        if (pooled->state == POOL_MATCH) {
            facts->inputs[SIDE_TAKEN] = 1;
            facts->inputs[SIDE_YESES] = logf((float)++facts->yeses);
        } else {
            facts->inputs[SIDE_NOES] = logf((float)++facts->noes + 1);
        }
    }
}

static size_t score_bin(const struct pooled *pooled)
{
    return (size_t)((SCORE_LIMIT - CLAMP(pooled->score, -SCORE_LIMIT, SCORE_LIMIT)) / (2 * SCORE_LIMIT) *
                    (SCORE_BINS - 1));
}

/* The labelled pairs from the highest score down, by a counting sort. The caller frees them. */
static uint32_t *order_labelled(const struct learner *learner)
{
    const struct pool *pool = learner->pool;
    size_t starts[SCORE_BINS + 1] = {0};
    for (size_t i = 0; i < pool->count; i++)
        starts[score_bin(&pool->items[i]) + 1] += is_labelled(&pool->items[i]);
    for (size_t bin = 1; bin <= SCORE_BINS; bin++)
        starts[bin] += starts[bin - 1];
    uint32_t *order = xcalloc(starts[SCORE_BINS], sizeof *order);
    for (size_t i = 0; i < pool->count; i++)
        if (is_labelled(&pool->items[i]))
            order[starts[score_bin(&pool->items[i])]++] = (uint32_t)i;
    return order;
}

/* Leaves the rows' facts as they are after the last verdict. */
static struct logistic fit_rows(const struct learner *learner, const uint32_t *order, bool one_to_one)
{
    struct examples examples = {0};
    for (size_t i = 0; i < learner->counts[false] + learner->counts[true]; i++) {
        const struct pooled *pooled = &learner->pool->items[order[i]];
        struct example example = {.weight = example_weight(learner, pooled),
                                  .yes = pooled->state == POOL_MATCH};
        if (example.weight > 0) {
            row_inputs(learner, order[i], example.inputs);
            PUSH(&examples, example);
        }
        count_verdict(learner, pooled);
    }
    struct logistic prior = {ROW_INPUTS, {[ROW_SCORE] = 1}};
    prior.coefficients[ROW_SIDES + SIDE_INPUTS + SIDE_TAKEN] = one_to_one ? -3 : 0;
    double variances[MOST_INPUTS];
    for (size_t i = 0; i < ROW_INPUTS; i++)
        variances[i] = i == ROW_SCORE ? 0.02 : 2;
    struct logistic model = logistic_fit(&examples, &prior, variances);
    free(examples.items);
    return model;
}

static double log_odds_of(const struct learner *learner, const struct logistic *model, size_t index)
{
    float inputs[MOST_INPUTS];
    row_inputs(learner, index, inputs);
    return logistic_log_odds(model, inputs);
}

/* A pair that a lineup passed over is rated with only the noes that came before it. Those of its rows' worse
 * pairs say nothing against it, and would keep an overlooked match from ever being shown again. */
static void rate_shown_pairs(const struct learner *learner, const struct logistic *model,
                             const uint32_t *order, double overlooked)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        for (uint32_t row = 0; row < learner->space.rows[side]; row++) {
            learner->rows[side][row].noes = 0;
            learner->rows[side][row].inputs[SIDE_NOES] = 0;
        }
    }
    for (size_t i = 0; i < learner->counts[false] + learner->counts[true]; i++) {
        struct pooled *pooled = &learner->pool->items[order[i]];
        if (pooled->state == POOL_OPEN)
            pooled->log_odds =
                (float)(log_odds_of(learner, model, order[i]) + pooled->shown * log(overlooked));
        if (pooled->state != POOL_MATCH)
            count_verdict(learner, pooled);
    }
}

static void rate_unlabelled_pairs(void *context, size_t chunk, unsigned worker)
{
    (void)worker;
    const struct rating *rating = context;
    const struct pool *pool = rating->learner->pool;
    for (size_t i = chunk * RATING_CHUNK; i < LESSER((chunk + 1) * RATING_CHUNK, pool->count); i++)
        if (!is_labelled(&pool->items[i]))
            pool->items[i].log_odds = (float)log_odds_of(rating->learner, rating->model, i);
}

void pool_update_chances(struct pool *pool, const struct work *work, double overlooked)
{
    struct learner learner = {.pool = pool, .space = work->space};
    learner.rows[LEFT] = xcalloc(work->space.rows[LEFT], sizeof(struct row_facts));
    learner.rows[RIGHT] =
        work->space.self ? learner.rows[LEFT] : xcalloc(work->space.rows[RIGHT], sizeof(struct row_facts));
    update_states(&learner, work);
    score_by_features(&learner);
    find_best_scores(&learner);
    if (work->space.self)
        count_common_partners(&learner);
    uint32_t *order = order_labelled(&learner);
    struct logistic model = fit_rows(&learner, order, work->settings.one_to_one);
    rate_shown_pairs(&learner, &model, order, overlooked);
    rate_in_parallel(&learner, &model, rate_unlabelled_pairs);
    free(order);
    for (uint32_t row = 0; learner.partners && row < work->space.rows[LEFT]; row++)
        free(learner.partners[row].items);
    free(learner.partners);
    free(learner.common);
    if (!work->space.self)
        free(learner.rows[RIGHT]);
    free(learner.rows[LEFT]);
}
