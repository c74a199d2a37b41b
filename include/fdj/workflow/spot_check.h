/* The blind spot check: a person labels random pairs without seeing the verdicts, which measures the judge.
 *
 * A check of size n draws n of the judge's matches, and n / 2 near misses: pairs that it turned down although
 * their records are close. The two kinds are mixed. The answers are kept apart from the user's labels: a
 * label never counts in the check, and an answer changes the output only through spot_check_apply.
 *
 * All of this needs the work's mutex, and spends nothing. ANSWER_UNDECIDED stands for "cannot tell". */
#ifndef FDJ_WORKFLOW_SPOT_CHECK_H
#define FDJ_WORKFLOW_SPOT_CHECK_H

#include "fdj/stats/interval.h"
#include "fdj/workflow/work.h"

#define SPOT_CHECK_RISK 0.05

enum {
    SPOT_CHECK_USUAL_SIZE = 50,
    SPOT_CHECK_LARGEST_SIZE = 2000,
};

struct spot_tally {
    struct sample_counts counts;
    struct interval meets; /* the share of the population that the person would call a match */
};

/* From the largest size that was asked for and wholly answered. Part of a sample gives no result, as its
 * figures would give away the verdicts, and invite stopping while they look good. */
struct spot_result {
    unsigned size;  /* 0 if there is no result yet */
    unsigned looks; /* the sizes that were finished, this one included */
    struct spot_tally matches, near_misses;
    struct pair_list disagreements; /* sorted */
    size_t unapplied;        /* those of them that have no label, so that the output follows the judge */
    unsigned halving_size;   /* would about halve the interval of the matches; 0 if none would */
    unsigned halving_labels; /* further answers that this takes, near misses included */
};

struct spot_check {
    unsigned size;          /* 0 until one is begun */
    struct pair_list pairs; /* in the order to show them */
    enum answer *answers;   /* for each of them */
    size_t answered;
    size_t next;   /* the first without an answer; pairs.count if there is none */
    bool can_undo; /* the latest answer, which was about `latest`, is not yet part of a result */
    pair_id latest;
    struct spot_result result;
};

/* `check` needs disposing even after a failure. */
bool spot_check_read(struct work *work, struct spot_check *check, struct error *err);
void spot_check_dispose(struct spot_check *check);

/* The person's answer about one of the pairs, or ANSWER_NONE. */
enum answer spot_check_answer_of(const struct spot_check *check, pair_id pair);

/* Begins a check, or changes its size. 0 keeps the size, or takes the usual one. Every answer is kept. */
bool spot_check_begin(struct work *work, unsigned size, struct error *err);

/* Stores all the answers or none. ANSWER_NONE takes one back. Those that are part of a result are final. */
bool spot_check_answer(struct work *work, const struct verdict *answers, size_t count, struct error *err);

/* Overrules the judge on each unapplied disagreement, as one edit each. */
bool spot_check_apply(struct work *work, size_t *applied, struct error *err);

/* Names a pair in a spreadsheet, which may turn its ids into numbers or dates. Other tables or another
 * question give other codes. */
struct figure spot_check_code(const struct work *work, pair_id pair);

#endif
