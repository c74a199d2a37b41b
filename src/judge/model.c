/* The model as a judge of single pairs, and as the giver of second opinions.
 *
 * A reply that cannot be read is asked for again, and in the end leaves its pair undecided. A long run of
 * such replies has one of two causes: a record that the model balks at, which must not hold up the others, or
 * a model that answers nothing readably, which must not be paid for every pair. To tell them apart, the next
 * requests are probes, which ask about random pairs. If those fail too, asking stops. Until then the
 * undecided verdicts are held back, so that a stop leaves their pairs owed. */
#include "pair_prompt.h"
#include "stored_reply.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

enum {
    MOST_BAD_REPLIES = 3, /* for one pair */
    SUSPICIOUS_RUN = 40,  /* unreadable replies, with no readable one between them */
    MOST_FAILED_PROBES = 16,
    LONGEST_QUOTE = 120, /* bytes */
    EXPECTED_REPLY = 3,  /* tokens, to a single question */
    ESTIMATE_ROWS = 500,
};

/* One way of asking about a pair. The texts are assets. */
struct form {
    enum model_role role;
    const char *system, *question, *reminder, *schema;
    unsigned reply_room; /* tokens */
    enum answer (*read)(const char *text);
};

static const struct form single_question = {
    .role = ROLE_JUDGE,
    .system = "src/judge/assets/judge.txt",
    .question = "src/judge/assets/question.txt",
    .reminder = "src/judge/assets/reminder.txt",
    .reply_room = 128, /* enough for a model that explains itself unasked */
    .read = judge_read_reply,
};

static const struct form second_opinion = {
    .role = ROLE_SECOND_JUDGE,
    .system = "src/judge/assets/second-judge.txt",
    .question = "src/judge/assets/second-question.txt",
    .reminder = "src/judge/assets/second-reminder.txt",
    .schema = "src/judge/assets/second-schema.json",
    .reply_room = 256,
    .read = judge_read_conclusion,
};

/* What one pair has been through. */
struct attempts {
    uint32_t limit; /* as in struct shown_pair */
    uint8_t bad_replies;
    bool probing; /* its next request asks about a random pair instead */
};

struct held_verdict {
    pair_id pair;
    char *reply;
};

struct judge_batch {
    const struct form *form;
    const struct judge *judge;
    struct judge_memory *memory;
    const struct question *question;
    const pair_id *pairs;
    struct attempts *attempts;
    const struct verdict_sink *sink;
    struct {
        struct held_verdict *items;
        size_t count, capacity;
    } held;
    unsigned failed_probes;
    bool sink_failed;
};

static struct shown_pair shown_at(const struct judge_batch *batch, size_t index)
{
    return (struct shown_pair){batch->judge->client, batch->form->role, batch->question, batch->pairs[index],
                               batch->attempts[index].limit};
}

static struct shown_pair probe_at(const struct judge_batch *batch, size_t index, unsigned attempt)
{
    struct shown_pair probe = shown_at(batch, index);
    struct random random = random_stream(probe.pair, "probe", attempt);
    probe.pair = pair_draw(tables_space(batch->question->tables), &random);
    return probe;
}

static unsigned reply_room(const struct judge_batch *batch, size_t index)
{
    return batch->form->reply_room << 2 * LESSER(batch->attempts[index].bad_replies, MOST_BAD_REPLIES - 1);
}

static void build_question(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    const struct judge_batch *batch = context;
    const struct attempts *attempts = &batch->attempts[index];
    struct shown_pair shown = attempts->probing ? probe_at(batch, index, attempt) : shown_at(batch, index);
    buffer_add_text(&request->system, asset_text(batch->form->system));
    shown_pair_add(&request->user, &shown);
    buffer_add_text(&request->user, asset_text(batch->form->question));
    if (attempts->bad_replies)
        buffer_add_text(&request->user, asset_text(batch->form->reminder));
    request->schema = batch->form->schema ? asset_text(batch->form->schema) : NULL;
    request->output_tokens = reply_room(batch, index);
}

static bool shorten(struct judge_batch *batch, size_t index, struct overflow overflow)
{
    const struct form *form = batch->form;
    struct shown_pair shown = shown_at(batch, index);
    size_t other_bytes = strlen(asset_text(form->system)) + strlen(asset_text(form->question));
    bool shorter = shown_pair_shorten(&shown, overflow, other_bytes, reply_room(batch, index));
    batch->attempts[index].limit = shown.limit;
    return shorter;
}

static bool hand_on(struct judge_batch *batch, struct verdict verdict, struct error *err)
{
    batch->sink_failed = batch->sink_failed || !batch->sink->take(batch->sink->context, &verdict, 1, err);
    return !batch->sink_failed;
}

static void drop_held(struct judge_batch *batch)
{
    while (batch->held.count)
        free(batch->held.items[--batch->held.count].reply);
}

static bool hand_on_held(struct judge_batch *batch, struct error *err)
{
    for (size_t i = 0; i < batch->held.count; i++)
        hand_on(batch,
                (struct verdict){batch->held.items[i].pair, ANSWER_UNDECIDED, batch->held.items[i].reply},
                err);
    drop_held(batch);
    return !batch->sink_failed;
}

static enum chat_next decide(struct judge_batch *batch, size_t index, enum answer answer,
                             const struct chat_reply *reply, struct error *err)
{
    struct shown_pair shown = shown_at(batch, index);
    size_t cut = shown_pair_cut(&shown);
    bool doubted = answer == ANSWER_NO && cut && !batch->judge->allow_shortened;
    char *words = stored_reply(reply, cut, doubted);
    bool ok = hand_on(batch, (struct verdict){shown.pair, doubted ? ANSWER_UNDECIDED : answer, words}, err);
    free(words);
    return ok ? CHAT_DONE : CHAT_FAIL;
}

static const char *model_name(const struct judge_batch *batch)
{
    return model_settings_name(model_client_settings(batch->judge->client), batch->form->role);
}

/* The caller frees it. */
static char *quote_of(const struct chat_reply *reply)
{
    char *start = xstrndup(reply->text, text_prefix_length(reply->text, LONGEST_QUOTE));
    char *quote = stored_reply(&(struct chat_reply){.outcome = reply->outcome, .text = start}, 0, false);
    free(start);
    return quote;
}

static void count_bad_reply(struct judge_batch *batch, size_t index, const struct chat_reply *reply)
{
    batch->memory->unreadable_run++;
    if (++batch->attempts[index].bad_replies < MOST_BAD_REPLIES)
        return;
    struct shown_pair shown = shown_at(batch, index);
    PUSH(&batch->held, (struct held_verdict){shown.pair, stored_reply(reply, shown_pair_cut(&shown), false)});
    if (batch->memory->has_quoted)
        return;
    batch->memory->has_quoted = true;
    char *quote = quote_of(reply);
    model_client_tell(batch->judge->client, "%s said neither yes nor no about a pair, but \"%s\".",
                      model_name(batch), quote);
    free(quote);
}

static enum chat_next give_up(struct judge_batch *batch, const struct chat_reply *reply, struct error *err)
{
    char *quote = quote_of(reply);
    error_set(
        err, ERROR_STOPPED,
        "stopped because the replies of %s cannot be read: %u in a row said neither yes nor no, the last "
        "being \"%s\". Try a model that follows instructions (%s), or word the condition as a statement "
        "about two records; `fdj doctor` tests the set-up. The verdicts so far are kept",
        model_name(batch), batch->memory->unreadable_run + batch->failed_probes, quote,
        batch->form->role == ROLE_JUDGE ? "--model" : "--second-model");
    free(quote);
    drop_held(batch);
    batch->memory->unreadable_run = 0;
    return CHAT_FAIL;
}

static enum chat_next take_reply(void *context, size_t index, unsigned attempt,
                                 const struct chat_reply *reply, struct error *err)
{
    (void)attempt;
    struct judge_batch *batch = context;
    struct attempts *attempts = &batch->attempts[index];
    enum answer answer = reply->outcome == CHAT_ANSWERED ? batch->form->read(reply->text) : ANSWER_UNDECIDED;
    if (answer != ANSWER_UNDECIDED) {
        batch->memory->unreadable_run = batch->failed_probes = 0;
        if (!hand_on_held(batch, err))
            return CHAT_FAIL;
    }
    if (attempts->probing) {
        if (answer == ANSWER_UNDECIDED && batch->memory->unreadable_run >= SUSPICIOUS_RUN &&
            ++batch->failed_probes >= MOST_FAILED_PROBES)
            return give_up(batch, reply, err);
    } else if (reply->outcome == CHAT_TOO_LONG) {
        return shorten(batch, index, reply->overflow) ? CHAT_ASK_AGAIN
                                                      : decide(batch, index, answer, reply, err);
    } else if (answer != ANSWER_UNDECIDED) {
        return decide(batch, index, answer, reply, err);
    } else {
        count_bad_reply(batch, index, reply);
    }
    attempts->probing = batch->memory->unreadable_run >= SUSPICIOUS_RUN;
    return attempts->probing || attempts->bad_replies < MOST_BAD_REPLIES ? CHAT_ASK_AGAIN : CHAT_DONE;
}

static bool ask_in(const struct form *form, const struct judge *judge, const struct question *question,
                   const pair_id *pairs, size_t count, const struct verdict_sink *sink, struct error *err)
{
    struct judge_memory own_memory = {0};
    struct judge_batch batch = {.form = form,
                                .judge = judge,
                                .memory = judge->memory ? judge->memory : &own_memory,
                                .question = question,
                                .pairs = pairs,
                                .attempts = xcalloc(count, sizeof(struct attempts)),
                                .sink = sink};
    if (judge->memory && judge->client && count && !judge->memory->has_warned) {
        judge->memory->has_warned = true;
        warn_of_long_records(judge->client, form->role, question, judge->allow_shortened);
    }
    struct chat_batch chat = {
        .role = form->role, .count = count, .context = &batch, .build = build_question, .take = take_reply};
    bool ok = model_chat(judge->client, &chat, err);
    struct error later;
    ok = hand_on_held(&batch, ok ? err : &later) && ok;
    free(batch.held.items);
    free(batch.attempts);
    return ok;
}

static bool ask_model(const struct judge *judge, const struct question *question, const pair_id *pairs,
                      size_t count, const struct verdict_sink *sink, struct error *err)
{
    return ask_in(&single_question, judge, question, pairs, count, sink, err);
}

static bool ask_second_opinion(const struct judge *judge, const struct question *question,
                               const pair_id *pairs, size_t count, const struct verdict_sink *sink,
                               struct error *err)
{
    return ask_in(&second_opinion, judge, question, pairs, count, sink, err);
}

struct judge judge_second_opinion(struct model_client *client)
{
    return (struct judge){.ask = ask_second_opinion, .client = client};
}

struct judge judge_by_model(struct model_client *client)
{
    return (struct judge){.ask = ask_model, .client = client};
}

static char *instructions_in(const struct form *form, const char *condition)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s\n", asset_text(form->system));
    add_condition_and_records(&text, condition ? condition : "", (const char *[]){"...", "..."}, SIZE_MAX);
    buffer_add_text(&text, asset_text(form->question));
    buffer_add_text(&text, form->schema ? asset_text(form->schema) : "");
    return buffer_take(&text);
}

char *judge_instructions(const char *condition)
{
    return instructions_in(&single_question, condition);
}

char *second_opinion_instructions(const char *condition)
{
    return instructions_in(&second_opinion, condition);
}

static size_t mean_record_length(const struct table *table)
{
    size_t rows = LESSER(table->row_count, ESTIMATE_ROWS), total = 0;
    for (size_t i = 0; i < rows; i++) {
        size_t length = record_length(table, (uint32_t)(i * table->row_count / rows));
        total += LESSER(length, LONGEST_RECORD);
    }
    return rows ? total / rows : 0;
}

struct token_estimate judge_token_estimate(const struct question *question)
{
    char *instructions = judge_instructions(question->condition);
    size_t bytes = strlen(instructions) + mean_record_length(question->tables.side[LEFT]) +
                   mean_record_length(question->tables.side[RIGHT]);
    free(instructions);
    return (struct token_estimate){model_tokens_in(bytes), EXPECTED_REPLY};
}
