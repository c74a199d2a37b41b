/* One question's state in the session file: the document question/DIGEST, the pair list sample/DIGEST,
 * and its verdicts. */
#include "state.h"

/* The rows' estimate of all matches counts as this many uniform matches. */
#define ROW_ESTIMATE_WORTH 6.0

#define LOADING_BATCH (1 << 20) /* verdicts */

static void tally_to_json(cJSON *json, const char *key, struct tally tally)
{
    cJSON *item = cJSON_AddObjectToObject(json, key);
    cJSON_AddNumberToObject(item, "draws", (double)tally.draws);
    cJSON_AddNumberToObject(item, "matches", (double)tally.matches);
}

bool question_state_save(struct work *work, struct error *err)
{
    const struct question_state *state = &work->question;
    const struct sample *sample = &state->sample;
    if (!store_begin(work->store, err))
        return false;
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "size", sample->size);
    cJSON_AddNumberToObject(json, "row_estimate", sample->row_estimate);
    tally_to_json(json, "drawn", sample->drawn);
    tally_to_json(json, "absorbed", sample->absorbed);
    cJSON_AddNumberToObject(json, "absorbed_attempt", sample->absorbed_attempt);
    cJSON_AddNumberToObject(json, "rounds", sample->rounds);
    json_add_texts(json, "tried", &sample->tried);
    cJSON_AddBoolToObject(json, "stalled", sample->stalled);
    cJSON_AddBoolToObject(json, "designed", sample->designed);
    cJSON_AddNumberToObject(json, "attempt", state->attempt ? state->attempt->number : 0);
    cJSON_AddNumberToObject(json, "delta_spent", state->delta_spent);
    bool ok =
        json_save(work->store, name_by_digest("question", &state->digest).text, json, err) &&
        store_put_pairs(work->store, name_by_digest("sample", &state->digest).text, &sample->matches, err);
    return store_commit(work->store, ok, err);
}

static struct tally tally_from_json(const cJSON *json, bool *sound)
{
    return (struct tally){(uint64_t)json_number(json_member(json, "draws"), 0, 1e18, sound),
                          (uint64_t)json_number(json_member(json, "matches"), 0, 1e18, sound)};
}

static struct sample sample_from_json(const cJSON *json, bool *sound)
{
    return (struct sample){
        .size = (unsigned)json_number(json_member(json, "size"), 0, 1e6, sound),
        .row_estimate = json_number(json_member(json, "row_estimate"), 0, 1e20, sound),
        .drawn = tally_from_json(json_member(json, "drawn"), sound),
        .absorbed = tally_from_json(json_member(json, "absorbed"), sound),
        .absorbed_attempt = (unsigned)json_number(json_member(json, "absorbed_attempt"), 0, 1e9, sound),
        .rounds = (unsigned)json_number(json_member(json, "rounds"), 0, 1e9, sound),
        .tried = json_texts(json, "tried"),
        .stalled = json_flag(json, "stalled"),
        .designed = json_flag(json, "designed"),
    };
}

static bool load_progress(struct work *work, struct question_state *state, struct error *err)
{
    struct name name = name_by_digest("question", &state->digest);
    cJSON *json = NULL;
    bool ok = json_load(work->store, name.text, &json, err);
    if (!json)
        return ok;
    bool sound = true;
    state->sample = sample_from_json(json, &sound);
    state->delta_spent = json_number(json_member(json, "delta_spent"), 0, 1e9, &sound);
    unsigned attempt = (unsigned)json_number(json_member(json, "attempt"), 0, work->attempts, &sound);
    cJSON_Delete(json);
    struct pair_list *matches = &state->sample.matches;
    if (!store_get_pairs(work->store, name_by_digest("sample", &state->digest).text, matches, err) ||
        !attempt_load(work->store, attempt, work->space, &state->attempt, err))
        return false;
    for (size_t i = 0; i < matches->count; i++)
        sound &= pair_space_holds(work->space, matches->items[i]);
    if (attempt > 0)
        sound &= state->attempt && text_equal(state->attempt->question.hex, state->digest.hex);
    return sound || json_damaged(name.text, err);
}

struct loading {
    struct ledger *ledger;
    bool sound;
    struct {
        struct recording *items;
        size_t count, capacity;
    } pending;
};

static void record_pending(struct loading *loading)
{
    ledger_record_all(loading->ledger, loading->pending.items, loading->pending.count);
    loading->pending.count = 0;
}

static void take_verdict(void *context, pair_id pair, enum answer answer, unsigned stage)
{
    struct loading *loading = context;
    if (pair_space_holds(loading->ledger->space, pair) && stage < ASKED_IN_COUNT)
        PUSH(&loading->pending, (struct recording){pair, answer, (enum asked_in)stage});
    else
        loading->sound = false;
    if (loading->pending.count == LOADING_BATCH)
        record_pending(loading);
}

bool ledger_load(struct work *work, const struct digest *question, struct ledger *ledger, struct error *err)
{
    *ledger = ledger_for(work->space);
    struct loading loading = {ledger, .sound = true};
    bool ok = !*question->hex || (store_each_verdict(work->store, question, take_verdict, &loading, err) &&
                                  (loading.sound || json_damaged("verdicts", err)));
    record_pending(&loading);
    free(loading.pending.items);
    if (!ok)
        ledger_dispose(ledger);
    return ok;
}

bool question_state_load(struct work *work, struct digest digest, struct question_state *state,
                         struct error *err)
{
    *state = (struct question_state){.digest = digest};
    bool ok = load_progress(work, state, err) && labels_load(work->store, &digest, &state->labels, err) &&
              ledger_load(work, &digest, &state->ledger, err) && shortened_load(work->store, state, err) &&
              sweep_record_load(&state->sweep, work->store, &digest, work->space, err) &&
              ledger_load(work, &state->sweep.second.question, &state->second, err);
    if (!ok)
        question_state_dispose(state);
    return ok;
}

void question_state_dispose(struct question_state *state)
{
    ledger_dispose(&state->ledger);
    ledger_dispose(&state->second);
    sweep_record_dispose(&state->sweep);
    shortened_dispose(&state->shortened);
    shared_verdicts_dispose(&state->shared_first);
    shared_verdicts_dispose(&state->shared_second);
    labels_dispose(&state->labels);
    pair_list_dispose(&state->sample.matches);
    strings_dispose(&state->sample.tried);
    attempt_free(state->attempt);
    *state = (struct question_state){0};
}

/* The mean of a gamma prior around the rows' estimate, updated by the uniform draws. */
double sample_estimate(const struct work *work, struct tally more)
{
    const struct sample *sample = &work->question.sample;
    double pairs = fmax((double)work->pairs, 1);
    double matches = (double)(sample->drawn.matches + sample->absorbed.matches + more.matches);
    double seen = (double)(sample->drawn.draws + sample->absorbed.draws + more.draws) / pairs;
    if (sample->row_estimate > 0) {
        matches += ROW_ESTIMATE_WORTH;
        seen += ROW_ESTIMATE_WORTH / sample->row_estimate;
    }
    double estimate = seen > 0 ? fmax(matches, 0.5) / seen : 0;
    return fmin(fmax(estimate, (double)sample->matches.count), pairs);
}

double matches_estimate(const struct work *work)
{
    const struct attempt *attempt = work->question.attempt;
    if (!attempt || attempt->number == work->question.sample.absorbed_attempt)
        return sample_estimate(work, (struct tally){0});
    return sample_estimate(work, (struct tally){attempt->drawn.draws, attempt->drawn.matches.count});
}
