#include "results.h"

#include "certificate.h"
#include "console.h"

#include "fdj/report/terms.h"
#include "fdj/workflow/reuse.h"

#include <inttypes.h>
#include <stdlib.h>

#define MARGIN 11

void results_measure(struct work *work)
{
    struct job job = {.kind = JOB_REFRESH};
    struct quote quote;
    struct error err;
    bool free_to_do =
        work_view(work)->needs_refresh && work_quote(work, &job, &quote, &err) && quote.calls == 0;
    if (free_to_do && !work_run(work, &job, &err))
        console_say("Some of the filter's figures are left out: %s", err.message);
}

static void warn_of_single_links(struct work *work)
{
    size_t count = export_count_single_links(work);
    if (count > 0)
        console_say("Warning: %s held together by a single match. If that is wrong, different records are "
                    "merged; check the rows where single_link is true.",
                    figure_counted((double)count, "cluster is", "clusters are").text);
}

bool results_write(const struct options *options, struct work *work, struct error *err)
{
    struct export_options export = options_export(options);
    const char *output = options->values[OPTION_OUTPUT];
    const char *summary = options->values[OPTION_SUMMARY];
    bool summary_ok = !summary || export_summary(work, summary, err);
    if (!output && options->verb == VERB_DEMO)
        return summary_ok;
    const char *risky = export_risky_id(work, output, &export);
    if (risky)
        console_say(
            "Warning: ids are written unchanged, and a spreadsheet would take the id %.60s for a formula.",
            risky);
    if (text_equal(export.shape, "merged"))
        warn_of_single_links(work);
    return (export_rows(work, output, &export, err) || console_reader_left(output)) && summary_ok;
}

void results_tell_guarantee(struct work *work)
{
    const struct view *view = work_view(work);
    struct strings lines = {0};
    certificate_note_judge(view, MARGIN, &lines);
    if (view->guarantee.state == GUARANTEE_CERTIFIED) {
        certificate_lines(view, "Guarantee", MARGIN, "certified: ", &lines);
    } else {
        strings_printf(&lines, "Guarantee  not certified: %s", view->guarantee.reason);
        if (*view->guarantee.assumption)
            strings_printf(&lines, "Assumption As for the bound so far, %s.", view->guarantee.assumption);
    }
    for (size_t i = 0; i < lines.count; i++)
        console_say("%s", lines.items[i]);
    strings_dispose(&lines);
}

static void tell_matches(const struct view *view)
{
    struct buffer line = {0};
    buffer_add_text(&line, figure_count((double)view->matches).text);
    if (view->inferred)
        buffer_printf(&line, ", of which %s inferred", figure_count((double)view->inferred).text);
    if (view->overruled)
        buffer_printf(&line, "; %s by hand",
                      figure_counted((double)view->overruled, "overruling", "overrulings").text);
    if (view->labelled > view->overruled)
        buffer_printf(&line, "; %s confirmed by hand",
                      figure_counted((double)(view->labelled - view->overruled), "pair", "pairs").text);
    if (!isnan(view->true_recall))
        buffer_printf(&line, "; true recall %s against the answer key",
                      figure_recall(view->true_recall).text);
    console_say("Matches    %s", line.data);
    buffer_dispose(&line);
    if (view->undecided)
        console_say("Undecided  %s; list them with --shape undecided, or ask again with --retry-undecided",
                    figure_count((double)view->undecided).text);
}

/* A broken feature never stops a run, so this is where an unattended one shows it. */
static void tell_faulty_features(const struct view *view)
{
    for (const struct feature_view *one = view->features; one < view->features + view->feature_count; one++)
        if (one->problem && one->origin != ORIGIN_BUILTIN)
            console_say("Feature    %s: %s", one->name, one->problem);
}

static void tell_partners(struct work *work)
{
    const struct view *view = work_view(work);
    struct pair_list yeses = {0};
    work_list(work, PAIRS_RECENT, &yeses);
    size_t spare = 0;
    for (size_t i = 0; i < yeses.count; i++) {
        struct pair_view shown = work_pair(work, yeses.items[i]);
        spare += shown.withheld == WITHHELD_SPARE && shown.decided_by != DECIDED_BY_USER;
    }
    pair_list_dispose(&yeses);
    console_say(
        "Lookup     at most one partner for each of %s; %s set aside. The guarantee does not cover which "
        "partner a row gets",
        figure_counted(view->tables.side[LEFT]->row_count, "left row", "left rows").text,
        figure_counted((double)spare, "further match", "further matches").text);
}

static void tell_unsettled(struct work *work, enum pair_set set, const char *label, const char *why,
                           const char *shape)
{
    struct pair_list pairs = {0};
    export_list_unsettled(work, set, &pairs);
    if (pairs.count > 0) {
        console_say("%-*s%s left out, as %s; list with --shape %s", MARGIN, label,
                    figure_counted((double)pairs.count, "pair", "pairs").text, why, shape);
        console_say(
            "%*sSettle each in the workbench, or with `overrule LEFT_ID RIGHT_ID yes|no` in a --script",
            MARGIN, "");
    }
    pair_list_dispose(&pairs);
}

static void tell_sweep_pairs(struct work *work)
{
    const struct sweep_view *sweep = &work_view(work)->sweep;
    if (sweep->looks_up)
        tell_partners(work);
    if (sweep->known.given > 0)
        console_say("Known      %s given, of which the judge rejected %s; %s found",
                    figure_counted((double)sweep->known.given, "pair", "pairs").text,
                    figure_count((double)sweep->known.rejected).text,
                    figure_counted((double)sweep->known.more, "further match", "further matches").text);
    tell_unsettled(work, PAIRS_DISPUTED, "Disputed", "a second opinion said no", "disputed");
    tell_unsettled(work, PAIRS_CONTESTED, "Contested", "the right row went to another", "contested");
}

static void add_changes(struct buffer *line, const char *what, struct changes changes)
{
    buffer_printf(line, "%s%s: %s new, %s gone", line->length ? "; " : "", what,
                  figure_count((double)changes.added).text, figure_count((double)changes.gone).text);
}

static void tell_reuse(struct work *work)
{
    struct reuse_summary reuse = work_reuse_summary(work);
    if (!reuse.name)
        return;
    bool self = tables_space(work_view(work)->tables).self;
    struct buffer line = {0};
    add_changes(&line, "matches", reuse.matches);
    add_changes(&line, self ? "records" : "left records", reuse.counts.rows[LEFT]);
    if (!self)
        add_changes(&line, "right records", reuse.counts.rows[RIGHT]);
    console_say("Reused     %s from %s",
                figure_counted((double)reuse.counts.verdicts, "verdict", "verdicts").text, reuse.name);
    console_say("Since then %s", line.data);
    buffer_dispose(&line);
}

static void tell_asking(const struct view *view)
{
    console_say("Judged     %s of %s (%s)%s", figure_count((double)view->judge_calls).text,
                figure_counted((double)view->pairs, "pair", "pairs").text,
                terms_share(view, (double)view->judge_calls).text, view->sweep.active ? " one by one" : "");
    if (view->sweep.active ||
        (view->settings->judge == JUDGE_MODEL && view->spent.calls != view->judge_calls))
        console_say("Requests   %s in all", figure_count((double)view->spent.calls).text);
}

/* Shown whether or not the target is reached, since the bound holds at every moment. */
static void tell_bound(const struct view *view)
{
    const struct sweep_view *sweep = &view->sweep;
    if (!sweep->active || view->guarantee.exhaustive || view->guarantee.state == GUARANTEE_VOID)
        return;
    console_say("Bound      recall at least %s%s, at %s confidence",
                figure_recall(sweep->recall_at_least).text, view->stage == STAGE_DONE ? "" : " so far",
                figure_promise(fmax(1 - view->guarantee.delta, 0)).text);
}

void results_tell(struct work *work)
{
    const struct view *view = work_view(work);
    tell_matches(view);
    if (view->sweep.active)
        tell_sweep_pairs(work);
    tell_reuse(work);
    tell_asking(view);
    if (view->spent.input_tokens || view->spent.unpriced_calls)
        console_say("Cost       %s, for %s tokens in and %s out",
                    figure_dollars(terms_cost(&view->spent)).text,
                    figure_count((double)view->spent.input_tokens).text,
                    figure_count((double)view->spent.output_tokens).text);
    char *scaffold = terms_scaffold(view);
    if (*scaffold && !view->guarantee.exhaustive)
        console_say("Filter     %s", scaffold);
    free(scaffold);
    tell_faulty_features(view);
    tell_bound(view);
    results_tell_guarantee(work);
    if (view->path)
        console_say("Session    %s (seed %" PRIu64 ")", view->path, view->guarantee.seed);
}
