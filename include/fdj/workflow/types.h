/* The settings, and the enums that session files keep. */
#ifndef FDJ_WORKFLOW_TYPES_H
#define FDJ_WORKFLOW_TYPES_H

#include "fdj/judge/judge.h"

enum method {
    METHOD_LADDER,
    METHOD_PAPER,
};

enum proposer_kind {
    PROPOSER_AUTO, /* the model if one is set up */
    PROPOSER_BUILTIN,
    PROPOSER_MODEL,
};

struct settings {
    char *condition; /* NULL until given */
    enum judge_kind judge;
    char *judge_name; /* the model's or the key file's; NULL for the user, or until a model is set up */
    enum proposer_kind proposer;
    enum method method;
    double recall, precision, delta;
    uint64_t seed;
    struct caps caps;
    bool allow_undecided, allow_shortened;
};

/* The word that the session file keeps: "model", "key" or "me". */
const char *judge_kind_name(enum judge_kind judge);

/* Where a judge call was made. Session files keep these numbers. */
enum asked_in {
    ASKED_SAMPLE,
    ASKED_CALIBRATION,
    ASKED_JOIN,
    ASKED_TOP_UP,
    ASKED_PRECISION,
    ASKED_BY_HAND,
    ASKED_IN_COUNT,
};

enum feature_state {
    FEATURE_PENDING,
    FEATURE_ACCEPTED,
    FEATURE_VETOED,
};

enum feature_origin {
    ORIGIN_BUILTIN,
    ORIGIN_MODEL,
    ORIGIN_USER,
};

#endif
