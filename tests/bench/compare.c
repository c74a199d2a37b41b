#include "bench/compare.h"

#include "bench/cascade.h"
#include "bench/priced.h"
#include "fdj/base/memory.h"

#include <stdio.h>
#include <time.h>

#define GOOD_FORECAST 1.5

static const struct simulated_options usual_model = {
    .overlooks = 0.05, .stray_yes = 1.0 / 3000, .wrong_picks = 1.0 / 3000};
static const struct simulated_options seldom_stray = {.stray_yes = 1.0 / 3000};
static const struct simulated_options often_stray = {.stray_yes = 1.0 / 300};

static const struct {
    const char *name;
    enum method method;
    const struct simulated_options *model; /* NULL for the answer key */
    const char *setting, *value;
} contenders[CONTENDER_COUNT] = {
    [BY_SWEEP] = {"sweep", METHOD_SWEEP, .model = &usual_model},
    [BY_PRECISION] = {"precision", METHOD_SWEEP, &usual_model, "precision", "0.95"},
    [BY_LOOKUP] = {"lookup", METHOD_SWEEP, &usual_model, "lookup", "yes"},
    [BY_SINGLE] = {"single", METHOD_SWEEP, NULL, "lineup", "off"},
    [BY_SINGLE_3000] = {"single-3000", METHOD_SWEEP, &seldom_stray, "lineup", "off"},
    [BY_SINGLE_300] = {"single-300", METHOD_SWEEP, &often_stray, "lineup", "off"},
    [BY_LADDER] = {"ladder", .method = METHOD_LADDER},
    [BY_PAPER] = {"paper", .method = METHOD_PAPER},
    [BY_TOP_TEN] = {.name = "top-10"},
    [BY_BLOCK] = {.name = "block"},
    [BY_CASCADE] = {.name = "cascade"},
    [BY_OPTIMAL_CASCADE] = {.name = "optimal"},
};

const char *contender_name(enum contender by)
{
    return contenders[by].name;
}

struct entrant entrant_start(const struct dataset *set, enum contender by, uint64_t seed)
{
    struct entrant entrant = {.work = trial_start(set, contenders[by].method, seed)};
    if (contenders[by].setting)
        trial_set(entrant.work, contenders[by].setting, contenders[by].value);
    if (contenders[by].model) {
        struct simulated_options options = *contenders[by].model;
        options.seed = seed;
        entrant.model = trial_start_model(set, options);
        trial_use_server(entrant.work, simulated_url(entrant.model));
    }
    return entrant;
}

struct outcome entrant_end(struct entrant entrant, const struct dataset *set)
{
    struct outcome outcome = trial_outcome(entrant.work, set);
    if (entrant.model) {
        struct simulated_count total = simulated_usage(entrant.model).total;
        outcome.requests = (double)total.requests;
        outcome.tokens = (double)(total.input_tokens + total.output_tokens);
    } else {
        outcome.tokens = tokens_of_verdicts(entrant.work);
    }
    work_close(entrant.work);
    if (entrant.model)
        simulated_stop(entrant.model);
    return outcome;
}

static void add_scaffold(struct buffer *out, const struct view *view)
{
    for (size_t i = 0; i < view->clause_count; i++) {
        for (size_t j = 0; j < view->clauses[i].count; j++) {
            const struct predicate_view *predicate = &view->clauses[i].predicates[j];
            buffer_printf(out, "\n    %s %s <= %s",
                          j   ? "    OR"
                          : i ? "AND"
                              : "   ",
                          view->features[predicate->feature].definition, predicate->threshold.text);
        }
    }
}

static void add_details(struct buffer *out, struct entrant entrant)
{
    static const char *const kinds[] = {"single", "second", "lineups"};
    const struct view *view = work_view(entrant.work);
    for (size_t kind = 0; entrant.model && kind < COUNT_OF(kinds); kind++) {
        struct simulated_count count = simulated_usage(entrant.model).kinds[kind];
        buffer_printf(out, "%s%s %.0f (%.0f tokens)", kind ? ", " : "\n    ", kinds[kind],
                      (double)count.requests, (double)(count.input_tokens + count.output_tokens));
    }
    if (view->sweep.round_count > 0)
        buffer_add_text(out, "\n    share/hits of each round:");
    for (size_t i = 0; i < view->sweep.round_count; i++)
        buffer_printf(out, " %.2g/%.0f", view->sweep.rounds[i].share, (double)view->sweep.rounds[i].hits);
    add_scaffold(out, view);
}

/* The sweep has no lock, so its forecast is the one that the workbench shows once the design is accepted. */
static double forecast_after_design(struct work *work)
{
    trial_run(work, JOB_DESIGN);
    if (work_view(work)->pending_count > 0)
        trial_edit(work, (struct edit){.kind = EDIT_ACCEPT});
    trial_run(work, JOB_REFRESH);
    return work_view(work)->forecast.total_calls;
}

static struct outcome run_fdj(const struct dataset *set, enum contender by, uint64_t seed,
                              struct buffer *details)
{
    struct entrant entrant = entrant_start(set, by, seed);
    double forecast = contenders[by].method == METHOD_SWEEP ? forecast_after_design(entrant.work) : 0;
    trial_run(entrant.work, JOB_FINISH);
    add_details(details, entrant);
    struct outcome outcome = entrant_end(entrant, set);
    outcome.forecast_calls += forecast;
    return outcome;
}

static struct outcome run_once(const struct dataset *set, enum contender by, uint64_t seed,
                               struct cascade *cascade, struct buffer *details)
{
    if (by <= BY_PAPER)
        return run_fdj(set, by, seed, details);
    if (by <= BY_BLOCK)
        return by == BY_TOP_TEN ? top_ten_script(set) : block_join(set);
    if (!cascade->at)
        *cascade = cascade_measure(set);
    struct outcome outcome = by == BY_CASCADE ? cascade_sampled(cascade, seed) : cascade_optimal(cascade);
    outcome.requests = outcome.calls;
    return outcome;
}

static void describe_run(const struct outcome *run, const char *details)
{
    static const char *const stages[ASKED_IN_COUNT] = {"sample",    "calibrate", "join",   "top-up",
                                                       "precision", "by hand",   "search", "picks",
                                                       "rounds",    "known",     "reused", "copies"};
    fprintf(stderr, "%.0f requests, %.0f tokens, recall %.3f, forecast x%.2f; asked alone:", run->requests,
            run->tokens, run->recall, run->forecast_calls / run->requests);
    for (size_t stage = 0; stage < ASKED_IN_COUNT; stage++)
        if (run->calls_in[stage] > 0)
            fprintf(stderr, " %s %.0f", stages[stage], run->calls_in[stage]);
    if (run->rung.matches > 0)
        fprintf(stderr, "; rung %u/%u, filter %.3f", run->rung.matches, run->rung.misses, run->filter_recall);
    fprintf(stderr, "%s%s%s\n", run->exhaustive ? "; every pair judged" : "",
            run->certified ? "" : "; not certified", details);
}

void totals_add(struct run_totals *totals, const struct outcome *run)
{
    totals->runs++;
    totals->missed += !run->certified || falls_short(run->recall, TARGET_RECALL);
    totals->requests += run->requests;
    totals->tokens += run->tokens;
    totals->rounds += (double)run->rounds;
    totals->calls += run->calls;
    totals->recall += run->recall;
    totals->precision += run->precision;
    for (size_t stage = 0; stage < ASKED_IN_COUNT; stage++)
        totals->calls_in[stage] += run->calls_in[stage];
    if (run->forecast_calls > 0) {
        totals->forecasts++;
        totals->forecast_ratio += run->forecast_calls / run->requests;
        totals->good_forecasts += fabs(log(run->forecast_calls / run->requests)) <= log(GOOD_FORECAST);
    }
}

static bool takes_part(enum contender by, const struct dataset *set)
{
    return by == BY_LOOKUP ? set->side[RIGHT] != NULL : by <= BY_PAPER || set->matches.count > 0;
}

static void check_methods(const char *methods)
{
    struct buffer names = {0};
    bool any = false;
    for (enum contender by = 0; by < CONTENDER_COUNT; by++) {
        any |= is_chosen(methods, contenders[by].name);
        buffer_printf(&names, " %s", contenders[by].name);
    }
    struct error err;
    must(any || FAIL(&err, ERROR_INPUT, "METHOD must name some of:%s", names.data), &err);
    buffer_dispose(&names);
}

struct comparison compare(const char *name, const struct dataset *set, const struct options *options)
{
    check_methods(options->method);
    struct comparison row = {.left_rows = set->side[LEFT]->row_count,
                             .pairs = (double)pair_space_size(tables_space(dataset_tables(set))),
                             .matches = (double)set->matches.count};
    snprintf(row.name, sizeof row.name, "%s", name);
    struct cascade cascade = {0};
    for (enum contender by = 0; by < CONTENDER_COUNT; by++) {
        if (!is_chosen(options->method, contenders[by].name) || !takes_part(by, set))
            continue;
        clock_t start = clock();
        for (unsigned seed = 1; seed <= (by <= BY_PAPER || by == BY_CASCADE ? options->seeds : 1); seed++) {
            struct buffer details = {0};
            struct outcome run = run_once(set, by, seed, &cascade, &details);
            totals_add(&row.by[by], &run);
            if (options->each) {
                fprintf(stderr, "%s %s seed %u: ", name, contenders[by].name, seed);
                describe_run(&run, buffer_text(&details));
            }
            buffer_dispose(&details);
        }
        row.by[by].cpu_seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    }
    cascade_dispose(&cascade);
    return row;
}
