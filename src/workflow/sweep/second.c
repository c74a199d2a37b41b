/* Second opinions. A judge that errs once in thousands of pairs would make the sweep hunt for matches that do
 * not exist, so a surprising yes is asked again, with reasons first. A harsh second question would erase the
 * very hits that the sweep looks for, so it is first tried on the best matches. */
#include "sweep.h"

#define CHECKED_MATCHES 30
#define FEWEST_CHECKED 10
#define MOST_REJECTED 0.2

static struct digest second_digest(const struct work *work, const char *model)
{
    char *instructions = second_opinion_instructions("the condition");
    struct digest digest =
        digest_texts((const char *[]){"second", work->question.digest.hex, model, instructions}, 4);
    free(instructions);
    return digest;
}

bool prepare_second_opinions(struct work *work, struct error *err)
{
    struct sweep_record *record = &work->question.sweep;
    bool may_try_another =
        record->second.dropped && record->rounds.count == 0 && work->settings.judge == JUDGE_MODEL;
    if (!wants_second_opinions(work) && !may_try_another)
        return true;
    const char *model = model_settings_name(work->models, ROLE_SECOND_JUDGE);
    struct digest question = second_digest(work, model);
    if (text_equal(question.hex, record->second.question.hex))
        return true;
    if (record->rounds.count > 0)
        return FAIL(err, ERROR_INPUT,
                    "this sweep began with second opinions from %.80s, and must go on with them; give "
                    "--second-model %.80s",
                    record->second.model ? record->second.model : "another model",
                    record->second.model ? record->second.model : "NAME");
    struct ledger ledger;
    work_mutex_lock(work);
    if (!ledger_load(work, &question, &ledger, err)) {
        work_mutex_unlock(work);
        return false;
    }
    ledger_dispose(&work->question.second);
    work->question.second = ledger;
    free(record->second.model);
    record->second = (struct second_record){.question = question, .model = xstrdup(model)};
    return sweep_publish(work, err);
}

static struct judge_request second_request(struct work *work)
{
    return (struct judge_request){.judge = judge_second_opinion(work->client),
                                  .question = &work->question.sweep.second.question,
                                  .ledger = &work->question.second,
                                  .asked_in = ASKED_SWEEP,
                                  .purpose = PURPOSE_REFINEMENT};
}

static bool ask_again(struct work *work, const struct pair_list *pairs, struct error *err)
{
    struct judge_request request = second_request(work);
    work_step(work, "Asking for second opinions", PURPOSE_REFINEMENT, (double)pairs->count);
    return ask_by_request(work, &request, pairs, err);
}

static bool is_chosen_by_name(const struct work *work)
{
    return work->settings.second_opinion != SECOND_AUTO ||
           !text_equal(model_settings_name(work->models, ROLE_SECOND_JUDGE),
                       model_settings_name(work->models, ROLE_JUDGE));
}

/* If it is not, tells the user why, and whether second opinions stay on. */
static bool is_trusted(struct work *work, unsigned asked, unsigned rejected)
{
    const char *outcome =
        is_chosen_by_name(work)
            ? "It stays on, as you asked for it, but it may hide true matches: review the disputed pairs."
            : "So second opinions are off, and no pair is disputed.";
    if (asked < FEWEST_CHECKED)
        work_say(work, "Too few matches are known to check that the second opinion accepts true ones. %s",
                 outcome);
    else if (rejected > MOST_REJECTED * asked)
        work_say(work,
                 "The second opinion rejected, or could not decide, %u of the %u best matches, which is too "
                 "harsh. %s",
                 rejected, asked, outcome);
    else
        return true;
    return false;
}

/* The search goes best first, so the first yeses are the best matches. An unreadable opinion counts against
 * the second question as a no does, since a model that gives them would leave every hit undecided. */
static bool check_harshness(struct work *work, struct error *err)
{
    struct pair_list best = {0};
    pair_list_append(&best, &work->question.ledger.yeses);
    drop_copy_pairs(work, &best);
    best.count = LESSER(best.count, CHECKED_MATCHES);
    bool ok = ask_again(work, &best, err);
    unsigned rejected = 0;
    for (size_t i = 0; i < best.count; i++)
        rejected += ledger_find(&work->question.second, best.items[i]).latest != ANSWER_YES;
    unsigned asked = (unsigned)best.count;
    pair_list_dispose(&best);
    if (!ok)
        return false;
    bool trusted = is_trusted(work, asked, rejected);
    work_mutex_lock(work);
    struct second_record *second = &work->question.sweep.second;
    second->checked = true;
    second->dropped = !trusted && !is_chosen_by_name(work);
    second->asked = asked;
    second->rejected = rejected;
    return sweep_publish(work, err);
}

bool ask_second_opinions(struct work *work, bool now, struct error *err)
{
    if (!wants_second_opinions(work))
        return true;
    recount_standing(work);
    if (!work->question.sweep.second.checked) {
        if (!now &&
            (work->standing.awaiting.count == 0 || work->question.ledger.yeses.count < CHECKED_MATCHES))
            return true;
        if (!check_harshness(work, err))
            return false;
    }
    if (work->standing.awaiting.count == 0)
        return true;
    bool ok = ask_again(work, &work->standing.awaiting, err);
    work_mutex_lock(work);
    refresh_standing(work);
    work_mutex_unlock(work);
    return ok;
}

bool ask_second_opinions_on(struct work *work, const struct pair_list *pairs, struct error *err)
{
    return ask_second_opinions(work, true, err) &&
           (!wants_second_opinions(work) || ask_again(work, pairs, err));
}

bool retry_second_opinions(struct work *work, struct error *err)
{
    if (!wants_second_opinions(work) || !work->question.sweep.second.checked)
        return true;
    struct judge_request request = second_request(work);
    return prepare_second_opinions(work, err) && ask_undecided_again(work, &request, err) &&
           ask_second_opinions(work, true, err);
}
