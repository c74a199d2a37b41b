#include "results.h"

#include "console.h"

#include "fdj/report/terms.h"

#include <inttypes.h>
#include <stdlib.h>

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
    return (export_rows(work, output, &export, err) || console_reader_left(output)) && summary_ok;
}

void results_tell_guarantee(struct work *work)
{
    const struct guarantee *guarantee = &work_view(work)->guarantee;
    if (guarantee->state == GUARANTEE_CERTIFIED)
        console_say("Guarantee  certified: %s (%s)", guarantee->promise, guarantee->reason);
    else
        console_say("Guarantee  not certified: %s", guarantee->reason);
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

void results_tell(struct work *work)
{
    const struct view *view = work_view(work);
    tell_matches(view);
    console_say("Judged     %s of %s (%s)", figure_count((double)view->judge_calls).text,
                figure_counted((double)view->pairs, "pair", "pairs").text,
                terms_share(view, (double)view->judge_calls).text);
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
    results_tell_guarantee(work);
    if (view->path)
        console_say("Session    %s (seed %" PRIu64 ")", view->path, view->guarantee.seed);
}
