/* The sweep's bound: from the rounds so far, how many matches can still be missing. It holds at every moment
 * at once, so a run may stop whenever it likes. docs/guarantee.md has the proof. Pure. */
#ifndef FDJ_STATS_BOUND_H
#define FDJ_STATS_BOUND_H

#include <stddef.h>
#include <stdint.h>

enum round_kind {
    ROUND_PAIRS,
    ROUND_LINEUPS,
};

/* One finished round. The letters are those of the proof. */
struct round_tally {
    enum round_kind kind;
    double share;         /* p: the chance that it covered any one open pair */
    uint64_t hits;        /* x: matches that it covered and that were unknown when it began */
    uint64_t found_since; /* c: matches found since it began that it could have hit */
    double noticing;      /* s, for lineups: the least chance that a covered match is noticed */
};

struct sweep_tally {
    const struct round_tally *rounds;
    size_t count;
    double blind; /* missing matches that no lineup would ever notice */
};

/* The evidence is a weighted sum of this many products, each with a theta of its own. */
#define BOUND_TERMS 6

/* The logarithm of what one round multiplies a term by, if `missing` matches were open when it began. `hits`
 * stands in for the round's own, and may be an expected number. */
double bound_log_factor(size_t term, const struct round_tally *round, double missing, double hits);

/* The logarithm of one weighted term, and of their sum E(d), against `missing` matches being missing now. */
double bound_log_term(const struct sweep_tally *tally, size_t term, double missing);
double bound_log_evidence(const struct sweep_tally *tally, double missing);

/* The most that can be missing among `open` pairs, with confidence 1 - delta. */
uint64_t bound_most_missing(const struct sweep_tally *tally, double delta, uint64_t open);

/* D: the fewest missing matches at which kept / (found + D) is below `recall`. `kept` is `found` unless some
 * of what was found is left out of the output. */
uint64_t bound_shortfall(uint64_t kept, uint64_t found, double recall);

/* One-sided 95% limits of a chance, by Clopper and Pearson's exact method. */
double chance_at_least(unsigned successes, unsigned trials);
double chance_at_most(unsigned successes, unsigned trials);

#endif
