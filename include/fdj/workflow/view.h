/* All that a screen or a report may know of the work. See work.h for the mutex. Borrowed pointers last until
 * the mutex is released or the work is next edited. */
#ifndef FDJ_WORKFLOW_VIEW_H
#define FDJ_WORKFLOW_VIEW_H

#include "fdj/feature/feature.h"
#include "fdj/plan/limits.h"
#include "fdj/stats/bound.h"
#include "fdj/stats/stats.h"
#include "fdj/workflow/settings.h"
#include "fdj/workflow/work.h"

enum stage {
    STAGE_SAMPLE,
    STAGE_FEATURES,
    STAGE_SCAFFOLD,
    STAGE_CALIBRATE, /* under the sweep: searching */
    STAGE_JOIN,      /* under the sweep: rounds have begun */
    STAGE_DONE,
};

/* Sampled matches by cost to cover. Bin 0 holds cost 0, bin b costs up to 10^b, and the last all above. */
#define COVER_BINS 8

struct cover {
    unsigned bins[COVER_BINS];
    double median, worst;
};

unsigned cover_bin(double cost);

struct feature_view {
    const char *name, *definition, *description;
    const char *veto_reason, *problem; /* or NULL */
    enum feature_state state;
    enum feature_origin origin;
    unsigned round; /* from 1; 0 for the user's own */
    bool edited, in_scaffold;
    const struct feature *feature; /* NULL until measured, or if it cannot be; the rest is then zero */
    struct cover alone, with_accepted;
};

struct predicate_view {
    size_t feature; /* its index in the view's features */
    float cutoff;
    struct figure threshold; /* in natural units; "any" when the clause is fully open */
};

struct clause_view {
    struct predicate_view predicates[MOST_ALTERNATIVES];
    size_t count;
    double threshold; /* as a selectivity */
    bool pinned;
    double passes;  /* share of all pairs */
    unsigned keeps; /* of the view's `scaffold_matches` */
};

/* One candidate in the greedy scaffold search. Those of one step stand together, cheapest first. */
struct search_trial {
    unsigned step;
    char scaffold[160];
    double calls; /* forecast for the whole join; the first trial, step 0, is judging every pair */
    bool chosen;
};

/* Under the sweep, calls are requests of any kind: `confirm_calls` those of the search, `calibrate_calls`
 * those of the rounds. */
struct forecast {
    bool known;
    double matches;                                       /* in the whole join */
    double calibrate_calls, confirm_calls, extract_calls; /* still to come */
    double total_calls;                                   /* judge calls at the end, with those made */
    double usd;                                           /* still to come; NAN for an unknown price */
    double tokens, seconds; /* still to come; the second is NAN until the judge has been timed */
    double floor_share;
    bool judge_everything; /* no filter would be much cheaper */
    bool cap_first;        /* a cap will be reached before the end */
};

enum guarantee_state {
    GUARANTEE_NOT_YET,
    GUARANTEE_CALIBRATED, /* the thresholds are certified, and their survivors not yet all judged */
    GUARANTEE_CERTIFIED,
    GUARANTEE_VOID,
};

struct guarantee {
    enum guarantee_state state;
    double delta;      /* summed over all attempts; before the first, what it would spend */
    uint64_t seed;     /* of the present attempt's draws, which a later change of the setting leaves alone */
    bool exhaustive;   /* every pair was judged */
    size_t shortened;  /* noes about shortened records, which are undecided unless they are allowed */
    char promise[160]; /* "recall at least 90% at 90% confidence" */
    char reason[900];  /* why not yet, why void, or what the certificate rests on, with any assumption */
    char assumption[240]; /* what a bound from lineups assumes of the judge, to be shown beside it; or "" */
};

struct rung_view {
    struct rung rung;
    bool reached, chosen;
    double survivors; /* estimated at this rung's setting, once reached */
};

struct attempt_view {
    unsigned number; /* from 1; 0 before the first, when the rungs are those that it would use */
    bool current;    /* it belongs to the present scaffold and targets */
    bool calibrated, thresholds_accepted;
    uint64_t draws, drawn_matches, drawn_undecided;
    struct rung_view rungs[MOST_RUNGS]; /* the paper's method has one */
    size_t rung_count;
    double forecast_calls; /* the total shown at the lock */
    uint64_t survivors;    /* counted by the filter, once joined */
};

/* All zero under the other methods. In a lookup, the counts of matches are counts of left rows. */
struct sweep_view {
    bool active, looks_up;
    double recall_at_least; /* at the guarantee's confidence, as of the last finished step */
    uint64_t found, missing_at_most;
    uint64_t shortfall; /* the fewest missing matches that would put recall below its target */
    double single_tokens, lineup_tokens; /* of one pair asked alone, and the most of one lineup */
    double missing_estimate;
    const struct round_tally *rounds; /* the finished ones */
    size_t round_count;
    bool round_open;
    double noticing; /* the least that any round assumes; NAN if none does */
    uint64_t hits, disputed, contested;
    bool past_pins; /* the pins hid too many matches, so the search no longer keeps within them */

    struct {
        enum trial_state state;
        unsigned most_pairs, planted, noticed, blind;
        const char *failure; /* or NULL */
    } trial;

    struct {
        bool on, dropped;         /* dropped: turned off as too harsh */
        unsigned asked, rejected; /* of the best matches, when it was checked */
        const char *model;        /* or NULL */
    } second;

    struct {
        uint64_t given, rejected; /* another tool's pairs, and those of them that are no match */
        uint64_t more;            /* matches beyond them */
    } known;

    const struct sweep_point *points;
    size_t point_count;
};

struct view {
    const char *path; /* of the session file; NULL in memory */
    struct tables tables;
    uint64_t pairs;
    const struct settings *settings;
    const struct model_settings *models; /* or NULL */
    uint64_t revision;                   /* rises with every change */

    enum stage stage;
    bool busy;
    const char *activity;   /* the running job's step, such as "Judging survivors"; else NULL */
    bool needs_refresh;     /* JOB_REFRESH has something to measure */
    enum job_kind next_job; /* the usual next step, unless the stage is STAGE_DONE */

    uint64_t judge_calls, calls_in[ASKED_IN_COUNT];
    uint64_t matches; /* rows of the output: the judge's yeses and the inferred, after overrulings */
    uint64_t undecided, inferred;
    uint64_t labelled, overruled; /* pairs that the user answered, and those of them that overrule */
    struct spending spending[PURPOSE_COUNT], spent;

    struct feature_view *features;
    size_t feature_count, pending_count;
    unsigned rounds;
    const struct strings *hints;
    unsigned sample_matches; /* behind the histograms */
    struct cover accepted;

    struct clause_view clauses[MOST_CLAUSES];
    size_t clause_count;
    bool by_hand, locked;
    double passes;
    unsigned keeps, scaffold_matches;
    struct search_trial *trials;
    size_t trial_count;

    struct forecast forecast;
    struct attempt_view attempt;
    struct sweep_view sweep;
    struct guarantee guarantee;

    double true_recall;     /* of the output, once joined under an answer key; else NAN */
    const char *undo_label; /* or NULL */
};

/* Cheap enough to call for every frame. */
const struct view *work_view(struct work *work);

enum pair_set {
    PAIRS_SAMPLE,  /* the measured matches, hardest first, then the design sample's other pairs */
    PAIRS_MATCHES, /* the output, in input order */
    PAIRS_RECENT,  /* the judge's yeses, newest first */
    PAIRS_UNDECIDED,
    PAIRS_MISSES,     /* matches drawn in calibration that the thresholds cut off */
    PAIRS_REJECTED,   /* survivors of the filter that the judge turned down, closest first */
    PAIRS_HITS,       /* matches that the search missed and a round found */
    PAIRS_DISPUTED,   /* yeses that a second opinion turned down */
    PAIRS_CONTESTED,  /* in a one-to-one lookup, matches whose right row went to another left row */
    PAIRS_CANDIDATES, /* left rows without a partner, each with its nearest right rows, closest first */
    PAIRS_ANNOTATED,  /* labelled or noted */
};

/* PAIRS_CANDIDATES has at most so many for a row. It is empty in a self-join and while a job runs, and of
 * very long tables it holds only the first rows. */
#define CANDIDATES_PER_ROW 3

/* The left rows that the output lacks. */
uint64_t work_unmatched_rows(struct work *work);

/* Replaces the contents of `out`. */
void work_list(struct work *work, enum pair_set set, struct pair_list *out);

enum decider {
    DECIDED_BY_NOBODY,
    DECIDED_BY_JUDGE,
    DECIDED_BY_USER,
    DECIDED_BY_INFERENCE,
};

/* Why the judge's yes is not in the output. */
enum withheld {
    WITHHELD_NOT,
    WITHHELD_DISPUTED,
    WITHHELD_DOUBTFUL, /* its second opinion is undecided */
    WITHHELD_SPARE,    /* in a lookup, its left row has a better partner */
    WITHHELD_CONTESTED,
};

struct pair_view {
    enum answer verdict; /* the judge's */
    enum answer outcome; /* what the output follows */
    enum decider decided_by;
    enum withheld withheld;
    bool is_hit;
    bool overruled; /* the user's label differs from the verdict or the inference; any other label confirms */
    enum asked_in asked_in;
    const char *note; /* or NULL */
    double cover;     /* under the accepted features; NAN unless it is a measured match */
};

struct pair_view work_pair(struct work *work, pair_id pair);

/* A measured match's cost to cover under one feature alone; else NAN. */
double work_cover(struct work *work, size_t feature, pair_id pair);

/* Replaces `out` with the measured matches in one bar of a feature's histogram, hardest first. */
void work_list_bar(struct work *work, size_t feature, bool with_accepted, unsigned bin,
                   struct pair_list *out);

/* Parallel to the view's clauses and predicates. A value is NAN where its feature is not ready. */
struct clause_outcome {
    float values[MOST_ALTERNATIVES];
    bool predicate_passes[MOST_ALTERNATIVES];
    bool passes;
};

struct explanation {
    struct clause_outcome clauses[MOST_CLAUSES];
    bool passes;
    struct highlights highlights; /* from the scaffold's features */
    char *second_reply;           /* the second opinion's words, or NULL */
    char *reply, *reason;         /* the judge's words, or NULL */
};

/* For any pair, judged or not. */
void work_explain(struct work *work, pair_id pair, struct explanation *out);
void explanation_dispose(struct explanation *explanation);

/* Sampled matches and all pairs by their distance in one clause, closest bin first. */
#define SPREAD_BINS 12

struct spread {
    struct {
        struct figure up_to; /* in the units of the clause's first feature */
        unsigned matches;
        double pairs; /* estimated over the whole join */
    } bins[SPREAD_BINS];
    size_t count;
    size_t passing; /* the threshold stands after this many bins */
};

void work_spread(struct work *work, size_t clause, struct spread *out);

/* Replaces `out` with the sampled matches in one bin of that spread. */
void work_list_spread(struct work *work, size_t clause, size_t bin, struct pair_list *out);

/* The share of an answer key's matches that pass the thresholds alone; NAN under any other judge. It reads
 * the whole key, so it is for teaching and benchmarks, and no decision rests on it. */
double work_filter_recall(struct work *work);

#endif
