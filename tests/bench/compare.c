#include "bench/compare.h"

#include "bench/cascade.h"
#include "fdj/base/memory.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#define GOOD_FORECAST 1.5
#define SEPARATORS ", "

const char *const contender_names[CONTENDER_COUNT] = {"ladder", "paper", "cascade", "optimal"};

static bool take_option(struct options *options, const char *argument, struct error *err)
{
    enum {
        DATA,
        SET,
        METHOD,
        SEEDS,
        EACH
    };
    static const char *const names[] = {"DATA", "SET", "METHOD", "SEEDS", "EACH"};
    size_t length = strcspn(argument, "=");
    char *name = xstrndup(argument, length), *end;
    int option = text_find(name, names, COUNT_OF(names));
    free(name);
    if (option < 0 || !argument[length])
        return FAIL(err, ERROR_INPUT, "%s is none of DATA=, SET=, METHOD=, SEEDS= and EACH=", argument);
    const char *value = argument + length + 1;
    if (!*value)
        return true;
    switch (option) {
    case DATA:
        options->data = value;
        return true;
    case SET:
        options->set = value;
        return true;
    case METHOD:
        options->method = value;
        for (enum contender by = 0; by < CONTENDER_COUNT; by++)
            if (is_chosen(value, contender_names[by]))
                return true;
        return FAIL(err, ERROR_INPUT, "METHOD must name ladder, paper, cascade or optimal");
    case SEEDS: {
        long seeds = strtol(value, &end, 10);
        options->seeds = (unsigned)seeds;
        return (!*end && seeds >= 1 && seeds <= 1000000) ||
               FAIL(err, ERROR_INPUT, "SEEDS must be a number from 1 to 1000000");
    }
    default:
        options->each = strcmp(value, "0") != 0;
        return true;
    }
}

struct options options_parse(int argc, char **argv, unsigned default_seeds)
{
    struct options options = {.data = ".", .seeds = default_seeds};
    struct error err;
    for (int i = 1; i < argc; i++)
        must(take_option(&options, argv[i], &err), &err);
    return options;
}

bool is_chosen(const char *choice, const char *name)
{
    if (!choice)
        return true;
    for (size_t length; *choice; choice += length + strspn(choice + length, SEPARATORS)) {
        length = strcspn(choice, SEPARATORS);
        if (length == strlen(name) && strncmp(choice, name, length) == 0)
            return true;
    }
    return false;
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

static struct outcome run_pipeline(const struct dataset *set, enum method method, uint64_t seed,
                                   struct buffer *scaffold)
{
    struct work *work = trial_start(set, method, seed);
    trial_run(work, JOB_FINISH);
    struct outcome outcome = trial_outcome(work, set);
    add_scaffold(scaffold, work_view(work));
    work_close(work);
    return outcome;
}

static void describe_run(const struct outcome *run, double pairs, const char *scaffold)
{
    fprintf(stderr,
            "%.2f%% = sample %.0f + calibrate %.0f + join %.0f + top-up %.0f; forecast x%.2f; rung %u/%u; "
            "recall %.3f, filter %.3f%s%s%s\n",
            100 * run->calls / pairs, run->calls_in[ASKED_SAMPLE], run->calls_in[ASKED_CALIBRATION],
            run->calls_in[ASKED_JOIN], run->calls_in[ASKED_TOP_UP], run->forecast_calls / run->calls,
            run->rung.matches, run->rung.misses, run->recall, run->filter_recall,
            run->exhaustive ? "; every pair judged" : "", run->certified ? "" : "; NOT CERTIFIED", scaffold);
}

static void tally_add(struct tally *tally, const struct outcome *run)
{
    tally->runs++;
    tally->missed += !run->certified || falls_short(run->recall, TARGET_RECALL);
    tally->calls += run->calls;
    tally->recall += run->recall;
    for (size_t stage = 0; stage < ASKED_IN_COUNT; stage++)
        tally->calls_in[stage] += run->calls_in[stage];
    if (run->forecast_calls > 0) {
        tally->forecasts++;
        tally->good_forecasts += fabs(log(run->forecast_calls / run->calls)) <= log(GOOD_FORECAST);
    }
}

struct comparison compare(const char *name, const struct dataset *set, const struct options *options)
{
    struct comparison row = {.pairs = (double)pair_space_size(tables_space(dataset_tables(set))),
                             .matches = (double)set->matches.count};
    snprintf(row.name, sizeof row.name, "%s", name);
    struct ranking ranking = {0};
    for (enum contender by = 0; by < CONTENDER_COUNT; by++) {
        if (!is_chosen(options->method, contender_names[by]) || (by >= BY_CASCADE && row.matches == 0))
            continue;
        if (by >= BY_CASCADE && !ranking.at)
            ranking = ranking_measure(set);
        clock_t start = clock();
        for (unsigned seed = 1; seed <= (by == BY_OPTIMAL_CASCADE ? 1 : options->seeds); seed++) {
            struct buffer scaffold = {0};
            struct outcome run = by == BY_OPTIMAL_CASCADE ? cascade_optimal(&ranking)
                                 : by == BY_CASCADE       ? cascade_sampled(&ranking, seed)
                                                    : run_pipeline(set, (enum method)by, seed, &scaffold);
            tally_add(&row.by[by], &run);
            if (options->each) {
                fprintf(stderr, "%s %s seed %u: ", name, contender_names[by], seed);
                describe_run(&run, row.pairs, buffer_text(&scaffold));
            }
            buffer_dispose(&scaffold);
        }
        row.by[by].cpu_seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    }
    ranking_dispose(&ranking);
    return row;
}

static void print_share(double calls, unsigned runs, double pairs)
{
    if (runs > 0)
        printf(" %.2f |", 100 * calls / runs / pairs);
    else
        printf(" - |");
}

void print_costs(const char *heading, const struct comparison *rows, size_t count)
{
    printf("| %s | Pairs | Matches | ladder | paper | Cascade | Optimal cascade | Floor |\n"
           "|---|--:|--:|--:|--:|--:|--:|--:|\n",
           heading);
    for (const struct comparison *row = rows; row < rows + count; row++) {
        printf("| %s | %s | %s |", row->name, figure_count(row->pairs).text, figure_count(row->matches).text);
        for (enum contender by = 0; by < CONTENDER_COUNT; by++)
            print_share(row->by[by].calls, row->by[by].runs, row->pairs);
        printf(" %.2f |\n", 100 * cost_floor(row->matches, row->pairs, TARGET_RECALL, TARGET_DELTA));
    }
    putchar('\n');
}

static void print_detail(const struct comparison *row, enum contender by)
{
    const struct tally *tally = &row->by[by];
    printf("| %s | %s |", row->name, contender_names[by]);
    for (size_t stage = ASKED_SAMPLE; stage <= ASKED_TOP_UP; stage++)
        print_share(tally->calls_in[stage], tally->runs, row->pairs);
    printf(" %.3f | %u/%u |", tally->recall / tally->runs, tally->missed, tally->runs);
    if (by < BY_CASCADE)
        printf(" %u/%u | %.1f |\n", tally->good_forecasts, tally->forecasts,
               tally->cpu_seconds / tally->runs);
    else
        printf(" - | - |\n");
}

void print_details(const struct comparison *rows, size_t count)
{
    printf(
        "| Set | Method | Sample | Calibrate | Join | Top-up | Recall | Missed | Good forecasts | CPU s |\n"
        "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < count; i++)
        for (enum contender by = 0; by < BY_OPTIMAL_CASCADE; by++)
            if (rows[i].by[by].runs > 0)
                print_detail(&rows[i], by);
    putchar('\n');
    for (enum contender by = 0; by < BY_CASCADE; by++) {
        unsigned forecasts = 0, good = 0;
        for (size_t i = 0; i < count; i++) {
            forecasts += rows[i].by[by].forecasts;
            good += rows[i].by[by].good_forecasts;
        }
        if (forecasts > 0)
            printf(
                "With %s, the forecast at the lock was within a factor of %.1f in %u of %u runs (%.0f%%).\n",
                contender_names[by], GOOD_FORECAST, good, forecasts, 100.0 * good / forecasts);
    }
}
