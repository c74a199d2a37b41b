#include "sieve.h"

#include "fdj/base/memory.h"

#include <float.h>
#include <string.h>

enum {
    MOST_LISTED = 1 << 24,
    LISTED_SHARE = 8, /* at most one pair in so many */
    DEEPEST_SEARCH = 1024,
    RUN = 48,
    SAMPLE_LEFT = 48,
    SAMPLE_RIGHT = 256,
};

struct entry {
    uint32_t left, right;
    float rank;
};

/* The search of every right row. */
struct survey {
    struct sieve *sieve;
    const struct progress *progress;
    uint64_t room;
    _Atomic uint64_t found;
    struct surveyor {
        struct searcher *searcher;
        struct hits hits;
    } * workers;
    struct entries {
        struct entry *items;
        size_t count, capacity;
    } * runs;
};

static void survey_row(struct survey *survey, struct surveyor *own, uint32_t row, struct entries *out)
{
    struct sieve *sieve = survey->sieve;
    struct hits *hits = &own->hits;
    searcher_closest(own->searcher, row, sieve->depth, hits);
    float reach = -1;
    for (size_t i = 0; i < hits->rows.count; i++)
        reach = GREATER(reach, hits->values[i]);
    sieve->reach[row] = reach;
    if (atomic_fetch_add(&survey->found, hits->rows.count) + hits->rows.count > survey->room)
        return;
    searcher_rank_hits(own->searcher, hits);
    for (size_t i = 0; i < hits->rows.count; i++) {
        pair_id pair = pair_in(sieve->space, hits->rows.items[i], row);
        PUSH(out, (struct entry){pair_row(pair, LEFT), pair_row(pair, RIGHT), hits->values[i]});
    }
}

static void survey_run(void *context, size_t index, unsigned worker)
{
    struct survey *survey = context;
    struct surveyor own = survey->workers[worker];
    if (!own.searcher)
        own.searcher = searcher_new(survey->sieve->predicate.feature, RIGHT, survey->progress);
    uint32_t rows[RUN];
    size_t count = LESSER(RUN, survey->sieve->space.rows[RIGHT] - index * RUN);
    for (size_t i = 0; i < count; i++)
        rows[i] = (uint32_t)(index * RUN + i);
    searcher_expect(own.searcher, (struct row_set){rows, count});
    struct entries entries = {0};
    for (size_t i = 0; i < count && !progress_cancelled(survey->progress); i++)
        survey_row(survey, &own, rows[i], &entries);
    survey->runs[index] = entries;
    survey->workers[worker] = own;
}

static int compare_entries(const void *a, const void *b)
{
    const struct entry *x = a;
    const struct entry *y = b;
    return x->right != y->right ? ORDER(x->right, y->right) : ORDER(x->rank, y->rank);
}

/* In a self-join a pair may have been found from both ends, and takes the smaller rank. */
static void add_listed(struct sieve *sieve, struct entry *entries, size_t count)
{
    struct hits *listed = &sieve->listed;
    if (sieve->space.self)
        sort_items(entries, count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || entries[i].right != entries[i - 1].right) {
            listed->values[listed->rows.count] = entries[i].rank;
            listed->rows.items[listed->rows.count++] = entries[i].right;
        }
    }
}

static void list_by_left_row(struct sieve *sieve, const struct survey *survey, size_t runs)
{
    size_t rows = sieve->space.rows[LEFT];
    size_t *ends = xcalloc(rows + 2, sizeof *ends);
    for (const struct entries *run = survey->runs; run < survey->runs + runs; run++)
        for (size_t i = 0; i < run->count; i++)
            ends[run->items[i].left + 2]++;
    for (size_t row = 0; row < rows; row++)
        ends[row + 2] += ends[row + 1];
    struct entry *entries = xcalloc(ends[rows + 1], sizeof *entries);
    for (const struct entries *run = survey->runs; run < survey->runs + runs; run++)
        for (size_t i = 0; i < run->count; i++)
            entries[ends[run->items[i].left + 1]++] = run->items[i];
    rows_resize(&sieve->listed.rows, ends[rows]);
    hits_values(&sieve->listed);
    sieve->listed.rows.count = 0;
    sieve->starts = xcalloc(rows + 1, sizeof *sieve->starts);
    for (size_t row = 0; row < rows; row++) {
        add_listed(sieve, entries + ends[row], ends[row + 1] - ends[row]);
        sieve->starts[row + 1] = sieve->listed.rows.count;
    }
    sieve->kind = SIEVE_LISTED;
    free(entries);
    free(ends);
}

static bool survey_right_rows(struct sieve *sieve, const struct progress *progress)
{
    size_t rows = sieve->space.rows[RIGHT];
    sieve->reach = xcalloc(rows, sizeof *sieve->reach);
    if (sieve->depth == sieve->space.rows[LEFT]) {
        for (size_t row = 0; row < rows; row++)
            sieve->reach[row] = FLT_MAX;
        return true;
    }
    size_t workers = parallel_workers();
    size_t runs = (rows + RUN - 1) / RUN;
    uint64_t room = LESSER(MOST_LISTED, (uint64_t)rows * sieve->space.rows[LEFT] / LISTED_SHARE);
    struct survey survey = {sieve, progress, room, .workers = xcalloc(workers, sizeof *survey.workers),
                            .runs = xcalloc(runs, sizeof *survey.runs)};
    bool ok = parallel_for(runs, survey_run, &survey, progress);
    if (ok && survey.found <= room)
        list_by_left_row(sieve, &survey, runs);
    for (size_t i = 0; i < runs; i++)
        free(survey.runs[i].items);
    for (size_t i = 0; i < workers; i++) {
        searcher_free(survey.workers[i].searcher);
        hits_dispose(&survey.workers[i].hits);
    }
    free(survey.runs);
    free(survey.workers);
    return ok;
}

bool sieve_prepare(struct sieve *sieve, struct pair_space space, struct predicate predicate,
                   const struct progress *progress)
{
    *sieve = (struct sieve){predicate, space, .kind = SIEVE_DISTANCE};
    enum rank_mode rank = feature_spec(predicate.feature)->rank;
    if (rank == RANK_NONE || predicate.cutoff < 1) {
        sieve->predicate.cutoff = rank == RANK_NONE ? predicate.cutoff : LESSER(predicate.cutoff, -0.5F);
        return true;
    }
    sieve->kind = rank == RANK_LEFT && !space.self ? SIEVE_LEFT_RANK : SIEVE_DEFERRED;
    sieve->depth = feature_rank_depth(predicate.feature, sieve->kind == SIEVE_LEFT_RANK ? LEFT : RIGHT,
                                      predicate.cutoff);
    return sieve->kind == SIEVE_LEFT_RANK || survey_right_rows(sieve, progress);
}

void sieve_dispose(struct sieve *sieve)
{
    free(sieve->starts);
    hits_dispose(&sieve->listed);
    free(sieve->reach);
    *sieve = (struct sieve){0};
}

double sieve_share(const struct sieve *sieve, const struct progress *progress)
{
    struct pair_space space = sieve->space;
    if (sieve->kind != SIEVE_DISTANCE)
        return (double)sieve->depth / space.rows[sieve->kind == SIEVE_LEFT_RANK ? RIGHT : LEFT];
    struct random random = random_stream(0, "filter order", 0);
    uint32_t rows[SAMPLE_LEFT + SAMPLE_RIGHT];
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        rows[i] = (uint32_t)random_below(&random, space.rows[i < SAMPLE_LEFT ? LEFT : RIGHT]);
    struct row_set left = {rows, LESSER(SAMPLE_LEFT, space.rows[LEFT])};
    struct row_set right = {rows + SAMPLE_LEFT, LESSER(SAMPLE_RIGHT, space.rows[RIGHT])};
    size_t count = left.count * right.count;
    float *values = xcalloc(count, sizeof *values);
    size_t passed = 0;
    if (feature_spec(sieve->predicate.feature)->rank == RANK_NONE &&
        feature_grid(sieve->predicate.feature, left, right, values, progress))
        for (size_t i = 0; i < count; i++)
            passed += values[i] <= sieve->predicate.cutoff;
    free(values);
    return (double)passed / (double)count;
}

double sieve_test_time(const struct sieve *sieve, double tested)
{
    struct effort effort = feature_effort(sieve->predicate.feature);
    if (sieve->kind == SIEVE_LISTED)
        return tested;
    if (sieve->kind == SIEVE_LEFT_RANK)
        return effort.scan * LESSER(tested * sieve->space.rows[RIGHT], 1);
    return LESSER(effort.measure * tested, effort.scan + tested);
}

double sieve_gather_time(const struct sieve *sieve, double share)
{
    bool sorted = sieve->kind == SIEVE_DISTANCE && feature_effort(sieve->predicate.feature).sorted;
    return sieve_test_time(sieve, sorted || sieve->kind == SIEVE_LISTED ? share : 1);
}

struct sifter sifter_start(const struct sieve *sieve, const struct progress *progress)
{
    return (struct sifter){sieve, searcher_new(sieve->predicate.feature, LEFT, progress), .hit_row = NO_ROW};
}

void sifter_dispose(struct sifter *sifter)
{
    searcher_free(sifter->searcher);
    hits_dispose(&sifter->hits);
    free(sifter->waived.items);
}

static bool is_in_reach(const struct sieve *sieve, uint32_t left, uint32_t right, float distance)
{
    return distance <= sieve->reach[right] || (sieve->space.self && distance <= sieve->reach[left]);
}

static void find_in_reach(struct sifter *sifter, uint32_t row)
{
    const float *line = searcher_scan(sifter->searcher, row);
    uint32_t *rows = rows_resize(&sifter->hits.rows, sifter->sieve->space.rows[RIGHT]);
    size_t count = 0;
    for (uint32_t right = 0; right < sifter->hits.rows.count; right++) {
        rows[count] = right;
        count += is_in_reach(sifter->sieve, row, right, line[right]);
    }
    sifter->hits.rows.count = count;
    memset(hits_values(&sifter->hits), 0, count * sizeof(float));
}

/* The right rows that have a value and pass, borrowed. */
static struct hits find_hits(struct sifter *sifter, uint32_t row)
{
    const struct sieve *sieve = sifter->sieve;
    if (sieve->kind == SIEVE_LISTED) {
        size_t start = sieve->starts[row];
        return (struct hits){{sieve->listed.rows.items + start, sieve->starts[row + 1] - start, 0},
                             sieve->listed.values + start,
                             0};
    }
    if (sifter->hit_row == row)
        return sifter->hits;
    if (sieve->kind == SIEVE_DISTANCE) {
        searcher_within(sifter->searcher, row, sieve->predicate.cutoff, &sifter->hits);
    } else if (sieve->kind == SIEVE_LEFT_RANK) {
        searcher_closest(sifter->searcher, row, sieve->depth, &sifter->hits);
        searcher_rank_hits(sifter->searcher, &sifter->hits);
    } else {
        find_in_reach(sifter, row);
    }
    sifter->hit_row = row;
    return sifter->hits;
}

static void append_rows(struct rows *out, struct rows rows)
{
    size_t at = out->count;
    if (rows.count > 0)
        memcpy(rows_resize(out, at + rows.count) + at, rows.items, rows.count * sizeof *rows.items);
}

void sifter_gather(struct sifter *sifter, uint32_t row, struct rows *out)
{
    append_rows(out, find_hits(sifter, row).rows);
    if (sifter->sieve->predicate.cutoff >= VALUE_PASSES) {
        feature_waived_rows(sifter->sieve->predicate.feature, row, &sifter->waived);
        append_rows(out, sifter->waived);
    }
}

static void look_up(struct hits hits, struct row_set others, float *out)
{
    size_t at = 0;
    for (size_t i = 0; i < others.count; i++) {
        while (at < hits.rows.count && hits.rows.items[at] < others.rows[i])
            at++;
        out[i] = at < hits.rows.count && hits.rows.items[at] == others.rows[i] ? hits.values[at] : INFINITY;
    }
}

void sifter_test(struct sifter *sifter, uint32_t row, struct row_set others, float *out)
{
    const struct sieve *sieve = sifter->sieve;
    if (sifter->hit_row == row || sieve->kind == SIEVE_LISTED || sieve->predicate.cutoff < 0 ||
        (sieve->kind == SIEVE_LEFT_RANK && sieve->depth <= DEEPEST_SEARCH && others.count > sieve->depth)) {
        look_up(find_hits(sifter, row), others, out);
    } else if (sieve->kind == SIEVE_LEFT_RANK) {
        searcher_rank(sifter->searcher, row, others, out);
    } else {
        searcher_measure(sifter->searcher, row, others, out);
        for (size_t i = 0; sieve->kind == SIEVE_DEFERRED && i < others.count; i++)
            out[i] = is_in_reach(sieve, row, others.rows[i], out[i]) ? 0 : INFINITY;
    }
    for (size_t i = 0; i < others.count; i++) {
        if (out[i] == INFINITY && feature_waives(sieve->predicate.feature, row, others.rows[i]))
            out[i] = VALUE_PASSES;
        if (out[i] > sieve->predicate.cutoff)
            out[i] = INFINITY;
    }
}
