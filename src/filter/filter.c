/* For each left row, one clause finds candidates through its indexes, and each further clause
 * tests only those that are left. Workers take runs of rows, and a wave of runs ends once it has found
 * enough. What was found beyond the rows handed out waits for the next call, so the split never depends on
 * timing. */
#include "sieve.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    LONGEST_RUN = 48,
    CANDIDATE_TIME = 10,     /* nanoseconds to pass one along */
    RUN_SURVIVORS = 1 << 18, /* the most that a run should be expected to find */
};

struct filter_clause {
    size_t first, end; /* its predicates */
    double share;
    bool open; /* every pair passes */
};

struct run {
    bool done;
    struct survivors found;
    size_t value_capacity;
    size_t taken;
};

struct filter {
    struct pair_space space;
    struct predicate *predicates;
    size_t width;
    uint32_t next_row;

    /* Set on the first call of filter_next. */
    struct sieve *sieves;
    struct filter_clause *clauses; /* in the order in which they are applied */
    size_t clause_count;
    struct run *runs;
    size_t run_count, run_length;
};

struct worker {
    struct sifter *sifters;
    struct hits candidates; /* with one predicate's values */
    float *values;          /* `width` for each candidate */
    size_t value_capacity;
};

struct wave {
    struct filter *filter;
    size_t first_run;
    size_t wanted;
    atomic_size_t found;
    struct worker **workers;
    struct progress *progress;
};

void survivors_dispose(struct survivors *survivors)
{
    pair_list_dispose(&survivors->pairs);
    free(survivors->values);
    survivors->values = NULL;
}

struct filter *filter_new(struct pair_space space, const struct predicate *predicates, size_t count)
{
    struct filter *filter = xcalloc(1, sizeof *filter);
    *filter = (struct filter){space, xmemdup(predicates, count, sizeof *predicates), .width = count};
    return filter;
}

static void drop_sieves(struct filter *filter)
{
    for (size_t i = 0; filter->sieves && i < filter->width; i++)
        sieve_dispose(&filter->sieves[i]);
    free(filter->sieves);
    filter->sieves = NULL;
}

void filter_free(struct filter *filter)
{
    if (!filter)
        return;
    drop_sieves(filter);
    for (size_t i = 0; i < filter->run_count; i++)
        survivors_dispose(&filter->runs[i].found);
    free(filter->runs);
    free(filter->clauses);
    free(filter->predicates);
    free(filter);
}

bool filter_finished(const struct filter *filter)
{
    return filter->next_row == filter->space.rows[LEFT];
}

static int compare_clauses(const void *a, const void *b)
{
    const struct filter_clause *x = a;
    const struct filter_clause *y = b;
    if (x->open != y->open)
        return ORDER(x->open, y->open);
    return x->share != y->share ? ORDER(x->share, y->share) : ORDER(x->first, y->first);
}

/* Rough nanoseconds a pair, if one clause finds the candidates and the rest follow in their order. */
static double time_if_led_by(const struct filter *filter, const struct filter_clause *leader)
{
    double passing = LESSER(leader->share, 1);
    double time = CANDIDATE_TIME * passing;
    for (size_t i = leader->first; i < leader->end; i++)
        time += sieve_gather_time(&filter->sieves[i], passing);
    for (const struct filter_clause *clause = filter->clauses;
         clause < filter->clauses + filter->clause_count; clause++) {
        if (clause == leader)
            continue;
        for (size_t i = clause->first; i < clause->end; i++)
            time += sieve_test_time(&filter->sieves[i], passing);
        passing *= LESSER(clause->share, 1);
    }
    return time;
}

static void put_quickest_first(struct filter *filter)
{
    struct filter_clause *clauses = filter->clauses;
    size_t best = 0;
    for (size_t i = 1; i < filter->clause_count && !clauses[i].open; i++)
        if (time_if_led_by(filter, &clauses[i]) < time_if_led_by(filter, &clauses[best]))
            best = i;
    for (; best > 0; best--) {
        struct filter_clause leader = clauses[best];
        clauses[best] = clauses[best - 1];
        clauses[best - 1] = leader;
    }
}

static void order_clauses(struct filter *filter, const struct progress *progress)
{
    filter->clauses = xcalloc(filter->width, sizeof *filter->clauses);
    for (size_t i = 0; i < filter->width; i++) {
        if (i == 0 || filter->predicates[i].clause != filter->predicates[i - 1].clause)
            filter->clauses[filter->clause_count++].first = i;
        struct filter_clause *clause = &filter->clauses[filter->clause_count - 1];
        clause->end = i + 1;
        clause->open |= filter->predicates[i].cutoff == INFINITY;
        clause->share += clause->open ? 1 : sieve_share(&filter->sieves[i], progress);
    }
    sort_items(filter->clauses, filter->clause_count, sizeof *filter->clauses, compare_clauses);
    put_quickest_first(filter);
}

static bool prepare(struct filter *filter, const struct progress *progress)
{
    filter->sieves = xcalloc(filter->width, sizeof *filter->sieves);
    for (size_t i = 0; i < filter->width; i++) {
        if (!sieve_prepare(&filter->sieves[i], filter->space, filter->predicates[i], progress)) {
            drop_sieves(filter);
            return false;
        }
    }
    order_clauses(filter, progress);
    size_t rows = filter->space.rows[LEFT];
    double per_row =
        (filter->clause_count ? LESSER(filter->clauses[0].share, 1) : 1) * filter->space.rows[RIGHT];
    size_t length = LESSER((size_t)(RUN_SURVIVORS / (per_row + 1)), rows / (2 * (size_t)parallel_workers()));
    filter->run_length = CLAMP(length, 1, LONGEST_RUN);
    filter->run_count = (rows + filter->run_length - 1) / filter->run_length;
    filter->runs = xcalloc(filter->run_count, sizeof *filter->runs);
    return true;
}

static struct worker *worker_new(const struct filter *filter, const struct progress *progress)
{
    struct worker *worker = xcalloc(1, sizeof *worker);
    worker->sifters = xcalloc(filter->width, sizeof *worker->sifters);
    for (size_t i = 0; i < filter->width; i++)
        worker->sifters[i] = sifter_start(&filter->sieves[i], progress);
    return worker;
}

static void worker_free(const struct filter *filter, struct worker *worker)
{
    if (!worker)
        return;
    for (size_t i = 0; i < filter->width; i++)
        sifter_dispose(&worker->sifters[i]);
    free(worker->sifters);
    hits_dispose(&worker->candidates);
    free(worker->values);
    free(worker);
}

static void find_candidates(const struct filter *filter, struct worker *worker, uint32_t row)
{
    struct rows *rows = &worker->candidates.rows;
    uint32_t lowest = filter->space.self ? row + 1 : 0;
    if (filter->clause_count == 0 || filter->clauses[0].open) {
        rows_resize(rows, filter->space.rows[RIGHT] - lowest);
        for (uint32_t i = 0; i < rows->count; i++)
            rows->items[i] = lowest + i;
        return;
    }
    rows->count = 0;
    for (size_t i = filter->clauses[0].first; i < filter->clauses[0].end; i++)
        sifter_gather(&worker->sifters[i], row, rows);
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++)
        if (rows->items[i] >= lowest)
            rows->items[kept++] = rows->items[i];
    rows->count = kept;
    rows_sort(rows);
}

static void apply_clause(const struct filter *filter, const struct filter_clause *clause,
                         struct worker *worker, uint32_t row)
{
    struct rows *rows = &worker->candidates.rows;
    size_t width = filter->width;
    float *column = hits_values(&worker->candidates);
    for (size_t p = clause->first; p < clause->end; p++) {
        sifter_test(&worker->sifters[p], row, rows_view(rows), column);
        for (size_t i = 0; i < rows->count; i++)
            worker->values[i * width + p] = column[i];
    }
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++) {
        bool passes = clause->open;
        for (size_t p = clause->first; p < clause->end; p++)
            passes |= worker->values[i * width + p] < INFINITY;
        if (passes && kept < i) {
            rows->items[kept] = rows->items[i];
            memcpy(worker->values + kept * width, worker->values + i * width, width * sizeof *worker->values);
        }
        kept += passes;
    }
    rows->count = kept;
}

static void filter_row(const struct filter *filter, struct worker *worker, uint32_t row, struct run *run)
{
    const struct rows *rows = &worker->candidates.rows;
    size_t width = filter->width;
    find_candidates(filter, worker, row);
    worker->values = xgrow(worker->values, &worker->value_capacity, rows->count * width, sizeof(float));
    for (size_t i = 0; i < filter->clause_count && rows->count > 0; i++)
        apply_clause(filter, &filter->clauses[i], worker, row);
    struct pair_list *pairs = &run->found.pairs;
    size_t total = pairs->count + rows->count;
    pairs->items = xgrow(pairs->items, &pairs->capacity, total, sizeof *pairs->items);
    run->found.values = xgrow(run->found.values, &run->value_capacity, total * width, sizeof(float));
    memcpy(run->found.values + pairs->count * width, worker->values, rows->count * width * sizeof(float));
    for (size_t i = 0; i < rows->count; i++)
        pairs->items[pairs->count++] = pair_of(row, rows->items[i]);
}

static uint32_t run_end(const struct filter *filter, size_t index)
{
    return (uint32_t)LESSER((index + 1) * filter->run_length, filter->space.rows[LEFT]);
}

static void filter_run(void *context, size_t index, unsigned worker)
{
    struct wave *wave = context;
    const struct filter *filter = wave->filter;
    size_t number = wave->first_run + index;
    if (filter->runs[number].done || (index > 0 && atomic_load(&wave->found) >= wave->wanted))
        return;
    if (!wave->workers[worker])
        wave->workers[worker] = worker_new(filter, wave->progress);
    uint32_t rows[LONGEST_RUN];
    size_t count = 0;
    for (uint32_t row = (uint32_t)(number * filter->run_length); row < run_end(filter, number); row++)
        rows[count++] = row;
    for (size_t i = 0; i < filter->width; i++)
        searcher_expect(wave->workers[worker]->sifters[i].searcher, (struct row_set){rows, count});
    struct run run = {.done = true};
    for (size_t i = 0; i < count && !progress_cancelled(wave->progress); i++)
        filter_row(filter, wave->workers[worker], rows[i], &run);
    if (progress_cancelled(wave->progress)) {
        survivors_dispose(&run.found);
        return;
    }
    filter->runs[number] = run;
    atomic_fetch_add(&wave->found, run.found.pairs.count);
    progress_add(wave->progress, count);
}

static void run_wave(struct filter *filter, size_t first_run, size_t wanted, struct progress *progress)
{
    size_t workers = parallel_workers();
    struct wave wave = {filter, first_run, wanted, 0, xcalloc(workers, sizeof *wave.workers), progress};
    parallel_for(filter->run_count - first_run, filter_run, &wave, progress);
    for (size_t i = 0; i < workers; i++)
        worker_free(filter, wave.workers[i]);
    free(wave.workers);
}

/* What one call hands out: from the filter's next row up to pair `end` of run `last_run`. */
struct portion {
    size_t last_run, end, count;
    uint32_t next_row;
};

static bool find_portion(struct filter *filter, size_t enough, struct portion *portion,
                         struct progress *progress, struct error *err)
{
    for (size_t index = filter->next_row / filter->run_length; index < filter->run_count; index++) {
        const struct run *run = &filter->runs[index];
        if (!run->done)
            run_wave(filter, index, enough - portion->count, progress);
        if (!progress_check(progress, err))
            return false;
        const struct pair_list *pairs = &run->found.pairs;
        size_t lacking = enough - portion->count;
        *portion = (struct portion){index, pairs->count, portion->count, run_end(filter, index)};
        if (pairs->count - run->taken >= lacking) {
            portion->end = run->taken + lacking;
            portion->next_row = pair_row(pairs->items[portion->end - 1], LEFT) + 1;
            while (portion->end < pairs->count &&
                   pair_row(pairs->items[portion->end], LEFT) < portion->next_row)
                portion->end++;
        }
        portion->count += portion->end - run->taken;
        if (portion->count >= enough)
            break;
    }
    return true;
}

struct copying {
    const struct run *runs;
    size_t *starts; /* of each run's pairs in `out`, and of the end */
    size_t width;
    struct survivors *out;
};

static void copy_run(void *context, size_t index, unsigned worker __attribute__((unused)))
{
    const struct copying *copying = context;
    const struct run *run = &copying->runs[index];
    size_t width = copying->width;
    size_t start = copying->starts[index];
    size_t count = copying->starts[index + 1] - start;
    memcpy(copying->out->pairs.items + start, run->found.pairs.items + run->taken, count * sizeof(pair_id));
    memcpy(copying->out->values + start * width, run->found.values + run->taken * width,
           count * width * sizeof(float));
}

/* On all cores, since touching fresh memory takes a good part of a quick filter's time. */
static void copy_portion(const struct filter *filter, const struct portion *portion, struct survivors *out)
{
    out->pairs.items = xgrow(out->pairs.items, &out->pairs.capacity, portion->count, sizeof(pair_id));
    out->pairs.count = portion->count;
    out->values = xrealloc(out->values, portion->count * filter->width, sizeof *out->values);
    size_t first = filter->next_row / filter->run_length;
    size_t count = portion->last_run + 1 - first;
    struct copying copying = {filter->runs + first, xcalloc(count + 1, sizeof(size_t)), filter->width, out};
    for (size_t i = 0; i + 1 < count; i++)
        copying.starts[i + 1] = copying.starts[i] + copying.runs[i].found.pairs.count - copying.runs[i].taken;
    copying.starts[count] = portion->count;
    parallel_for(count, copy_run, &copying, NULL);
    free(copying.starts);
}

static void consume_portion(struct filter *filter, const struct portion *portion)
{
    filter->runs[portion->last_run].taken = portion->end;
    for (size_t index = filter->next_row / filter->run_length; index <= portion->last_run; index++)
        if (run_end(filter, index) <= portion->next_row)
            survivors_dispose(&filter->runs[index].found);
    filter->next_row = portion->next_row;
}

static bool fill_deferred_ranks(const struct filter *filter, size_t predicate, struct survivors *out,
                                const struct progress *progress)
{
    float *ranks = xcalloc(out->pairs.count, sizeof *ranks);
    bool ok = feature_values(filter->predicates[predicate].feature, out->pairs.items, out->pairs.count, ranks,
                             progress);
    for (size_t i = 0; i < out->pairs.count; i++)
        if (out->values[i * filter->width + predicate] == 0)
            out->values[i * filter->width + predicate] = ranks[i];
    free(ranks);
    return ok;
}

bool filter_next(struct filter *filter, size_t enough, struct survivors *out, struct progress *progress,
                 struct error *err)
{
    out->pairs.count = 0;
    if (filter->space.rows[RIGHT] == 0)
        filter->next_row = filter->space.rows[LEFT];
    if (filter_finished(filter))
        return true;
    if (!filter->sieves && !prepare(filter, progress))
        return progress_stopped(err);
    struct portion portion = {0};
    if (!find_portion(filter, GREATER(enough, 1), &portion, progress, err))
        return false;
    copy_portion(filter, &portion, out);
    for (size_t i = 0; i < filter->width; i++) {
        if (filter->sieves[i].kind == SIEVE_DEFERRED && !fill_deferred_ranks(filter, i, out, progress)) {
            out->pairs.count = 0;
            return progress_stopped(err);
        }
    }
    consume_portion(filter, &portion);
    return true;
}
