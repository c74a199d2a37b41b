/* The model judge. Each pair starts from the same limits, whatever happened to others, so that its question
 * does not depend on the order in which replies arrive. */
#include "fdj/judge/judge.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/prompt.h"

#include <string.h>

enum {
    LONGEST_RECORD = 100000, /* bytes */
    SHORTEST_CUT = 200,
    LONGEST_STORED_REPLY = 2000,
    REASON_TOKENS = 400,
    MOST_BAD_REPLIES = 3,
    ESTIMATE_ROWS = 500,
};

static const char *const places[2] = {"{left}", "{right}"};

/* One way of asking about a pair. The texts are assets. */
struct form {
    enum model_role role;
    const char *system, *question, *reminder, *schema;
    unsigned reply_room, expected_reply; /* tokens */
    enum answer (*read)(const char *text);
};

static const struct form single_question = {
    .role = ROLE_JUDGE,
    .system = "src/judge/assets/judge.txt",
    .question = "src/judge/assets/question.txt",
    .reminder = "src/judge/assets/reminder.txt",
    .reply_room = 128, /* enough for a model that explains itself unasked */
    .expected_reply = 3,
    .read = judge_read_reply,
};

static const struct form second_opinion = {
    .role = ROLE_SECOND_JUDGE,
    .system = "src/judge/assets/second-judge.txt",
    .question = "src/judge/assets/second-question.txt",
    .reminder = "src/judge/assets/second-reminder.txt",
    .schema = "src/judge/assets/second-schema.json",
    .reply_room = 256,
    .expected_reply = 60,
    .read = judge_read_conclusion,
};

/* What one pair has been through. */
struct pair_trial {
    uint8_t halvings, bad_replies;
};

struct judge_batch {
    const struct form *form;
    struct model_client *client;
    const struct question *question;
    const pair_id *pairs;
    struct pair_trial *trials;
    const struct verdict_sink *sink; /* for verdicts */
    enum answer answer;              /* for a reason */
    char *reason;
};

/* A record stands where the condition first places it, and otherwise after the condition. */
static void add_pair(struct buffer *out, const char *condition, const char *const records[2], size_t limit)
{
    bool placed[2] = {false, false};
    buffer_add_text(out, "Condition: ");
    while (*condition) {
        enum side side = strncmp(condition, places[LEFT], strlen(places[LEFT])) == 0 ? LEFT : RIGHT;
        if (strncmp(condition, places[side], strlen(places[side])) != 0) {
            buffer_add_char(out, *condition++);
            continue;
        }
        if (placed[side]) {
            buffer_printf(out, "the %s record", side_name(side));
        } else {
            buffer_add_char(out, '\n');
            prompt_add_data(out, side_name(side), records[side], limit);
        }
        placed[side] = true;
        condition += strlen(places[side]);
    }
    buffer_add_char(out, '\n');
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (!placed[side])
            prompt_add_data(out, side_name(side), records[side], limit);
}

struct records {
    struct buffer side[2];
    size_t limit;
    bool shortened;
};

static struct records records_of(const struct judge_batch *batch, size_t index)
{
    struct records records = {0};
    for (enum side side = LEFT; side <= RIGHT; side++)
        table_add_record(&records.side[side], batch->question->tables.side[side],
                         pair_row(batch->pairs[index], side));
    size_t longest = GREATER(records.side[LEFT].length, records.side[RIGHT].length);
    records.limit = LESSER(longest, LONGEST_RECORD) >> batch->trials[index].halvings;
    records.shortened = records.limit < longest;
    return records;
}

static void records_dispose(struct records *records)
{
    buffer_dispose(&records->side[LEFT]);
    buffer_dispose(&records->side[RIGHT]);
}

static void add_records(struct buffer *out, const struct judge_batch *batch, size_t index)
{
    struct records records = records_of(batch, index);
    const char *texts[2] = {buffer_text(&records.side[LEFT]), buffer_text(&records.side[RIGHT])};
    add_pair(out, batch->question->condition, texts, records.limit);
    if (records.shortened)
        model_client_tell(
            batch->client,
            "Some records are too long for %s: the judge sees their start and their end, without the middle.",
            model_settings_name(model_client_settings(batch->client), batch->form->role));
    records_dispose(&records);
}

/* False if the records cannot usefully be made shorter. */
static bool shorten(struct judge_batch *batch, size_t index)
{
    struct records records = records_of(batch, index);
    bool possible = records.limit / 2 >= SHORTEST_CUT;
    batch->trials[index].halvings += possible;
    records_dispose(&records);
    return possible;
}

static void build_question(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)attempt;
    const struct judge_batch *batch = context;
    unsigned bad_replies = batch->trials[index].bad_replies;
    buffer_add_text(&request->system, asset_text(batch->form->system));
    add_records(&request->user, batch, index);
    buffer_add_text(&request->user, asset_text(batch->form->question));
    if (bad_replies)
        buffer_add_text(&request->user, asset_text(batch->form->reminder));
    request->schema = batch->form->schema ? asset_text(batch->form->schema) : NULL;
    request->output_tokens = batch->form->reply_room << 2 * bad_replies;
}

static const char *const outcome_notes[] = {
    [CHAT_ANSWERED] = "",
    [CHAT_EMPTY] = "[the reply was empty]",
    [CHAT_CUT_OFF] = "[the reply was cut off]",
    [CHAT_REFUSED] = "[the model refused]",
    [CHAT_TOO_LONG] = "[the question is too long for the model]",
};

/* The reply as it is stored, with what an auditor should know of how it came about. */
static void add_stored_reply(struct buffer *out, const struct judge_batch *batch, size_t index,
                             const struct chat_reply *reply)
{
    buffer_add(out, reply->text, text_prefix_length(reply->text, LONGEST_STORED_REPLY));
    if (reply->outcome != CHAT_ANSWERED)
        buffer_printf(out, "%s%s", out->length ? " " : "", outcome_notes[reply->outcome]);
    struct records records = records_of(batch, index);
    if (records.shortened)
        buffer_printf(out, " [records shortened to %s bytes]", figure_count((double)records.limit).text);
    records_dispose(&records);
}

static enum chat_next take_verdict(void *context, size_t index, unsigned attempt,
                                   const struct chat_reply *reply, struct error *err)
{
    (void)attempt;
    struct judge_batch *batch = context;
    enum answer answer = reply->outcome == CHAT_ANSWERED ? batch->form->read(reply->text) : ANSWER_UNDECIDED;
    if (reply->outcome == CHAT_TOO_LONG
            ? shorten(batch, index)
            : answer == ANSWER_UNDECIDED && ++batch->trials[index].bad_replies < MOST_BAD_REPLIES)
        return CHAT_ASK_AGAIN;
    struct buffer words = {0};
    add_stored_reply(&words, batch, index, reply);
    struct records records = records_of(batch, index);
    if (answer == ANSWER_NO && records.shortened && batch->form == &second_opinion)
        answer = ANSWER_UNDECIDED;
    records_dispose(&records);
    struct verdict verdict = {batch->pairs[index], answer, buffer_text(&words)};
    bool ok = batch->sink->take(batch->sink->context, &verdict, 1, err);
    buffer_dispose(&words);
    return ok ? CHAT_DONE : CHAT_FAIL;
}

static bool ask_in(const struct form *form, const struct judge *judge, const struct question *question,
                   const pair_id *pairs, size_t count, const struct verdict_sink *sink, struct error *err)
{
    struct judge_batch batch = {.form = form,
                                .client = judge->client,
                                .question = question,
                                .pairs = pairs,
                                .trials = xcalloc(count, sizeof(struct pair_trial)),
                                .sink = sink};
    bool ok =
        model_chat(judge->client,
                   &(struct chat_batch){form->role, count, false, &batch, build_question, take_verdict}, err);
    free(batch.trials);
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
    add_pair(&text, condition ? condition : "", (const char *[]){"...", "..."}, SIZE_MAX);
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
    struct buffer record = {0};
    size_t rows = LESSER(table->row_count, ESTIMATE_ROWS), total = 0;
    for (size_t i = 0; i < rows; i++) {
        buffer_truncate(&record, 0);
        table_add_record(&record, table, (uint32_t)(i * table->row_count / rows));
        total += LESSER(record.length, LONGEST_RECORD);
    }
    buffer_dispose(&record);
    return rows ? total / rows : 0;
}

static struct token_estimate estimate_in(const struct form *form, const struct question *question)
{
    char *instructions = instructions_in(form, question->condition);
    size_t bytes = strlen(instructions) + mean_record_length(question->tables.side[LEFT]) +
                   mean_record_length(question->tables.side[RIGHT]);
    free(instructions);
    return (struct token_estimate){model_tokens_in(bytes), form->expected_reply};
}

struct token_estimate judge_token_estimate(const struct question *question)
{
    return estimate_in(&single_question, question);
}

struct token_estimate second_opinion_token_estimate(const struct question *question)
{
    return estimate_in(&second_opinion, question);
}

static void build_reason(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)attempt;
    const struct judge_batch *batch = context;
    const char *verdict = batch->answer == ANSWER_YES  ? "yes"
                          : batch->answer == ANSWER_NO ? "no"
                                                       : "undecided";
    template_fill(&request->system, asset_text("src/judge/assets/reason.txt"),
                  (const char *[]){"verdict", verdict, NULL});
    add_records(&request->user, batch, index);
    request->output_tokens = REASON_TOKENS;
}

static enum chat_next take_reason(void *context, size_t index, unsigned attempt,
                                  const struct chat_reply *reply, struct error *err)
{
    (void)attempt;
    struct judge_batch *batch = context;
    if (reply->outcome == CHAT_TOO_LONG && shorten(batch, index))
        return CHAT_ASK_AGAIN;
    if (reply->outcome == CHAT_TOO_LONG || reply->outcome == CHAT_REFUSED || !*reply->text) {
        error_set(err, ERROR_FAILED, "the model gave no reason %s; try again", outcome_notes[reply->outcome]);
        return CHAT_FAIL;
    }
    struct buffer words = {0};
    add_stored_reply(&words, batch, index, reply);
    batch->reason = buffer_take(&words);
    return CHAT_DONE;
}

char *judge_reason(struct model_client *client, const struct question *question, pair_id pair,
                   enum answer answer, struct error *err)
{
    struct judge_batch batch = {.form = &single_question,
                                .client = client,
                                .question = question,
                                .pairs = &pair,
                                .trials = &(struct pair_trial){0},
                                .answer = answer};
    return model_chat(client, &(struct chat_batch){ROLE_JUDGE, 1, true, &batch, build_reason, take_reason},
                      err)
               ? batch.reason
               : NULL;
}
