/* The model extractor. A question is one prompt about one record's text, and its answer is remembered under
 * exactly that, so it does not matter which features, rows or sides it was first asked with. Open questions
 * about the same text share a call. A failure is remembered too: asking again would change the feature. */
#include "extractor.h"

#include "fdj/base/file.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/prompt.h"

#include <cJSON.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_TASKS = 6, /* in one call */
    MOST_ATTEMPTS = 3,
    RECORD_LIMIT = 48000, /* bytes; a quarter as many each time that the model finds it too long */
    TOKENS_A_TASK = 256,
    TASK_LIMIT = 8000,
};

struct record_question {
    const struct extract_job *job;
    struct digest key;
    char *answer; /* a JSON list of values, or a JSON string that says why there is none */
};

struct record_call {
    uint32_t text, count;
    uint32_t questions[MOST_TASKS];
    unsigned shortened, cut_off;
};

struct model_extraction {
    struct model_client *client;
    struct dictionary keys, texts;
    struct map open_calls; /* from a text's number to its latest call, plus one */
    struct {
        struct record_question *items;
        size_t count, capacity;
    } questions;
    struct {
        struct record_call *items;
        size_t count, capacity;
    } calls;
    char *schemas[MOST_TASKS + 1]; /* by the number of tasks */
};

#define NO_QUESTION UINT32_MAX

static const char *const type_names[] = {
    [VALUE_TEXT] = "short texts",
    [VALUE_NUMBER] = "numbers in plain digits, with a point for decimals and no unit",
    [VALUE_DATE] = "dates written YYYY-MM-DD",
    [VALUE_TIME] = "times written YYYY-MM-DDThh:mm:ss, with the zone's offset if it is known",
};

static void model_extraction_dispose(struct model_extraction *asking)
{
    for (size_t i = 0; i < asking->questions.count; i++)
        free(asking->questions.items[i].answer);
    for (size_t i = 0; i < COUNT_OF(asking->schemas); i++)
        free(asking->schemas[i]);
    free(asking->questions.items);
    free(asking->calls.items);
    dictionary_dispose(&asking->keys);
    dictionary_dispose(&asking->texts);
    map_dispose(&asking->open_calls);
}

static void add_to_a_call(struct model_extraction *asking, uint32_t question, const struct buffer *text)
{
    uint32_t number = dictionary_add(&asking->texts, text->data, text->length);
    uint32_t *latest = map_slot(&asking->open_calls, number);
    if (*latest == 0 || asking->calls.items[*latest - 1].count == MOST_TASKS) {
        PUSH(&asking->calls, (struct record_call){.text = number});
        *latest = (uint32_t)asking->calls.count;
    }
    struct record_call *call = &asking->calls.items[*latest - 1];
    call->questions[call->count++] = question;
}

static uint32_t pose_about(struct model_extraction *asking, const struct extract_job *job,
                           const struct buffer *text)
{
    const char *model = model_settings_name(model_client_settings(asking->client), ROLE_EXTRACTOR);
    const char *parts[] = {"extract", model, job->spec->source, type_names[job->type], text->data};
    struct record_question question = {.job = job, .key = digest_texts(parts, COUNT_OF(parts))};
    uint32_t number = dictionary_add(&asking->keys, question.key.hex, strlen(question.key.hex));
    if (number < asking->questions.count)
        return number;
    const struct model_owner *owner = model_client_owner(asking->client);
    struct buffer answer = {0};
    if (owner->recall && owner->recall(owner->context, &question.key, &answer))
        question.answer = buffer_take(&answer);
    else
        add_to_a_call(asking, number, text);
    buffer_dispose(&answer);
    PUSH(&asking->questions, question);
    return number;
}

/* Returns the question's number, or NO_QUESTION for a record with nothing in the chosen columns. */
static uint32_t pose(struct model_extraction *asking, const struct extract_job *job, uint32_t row)
{
    struct buffer text = {0};
    for (size_t i = 0; i < job->column_count; i++) {
        const char *cell = table_cell(job->table, row, job->columns[i]);
        if (*cell)
            buffer_printf(&text, "%s: %s\n", job->table->columns.items[job->columns[i]], cell);
    }
    uint32_t number = text.length > 0 ? pose_about(asking, job, &text) : NO_QUESTION;
    buffer_dispose(&text);
    return number;
}

static struct figure task_key(size_t task)
{
    struct figure key;
    snprintf(key.text, sizeof key.text, "task%zu", task + 1);
    return key;
}

/* Values of every type are asked for as strings, which every server's structured output can do. */
static const char *schema_for(struct model_extraction *asking, size_t tasks)
{
    if (asking->schemas[tasks])
        return asking->schemas[tasks];
    struct buffer schema = {0};
    buffer_add_text(&schema, "{\"type\":\"object\",\"additionalProperties\":false,\"properties\":{");
    for (size_t i = 0; i < tasks; i++)
        buffer_printf(&schema, "%s\"%s\":{\"type\":\"array\",\"items\":{\"type\":\"string\"}}", i ? "," : "",
                      task_key(i).text);
    buffer_add_text(&schema, "},\"required\":[");
    for (size_t i = 0; i < tasks; i++)
        buffer_printf(&schema, "%s\"%s\"", i ? "," : "", task_key(i).text);
    buffer_add_text(&schema, "]}");
    return asking->schemas[tasks] = buffer_take(&schema);
}

static void build_call(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    struct model_extraction *asking = context;
    const struct record_call *call = &asking->calls.items[index];
    struct buffer tasks = {0};
    for (size_t i = 0; i < call->count; i++) {
        const struct extract_job *job = asking->questions.items[call->questions[i]].job;
        buffer_printf(&tasks, "Key \"%s\", a list of %s:\n", task_key(i).text, type_names[job->type]);
        prompt_add_data(&tasks, "task", job->spec->source, TASK_LIMIT);
        buffer_add_char(&tasks, '\n');
    }
    template_fill(&request->system, asset_text("src/feature/assets/extract-prompt.txt"),
                  (const char *[]){"tasks", buffer_text(&tasks), NULL});
    buffer_dispose(&tasks);

    const char *text = dictionary_text(&asking->texts, call->text);
    size_t limit = call->shortened ? LESSER(strlen(text), RECORD_LIMIT) >> 2 * call->shortened : RECORD_LIMIT;
    if (prompt_add_data(&request->user, "record", text, limit))
        model_client_tell(asking->client,
                          "a record is too long for the model extractor, so its middle is left out");
    if (attempt > 0)
        buffer_add_text(&request->user, "\nReply with the JSON object alone.");
    request->schema = schema_for(asking, call->count);
    request->output_tokens = TOKENS_A_TASK * call->count << call->cut_off;
}

static bool is_placeholder(const char *text)
{
    static const char *const placeholders[] = {"", "null", "none", "n/a", "unknown"};
    for (size_t i = 0; i < COUNT_OF(placeholders); i++)
        if (strcasecmp(text, placeholders[i]) == 0)
            return true;
    return false;
}

static bool add_value(const cJSON *value, struct sink *sink)
{
    if (cJSON_IsNumber(value)) {
        sink_add_number(sink, value->valuedouble);
    } else if (cJSON_IsString(value) && !is_placeholder(value->valuestring)) {
        struct buffer text = {0};
        text_add_printable(&text, value->valuestring);
        sink_add(sink, buffer_text(&text), text.length);
        buffer_dispose(&text);
    } else {
        return cJSON_IsString(value) || cJSON_IsNull(value);
    }
    return sink->out->values.count > 0 || sink->type == VALUE_TEXT;
}

/* Takes a list or a lone value. False if it is neither, or if nothing in it is of the sink's type. */
static bool add_values(const cJSON *values, struct sink *sink)
{
    if (!values || !cJSON_IsArray(values))
        return values && add_value(values, sink);
    bool sound = true;
    for (const cJSON *value = values->child; value; value = value->next)
        sound &= add_value(value, sink);
    return sound || sink->out->values.count > 0;
}

static bool is_readable(const cJSON *values, enum value_type type)
{
    struct extraction trial = {0};
    struct sink sink = {.out = &trial, .type = type};
    bool readable = add_values(values, &sink);
    sink_close(&sink);
    extraction_dispose(&trial);
    return readable;
}

/* Takes over `answer`. */
static bool settle(struct model_extraction *asking, struct record_question *question, cJSON *answer,
                   struct error *err)
{
    char *text = cJSON_PrintUnformatted(answer);
    question->answer = xstrdup(text ? text : "");
    cJSON_free(text);
    cJSON_Delete(answer);
    const struct model_owner *owner = model_client_owner(asking->client);
    return !owner->remember ||
           owner->remember(owner->context, &question->key, question->answer, strlen(question->answer), err);
}

static cJSON *copy_as_list(const cJSON *values)
{
    cJSON *copy = cJSON_Duplicate(values, true);
    if (cJSON_IsArray(copy))
        return copy;
    cJSON *list = cJSON_CreateArray();
    cJSON_AddItemToArray(list, copy);
    return list;
}

/* Settles what the reply answers, and leaves only the other questions in the call. */
static enum chat_next take_reply(void *context, size_t index, unsigned attempt,
                                 const struct chat_reply *reply, struct error *err)
{
    static const char *const problems[] = {
        [CHAT_ANSWERED] = "the model's reply was not a list of values of the right type",
        [CHAT_EMPTY] = "the model's reply was empty",
        [CHAT_CUT_OFF] = "the model's reply was cut off",
        [CHAT_REFUSED] = "the model refused the record",
        [CHAT_TOO_LONG] = "the record is too long for the model",
    };
    struct model_extraction *asking = context;
    struct record_call *call = &asking->calls.items[index];
    call->shortened += reply->outcome == CHAT_TOO_LONG;
    call->cut_off += reply->outcome == CHAT_CUT_OFF;
    cJSON *json = reply->outcome == CHAT_ANSWERED ? reply_json(reply->text) : NULL;
    bool ok = true;
    uint32_t open = 0;
    for (size_t i = 0; ok && i < call->count; i++) {
        struct record_question *question = &asking->questions.items[call->questions[i]];
        const cJSON *values =
            cJSON_IsArray(json) && call->count == 1 ? json : cJSON_GetObjectItem(json, task_key(i).text);
        if (is_readable(values, question->job->type))
            ok = settle(asking, question, copy_as_list(values), err);
        else if (attempt + 1 >= MOST_ATTEMPTS)
            ok = settle(asking, question, cJSON_CreateString(problems[reply->outcome]), err);
        else
            call->questions[open++] = call->questions[i];
    }
    call->count = open;
    cJSON_Delete(json);
    return !ok ? CHAT_FAIL : open > 0 ? CHAT_ASK_AGAIN : CHAT_DONE;
}

static bool send_calls(struct model_extraction *asking, struct error *err)
{
    struct chat_batch batch = {.role = ROLE_EXTRACTOR,
                               .count = asking->calls.count,
                               .context = asking,
                               .build = build_call,
                               .take = take_reply};
    return batch.count == 0 || model_chat(asking->client, &batch, err);
}

static void read_answer(const struct record_question *question, struct extraction *out)
{
    struct sink sink = {.out = out, .type = question->job->type};
    cJSON *answer = cJSON_Parse(question->answer);
    if (cJSON_IsArray(answer))
        add_values(answer, &sink);
    else
        sink_fail(&sink, cJSON_IsString(answer) ? answer->valuestring : "the stored answer is damaged");
    sink_close(&sink);
    cJSON_Delete(answer);
}

static bool check_client(const struct extract_context *context, struct error *err)
{
    return (context->client && model_settings_name(model_client_settings(context->client), ROLE_EXTRACTOR)) ||
           FAIL(err, ERROR_INPUT,
                "model() needs a model, and none is set up; `fdj doctor` says how to add one");
}

static bool is_sampled(const struct extract_context *context, enum side side, uint32_t row)
{
    return !context->sampled[side] || context->sampled[side][row];
}

bool read_by_model(const struct extract_job *job, enum side side, const uint32_t *rows, size_t count,
                   const struct extract_context *context, struct extraction *out, struct error *err)
{
    if (!check_client(context, err))
        return false;
    struct model_extraction asking = {.client = context->client};
    uint32_t *posed = xcalloc(count, sizeof *posed);
    for (size_t i = 0; i < count; i++) {
        uint32_t row = rows ? rows[i] : (uint32_t)i;
        bool sampled = is_sampled(context, side, row);
        posed[i] = sampled ? pose(&asking, job, row) : NO_QUESTION;
        out[i].state = sampled ? EXTRACTION_DONE : EXTRACTION_SKIPPED;
    }
    bool ok = send_calls(&asking, err);
    for (size_t i = 0; ok && i < count; i++)
        if (posed[i] < asking.questions.count)
            read_answer(&asking.questions.items[posed[i]], &out[i]);
    free(posed);
    model_extraction_dispose(&asking);
    return ok;
}

bool extract_prefetch(const struct feature_spec *const *specs, size_t count,
                      const struct extract_context *context, struct error *err)
{
    struct model_extraction asking = {.client = context->client};
    struct extract_job *jobs = xcalloc(2 * count, sizeof *jobs);
    bool ok = true;
    for (size_t i = 0; ok && i < 2 * count; i++) {
        enum side side = i % 2 ? RIGHT : LEFT;
        if (specs[i / 2]->side[side].kind != EXTRACT_MODEL)
            continue;
        ok = check_client(context, err) && job_open(&jobs[i], specs[i / 2], side, context->tables, err);
        /* Without a memory the answers would be paid for again. */
        if (ok && model_client_owner(context->client)->remember)
            for (uint32_t row = 0; row < jobs[i].table->row_count; row++)
                if (is_sampled(context, side, row))
                    pose(&asking, &jobs[i], row);
    }
    ok = ok && send_calls(&asking, err);
    model_extraction_dispose(&asking);
    for (size_t i = 0; i < 2 * count; i++)
        job_close(&jobs[i]);
    free(jobs);
    return ok;
}
