/* The terms of a sweep. Some are fixed by its first round, and the record then outranks the settings. */
#include "sweep.h"

static bool has_begun(const struct work *work)
{
    return work->question.sweep.rounds.count > 0;
}

bool counts_rows(const struct work *work)
{
    return has_begun(work) ? work->question.sweep.by_rows : settings_look_up(&work->settings);
}

enum second_opinion second_opinion_of(const struct work *work)
{
    return has_begun(work) ? work->question.sweep.second_opinion : work->settings.second_opinion;
}

bool wants_second_opinions(const struct work *work)
{
    enum second_opinion chosen = second_opinion_of(work);
    return work->settings.judge == JUDGE_MODEL && chosen != SECOND_OFF &&
           !(chosen == SECOND_AUTO && work->question.sweep.second.dropped);
}

void drop_copy_pairs(const struct work *work, struct pair_list *pairs)
{
    struct map seen = {0};
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++)
        if (!work->copies.any || (*map_slot(&seen, copies_key(&work->copies, pairs->items[i])))++ == 0)
            pairs->items[kept++] = pairs->items[i];
    pairs->count = kept;
    map_dispose(&seen);
}

static bool is_surprising(const struct search_record *search, uint64_t position)
{
    size_t low = 0;
    size_t high = search->stretches.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (search->stretches.items[middle].end <= position)
            low = middle + 1;
        else
            high = middle;
    }
    return low < search->stretches.count && search->stretches.items[low].surprising;
}

bool needs_second_opinion(const struct work *work, uint64_t position)
{
    const struct sweep_record *record = &work->question.sweep;
    return wants_second_opinions(work) &&
           (second_opinion_of(work) == SECOND_ALL ||
            (has_begun(work) && position >= record->rounds.items[0].position) ||
            is_surprising(&record->search, position));
}

bool allows_lineups(const struct work *work)
{
    return work->settings.lineup != LINEUP_OFF && work->settings.judge != JUDGE_USER &&
           work->question.sweep.trial.state != TRIAL_FAILED;
}

bool awaits_trial(const struct work *work)
{
    return allows_lineups(work) && work->question.sweep.trial.state == TRIAL_NOT_RUN;
}

/* A plant that the second opinion turns down was a stray yes, which lineups were right to pass over. */
unsigned count_blind_plants(const struct work *work)
{
    const struct pair_list *plants = &work->question.sweep.trial.never_noticed;
    bool has_opinions = wants_second_opinions(work) && work->question.sweep.second.checked;
    unsigned count = 0;
    for (size_t i = 0; i < plants->count; i++)
        count += !has_opinions || ledger_find(&work->question.second, plants->items[i]).latest != ANSWER_NO;
    return count;
}

struct lineup_limits lineup_limits_of(const struct work *work)
{
    const struct trial_record *trial = &work->question.sweep.trial;
    uint64_t chosen = work->settings.lineup;
    bool given = chosen != LINEUP_AUTO && chosen != LINEUP_OFF;
    struct lineup_limits limits = {.pairs = given ? (unsigned)chosen : USUAL_LINEUP_PAIRS,
                                   .fixed_tokens = work->question.sizes.lineup};
    limits.tokens = USUAL_LINEUP_TOKENS * sqrt(fmax((double)limits.pairs / USUAL_LINEUP_PAIRS, 1));
    if (trial->state == TRIAL_PASSED) {
        limits.pairs = LESSER(limits.pairs, trial->most_pairs);
        limits.tokens = trial->most_tokens;
    }
    return limits;
}

/* The least that the trial, the controls, the user or any round has put s at. INFINITY if none has. */
static double least_noticing(const struct work *work)
{
    const struct sweep_record *record = &work->question.sweep;
    double noticing = work->settings.noticing;
    if (record->trial.state == TRIAL_PASSED) {
        double measured = chance_at_least(record->trial.noticed, (unsigned)record->trial.plants.count);
        noticing = fmin(noticing, fmin(floor(100 * measured) / 100, MOST_NOTICING));
    }
    for (size_t i = 0; i < record->rounds.count; i++)
        if (record->rounds.items[i].kind == ROUND_LINEUPS)
            noticing = fmin(noticing, record->rounds.items[i].noticing);
    return isfinite(noticing) ? fmin(noticing, record->noticing_limit) : noticing;
}

/* 0 once lineups are off or have failed their trial. Earlier rounds of lineups then give no evidence, and
 * their hits still count against the bound. */
double present_noticing(const struct work *work)
{
    double noticing = allows_lineups(work) ? least_noticing(work) : 0;
    return isfinite(noticing) ? noticing : 0;
}

double sweep_delta(const struct work *work)
{
    return has_begun(work) ? fmin(work->settings.delta, work->question.sweep.delta) : work->settings.delta;
}

bool sweep_allows(const struct work *work, const struct settings *before, struct error *err)
{
    const struct settings *now = &work->settings;
    if (settings_look_up(now) && work->space.self)
        return FAIL(err, ERROR_INPUT,
                    "a lookup needs two tables; name the one to look in, or leave out lookup and one-to-one");
    if (!has_begun(work))
        return true;
    if (now->delta > before->delta)
        return FAIL(err, ERROR_INPUT,
                    "delta cannot rise once the sweep has begun, since that would be choosing it by the "
                    "result; lower the recall target instead");
    bool changed =
        settings_look_up(now) != settings_look_up(before) || now->second_opinion != before->second_opinion;
    return !changed ||
           (settings_look_up(now) == counts_rows(work) && now->second_opinion == second_opinion_of(work)) ||
           FAIL(err, ERROR_INPUT,
                "the sweep's first round fixed what counts as a match (lookup and second-opinion); for other "
                "terms, start a new session with --reuse, which keeps the verdicts");
}
