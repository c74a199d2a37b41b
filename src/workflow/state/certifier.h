/* A method of certifying a join. The folders below the methods reach them only through this table, which
 * open.c gives to the work. */
#ifndef FDJ_WORKFLOW_CERTIFIER_H
#define FDJ_WORKFLOW_CERTIFIER_H

#include "../data/threshold_rule.h"

#include "fdj/workflow/view.h"

enum proof {
    PROOF_NOT_YET,
    PROOF_AWAITS_JOIN, /* the thresholds hold, and the pairs that pass them are not all judged */
    PROOF_COMPLETE,
    PROOF_VOID,
};

/* What a method has proved. status/guarantee.c decides whether that makes a certificate. */
struct assessment {
    enum proof proof;
    double delta;          /* spent on this question; before anything is, what a first try would spend */
    double promised_delta; /* the same once the present targets are reached */
    uint64_t seed;
    char reason[320];     /* why not yet, why void, or what the proof rests on */
    char against[240];    /* the verdicts that recall is measured against; empty for simply the judge's */
    char assumption[240]; /* about the judge, or empty */
};

/* `finish` and `retry` run on the job's thread without the mutex. All the others need it. */
struct certifier {
    const struct threshold_rule *rule;
    bool uniform_sample; /* the design sample is drawn at random, without looking among neighbours */
    bool by_rounds; /* it has no lock: it starts from a small sample, and its design may change at any time */

    /* Derives the work's standing, and refuses settings that the method cannot go on under. Either may be
     * NULL. */
    void (*recompute)(struct work *work);
    bool (*allows)(const struct work *work, const struct settings *before, struct error *err);

    enum stage (*stage)(const struct work *work);
    bool (*judges_everything)(const struct work *work); /* the plan is to ask about every pair */
    struct assessment (*assess)(const struct work *work);
    struct forecast (*forecast)(const struct work *work);

    /* Runs, or resumes, all that is left. */
    bool (*finish)(struct work *work, const struct job *job, struct error *err);

    /* Follows a retry of the undecided pairs. May be NULL. */
    bool (*retry)(struct work *work, struct error *err);

    /* Derives the assessment again from the records, the seed and the verdicts. */
    bool (*verify)(struct work *work, struct strings *checked, struct strings *limits, struct error *err);
};

#endif
