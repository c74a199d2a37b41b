/* One predicate, applied to a left row at a time. */
#ifndef FDJ_FILTER_SIEVE_H
#define FDJ_FILTER_SIEVE_H

#include "fdj/feature/search.h"
#include "fdj/filter/filter.h"

enum sieve_kind {
    SIEVE_DISTANCE,
    SIEVE_LEFT_RANK,

    /* These two serve ranks that depend on the right rows, each of which is searched once beforehand. */
    SIEVE_LISTED,   /* all that pass are kept, by left row */
    SIEVE_DEFERRED, /* they are too many: each right row's reach decides, and the ranks are filled in later */
};

struct sieve {
    struct predicate predicate;
    struct pair_space space;
    enum sieve_kind kind;
    size_t depth; /* for a rank */

    size_t *starts; /* listed: where each left row's hits begin */
    struct hits listed;
    float *reach; /* deferred: for each right row, the farthest distance that passes */
};

/* Returns false if cancelled. Either way the sieve must be disposed of. */
bool sieve_prepare(struct sieve *sieve, struct pair_space space, struct predicate predicate,
                   const struct progress *progress);
void sieve_dispose(struct sieve *sieve);

/* Roughly what share of all pairs passes. */
double sieve_share(const struct sieve *sieve, const struct progress *progress);

/* Rough nanoseconds for each pair of the join, to test `tested` of them all, or to gather `share`. */
double sieve_test_time(const struct sieve *sieve, double tested);
double sieve_gather_time(const struct sieve *sieve, double share);

/* One thread's use of a sieve. */
struct sifter {
    const struct sieve *sieve;
    struct searcher *searcher;
    uint32_t hit_row; /* the row that `hits` belong to, or NO_ROW */
    struct hits hits;
    struct rows waived;
};

struct sifter sifter_start(const struct sieve *sieve, const struct progress *progress);
void sifter_dispose(struct sifter *sifter);

/* Appends right rows that include all that pass with `row`. The cutoff must be finite. */
void sifter_gather(struct sifter *sifter, uint32_t row, struct rows *out);

/* The value of `row` with each of `others`, which rise, or INFINITY where that is beyond the cutoff. A
 * deferred rank that passes is given as 0. */
void sifter_test(struct sifter *sifter, uint32_t row, struct row_set others, float *out);

#endif
