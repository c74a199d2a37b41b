/* Finding matches cheaply: judge random rows' nearest neighbours, under several unlike features in turn.
 * Rows go in waves. A row is dropped after a run of noes, a longer one before its first match, since that is
 * where the hard matches are. Most of these pairs would survive the filter and be paid for anyway.
 *
 * In a self-join, two partners of one row often match each other. No feature chose such a pair, so it is a
 * fairer example than a neighbour, and nearly as cheap. */
#include "stages.h"

#include "fdj/propose/propose.h"

#define WAVE_ROWS 48
#define DEPTH 16     /* neighbours under each feature */
#define USER_SHARE 8 /* a person judges this part of what a machine would */

/* Noes may cost this part of the cheapest calibration, or of all pairs if that is more. */
#define SHARE_OF_CALIBRATION 0.06
#define SHARE_OF_PAIRS 0.001
#define MOST_FRUITLESS_WAVES 6

/* How long a row is tried, in noes before its first match and after each, and when there are enough matches.
 */
struct effort_limits {
    size_t patience_for_first, patience_for_more, most_per_row;
    double wanted_matches, most_noes;
    bool left_only;
};

/* A lock rests on its sample. A sweep needs only enough to start from, as its search enlarges the sample,
 * unless the join is so large that its first scaffold should last. */
static const struct effort_limits before_lock = {12, 4, SIZE_MAX, 400, INFINITY, false};
static const struct effort_limits before_search = {2, 0, 2, 50, 160, false};

/* A lookup wants one partner for each left row, so it tries no right row and no second match. */
static const struct effort_limits before_lookup = {2, 0, 1, 50, 160, true};

struct anchor {
    const struct effort_limits *limits;
    struct pair_list neighbours;
    size_t next, matches, noes_in_a_row;
};

struct side_record {
    uint32_t *order;
    size_t rows, matches, calls;
};

struct harvest {
    struct work *work;
    const struct effort_limits *limits;
    struct side_record sides[2];
    struct map asked;
    size_t noes, waves, wave_rows;
    struct pair_list *matches;
};

static bool build_starters(struct work *work, struct error *err)
{
    /* Embeddings go first, since they are made only where the others have failed. */
    if (embeds_whole_records(work) && model_settings_name(work->models, ROLE_EMBEDDER)) {
        struct feature *meaning = embed_whole_records(work, err);
        if (!meaning)
            return false;
        PUSH(&work->spares, meaning);
    }
    struct proposals starters = {0};
    propose_starters(work->tables, &work->progress, &starters);
    struct extract_context context = {.tables = work->tables, .progress = &work->progress};
    bool ok = true;
    for (size_t i = 0; ok && i < starters.count; i++) {
        struct feature *feature = build_definition(starters.items[i].definition, &context, err);
        if (feature)
            PUSH(&work->spares, feature);
        ok = feature;
    }
    proposals_dispose(&starters);
    return ok;
}

static void add_neighbour(struct anchor *anchor, pair_id pair)
{
    for (size_t i = 0; i < anchor->neighbours.count; i++)
        if (anchor->neighbours.items[i] == pair)
            return;
    PUSH(&anchor->neighbours, pair);
}

static bool find_neighbours(struct work *work, enum side side, struct row_set rows, struct anchor *anchors,
                            struct error *err)
{
    size_t features = work->spares.count;
    uint32_t *nearest = xcalloc(features * rows.count * DEPTH, sizeof *nearest);
    bool ok = true;
    for (size_t f = 0; ok && f < features; f++)
        ok = feature_nearest(work->spares.items[f], side, rows, DEPTH, nearest + f * rows.count * DEPTH,
                             &work->progress);
    for (size_t i = 0; ok && i < rows.count; i++) {
        for (size_t turn = 0; turn < DEPTH * features; turn++) {
            uint32_t other = nearest[(turn % features * rows.count + i) * DEPTH + turn / features];
            if (other != NO_ROW)
                add_neighbour(&anchors[i], side == LEFT ? pair_in(work->space, rows.rows[i], other)
                                                        : pair_of(other, rows.rows[i]));
        }
    }
    free(nearest);
    return ok || progress_stopped(err);
}

static size_t patience_after(const struct anchor *anchor, size_t matches)
{
    if (matches >= anchor->limits->most_per_row)
        return 0;
    return matches ? anchor->limits->patience_for_more + matches : anchor->limits->patience_for_first;
}

/* The coming neighbours that will be judged whatever the answers, and so can be asked about together. */
static size_t sure_to_be_asked(const struct anchor *anchor)
{
    size_t patience = patience_after(anchor, anchor->matches);
    size_t if_all_no = patience - LESSER(anchor->noes_in_a_row, patience);
    size_t if_first_yes = 1 + patience_after(anchor, anchor->matches + 1);
    return LESSER(LESSER(if_all_no, if_first_yes), anchor->neighbours.count - anchor->next);
}

static bool note_verdict(struct harvest *harvest, pair_id pair)
{
    bool yes = ledger_is_yes(&harvest->work->question.ledger, pair);
    bool fresh = (*map_slot(&harvest->asked, pair))++ == 0;
    if (fresh && yes)
        PUSH(harvest->matches, pair);
    harvest->noes += fresh && !yes;
    return yes;
}

static void take_answer(struct harvest *harvest, struct side_record *side, struct anchor *anchor)
{
    bool yes = note_verdict(harvest, anchor->neighbours.items[anchor->next++]);
    anchor->matches += yes;
    anchor->noes_in_a_row = yes ? 0 : anchor->noes_in_a_row + 1;
    side->matches += yes;
    side->calls++;
}

static bool judge_wave(struct harvest *harvest, struct side_record *side, struct anchor *anchors,
                       size_t count, struct error *err)
{
    struct pair_list batch = {0};
    bool ok = true;
    do {
        batch.count = 0;
        for (size_t i = 0; i < count; i++)
            for (size_t ahead = 0; ahead < sure_to_be_asked(&anchors[i]); ahead++)
                PUSH(&batch, anchors[i].neighbours.items[anchors[i].next + ahead]);
        ok = ask_judge(harvest->work, &batch, ASKED_SAMPLE, err);
        for (size_t i = 0; ok && i < count; i++)
            for (size_t asked = sure_to_be_asked(&anchors[i]); asked > 0; asked--)
                take_answer(harvest, side, &anchors[i]);
    } while (ok && batch.count > 0);
    pair_list_dispose(&batch);
    return ok;
}

/* A zigzag through the row's partners, which joins near ones to far ones. */
static void pair_partners(const struct work *work, uint32_t row, const struct anchor *anchor,
                          struct pair_list *out)
{
    uint32_t *partners = xcalloc(anchor->matches, sizeof *partners);
    size_t count = 0;
    for (size_t i = 0; i < anchor->next; i++) {
        pair_id pair = anchor->neighbours.items[i];
        if (ledger_is_yes(&work->question.ledger, pair))
            partners[count++] = pair_row(pair, pair_row(pair, LEFT) == row ? RIGHT : LEFT);
    }
    for (size_t i = 0; i + 1 < count; i++)
        PUSH(out, pair_in(work->space, partners[i / 2], partners[count - 1 - (i + 1) / 2]));
    free(partners);
}

static bool judge_partners(struct harvest *harvest, struct row_set rows, const struct anchor *anchors,
                           struct error *err)
{
    struct pair_list batch = {0};
    for (size_t i = 0; harvest->work->space.self && i < rows.count; i++)
        pair_partners(harvest->work, rows.rows[i], &anchors[i], &batch);
    bool ok = ask_judge(harvest->work, &batch, ASKED_SAMPLE, err);
    for (size_t i = 0; ok && i < batch.count; i++)
        note_verdict(harvest, batch.items[i]);
    pair_list_dispose(&batch);
    return ok;
}

static bool run_wave(struct harvest *harvest, enum side side, struct error *err)
{
    struct side_record *record = &harvest->sides[side];
    struct row_set rows = {record->order + record->rows,
                           LESSER(harvest->wave_rows, harvest->work->space.rows[side] - record->rows)};
    struct anchor anchors[WAVE_ROWS] = {0};
    for (size_t i = 0; i < rows.count; i++)
        anchors[i].limits = harvest->limits;
    bool ok = find_neighbours(harvest->work, side, rows, anchors, err) &&
              judge_wave(harvest, record, anchors, rows.count, err) &&
              judge_partners(harvest, rows, anchors, err);
    for (size_t i = 0; i < rows.count; i++)
        pair_list_dispose(&anchors[i].neighbours);
    record->rows += rows.count;
    harvest->waves++;
    return ok;
}

static bool has_rows_left(const struct harvest *harvest, enum side side)
{
    return harvest->sides[side].rows < harvest->work->space.rows[side] &&
           !(side == RIGHT && (harvest->work->space.self || harvest->limits->left_only));
}

/* Three waves in four go to the side whose rows yield more matches for each call. */
static enum side choose_side(const struct harvest *harvest)
{
    const struct side_record *sides = harvest->sides;
    enum side better =
        sides[RIGHT].matches * sides[LEFT].calls > sides[LEFT].matches * sides[RIGHT].calls ? RIGHT : LEFT;
    enum side side = harvest->waves % 4 == 1 ? other_side(better) : better;
    return has_rows_left(harvest, side) ? side : other_side(side);
}

/* Each side's rows see only some of their matches, so the larger estimate is the better. */
static double estimate_matches(const struct harvest *harvest)
{
    struct pair_space space = harvest->work->space;
    double estimate = 0;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        double matches = (double)harvest->sides[side].matches;
        double cautious = matches - sqrt(matches) / 2;
        estimate = fmax(estimate, cautious * space.rows[side] / fmax((double)harvest->sides[side].rows, 1));
    }
    return round(fmax(estimate / (space.self ? 2 : 1), (double)harvest->matches->count));
}

static bool has_enough(const struct harvest *harvest, unsigned size)
{
    const struct work *work = harvest->work;
    double scale = (double)size * (double)harvest->wave_rows / WAVE_ROWS;
    if (!has_rows_left(harvest, LEFT) && !has_rows_left(harvest, RIGHT))
        return true;
    if (harvest->matches->count == 0)
        return harvest->waves >= (size_t)MOST_FRUITLESS_WAVES * size;
    double budget = fmax(SHARE_OF_CALIBRATION * first_rung_draws(work, estimate_matches(harvest)),
                         SHARE_OF_PAIRS * (double)work->pairs);
    return harvest->waves >= 2 * (size_t)size &&
           ((double)harvest->matches->count >= harvest->limits->wanted_matches * scale ||
            (double)harvest->noes >= fmin(budget, harvest->limits->most_noes) * scale);
}

static const struct effort_limits *choose_limits(const struct work *work)
{
    if (!certifier_of(work)->by_rounds || is_large_join(work))
        return &before_lock;
    return settings_look_up(&work->settings) ? &before_lookup : &before_search;
}

bool sample_neighbours(struct work *work, unsigned size, struct harvested *found, struct error *err)
{
    work_step(work, "Indexing the records", PURPOSE_LABELLING, 0);
    drop_spares(work);
    if (!build_starters(work, err))
        return false;
    work_step(work, "Judging near neighbours", PURPOSE_LABELLING, 0);
    struct harvest harvest = {.work = work, .limits = choose_limits(work), .matches = &found->matches};
    harvest.wave_rows = work->settings.judge == JUDGE_USER ? WAVE_ROWS / USER_SHARE : WAVE_ROWS;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct random random = random_stream(work->settings.seed, "anchors", side);
        harvest.sides[side].order = random_permutation(&random, work->space.rows[side]);
    }
    bool ok = true;
    while (ok && !has_enough(&harvest, size))
        ok = run_wave(&harvest, choose_side(&harvest), err);
    found->estimate = estimate_matches(&harvest);
    map_dispose(&harvest.asked);
    free(harvest.sides[LEFT].order);
    free(harvest.sides[RIGHT].order);
    return ok;
}
