/* How often the sweep overstates recall, on joins where just over 10% of the matches are hidden. */
#ifndef FDJ_TESTS_SWEEP_COVERAGE_H
#define FDJ_TESTS_SWEEP_COVERAGE_H

#include "bench/hidden.h"

/* Who judges, and how. All but the first are the simulated model, reading lineups. */
enum coverage_judge {
    JUDGED_ALONE, /* the answer key, with lineups off */
    NOTICES_70,
    SKIPS_LINEUPS,
    BLIND_TO_15,
    COVERAGE_JUDGES,
};

enum coverage_user {
    USER_WAITS,
    USER_MEDDLES, /* stops often, edits, changes the target, and keeps the first bound that is too good */
    USER_REUSES,  /* starts from a finished session with a lower target and the same seed */
    USER_LOOKS_UP,
    USER_PAIRS_OFF, /* one-to-one */
};

struct sweep_case {
    char name[40];
    enum hidden_shape shape;
    enum coverage_judge judge;
    enum coverage_user user;
};

struct sweep_cases {
    struct sweep_case *items;
    size_t count, capacity;
};

/* The caller frees the items. */
struct sweep_cases list_sweep_cases(void);

/* Counts of runs. */
struct sweep_coverage {
    unsigned false_certificates;
    unsigned false_bounds; /* at some moment, the bound was above the true recall */
    unsigned uncertified;
    unsigned miscounted; /* see recount.h */
    unsigned exposed;    /* began its rounds with recall below the target */
    unsigned with_lineup_rounds;
    unsigned rounds; /* over all runs */
};

/* Runs seeds 1 to `runs`, on all cores. */
struct sweep_coverage measure_sweep(const struct sweep_case *chosen, unsigned runs);

#endif
