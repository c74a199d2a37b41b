/* Comparisons as Markdown tables. Every figure is a mean over the runs, and a ratio is one of means. */
#ifndef FDJ_TESTS_BENCH_TABLES_H
#define FDJ_TESTS_BENCH_TABLES_H

#include "bench/compare.h"

/* A row for each set and contender: requests, tokens and recall, beside the ladder's and the script's. */
void print_side_by_side(const struct comparison *rows, size_t count);

/* A row for each set: the questions of those that ask pair by pair, as a percentage of all pairs. */
void print_shares(const char *heading, const struct comparison *rows, size_t count);

/* A row for each set and run of fdj: where its single questions went, and its forecast. */
void print_details(const struct comparison *rows, size_t count);

#endif
