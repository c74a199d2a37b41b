/* The settings, and the enums that session files keep. */
#ifndef FDJ_WORKFLOW_TYPES_H
#define FDJ_WORKFLOW_TYPES_H

#include "fdj/judge/judge.h"

enum method {
    METHOD_LADDER,
    METHOD_PAPER,
    METHOD_SWEEP,
};

/* Which yeses are asked about again, under the sweep. */
enum second_opinion {
    SECOND_AUTO, /* the surprising ones, unless the second question proves too harsh */
    SECOND_SURPRISING,
    SECOND_ALL,
    SECOND_OFF,
};

/* The setting `lineup` is the most pairs in one lineup, or one of these. */
#define LINEUP_AUTO UINT64_MAX
#define LINEUP_OFF (UINT64_MAX - 1)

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

    /* For the sweep. */
    uint64_t lineup;
    double noticing; /* INFINITY leaves it to the trial */
    enum second_opinion second_opinion;
    bool lookup, one_to_one;
};

static inline bool settings_look_up(const struct settings *settings)
{
    return settings->method == METHOD_SWEEP && (settings->lookup || settings->one_to_one);
}

/* Under one-to-one, a row may need its other partners too. */
static inline bool settings_need_one_partner(const struct settings *settings)
{
    return settings_look_up(settings) && !settings->one_to_one;
}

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
    ASKED_SEARCH,
    ASKED_PICK, /* to confirm what a lineup picked */
    ASKED_SWEEP,
    ASKED_KNOWN,
    ASKED_REUSED, /* in an earlier session */
    ASKED_COPY,   /* not at all: it shares a yes with a pair of identical records */
    ASKED_IN_COUNT,
};

/* Since an earlier session. A changed record is one that is gone and one that is added. */
struct changes {
    uint64_t added, gone;
};

/* What was taken from that session. */
struct reuse_counts {
    uint64_t verdicts, second_opinions, labels, features;
    struct changes rows[2];
};

/* The trial of whether the judge can read lineups. */
enum trial_state {
    TRIAL_NOT_RUN,
    TRIAL_PASSED,
    TRIAL_FAILED,
};

/* A moment of a sweep, for plotting what it had found and proved against what it had spent. */
struct sweep_point {
    uint64_t requests;
    double usd;
    uint64_t matches;
    double recall; /* at least */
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
