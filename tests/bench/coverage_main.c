/* How often the real pipeline misses its targets on each hostile case. Fails if that is too often. */
#include "bench/hostile.h"
#include "bench/options.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    struct options options = options_parse(argc, argv, 1000);
    unsigned limit = coverage_limit(options.seeds), rows = 0, failures = 0;
    printf(
        "| Case | Method | Filter missed | Output missed | Reached a rung | Judged every pair | Inferred |\n"
        "|---|---|--:|--:|--:|--:|--:|\n");
    for (const struct hostile_case *hostile = hostile_cases; hostile->name; hostile++) {
        for (enum method method = METHOD_LADDER; method <= METHOD_PAPER; method++) {
            if (!is_chosen(options.set, hostile->name) || !is_chosen(options.method, method_names[method]))
                continue;
            struct coverage found = coverage_measure(hostile, method, options.seeds);
            printf("| %s | %s | %u | %u | %u | %u | %u |\n", hostile->name, method_names[method],
                   found.filter_misses, found.output_misses, found.at_a_rung, found.exhaustive,
                   found.inferring);
            fflush(stdout);
            if (found.uncertified > 0)
                fprintf(stderr, "bench: %u of those runs ended uncertified\n", found.uncertified);
            failures += found.filter_misses > limit || found.output_misses > limit || found.uncertified > 0;
            rows++;
        }
    }
    struct error err;
    must(rows > 0 || FAIL(&err, ERROR_INPUT, "no such case or method; see docs/benchmarks.md"), &err);
    printf("\n%u of %u rows failed; each may miss %u times in %u runs.\n", failures, rows, limit,
           options.seeds);
    return failures > 0;
}
