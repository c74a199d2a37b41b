/* The model proposer's work in progress, and the steps in which it is put to the model. */
#ifndef FDJ_PROPOSE_WORKSHOP_H
#define FDJ_PROPOSE_WORKSHOP_H

#include "briefing.h"

enum {
    MOST_DRAFTS = 6,
    MOST_BREVITY = 3,
};

/* One side of a draft. Its extractor is in the draft's definition. */
struct part {
    char *need;
    struct buffer outputs; /* of the last check, for the model to read */
    char *fault;           /* what that check found wrong, or NULL */
    bool useless;          /* because of that fault */
    bool checked, reviewed;
    struct extractor_spec usable; /* the last one that passed, if `has_usable` */
    bool has_usable;
};

struct draft {
    char *name, *description;
    struct feature_spec spec;
    struct part parts[2];
    char *problem; /* ends the work on it */
};

struct workshop {
    const struct proposal_request *request;
    struct examples examples;
    char *briefings[MOST_BREVITY + 1];
    unsigned brevity; /* the most that any step has needed */
    bool offers_semantic;
    size_t sides; /* 1 in a self-join, where the left extractor serves both */
    struct draft drafts[MOST_DRAFTS];
    size_t draft_count;
};

enum step_scope {
    STEP_ONCE,
    STEP_EACH_DRAFT,
    STEP_EACH_SIDE,
};

struct topic {
    struct workshop *workshop;
    struct draft *draft; /* NULL for STEP_ONCE */
    enum side side;
};

struct cJSON;

struct step {
    const char *name; /* of its prompt and its schema among the assets */
    enum step_scope scope;
    unsigned output_tokens;
    bool (*is_due)(const struct topic *topic);                          /* NULL for always */
    bool (*take)(const struct topic *topic, const struct cJSON *reply); /* false for nonsense */
    const char *failure; /* the draft's problem if only nonsense comes; NULL to go on without */
};

/* Asks about every topic for which the step is due, all at once. */
bool workshop_ask(struct workshop *workshop, const struct step *step, struct error *err);

/* Runs on the examples each extractor that is not yet checked. */
bool workshop_check(struct workshop *workshop, struct error *err);

#endif
