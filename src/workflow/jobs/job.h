/* What a kind of job is made of. A new kind is a value of `enum job_kind`, a `struct job_type` in a file of
 * this folder, and a row in table.c. */
#ifndef FDJ_WORKFLOW_JOB_H
#define FDJ_WORKFLOW_JOB_H

#include "../certify/certify.h"

/* A quote while it is being made. */
struct estimate {
    struct work *work;
    struct forecast forecast;
    struct quote *quote;
    struct buffer text;    /* the calls and their price; left empty, the usual sentence is written */
    struct buffer remarks; /* sentences to follow that, each after a space */
    struct buffer stakes;  /* the same for what the job does to the guarantee; any makes the user confirm */
    const char *opening;   /* replaces "This will take about" */
    bool not_to_judge;     /* the calls go to another model than the judge */
};

struct job_type {
    unsigned traits; /* a union of enum job_trait */
    enum job_result result;

    /* With the mutex held, after the checks that all jobs share. NULL if there are no more. */
    bool (*can_start)(const struct work *work, const struct job *job, struct error *err);

    /* With the mutex held. */
    void (*estimate)(struct estimate *estimate);

    /* Without the mutex. After any failure, running it again resumes. */
    bool (*run)(struct work *work, const struct job *job, struct error *err);
};

extern const struct job_type refresh_job, design_job, sample_job, propose_job, calibrate_job, climb_job,
    join_job, finish_job, retry_job, ask_job, reason_job, try_job;

/* table.c */
const struct job_type *job_type_of(enum job_kind kind);

/* estimate.c. Each adds calls and their price to the quote. */
void estimate_judging(struct estimate *estimate, double calls);
void estimate_rounds(struct estimate *estimate, double rounds);
void estimate_extraction(struct estimate *estimate, double calls);
void estimate_sample(struct estimate *estimate);

/* Remarks on embeddings that the job may decide to make. They are not in the total, as most joins make none.
 */
void estimate_embedding(struct estimate *estimate);

/* What is left of the first three stages. */
void estimate_design(struct estimate *estimate);
double guess_matches(const struct work *work);

/* design.c. For a job that designs if that is still to do. */
bool can_design(const struct work *work, const struct job *job, struct error *err);

#endif
