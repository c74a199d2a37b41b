/* The session file keeps one document, "preview", for all questions, since its purpose is to compare them. */
#include "fdj/workflow/preview.h"

#include "audit.h"

#define DOCUMENT "preview"
#define TRIED_PAIRS 20

static bool read_document(const struct work *work, const cJSON *json, struct preview *preview)
{
    bool sound = true;
    preview->condition = xstrdup(json_text(json, "condition"));
    preview->earlier_condition = xstrdup(json_text(json, "earlier_condition"));
    preview->question = json_digest(json, "question", &sound);
    preview->current = text_equal(preview->question.hex, work->question.digest.hex);
    const cJSON *pairs = json_member(json, "pairs");
    for (const cJSON *item = pairs ? pairs->child : NULL; item; item = item->next)
        PUSH(preview,
             (struct tried_pair){.pair = json_read_pair(json_member(item, "pair"), work->space, &sound),
                                 .verdict = json_answer(item, "verdict", &sound),
                                 .earlier = json_answer(item, "earlier", &sound),
                                 .expected = json_answer(item, "expected", &sound),
                                 .reason = xstrdup(json_text(item, "reason"))});
    return sound && preview->condition;
}

bool preview_read(struct work *work, struct preview *preview, struct error *err)
{
    *preview = (struct preview){0};
    cJSON *json = NULL;
    bool ok = json_load(work->store, DOCUMENT, &json, err);
    if (json && !read_document(work, json, preview)) {
        preview_dispose(preview);
        ok = json_damaged(DOCUMENT, err);
    }
    cJSON_Delete(json);
    return ok;
}

void preview_dispose(struct preview *preview)
{
    for (size_t i = 0; i < preview->count; i++)
        free(preview->items[i].reason);
    free(preview->items);
    free(preview->condition);
    free(preview->earlier_condition);
    *preview = (struct preview){0};
}

static bool save(struct work *work, const struct preview *preview, struct error *err)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "condition", preview->condition);
    json_add_text(json, "earlier_condition", preview->earlier_condition);
    json_add_text(json, "question", preview->question.hex);
    cJSON *pairs = cJSON_AddArrayToObject(json, "pairs");
    for (size_t i = 0; i < preview->count; i++) {
        const struct tried_pair *tried = &preview->items[i];
        cJSON *item = json_append_object(pairs);
        cJSON_AddItemToObject(item, "pair", json_pair(tried->pair));
        json_add_answer(item, "verdict", tried->verdict);
        json_add_answer(item, "earlier", tried->earlier);
        json_add_answer(item, "expected", tried->expected);
        json_add_text(item, "reason", tried->reason);
    }
    work_touch(work);
    return json_save(work->store, DOCUMENT, json, err);
}

static bool is_decided(enum answer answer)
{
    return answer == ANSWER_YES || answer == ANSWER_NO;
}

static bool mark_pair(struct preview *preview, size_t number, enum mark mark, struct error *err)
{
    if (preview->count == 0)
        return FAIL(err, ERROR_INPUT, "the condition has not been tried yet; try does that");
    if (number < 1 || number > preview->count)
        return FAIL(err, ERROR_INPUT, "no tried pair has the number %zu; give one from 1 to %zu", number,
                    preview->count);
    struct tried_pair *tried = &preview->items[number - 1];
    if (mark != MARK_NONE && !is_decided(tried->verdict))
        return FAIL(err, ERROR_INPUT, "the judge gave no verdict on pair %zu, so there is none to mark",
                    number);
    enum answer opposite = tried->verdict == ANSWER_YES ? ANSWER_NO : ANSWER_YES;
    tried->expected = mark == MARK_NONE ? ANSWER_NONE : mark == MARK_RIGHT ? tried->verdict : opposite;
    return true;
}

bool preview_mark(struct work *work, size_t number, enum mark mark, struct error *err)
{
    if (!is_idle(work, err) || !is_writable(work, err))
        return false;
    struct preview preview;
    bool ok = preview_read(work, &preview, err) && mark_pair(&preview, number, mark, err) &&
              save(work, &preview, err);
    preview_dispose(&preview);
    return ok;
}

/* The stored reason for the pair's present verdict, or NULL. The caller frees it. Needs the mutex. */
static char *stored_reason(struct work *work, pair_id pair)
{
    struct digest key = reason_key(work, pair);
    struct buffer text = {0};
    return store_cache_get(work->store, &key, &text) ? buffer_take(&text) : NULL;
}

/* Needs the mutex. */
static bool lacks_reason(struct work *work, pair_id pair)
{
    char *reason = stored_reason(work, pair);
    bool lacks = !reason && work->settings.judge == JUDGE_MODEL &&
                 ledger_find(&work->question.ledger, pair).latest != ANSWER_UNDECIDED;
    free(reason);
    return lacks;
}

double preview_calls(struct work *work)
{
    struct preview preview;
    struct error ignored; /* the job itself reports a damaged document */
    preview_read(work, &preview, &ignored);
    double calls = preview.count ? 0
                                 : fmin(TRIED_PAIRS, (double)work->pairs) *
                                       (work->settings.judge == JUDGE_MODEL ? 2 : 1);
    for (size_t i = 0; i < preview.count; i++)
        calls += !ledger_find(&work->question.ledger, preview.items[i].pair).latest +
                 lacks_reason(work, preview.items[i].pair);
    preview_dispose(&preview);
    return calls;
}

static bool ask_for_reasons(struct work *work, const struct pair_list *pairs, struct error *err)
{
    for (size_t i = 0; i < pairs->count; i++) {
        work_mutex_lock(work);
        bool lacks = lacks_reason(work, pairs->items[i]);
        work_mutex_unlock(work);
        if (lacks && !ask_for_reason(work, pairs->items[i], err))
            return false;
    }
    return true;
}

/* Makes the present question the one last tried. Needs the mutex. */
static bool take_answers(struct work *work, struct preview *preview, const struct pair_list *pairs,
                         struct error *err)
{
    while (preview->count < pairs->count)
        PUSH(preview, (struct tried_pair){.pair = pairs->items[preview->count]});
    if (!preview->current)
        replace_string(&preview->earlier_condition, preview->condition);
    replace_string(&preview->condition, work->settings.condition);
    preview->question = work->question.digest;
    for (size_t i = 0; i < preview->count; i++) {
        struct tried_pair *tried = &preview->items[i];
        if (!preview->current)
            tried->earlier = tried->verdict;
        tried->verdict = ledger_find(&work->question.ledger, tried->pair).latest;
        free(tried->reason);
        tried->reason = stored_reason(work, tried->pair);
    }
    return save(work, preview, err);
}

bool preview_run(struct work *work, struct error *err)
{
    struct preview preview;
    struct pair_list pairs = {0};
    work_mutex_lock(work);
    bool ok = preview_read(work, &preview, err);
    work_mutex_unlock(work);
    for (size_t i = 0; i < preview.count; i++)
        PUSH(&pairs, preview.items[i].pair);
    ok = ok && (pairs.count > 0 || choose_telling_pairs(work, TRIED_PAIRS, &pairs, err));
    work_step(work, "Trying the condition", PURPOSE_LABELLING, (double)pairs.count);
    ok = ok && ask_judge(work, &pairs, ASKED_BY_HAND, err) && ask_for_reasons(work, &pairs, err);
    work_mutex_lock(work);
    ok = ok && take_answers(work, &preview, &pairs, err);
    work_mutex_unlock(work);
    pair_list_dispose(&pairs);
    preview_dispose(&preview);
    return ok;
}
