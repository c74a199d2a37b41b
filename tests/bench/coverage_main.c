/* How often the real pipeline misses its targets on each hostile case. Fails if that is too often. */
#include "bench/hostile.h"
#include "bench/options.h"
#include "bench/sweep_coverage.h"

#include "fdj/base/memory.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

struct table_count {
    unsigned rows, failures;
};

static void measure_locking_methods(const struct options *options, struct table_count *counted)
{
    unsigned limit = coverage_limit(options->seeds), first = counted->rows;
    for (const struct hostile_case *hostile = hostile_cases; hostile->name; hostile++) {
        for (enum method method = METHOD_LADDER; method <= METHOD_PAPER; method++) {
            if (!is_chosen(options->set, hostile->name) || !is_chosen(options->method, method_names[method]))
                continue;
            if (counted->rows++ == first)
                printf("\n| Case | Method | Filter missed | Output missed | Reached a rung | Judged every "
                       "pair | Inferred |\n"
                       "|---|---|--:|--:|--:|--:|--:|\n");
            struct coverage found = coverage_measure(hostile, method, options->seeds);
            printf("| %s | %s | %u | %u | %u | %u | %u |\n", hostile->name, method_names[method],
                   found.filter_misses, found.output_misses, found.at_a_rung, found.exhaustive,
                   found.inferring);
            fflush(stdout);
            if (found.uncertified > 0)
                fprintf(stderr, "bench: %u of those runs ended uncertified\n", found.uncertified);
            counted->failures +=
                found.filter_misses > limit || found.output_misses > limit || found.uncertified > 0;
        }
    }
}

/* A case such as clique/blind is chosen by its name, or by either half of it. */
static bool is_chosen_case(const char *choice, const char *name)
{
    const char *slash = strchr(name, '/');
    char *shape = xstrndup(name, (size_t)(slash - name));
    bool chosen = is_chosen(choice, name) || is_chosen(choice, shape) || is_chosen(choice, slash + 1);
    free(shape);
    return chosen;
}

static void measure_sweeps(const struct options *options, struct table_count *counted)
{
    unsigned limit = coverage_limit(options->seeds), first = counted->rows;
    struct sweep_cases cases = list_sweep_cases();
    for (const struct sweep_case *chosen = cases.items; chosen < cases.items + cases.count; chosen++) {
        if (!is_chosen_case(options->set, chosen->name))
            continue;
        if (counted->rows++ == first)
            printf("| Sweep case | False certificate | False bound | Began rounds below the target | With "
                   "lineup rounds | Rounds a run | CPU ms a run |\n"
                   "|---|--:|--:|--:|--:|--:|--:|\n");
        clock_t start = clock();
        struct sweep_coverage found = measure_sweep(chosen, options->seeds);
        printf("| %s | %u | %u | %u | %u | %.1f | %.0f |\n", chosen->name, found.false_certificates,
               found.false_bounds, found.exposed, found.with_lineup_rounds,
               (double)found.rounds / options->seeds,
               1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC / options->seeds);
        fflush(stdout);
        if (found.uncertified + found.miscounted > 0)
            fprintf(stderr, "bench: %u of those runs ended uncertified, and %u miscounted a round\n",
                    found.uncertified, found.miscounted);
        counted->failures += GREATER(found.false_certificates, found.false_bounds) > limit ||
                             found.uncertified + found.miscounted > 0;
    }
    free(cases.items);
}

int main(int argc, char **argv)
{
    struct options options = options_parse(argc, argv, 1000);
    struct table_count counted = {0};
    if (is_chosen(options.method, method_names[METHOD_SWEEP]))
        measure_sweeps(&options, &counted);
    measure_locking_methods(&options, &counted);
    struct error err;
    must(counted.rows > 0 || FAIL(&err, ERROR_INPUT, "no such case or method; see docs/benchmarks.md"), &err);
    printf("\n%u of %u rows failed; each may miss %u times in %u runs.\n", counted.failures, counted.rows,
           coverage_limit(options.seeds), options.seeds);
    return counted.failures > 0;
}
