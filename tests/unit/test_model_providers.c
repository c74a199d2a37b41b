/* What the client sends to each provider, and what it makes of the replies that providers document. */
#include "support/customer.h"

#include "fdj/base/memory.h"

#include <cJSON.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

static struct model_server server;

/* A batch of like requests, and what came back. */
struct run {
    struct customer *customer;
    struct chat_request shape; /* the members that are not text */
    size_t filler_bytes;
    size_t answered;
    struct chat_reply last; /* without its text */
    struct error err;
};

/* `config` holds lines of the config file. The server is the scripted one, at `path`. */
static struct run start_at(const char *path, const char *config, const char *model)
{
    char *url = xformat("%s%s", server.origin, path);
    char *lines = xformat("base-url = %s\n%s", url, config);
    scratch_file("fdj/" MODEL_CONFIG_FILE, lines);
    struct run run = {.customer =
                          customer_new(&server, (struct model_flags){.base_url = url, .model = model}),
                      .shape.output_tokens = 10};
    free(url);
    free(lines);
    return run;
}

static struct run start(const char *config, const char *model)
{
    return start_at("/v1", config, model);
}

static void build(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)attempt;
    const struct run *run = context;
    *request = run->shape;
    buffer_add_text(&request->system, "Be brief.");
    while (request->user.length < run->filler_bytes)
        buffer_add_text(&request->user, "1, ");
    buffer_printf(&request->user, "item %zu", index);
}

static enum chat_next take(void *context, size_t index, unsigned attempt, const struct chat_reply *reply,
                           struct error *err)
{
    (void)index, (void)attempt, (void)err;
    struct run *run = context;
    run->answered += reply->outcome == CHAT_ANSWERED;
    run->last = (struct chat_reply){.outcome = reply->outcome, .overflow = reply->overflow};
    return CHAT_DONE;
}

static bool ask(struct run *run, size_t count)
{
    return model_chat(run->customer->client, &(struct chat_batch){ROLE_JUDGE, count, false, run, build, take},
                      &run->err);
}

static void assert_answered(struct run *run, size_t count)
{
    run->answered = 0;
    assert_ok(ask(run, count), &run->err);
    assert_int_equal(run->answered, count);
}

static size_t sent(const char *text)
{
    return model_server_count(&server, text);
}

/* A member of the log's entry for one request. */
static double logged(int request, const char *name)
{
    cJSON *requests = model_server_requests(&server);
    double value = cJSON_GetNumberValue(cJSON_GetObjectItem(cJSON_GetArrayItem(requests, request), name));
    cJSON_Delete(requests);
    return value;
}

TEST(the_window_is_learnt_where_the_server_tells_it)
{
    static const struct {
        const char *config, *about;
        unsigned window;
    } cases[] = {
        {"", "'/v1/models': {'data': [{'id': 'm2', 'max_model_len': 9}, {'id': 'm', 'max_model_len': 4096}]}",
         4096},
        {"",
         "'/v1/models': {'data': [{'id': 'a.gguf', 'owned_by': 'llamacpp', 'meta': {'n_ctx_train': 8192}}]},"
         "'/props': {'default_generation_settings': {'n_ctx': 2048}}",
         2048},
        {"provider = openrouter", "'/v1/models': {'data': [{'id': 'm', 'context_length': 8192}]}", 8192},
        {"provider = ollama", "'/api/ps': {'models': [{'name': 'm:latest', 'context_length': 4096}]}", 4096},
        {"", "'/v1/models': {'data': [{'id': 'm', 'max_model_len': -1}]}", 0},
        {"", "", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{'about': {%s}}", cases[i].about);
        struct run run = start(cases[i].config, "m");
        assert_int_equal(model_window(run.customer->client, ROLE_JUDGE), cases[i].window);
        assert_int_equal(run.customer->spent.calls, 0);
        customer_free(run.customer);
    }
}

TEST(a_prompt_that_is_too_long_comes_back_with_its_sizes)
{
    static const struct {
        const char *rule;
        unsigned prompt, limit;
    } cases[] = {
        {"'status': 400, 'body': {'error': {'code': 400, 'message': 'request (5000 tokens) exceeds the "
         "available "
         "context size (4096 tokens), try increasing it', 'type': 'exceed_context_size_error', "
         "'n_prompt_tokens': 5000, 'n_ctx': 4096}}",
         5000, 4096},
        {"'status': 500, 'body': {'error': {'code': 500, 'message': 'no room', 'type': "
         "'exceed_context_size_error', "
         "'n_prompt_tokens': 5000, 'n_ctx': 4096}}",
         5000, 4096},
        {"'status': 400, 'message': 'The maximum context length is 4096 tokens. However, you requested 5128 "
         "tokens "
         "(5000 in the messages, 128 in the completion).'",
         5000, 4096},
        {"'status': 400, 'code': 'context_length_exceeded', 'message': 'Input tokens exceed the configured "
         "limit of "
         "272000 tokens. Your messages resulted in 300000 tokens.'",
         300000, 272000},
        {"'status': 400, 'message': 'prompt is too long: 210000 tokens > 200000 maximum'", 210000, 200000},
        {"'status': 400, 'message': 'The input token count (1200000) exceeds the maximum number of tokens "
         "allowed "
         "(1048576).'",
         1200000, 1048576},
        {"'status': 429, 'message': 'Request too large for m on tokens per min (TPM): Limit 30000, Requested "
         "45000.'",
         45000, 30000},
        {"'status': 413", 0, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{'rules': [{%s}]}", cases[i].rule);
        struct run run = start("", "m");
        assert_ok(ask(&run, 1), &run.err);
        assert_int_equal(run.last.outcome, CHAT_TOO_LONG);
        assert_int_equal(run.last.overflow.prompt_tokens, cases[i].prompt);
        assert_int_equal(run.last.overflow.limit_tokens, cases[i].limit);
        customer_free(run.customer);
    }
}

TEST(a_shared_start_is_cached_only_where_reads_repay_the_write)
{
    static const char control[] =
        "1, \", \"cache_control\": {\"type\": \"ephemeral\"}}, {\"type\": \"text\", \"text\": \"item";
    static const char breakpoint[] = "1, \", \"prompt_cache_breakpoint\": {\"mode\": \"explicit\"}}";
    static const struct {
        const char *config, *model;
        size_t bytes, shared_by;
        const char *mark;
    } cases[] = {
        {"provider = anthropic", "m", 6000, 4, control},
        {"provider = openrouter", "anthropic/m", 6000, 4, control},
        {"provider = openrouter", "openai/m", 6000, 4, breakpoint},
        {"provider = azure", "m", 6000, 4, breakpoint},
        {"provider = anthropic", "m", 6000, 1, NULL},
        {"provider = anthropic", "m", 600, 4, NULL},
        {"", "m", 6000, 4, NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{'rules': [{'after': 1, 'times': 1, 'delay': 0.02}]}");
        struct run run = start(cases[i].config, cases[i].model);
        assert_answered(&run, 1);
        run.filler_bytes = run.shape.shared_bytes = cases[i].bytes;
        run.shape.shared_by = cases[i].shared_by;
        assert_answered(&run, 4);
        assert_int_equal(sent(cases[i].mark ? cases[i].mark : "cache"), cases[i].mark ? 4 : 0);
        /* The others waited until the first had written the cache. */
        if (cases[i].mark)
            assert_int_equal(logged(2, "in_flight"), 1);
        customer_free(run.customer);
    }
}

TEST(a_refused_cache_mark_is_given_up)
{
    model_server_script(&server, "{'rules': [{'contains': 'prompt_cache', 'status': 400, 'message': "
                                 "'Unrecognized request argument supplied: prompt_cache_options'}]}");
    struct run run = start("provider = azure", "m");
    run.filler_bytes = run.shape.shared_bytes = 6000;
    run.shape.shared_by = 3;
    assert_answered(&run, 3);
    assert_int_equal(sent("prompt_cache"), 1);
    customer_free(run.customer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_is_learnt_where_the_server_tells_it),
        cmocka_unit_test(a_prompt_that_is_too_long_comes_back_with_its_sizes),
        cmocka_unit_test(a_shared_start_is_cached_only_where_reads_repay_the_write),
        cmocka_unit_test(a_refused_cache_mark_is_given_up),
    };
    setenv("XDG_CONFIG_HOME", scratch_path("").text, 1);
    mkdir(scratch_path("fdj").text, 0700);
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
