#include "fdj/command/wording.h"

#include "fdj/report/audit.h"
#include "fdj/report/terms.h"

#include <stdio.h>

struct figure wording_threshold(const struct predicate_view *predicate)
{
    struct figure figure;
    const char *text = predicate->threshold.text;
    snprintf(figure.text, sizeof figure.text, "%s%s", terms_is_bound(predicate) ? "≤ " : "",
             text_equal(text, "never") ? "never passes" : text);
    return figure;
}

static void add_clause(struct buffer *out, const struct view *view, const struct clause_view *clause)
{
    bool bracket = clause->count > 1 && view->clause_count > 1;
    for (size_t p = 0; p < clause->count; p++)
        buffer_printf(out, "%s%s",
                      p         ? " OR "
                      : bracket ? "("
                                : "",
                      view->features[clause->predicates[p].feature].name);
    if (bracket)
        buffer_add_char(out, ')');
}

void wording_scaffold(struct buffer *out, const struct view *view)
{
    for (size_t c = 0; c < view->clause_count; c++) {
        buffer_add_text(out, c ? " AND " : "");
        add_clause(out, view, &view->clauses[c]);
    }
}

const char *wording_guarantee_state(const struct guarantee *guarantee)
{
    static const char *const states[] = {[GUARANTEE_NOT_YET] = "not yet",
                                         [GUARANTEE_CALIBRATED] = "calibrated",
                                         [GUARANTEE_CERTIFIED] = "certified",
                                         [GUARANTEE_VOID] = "void"};
    return states[guarantee->state];
}

static void add_verdict(struct buffer *out, const struct view *view, const struct pair_view *pair)
{
    static const char *const judges[] = {
        [JUDGE_MODEL] = "the model", [JUDGE_KEY] = "the answer key", [JUDGE_USER] = "you"};
    static const char *const answers[] = {
        [ANSWER_NO] = "said no", [ANSWER_YES] = "said yes", [ANSWER_UNDECIDED] = "gave no usable answer"};
    static const char *const stages[ASKED_IN_COUNT] = {
        [ASKED_SAMPLE] = "in the design sample",
        [ASKED_CALIBRATION] = "in calibration",
        [ASKED_JOIN] = "in the join",
        [ASKED_TOP_UP] = "in the top-up",
        [ASKED_PRECISION] = "in the precision test",
        [ASKED_BY_HAND] = "when asked by hand",
        [ASKED_SEARCH] = "in the search",
        [ASKED_PICK] = "after picking it from many records",
        [ASKED_SWEEP] = "in a random check",
        [ASKED_KNOWN] = "about this known pair",
        [ASKED_REUSED] = "in an earlier session",
        [ASKED_COPY] = "about identical records",
    };
    if (pair->verdict == ANSWER_NONE)
        buffer_add_text(out, "the judge was never asked");
    else
        buffer_printf(out, "%s %s %s",
                      terms_judge_is_simulated(view) ? "the simulated model" : judges[view->settings->judge],
                      answers[pair->verdict], stages[pair->asked_in] ? stages[pair->asked_in] : "earlier");
}

static void add_failed_clauses(struct buffer *out, const struct view *view,
                               const struct explanation *explanation)
{
    for (size_t c = 0, failed = 0; c < view->clause_count; c++) {
        if (!explanation->clauses[c].passes) {
            buffer_add_text(out, failed++ ? " and " : "");
            add_clause(out, view, &view->clauses[c]);
        }
    }
}

/* Unmeasured features fail every clause, which says nothing about the pair. */
static bool is_excluded(const struct view *view, const struct explanation *explanation)
{
    return !explanation->passes && !view->needs_refresh;
}

/* A sweep may have shown the pair in a lineup, which gives no verdict. */
static void add_unasked(struct buffer *out, const struct view *view, const struct explanation *explanation)
{
    buffer_add_text(out, "Not judged: the judge was never asked about this pair singly");
    if (is_excluded(view, explanation)) {
        buffer_add_text(out, ". It fails ");
        add_failed_clauses(out, view, explanation);
    }
    buffer_add_char(out, '.');
}

/* The scaffold may have changed since the round, so the clauses named are those that exclude the hit now. */
static void add_hit(struct buffer *out, const struct view *view, const struct explanation *explanation)
{
    if (is_excluded(view, explanation)) {
        buffer_add_text(out, " A hit: a random check found this match, which the scaffold missed. It fails ");
        add_failed_clauses(out, view, explanation);
        buffer_add_char(out, '.');
    } else {
        buffer_add_text(out, " A hit: a random check found this match, which the search had missed.");
    }
}

static const char *outcome_word(const struct pair_view *pair)
{
    static const char *const withheld[] = {[WITHHELD_DISPUTED] = "Disputed",
                                           [WITHHELD_DOUBTFUL] = "Undecided",
                                           [WITHHELD_SPARE] = "Left out",
                                           [WITHHELD_CONTESTED] = "Contested"};
    if (pair->withheld && pair->decided_by != DECIDED_BY_USER)
        return withheld[pair->withheld];
    return pair->outcome == ANSWER_YES ? "Match" : pair->outcome == ANSWER_NO ? "No match" : "Undecided";
}

static const char *why_withheld(enum withheld withheld)
{
    static const char *const reasons[] = {
        [WITHHELD_NOT] = "",
        [WITHHELD_DISPUTED] = ", but a second opinion said no",
        [WITHHELD_DOUBTFUL] = ", but a second opinion gave no usable answer",
        [WITHHELD_SPARE] = ", but the left row has a better partner",
        [WITHHELD_CONTESTED] = ", but the right row went to another left row"};
    return reasons[withheld];
}

static void add_unjudged(struct buffer *out, const struct view *view, const struct explanation *explanation)
{
    if (view->sweep.active) {
        add_unasked(out, view, explanation);
        return;
    }
    if (explanation->passes || view->clause_count == 0 || view->needs_refresh) {
        buffer_add_text(out, view->clause_count && !view->needs_refresh
                                 ? "Not judged yet: it passes the filter, so the join will ask."
                                 : "Not judged yet.");
        return;
    }
    buffer_add_text(out, view->stage == STAGE_DONE ? "Filtered out: it fails "
                                                   : "Would be filtered out: it fails ");
    add_failed_clauses(out, view, explanation);
    buffer_add_text(out, ", and the judge was never asked.");
}

void wording_pair(struct buffer *out, const struct view *view, const struct pair_view *pair,
                  const struct explanation *explanation)
{
    if (pair->decided_by == DECIDED_BY_INFERENCE) {
        buffer_add_text(out, "Match, inferred: it is among close pairs that passed the precision test.");
    } else if (pair->decided_by != DECIDED_BY_USER && pair->verdict == ANSWER_NONE) {
        add_unjudged(out, view, explanation);
    } else {
        buffer_add_text(out, outcome_word(pair));
        buffer_add_text(out, pair->overruled                       ? ", overruled by you: "
                             : pair->decided_by == DECIDED_BY_USER ? ", confirmed by you: "
                                                                   : ": ");
        add_verdict(out, view, pair);
        buffer_printf(out, "%s.", why_withheld(pair->withheld));
        if (pair->is_hit)
            add_hit(out, view, explanation);
    }
}

struct figure wording_distance(const struct view *view, const struct predicate_view *predicate, float value)
{
    const struct feature *feature = view->features[predicate->feature].feature;
    return feature && !isnan(value) ? feature_describe(feature, value) : (struct figure){"not measured"};
}

static void add_pair_result(struct buffer *out, struct work *work, const struct job *job)
{
    struct pair_view pair = work_pair(work, job->pair);
    struct explanation explanation = {0};
    work_explain(work, job->pair, &explanation);
    if (job_result(job->kind) == RESULT_REASON && explanation.reason)
        buffer_printf(out, "The judge's reason: %s", explanation.reason);
    else
        wording_pair(out, work_view(work), &pair, &explanation);
    explanation_dispose(&explanation);
}

static void add_preview_result(struct buffer *out, struct work *work)
{
    struct preview preview;
    struct error ignored; /* the job has just written it */
    preview_read(work, &preview, &ignored);
    preview_tell(out, &preview);
    preview_dispose(&preview);
}

static void add_sweep_result(struct buffer *out, const struct view *view)
{
    buffer_printf(out, "Done: %s from %s", figure_counted((double)view->matches, "match", "matches").text,
                  figure_counted((double)view->spent.calls, "request", "requests").text);
    if (view->sweep.disputed)
        buffer_printf(out, "; %s disputed",
                      figure_counted((double)view->sweep.disputed, "more is", "more are").text);
    buffer_add_char(out, '.');
}

void wording_job(struct buffer *out, struct work *work, const struct job *job)
{
    const struct view *view = work_view(work);
    enum job_result result = job_result(job->kind);
    if (result == RESULT_VERDICT || result == RESULT_REASON) {
        add_pair_result(out, work, job);
    } else if (result == RESULT_PREVIEW) {
        add_preview_result(out, work);
    } else if (result == RESULT_UNDECIDED) {
        buffer_printf(out, "%s undecided.",
                      figure_counted((double)view->undecided, "pair is", "pairs are").text);
    } else if (result == RESULT_PROPOSALS) {
        buffer_printf(out, "Round %u is in: %s to decide.", view->rounds,
                      figure_counted((double)view->pending_count, "feature", "features").text);
    } else if (view->stage == STAGE_DONE && result != RESULT_NONE && view->sweep.active) {
        add_sweep_result(out, view);
    } else if (view->stage == STAGE_DONE && result != RESULT_NONE) {
        buffer_printf(out, "Done: %s from %s, %s of all pairs.",
                      figure_counted((double)view->matches, "match", "matches").text,
                      figure_counted((double)view->judge_calls, "judge call", "judge calls").text,
                      terms_share(view, (double)view->judge_calls).text);
    } else if (result == RESULT_SAMPLE) {
        buffer_printf(out, "The sample holds %s; %s to decide.",
                      figure_counted(view->sample_matches, "match", "matches").text,
                      figure_counted((double)view->pending_count, "feature", "features").text);
    } else if (result == RESULT_CERTIFICATE) {
        buffer_printf(out, "%s %s in %s.", view->attempt.calibrated ? "Calibrated on" : "Drew",
                      figure_counted((double)view->attempt.drawn_matches, "match", "matches").text,
                      figure_counted((double)view->attempt.draws, "random draw", "random draws").text);
    }
    if (job_has(job->kind, JOB_CERTIFIES) && view->guarantee.state == GUARANTEE_VOID)
        buffer_printf(out, " Not certified: %s.", view->guarantee.reason);
}
