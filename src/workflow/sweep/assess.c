/* What the sweep has proved so far, in words. */
#include "sweep.h"

#include <stdio.h>

bool target_is_reached(const struct work *work)
{
    return work->standing.missing < work->standing.shortfall;
}

bool target_is_out_of_reach(const struct work *work)
{
    return work->standing.doubted >= work->standing.shortfall;
}

static const char *unit_words(const struct work *work, uint64_t count)
{
    static const char *const words[2][2] = {{"match", "matches"}, {"row's partner", "rows' partners"}};
    return words[counts_rows(work)][count != 1];
}

/* False if counting the open pairs or rows is enough. */
static bool rests_on_rounds(const struct work *work)
{
    return work->standing.missing - work->standing.doubted < work->standing.open_units;
}

static void add_grounds(const struct work *work, struct buffer *text)
{
    const struct standing *standing = &work->standing;
    uint64_t hits = 0;
    for (size_t i = 0; i < standing->tally.count; i++)
        hits += standing->tallies[i].hits;
    if (ledger_is_complete(&work->question.ledger))
        buffer_add_text(text, work->pairs ? "every pair was judged" : "there is no pair to judge");
    else if (rests_on_rounds(work) && standing->tally.count > 0)
        buffer_printf(text, "%s of random checks met %s, so at most %s %s can be missing",
                      figure_counted((double)standing->tally.count, "round", "rounds").text,
                      figure_counted((double)hits, "new match", "new matches").text,
                      figure_count((double)standing->missing).text, unit_words(work, standing->missing));
    else if (standing->missing == 0)
        buffer_add_text(text, "every left row has a match, or was judged against every right row");
    else
        buffer_printf(text, "only %s could still %s",
                      counts_rows(work) ? figure_counted((double)standing->missing, "row", "rows").text
                                        : figure_counted((double)standing->missing, "pair", "pairs").text,
                      counts_rows(work) ? "have a partner" : "match");
}

static void add_assumption(const struct work *work, struct assessment *assessment)
{
    if (isnan(work->standing.noticing) || !rests_on_rounds(work))
        return;
    const struct trial_record *trial = &work->question.sweep.trial;
    char source[96] = "your own figure, which no trial has checked";
    if (trial->state == TRIAL_PASSED)
        snprintf(source, sizeof source, "it noticed %u of %zu in a trial", trial->noticed,
                 trial->plants.count);
    snprintf(assessment->assumption, sizeof assessment->assumption,
             "it assumes that the judge, shown many records at once, notices at least %.8s of the missing "
             "matches among them (%s)",
             figure_promise(work->standing.noticing).text, source);
}

static void add_reference(const struct work *work, struct assessment *assessment)
{
    const struct sweep_record *record = &work->question.sweep;
    if (!wants_second_opinions(work) || !record->second.checked)
        return;
    bool all = second_opinion_of(work) == SECOND_ALL;
    snprintf(assessment->against, sizeof assessment->against,
             "%s, which rejected %u of the %u best matches and disputes %.20s",
             all ? "the pairs that pass both the judge and a second opinion"
                 : "the output plus any missing pairs that would pass both the judge and a second opinion",
             record->second.rejected, record->second.asked,
             figure_count((double)work->standing.disputed.count).text);
}

static void explain_shortfall(const struct work *work, struct assessment *assessment)
{
    const struct standing *standing = &work->standing;
    if (standing->shortfall == 0 && work->question.sweep.search.ended)
        conclude(assessment, PROOF_VOID,
                 "%s lost their only partner to another row, which is more than the recall target allows; "
                 "lower the target, or set one-to-one to no and lookup to yes",
                 figure_counted((double)(standing->found - standing->kept), "row", "rows").text);
    else if (target_is_out_of_reach(work) && work->question.sweep.search.ended)
        ask_for_retry(assessment, "the second opinions", standing->doubted, standing->kept);
    else if (!rests_on_rounds(work) && !counts_rows(work))
        conclude(assessment, PROOF_NOT_YET,
                 standing->tally.count > 0
                     ? "the random checks do not yet limit how many matches are missing"
                     : "the random checks, which limit how many matches are missing, are still to come");
    else
        conclude(assessment, PROOF_NOT_YET, "recall is at least %s so far: at most %s %s can be missing",
                 figure_recall(recall_at_least(work)).text, figure_count((double)standing->missing).text,
                 unit_words(work, standing->missing));
}

struct assessment assess_sweep(const struct work *work)
{
    const struct sweep_record *record = &work->question.sweep;
    double delta = sweep_delta(work) + work->question.delta_spent;
    struct assessment assessment = {.delta = delta,
                                    .promised_delta = delta,
                                    .seed = record->rounds.count > 0 ? record->rounds.items[0].seed
                                                                     : work->settings.seed};
    add_assumption(work, &assessment);
    if (!target_is_reached(work)) {
        explain_shortfall(work, &assessment);
    } else if (delta >= 1 - 1e-9 && (rests_on_rounds(work) || work->standing.picks_stand)) {
        conclude(&assessment, PROOF_VOID,
                 "earlier attempts have spent all confidence; lower delta, or set recall to 1");
    } else if (work->standing.awaiting.count > 0 && !record->search.ended) {
        conclude(&assessment, PROOF_NOT_YET, "some yeses still await their second opinion");
    } else {
        struct buffer grounds = {0};
        add_grounds(work, &grounds);
        conclude(&assessment, PROOF_COMPLETE, "%s", buffer_text(&grounds));
        buffer_dispose(&grounds);
        add_reference(work, &assessment);
    }
    return assessment;
}

enum stage sweep_stage(const struct work *work)
{
    const struct sweep_record *record = &work->question.sweep;
    const struct standing *standing = &work->standing;
    bool settled = standing->awaiting.count == 0 && standing->owed == 0 && !sweep_open_round(record);
    for (size_t i = 0; settled && i < work->known.count; i++)
        settled = ledger_find(&work->question.ledger, work->known.items[i]).first;
    if (settled && (target_is_reached(work) || target_is_out_of_reach(work)) &&
        (record->search.ended || ledger_is_complete(&work->question.ledger)))
        return STAGE_DONE;
    if (record->rounds.count > 0)
        return STAGE_JOIN;
    return record->search.stretches.count > 0 ? STAGE_CALIBRATE : design_stage(work);
}
