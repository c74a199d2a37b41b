/* One piece of work: its session file, its five stages as jobs, and the user's edits.
 *
 * Threads. One job runs at a time, on whichever thread calls work_run, and takes the work's mutex only for
 * moments. Any other thread must hold that mutex around every call here and in view.h, and for as long as it
 * uses what they lend. The mutex is recursive. A program with one thread may ignore it. */
#ifndef FDJ_WORKFLOW_WORK_H
#define FDJ_WORKFLOW_WORK_H

#include "fdj/judge/judge.h"

struct work;

struct work_hooks {
    void *context;

    /* Called from the job's thread, which may hold the mutex, so it must not block. It may be NULL. */
    void (*notice)(void *context, const char *text);

    /* For `--judge me`. Called from the job's thread without the mutex. */
    struct user_prompt prompt;

    /* A screen shows the features' values, so jobs prepare those and spare it the wait. */
    bool shows_values;
};

/* Takes over both tables, also on failure; `right` is NULL for a self-join. A NULL path keeps the session
 * in memory. Settings start at their defaults, with a random seed and no condition. */
struct work *work_create(const char *path, struct table *left, struct table *right, struct error *err);

/* Loads what is stored and no more: the features' figures wait for JOB_REFRESH. */
struct work *work_open(const char *path, bool read_only, struct error *err);
void work_close(struct work *work);

/* Replaces that side's carried columns with those of `from`, a table of the same rows, if it has any. `from`
 * may be NULL. No verdict or guarantee depends on them. */
bool work_take_carried(struct work *work, enum side side, struct table *from, struct error *err);

/* Every write checks that the session file is still there, and if not writes it out again, with a notice.
 * This makes the same check, for use before telling the user that the work is saved. The view's path may
 * change. */
bool work_check_file(struct work *work, struct error *err);

void work_mutex_lock(struct work *work);
void work_mutex_unlock(struct work *work);
void work_set_hooks(struct work *work, const struct work_hooks *hooks);

/* Takes over `models`. Under a model judge, another model than the session's is a new question, which
 * needs consent once there are verdicts; the work keeps `models` either way. */
bool work_use_models(struct work *work, struct model_settings *models, bool consent, struct error *err);

/* Makes this answer key the judge, and copies it into the session. */
bool work_use_key(struct work *work, const char *name, const struct pair_list *matches, bool consent,
                  struct error *err);

/* Adds another tool's pairs, which the sweep then judges first, and chooses that method. */
bool work_add_known(struct work *work, const struct pair_list *pairs, bool consent, struct error *err);

enum edit_kind {
    EDIT_SET, /* name: a row of setting_table; text: its value */

    EDIT_ACCEPT, /* name: a feature, or NULL for all that are pending */
    EDIT_VETO,   /* name; note: the reason, which the proposer is told */
    EDIT_DEFINE, /* name, new or not; text: its definition; note: its description. JOB_REFRESH measures it */
    EDIT_HINT,   /* text: advice for the proposer's later rounds */

    EDIT_REBUILD,  /* search for the scaffold again, dropping hand edits */
    EDIT_SCAFFOLD, /* text: "date AND (officers OR location)" */
    EDIT_PLACE,    /* name; number: the clause that it joins or moves to, from 1; 0 for a new clause */
    EDIT_REMOVE,   /* name: takes its predicate out and refits, which is how a threshold is vetoed */

    EDIT_PIN,               /* name: a feature in the scaffold; text: a threshold in its natural units */
    EDIT_NUDGE,             /* name; number: steps, positive to loosen. This pins too */
    EDIT_UNPIN,             /* name */
    EDIT_ACCEPT_THRESHOLDS, /* the calibrated ones; moving a pin to reach them needs consent */

    EDIT_OVERRULE, /* pair; answer: yes, no, or ANSWER_NONE to take it back; note */
    EDIT_NOTE,     /* pair; note */
};

struct edit {
    enum edit_kind kind;
    const char *name, *text, *note;
    int number;
    pair_id pair;
    enum answer answer;
    const char *label; /* what undo calls it, usually the command */
    bool consent;
    bool is_default; /* a setting's starting value, which nobody chose and undo leaves alone */
};

/* Applies and stores one edit, at once. One that would void the guarantee or leave paid verdicts behind
 * fails with ERROR_CONSENT, and a question, until it is repeated with consent. While a job runs, only
 * thresholds, overrulings and notes may change; other edits are ERROR_STOPPED. A sweep also lets features and
 * the scaffold change. */
bool work_edit(struct work *work, const struct edit *edit, struct error *err);

/* Each appends the label of the edit concerned. Spending, proposals and attempts are never undone.
 * Consent is as for an edit. */
bool work_undo(struct work *work, bool consent, struct buffer *label, struct error *err);
bool work_redo(struct work *work, bool consent, struct buffer *label, struct error *err);

enum job_kind {
    JOB_REFRESH,   /* measure what is not measured yet; spends only on a new paid feature */
    JOB_DESIGN,    /* stages 1 to 3, or what is left of them; proposals then wait for the user */
    JOB_SAMPLE,    /* enlarge the design sample */
    JOB_PROPOSE,   /* one more round of proposals */
    JOB_CALIBRATE, /* lock and draw, or go on with an attempt that was stopped */
    JOB_CLIMB,     /* draw on to the next rung of the same attempt, which spends no delta */
    JOB_JOIN,      /* accept the thresholds, filter, judge the survivors, top up */
    JOB_FINISH,    /* every remaining stage, accepting all proposals */
    JOB_RETRY,     /* ask again about the undecided */
    JOB_ASK,       /* put `pair` to the judge */
    JOB_REASON,    /* ask the model why it judged `pair` so; see work_explain */
    JOB_TRY,       /* put a few telling pairs to the judge; see preview.h */
    JOB_COUNT,
};

enum job_trait {
    JOB_TAKES_PAIR = 1 << 0,
    JOB_TAKES_HINT = 1 << 1,
    JOB_ONLY_MEASURES = 1 << 2, /* brief, and needs no judge, no condition and no right to write */
    JOB_PROPOSES = 1 << 3,      /* leaves features for the user to decide on */
    JOB_CERTIFIES = 1 << 4,     /* works toward the guarantee */
};

/* What there is to tell once a job has ended. */
enum job_result {
    RESULT_NONE,
    RESULT_SAMPLE,
    RESULT_PROPOSALS,
    RESULT_CERTIFICATE,
    RESULT_UNDECIDED,
    RESULT_VERDICT,
    RESULT_REASON,
    RESULT_PREVIEW,
};

bool job_has(enum job_kind kind, enum job_trait trait);
enum job_result job_result(enum job_kind kind);

struct job {
    enum job_kind kind;
    pair_id pair;
    bool attended; /* JOB_FINISH then stops before the join if calibration overturns the forecast */
};

struct quote {
    double calls, judge_calls; /* in all, and to the judge */
    double usd;                /* 0 for an answer key or the user; NAN for an unknown price */
    bool confirm;              /* it costs money or the user's time, or spends a further delta: ask first */
    char text[640]; /* in plain words: the forecast, the host, what happens to delta, a cap in the way */
};

/* What a job would take. Fails, with the remedy, if the job cannot start now. */
bool work_quote(struct work *work, const struct job *job, struct quote *quote, struct error *err);

/* Runs the job to its end; the caller must not hold the mutex. After any failure, running it again resumes.
 * A job that ends uncertified has still succeeded: see the view's guarantee. */
bool work_run(struct work *work, const struct job *job, struct error *err);

/* Needs no mutex. Set `cancelled` or `paused` here; whoever sets one clears it before the next job. */
struct progress *work_progress(struct work *work);

bool work_add_journal(struct work *work, const char *command, struct error *err);
bool work_get_journal(struct work *work, struct strings *times, struct strings *commands, struct error *err);

/* Recomputes the certificate from the file alone. Each check that held is added to `checked`, and what
 * cannot be checked to `limits`. A mismatch, or a session with no certificate, is ERROR_FAILED. */
bool work_verify(struct work *work, struct strings *checked, struct strings *limits, struct error *err);

#endif
