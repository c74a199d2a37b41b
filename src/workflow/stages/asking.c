/* Everything that is paid for passes through here, and is in the file before it is in memory. */
#include "filing.h"
#include "stages.h"

#include <inttypes.h>
#include <string.h>

/* Pairs handed to the judge at once. It bounds how long an answer key's verdicts hold the mutex. */
#define CHUNK 16384

/* An attended job looks at its forecast after so many pairs, or after this part of all judged so far. */
#define ATTENDED_CHUNK 512
#define ATTENDED_PARTS 16

#define LONGEST_GAP 120 /* seconds */

/* When every pair is judged, whole rows are gathered until they hold this many pairs. */
#define ROWS_CHUNK 65536

static struct caps remaining(void *context)
{
    const struct work *work = context;
    struct spending spent = work_spent(work);
    struct caps caps = work->settings.caps;
    caps.usd = fmax(caps.usd - spent.usd, 0);
    if (caps.calls != UINT64_MAX)
        caps.calls -= LESSER(spent.calls, caps.calls);
    return caps;
}

/* A long silence between two replies is other work, or a pause, and says nothing of the judge's pace. */
static void time_requests(struct work *work, uint64_t requests)
{
    double now = clock_seconds();
    if (work->settings.judge == JUDGE_MODEL && now - work->pace.last_reply < LONGEST_GAP) {
        work->pace.seconds += now - work->pace.last_reply;
        work->pace.requests += (double)requests;
    }
    work->pace.last_reply = now;
}

static bool spend(void *context, const struct spending *spending, struct error *err)
{
    struct work *work = context;
    work_mutex_lock(work);
    spending_add(&work->spending[work->purpose], spending);
    time_requests(work, spending->calls);
    bool ok = store_add_spending(work->store, work->purpose, spending, err);
    work_touch(work);
    work_mutex_unlock(work);
    return ok;
}

static bool recall(void *context, const struct digest *key, struct buffer *out)
{
    struct work *work = context;
    work_mutex_lock(work);
    bool known = store_cache_get(work->store, key, out);
    work_mutex_unlock(work);
    return known;
}

static bool remember(void *context, const struct digest *key, const void *bytes, size_t length,
                     struct error *err)
{
    struct work *work = context;
    work_mutex_lock(work);
    bool ok = store_cache_put(work->store, key, bytes, length, err);
    work_mutex_unlock(work);
    return ok;
}

static void pass_notice(void *context, const char *text)
{
    work_say(context, "%s", text);
}

struct model_client *client_for(struct work *work)
{
    struct model_owner owner = {work, &work->progress, remaining, spend, recall, remember, pass_notice};
    for (enum model_role role = 0; role < ROLE_COUNT; role++)
        if (model_settings_name(work->models, role))
            return model_client_new(work->models, &owner);
    return NULL;
}

struct asking {
    struct work *work;
    const struct judge_request *request;
};

/* The model's client reports its own calls. */
static struct spending free_calls(const struct work *work, const struct verdict *verdicts, size_t count)
{
    struct spending spending = {0};
    for (size_t i = 0; work->settings.judge != JUDGE_MODEL && i < count; i++)
        spending.calls += verdicts[i].answer != ANSWER_NONE;
    return spending;
}

static bool take_verdicts(void *context, const struct verdict *verdicts, size_t count, struct error *err)
{
    const struct asking *asking = context;
    struct work *work = asking->work;
    struct spending spending = free_calls(work, verdicts, count);
    if (!file_verdicts(work, asking->request, verdicts, count, spending.calls > 0 ? &spending : NULL, err))
        return false;
    progress_add(&work->progress, count);
    return true;
}

struct judge judge_of(const struct work *work)
{
    return work->settings.judge == JUDGE_MODEL ? judge_by_model(work->client)
           : work->settings.judge == JUDGE_KEY ? judge_by_key(&work->key)
                                               : judge_by_user(work->hooks.prompt);
}

/* A request for the judge's own verdicts on the present question. */
static struct judge_request first_opinion(struct work *work, enum asked_in asked_in, enum purpose purpose)
{
    return (struct judge_request){.judge = judge_of(work),
                                  .question = &work->question.digest,
                                  .ledger = &work->question.ledger,
                                  .asked_in = asked_in,
                                  .purpose = purpose};
}

/* A second opinion about shortened records never disputes a match, whatever the user allows. */
static struct judge judge_for(struct work *work, const struct judge_request *request)
{
    struct judge judge = request->judge;
    bool first = request->ledger == &work->question.ledger;
    judge.allow_shortened = first && work->settings.allow_shortened;
    judge.memory = first ? &work->question.first_opinions : &work->question.second_opinions;
    return judge;
}

static bool stop_at_cap(const struct work *work, struct error *err)
{
    return FAIL(err, ERROR_STOPPED, "stopped at the cap of %s calls; raise max-calls to go on",
                figure_count((double)work->settings.caps.calls).text);
}

static bool send_to_judge(struct work *work, const struct judge_request *request,
                          const struct pair_list *pairs, struct error *err)
{
    size_t allowed =
        work->settings.judge == JUDGE_MODEL ? pairs->count : LESSER(pairs->count, remaining(work).calls);
    work->purpose = request->purpose;
    struct question question = {work->tables, work->settings.condition};
    struct verdict_sink sink = {&(struct asking){work, request}, take_verdicts};
    struct judge judge = judge_for(work, request);
    if (!progress_check(&work->progress, err) ||
        (allowed > 0 && !judge.ask(&judge, &question, pairs->items, allowed, &sink, err)))
        return false;
    return allowed == pairs->count || stop_at_cap(work, err);
}

/* What was paid for reaches its copies even if asking then fails. */
static bool put_to_judge(struct work *work, const struct judge_request *request,
                         const struct pair_list *pairs, struct error *err)
{
    struct division division;
    if (!divide_pairs(work, request, pairs, &division, err))
        return false;
    bool sent = send_to_judge(work, request, &division.to_ask, err);
    struct error second_failure;
    return share_verdicts(work, request, &division, sent ? err : &second_failure) && sent &&
           oversee(work, err);
}

/* The user's skipped pairs come back at the end of their chunk, so theirs is never cut short. */
static size_t chunk_size(const struct work *work)
{
    if (!work->job.attended || work->settings.judge == JUDGE_USER)
        return CHUNK;
    return CLAMP(work->question.ledger.judged / ATTENDED_PARTS, ATTENDED_CHUNK, CHUNK);
}

bool ask_by_request(struct work *work, const struct judge_request *request, const struct pair_list *pairs,
                    struct error *err)
{
    struct pair_list owed = {0};
    bool ok = true;
    for (size_t next = 0; ok && next < pairs->count;) {
        struct map seen = {0};
        size_t chunk = chunk_size(work);
        map_reserve(&seen, LESSER(pairs->count - next, chunk));
        for (owed.count = 0; next < pairs->count && owed.count < chunk; next++) {
            pair_id pair = pairs->items[next];
            if (next + LEDGER_LOOKAHEAD < pairs->count)
                ledger_expect(request->ledger, pairs->items[next + LEDGER_LOOKAHEAD]);
            if (!ledger_find(request->ledger, pair).first && (*map_slot(&seen, pair))++ == 0)
                PUSH(&owed, pair);
        }
        map_dispose(&seen);
        ok = put_to_judge(work, request, &owed, err);
    }
    pair_list_dispose(&owed);
    return ok;
}

bool ask_judge(struct work *work, const struct pair_list *pairs, enum asked_in asked_in, struct error *err)
{
    bool refines = asked_in != ASKED_SAMPLE && asked_in != ASKED_CALIBRATION && asked_in != ASKED_BY_HAND &&
                   asked_in != ASKED_SWEEP;
    struct judge_request request =
        first_opinion(work, asked_in, refines ? PURPOSE_REFINEMENT : PURPOSE_LABELLING);
    return ask_by_request(work, &request, pairs, err);
}

bool count_key_requests(struct work *work, const struct digest *batch, size_t requests, struct error *err)
{
    struct buffer text = {0};
    uint64_t counted = recall(work, batch, &text) ? strtoull(buffer_text(&text), NULL, 10) : 0;
    uint64_t more = LESSER(requests - LESSER(counted, requests), remaining(work).calls);
    buffer_truncate(&text, 0);
    buffer_printf(&text, "%" PRIu64, counted + more);
    bool ok = more == 0 || (spend(work, &(struct spending){.calls = more}, err) &&
                            remember(work, batch, text.data, text.length, err));
    buffer_dispose(&text);
    return ok && (counted + more >= requests || stop_at_cap(work, err));
}

bool ask_undecided_again(struct work *work, const struct judge_request *request, struct error *err)
{
    struct pair_list pairs = {0};
    pair_list_append(&pairs, &request->ledger->undecided);
    pair_list_sort(&pairs);
    work_step(work, "Asking again about the undecided", request->purpose, (double)pairs.count);
    bool ok = put_to_judge(work, request, &pairs, err);
    pair_list_dispose(&pairs);
    return ok;
}

bool ask_about_undecided(struct work *work, struct error *err)
{
    struct judge_request request = first_opinion(work, ASKED_BY_HAND, PURPOSE_REFINEMENT);
    return ask_undecided_again(work, &request, err);
}

bool ask_for_reason(struct work *work, pair_id pair, struct error *err)
{
    work_step(work, "Asking for the judge's reason", PURPOSE_REFINEMENT, 0);
    struct question question = {work->tables, work->settings.condition};
    char *reason =
        judge_reason(work->client, &question, pair, ledger_find(&work->question.ledger, pair).latest, err);
    struct digest key = reason_key(work, pair);
    bool ok = reason && remember(work, &key, reason, strlen(reason), err);
    free(reason);
    return ok;
}

bool judge_everything(struct work *work, struct error *err)
{
    work_step(work, "Judging every pair", PURPOSE_REFINEMENT,
              (double)(work->pairs - work->question.ledger.judged));
    struct pair_list pairs = {0};
    bool ok = true;
    for (uint32_t left = 0; ok && left < work->space.rows[LEFT]; left++) {
        for (uint32_t right = work->space.self ? left + 1 : 0; right < work->space.rows[RIGHT]; right++)
            PUSH(&pairs, pair_of(left, right));
        if (pairs.count >= ROWS_CHUNK || left + 1 == work->space.rows[LEFT]) {
            ok = ask_judge(work, &pairs, ASKED_JOIN, err);
            pairs.count = 0;
        }
    }
    pair_list_dispose(&pairs);
    return ok;
}
