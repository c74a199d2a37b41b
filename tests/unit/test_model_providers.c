/* What the client sends to each provider, and what it makes of the replies that providers document. */
#include "../../src/model/fault.h"
#include "support/customer.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"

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
    size_t answered, stop_at;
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
    (void)index, (void)attempt;
    struct run *run = context;
    run->answered += reply->outcome == CHAT_ANSWERED;
    run->last = (struct chat_reply){.outcome = reply->outcome, .overflow = reply->overflow};
    if (!run->stop_at || run->answered < run->stop_at)
        return CHAT_DONE;
    error_set(err, ERROR_STOPPED, "enough");
    return CHAT_FAIL;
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
        {"context-window = 1000", "'/v1/models': {'data': [{'id': 'm', 'max_model_len': 4096}]}", 1000},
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
         "available context size (4096 tokens), try increasing it', 'type': 'exceed_context_size_error', "
         "'n_prompt_tokens': 5000, 'n_ctx': 4096}}",
         5000, 4096},
        {"'status': 500, 'body': {'error': {'code': 500, 'message': 'no room', 'type': "
         "'exceed_context_size_error', 'n_prompt_tokens': 5000, 'n_ctx': 4096}}",
         5000, 4096},
        {"'status': 400, 'message': 'The maximum context length is 4096 tokens. However, you requested 5128 "
         "tokens (5000 in the messages, 128 in the completion).'",
         5000, 4096},
        {"'status': 400, 'code': 'context_length_exceeded', 'message': 'Input tokens exceed the configured "
         "limit of 272000 tokens. Your messages resulted in 300000 tokens.'",
         300000, 272000},
        {"'status': 400, 'message': 'prompt is too long: 210000 tokens > 200000 maximum'", 210000, 200000},
        {"'status': 400, 'message': 'The input token count (1200000) exceeds the maximum number of tokens "
         "allowed (1048576).'",
         1200000, 1048576},
        {"'status': 429, 'message': 'Request too large for m on tokens per min (TPM): Limit 30000, Requested "
         "45000.'",
         45000, 30000},
        {"'status': 400, 'message': 'input length and `max_tokens` exceed context limit: 178959 + 64000 > "
         "200000, decrease input length or `max_tokens` and try again'",
         178959, 200000},
        {"'status': 400, 'message': 'The decoder prompt (length 5951) is longer than the maximum model "
         "length of 4096.'",
         5951, 4096},
        {"'status': 400, 'body': {'error': {'code': 400, 'message': 'Provider returned error', 'metadata': "
         "{'error_type': 'context_length_exceeded'}}}",
         0, 0},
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

#define CROWDED                                                                                              \
    "'status': 500, 'body': {'error': {'code': 500, 'message': 'Context size has been exceeded.', 'type': "  \
    "'server_error'}}"

TEST(a_full_shared_cache_is_waited_out_and_is_no_long_prompt)
{
    model_server_script(&server, "{'rules': [{'after': 1, 'times': 3, " CROWDED
                                 ", 'headers': {'Retry-After': '0.001'}}]}");
    struct run run = start("", "m");
    assert_answered(&run, 8);
    assert_int_equal(run.customer->spent.calls, 8);
    assert_contains(buffer_text(&run.customer->notices), "sending fewer");
    customer_free(run.customer);
}

#define OLLAMA_MODEL                                                                                         \
    "'about': {'/api/show': {'model_info': {'general.architecture': 'llama', 'llama.context_length': "       \
    "12000}}}"
#define OLLAMA_OVERFLOW                                                                                      \
    "'status': 400, 'body': {'error': 'the prompt is longer than the context length currently available to " \
    "the model; shorten the prompt, adjust the context length in settings, or use a model with a longer "    \
    "context length'}"

TEST(ollama_is_spoken_to_in_the_dialect_of_its_address)
{
    static const char *const cases[][3] = {{"", "\"/api/chat\"", "\"/api/embed\""},
                                           {"/api/chat", "\"/api/chat\"", "\"/api/embed\""},
                                           {"/v1/", "\"/v1/chat/completions\"", "\"/v1/embeddings\""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{}");
        struct run run = start_at(cases[i][0], "provider = ollama\nembedding-model = e", "m");
        run.shape.schema = "{\"type\":\"object\"}";
        assert_answered(&run, 1);
        struct embeddings embeddings;
        assert_ok(model_embed(run.customer->client, (const char *[]){"a", "a a"}, 2, &embeddings, &run.err),
                  &run.err);
        assert_int_equal(embeddings.dimensions, 64);
        for (size_t j = 0; j < 64; j++)
            assert_true(embeddings.values[64 + j] == 2 * embeddings.values[j]);
        assert_true(sent(cases[i][1]) == 1 && sent(cases[i][2]) == 1);
        bool native = strstr(cases[i][1], "/api/");
        assert_int_equal(sent("\"stream\": false, \"truncate\": false, \"shift\": false"), native);
        assert_int_equal(sent("\"think\": false, \"format\": {\"type\": \"object\"}"), native);
        assert_int_equal(sent("\"truncate\": false"), 2 * native);
        assert_null(strstr(buffer_text(&run.customer->notices), "estimated"));
        free(embeddings.values);
        customer_free(run.customer);
    }
}

TEST(ollama_loads_a_larger_window_before_a_prompt_counts_as_too_long)
{
    model_server_script(&server, "{" OLLAMA_MODEL ", 'rules': [{'contains': ':4096', " OLLAMA_OVERFLOW "}]}");
    struct run run = start_at("", "provider = ollama", "m");
    assert_int_equal(model_window(run.customer->client, ROLE_JUDGE), 12000);
    assert_answered(&run, 3);
    assert_int_equal(sent("\"num_ctx\": 8192"), 3);

    model_server_script(&server, "{'rules': [{" OLLAMA_OVERFLOW "}]}");
    assert_ok(ask(&run, 1), &run.err);
    assert_int_equal(run.last.outcome, CHAT_TOO_LONG);
    assert_true(sent("") == 2 && sent("\"num_ctx\": 12000") == 1);
    customer_free(run.customer);
}

TEST(a_prompt_of_figures_that_was_cut_silently_is_too_long)
{
    static const struct {
        const char *config;
        unsigned counted;
        enum chat_outcome outcome;
    } cases[] = {
        {"", 2050, CHAT_TOO_LONG}, {"", 4096, CHAT_TOO_LONG}, {"provider = ollama", 1502, CHAT_TOO_LONG},
        {"", 3750, CHAT_ANSWERED}, {"", 8192, CHAT_ANSWERED},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server,
                            "{'about': {'/api/ps': {'models': [{'name': 'm', 'context_length': 3000}]}}, "
                            "'rules': [{'usage': [%u, 1]}]}",
                            cases[i].counted);
        struct run run = start(cases[i].config, "m");
        run.filler_bytes = 15000;
        assert_ok(ask(&run, 1), &run.err);
        assert_int_equal(run.last.outcome, cases[i].outcome);
        customer_free(run.customer);
    }
}

TEST(ollama_is_known_by_its_replies_and_a_full_window_means_a_cut)
{
    static const struct {
        size_t bytes;
        unsigned counted;
        enum chat_outcome outcome;
    } cases[] = {{3600, 3000, CHAT_TOO_LONG}, {3600, 1502, CHAT_TOO_LONG}, {1500, 1502, CHAT_ANSWERED}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server,
                            "{'about': {'/api/ps': {'models': [{'name': 'm', 'context_length': 3000}]}}, "
                            "'rules': [{'body': {'system_fingerprint': 'fp_ollama', 'choices': [{'message': "
                            "{'content': 'no'}}], 'usage': {'prompt_tokens': %u}}}]}",
                            cases[i].counted);
        struct run run = start("", "m");
        run.filler_bytes = cases[i].bytes;
        assert_ok(ask(&run, 1), &run.err);
        assert_int_equal(run.last.outcome, cases[i].outcome);
        customer_free(run.customer);
    }
}

TEST(a_model_that_thinks_unasked_is_stopped_through_its_template)
{
    for (size_t refusals = 0; refusals <= 1; refusals++) {
        model_server_script(
            &server, "{'rules': [{'contains': 'enable_thinking', %s}, {'reply': '<think>Hm.</think> no'}]}",
            refusals ? "'status': 400" : "'reply': 'no'");
        struct run run = start("concurrency = 1", "m");
        assert_answered(&run, 4);
        assert_int_equal(sent("\"chat_template_kwargs\": {\"enable_thinking\": false}"), refusals ? 1 : 3);
        assert_int_equal(sent("\"none\""), 4 + refusals);
        customer_free(run.customer);
    }
}

TEST(openrouter_is_told_neither_to_cut_prompts_nor_to_cache_them)
{
    model_server_script(&server, "{}");
    struct run run = start("provider = openrouter", "openai/gpt-6-luna");
    assert_answered(&run, 1);
    assert_int_equal(sent("\"plugins\": [{\"id\": \"context-compression\", \"enabled\": false}]"), 1);
    assert_int_equal(sent("\"prompt_cache_options\": {\"mode\": \"explicit\"}"), 1);
    customer_free(run.customer);
}

/* Every reply is a no, with these members besides. */
static void reply_with(const char *members)
{
    model_server_script(
        &server, "{'rules': [{'body': {'choices': [{'message': {'content': 'no'}}], 'content': 'no', %s}}]}",
        members);
}

TEST(a_reply_costs_what_was_charged_or_else_its_listed_price)
{
    static const struct {
        const char *config, *model, *members;
        double usd;
    } cases[] = {
        {"", "m", "'usage': {'prompt_tokens': 194, 'completion_tokens': 2, 'cost': 1.0}", 1},
        {"", "gpt-6-luna", "'usage': {'prompt_tokens': 194, 'completion_tokens': 2, 'cost': 0}", 0},
        {"", "m", "'usage': {'cost': 0.95, 'cost_details': {'upstream_inference_cost': 19}}", 19.95},
        {"", "m", "'usage': {'cost': 2, 'is_byok': false, 'cost_details': {'upstream_inference_cost': 2}}",
         2},
        {"", "anthropic/claude-haiku-5.5",
         "'usage': {'prompt_tokens': 1000, 'completion_tokens': 0, 'cost': -1}", 0.0001},
        {"provider = anthropic", "claude-haiku-5-5", "'usage': {'input_tokens': 120000, 'output_tokens': 0}",
         0.06},
        {"provider = anthropic", "claude-haiku-5-5", "'usage': {'input_tokens': 100000, 'output_tokens': 0}",
         0.01},
        {"provider = anthropic", "claude-haiku-5-5",
         "'usage': {'input_tokens': 0, 'cache_read_input_tokens': 100000, 'output_tokens': 0}", 0.001},
        {"", "gpt-6-luna", "'usage': {'prompt_tokens': 272000, 'completion_tokens': 1000}", 0.0277},
        {"", "gpt-6-luna", "'usage': {'prompt_tokens': 300000, 'completion_tokens': 1000}", 0.06075},
        {"service-tier = flex", "gpt-6-luna",
         "'service_tier': 'flex', 'usage': {'prompt_tokens': 100000, 'completion_tokens': 0}", 0.005},
        {"service-tier = flex", "gpt-6-luna",
         "'service_tier': 'default', 'usage': {'prompt_tokens': 100000, 'completion_tokens': 0}", 0.01},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        reply_with(cases[i].members);
        struct run run = start(cases[i].config, cases[i].model);
        assert_answered(&run, 1);
        assert_true(fabs(run.customer->spent.usd - cases[i].usd) < 1e-12);
        assert_int_equal(run.customer->spent.unpriced_calls, 0);
        assert_int_equal(sent("\"service_tier\": \"flex\""), strstr(cases[i].config, "flex") != NULL);
        customer_free(run.customer);
    }
}

TEST(the_worst_case_of_a_long_prompt_is_at_the_higher_price)
{
    model_server_script(&server, "{}");
    struct run run = start("provider = anthropic", "claude-haiku-5-5");
    run.filler_bytes = 120000;
    run.customer->caps.usd = 0.05;
    assert_false(ask(&run, 1));
    assert_int_equal(sent(""), 0);
    customer_free(run.customer);
}

/* As when a run is resumed: only the owner's memory carries over. */
static void renew_client(struct run *run)
{
    struct model_owner owner = *model_client_owner(run->customer->client);
    model_client_free(run->customer->client);
    run->customer->client = model_client_new(run->customer->settings, &owner);
}

TEST(the_cap_binds_on_reported_charges_also_after_a_resume)
{
    static const char *const models[] = {"unlisted", "gpt-6-luna"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        reply_with("'usage': {'prompt_tokens': 10, 'completion_tokens': 2, 'cost': 0.01}");
        struct run run = start("", models[i]);
        run.customer->caps.usd = 0.5;
        assert_false(ask(&run, 100));
        assert_contains(run.err.message, "raise --max-cost");
        assert_true(run.customer->spent.usd > 0.4 && run.customer->spent.usd <= 0.5);
        renew_client(&run);
        assert_false(ask(&run, 100));
        assert_int_equal(run.err.kind, ERROR_STOPPED);
        assert_int_equal(sent(""), run.answered);
        assert_true(fabs(run.customer->spent.usd - 0.01 * (double)run.answered) < 1e-9);
        assert_true(run.customer->spent.usd <= 0.5);
        assert_null(strstr(buffer_text(&run.customer->notices), "unknown"));
        customer_free(run.customer);
    }
}

TEST(a_charge_above_the_cap_is_paid_only_once)
{
    reply_with("'usage': {'prompt_tokens': 194, 'completion_tokens': 2, 'cost': 1.0}");
    struct run run = start("", "unlisted");
    run.customer->caps.usd = 0.5;
    for (int i = 0; i < 2; i++) {
        assert_false(ask(&run, 16));
        assert_int_equal(sent(""), 1);
        renew_client(&run);
    }
    customer_free(run.customer);
}

/* The scripted server stands in as the proxy for a name that does not exist. */
TEST(a_remote_server_with_no_price_needs_another_cap)
{
    static const struct {
        const char *config;
        struct caps caps;
        size_t requests;
    } cases[] = {
        {"", {5, UINT64_MAX}, 1},
        {"provider = azure\nbase-url = http://model.invalid", {5, UINT64_MAX}, 0},
        {"", {5, 100}, 8},
        {"", {INFINITY, UINT64_MAX}, 8},
    };
    setenv("http_proxy", server.origin, 1);
    unsetenv("no_proxy");
    unsetenv("NO_PROXY");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{}");
        scratch_file("fdj/" MODEL_CONFIG_FILE, cases[i].config);
        struct run run = {
            .customer = customer_new(&server,
                                     (struct model_flags){.base_url = "http://model.invalid", .model = "m"})};
        run.customer->caps = cases[i].caps;
        if (!ask(&run, 8)) {
            assert_int_equal(run.err.kind, ERROR_STOPPED);
            assert_contains(run.err.message,
                            "prices.conf in fdj's config folder, or give --max-calls N or --max-cost none");
        }
        assert_true(sent("") == cases[i].requests && run.answered == cases[i].requests);
        customer_free(run.customer);
    }
    unsetenv("http_proxy");
}

/* Each is a rule without its turn. The script has them wait only a moment. */
static const char *const passing_faults[] = {
    (CROWDED),
    "'status': 429",
    "'status': 529",
    "'status': 402, 'body': {'error': {'metadata': {'limit_source': 'openrouter_in_flight_budget'}}}",
    "'status': 502",
    "'body': {'error': {'code': 503}}",
};

static void script_random_faults(struct random *random)
{
    struct buffer rules = {0};
    for (size_t i = 0; i < COUNT_OF(passing_faults); i++)
        buffer_printf(
            &rules, "{'after': %u, 'every': %u, 'times': 2, 'headers': {'Retry-After': '0.001'}, %s},",
            (unsigned)random_below(random, 10), 1 + (unsigned)random_below(random, 5), passing_faults[i]);
    model_server_script(&server,
                        "{'rules': [%s {'body': {'choices': [{'message': {'content': 'no'}}], 'usage': "
                        "{'prompt_tokens': 10, 'completion_tokens': 2, 'cost': 0.0078125}}}]}",
                        rules.data);
    buffer_dispose(&rules);
}

TEST(under_any_mix_of_passing_faults_each_answer_is_paid_once_and_within_the_cap)
{
    enum {
        ITEMS = 20
    };
    for (uint64_t seed = 0; seed < 5; seed++) {
        struct random random = random_stream(seed, "faults", 0);
        script_random_faults(&random);
        struct run run = start("", "unlisted");
        run.customer->caps.usd = 0.01;
        while (!ask(&run, ITEMS - run.answered)) {
            assert_int_equal(run.err.kind, ERROR_STOPPED);
            assert_true(run.customer->spent.usd <= run.customer->caps.usd);
            run.customer->caps.usd += 0.1 * random_unit(&random);
            renew_client(&run);
        }
        assert_int_equal(run.answered, ITEMS);
        assert_true(run.customer->spent.usd == ITEMS * 0.0078125);
        assert_true(run.customer->spent.usd <= run.customer->caps.usd);
        customer_free(run.customer);
    }
}

TEST(replies_on_their_way_are_billed_when_the_taker_stops_the_batch)
{
    model_server_script(&server, "{}");
    struct run run = start("", "gpt-6-luna");
    run.stop_at = 2;
    assert_false(ask(&run, 100));
    assert_string_equal(run.err.message, "enough");
    assert_in_range(run.answered, 3, 17);
    assert_true(run.customer->spent.calls == run.answered && sent("") == run.answered);
    customer_free(run.customer);
}

#define UNNAMED                                                                                              \
    "'status': 400, 'body': [{'error': {'code': 400, 'message': 'Request contains an invalid argument.', "   \
    "'status': 'INVALID_ARGUMENT'}}]"

TEST(a_refusal_that_names_nothing_costs_only_the_refused_option)
{
    static const struct {
        const char *refused;
        const char *kept[3];
    } cases[] = {
        {"'contains': 'none'", {"\"minimal\"", "temperature", "json_schema"}},
        {"'contains': 'effort', 'lacks': 'low'", {"\"low\"", "temperature", "json_schema"}},
        {"'contains': 'temperature'", {"\"none\"", "\"none\"", "json_schema"}},
        {"'contains': 'json_schema'", {"\"none\"", "temperature", "json_object"}},
        {"'contains': 'response_format'", {"\"none\"", "temperature", "JSON Schema"}},
        {"'contains': 'item 0'", {"\"none\"", "temperature", "json_schema"}},
        {"'contains': 'effort', " UNNAMED "}, {'contains': 'temperature'", {"JSON Schema", "", ""}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{'rules': [{%s, " UNNAMED "}]}", cases[i].refused);
        struct run run = start("concurrency = 1", "m");
        run.shape.schema = "{\"type\":\"object\"}";
        assert_ok(ask(&run, 2), &run.err);
        assert_int_equal(run.last.outcome, CHAT_ANSWERED);
        model_server_script(&server, "{}");
        assert_answered(&run, 1);
        for (size_t j = 0; j < COUNT_OF(cases[i].kept); j++)
            assert_int_equal(sent(cases[i].kept[j]), 1);
        customer_free(run.customer);
    }
}

TEST(a_schema_may_still_be_refused_after_requests_without_one)
{
    model_server_script(&server, "{'rules': [{'contains': 'response_format', " UNNAMED "}]}");
    struct run run = start("", "m");
    assert_answered(&run, 1);
    run.shape.schema = "{\"type\":\"object\"}";
    assert_answered(&run, 1);
    assert_true(sent("") == 4 && sent("\"none\"") == 4);
    customer_free(run.customer);
}

TEST(faults_that_need_the_user_stop_at_once_with_the_remedy)
{
    static const char *const cases[][2] = {
        {"'status': 400, 'body': {'type': 'error', 'error': {'type': 'invalid_request_error', 'message': "
         "'anthropic-workspace-id is required when authenticating with an identity-linked API key; send the "
         "id of the workspace this request acts in.'}}",
         "ANTHROPIC_WORKSPACE_ID"},
        {"'status': 402, 'body': {'error': {'code': 402, 'message': 'No.', 'metadata': {'limit_source': "
         "'openrouter_credits'}}}",
         "used up"},
        {"'status': 402, 'body': {'error': {'code': 402, 'message': 'No.', 'metadata': {'limit_source': "
         "'openrouter_key_limit'}}}",
         "used up"},
        {"'status': 403, 'message': 'Budget limit exceeded (monthly limit). Contact your org admin.'",
         "used up"},
        {"'status': 429, 'body': {'error': {'message': 'Rate limit reached for gpt-4o-mini in organization "
         "org-x on requests per day (RPD): Limit 10000, Used 10000, Requested 1. Please try again in "
         "8.64s.', 'type': 'requests', 'code': 'rate_limit_exceeded'}}",
         "when it is renewed"},
        {"'status': 429, 'message': 'Rate limit reached on tokens per day (TPD): Limit 9'", "used up"},
        {"'status': 429, 'headers': {'x-ratelimit-remaining-tokens': '0', 'x-ratelimit-reset-tokens': "
         "'1h6m0s'}",
         "stays rate-limited"},
        {"'status': 429, 'code': 'billing_not_active', 'message': 'Your account is not active, please check "
         "your billing details on our website.'",
         "used up"},
        {"'status': 429, 'message': 'Your project has exceeded its monthly spending cap.'", "used up"},
        {"'status': 429, 'message': 'Your prepayment credits are depleted.'", "used up"},
        {"'status': 400, 'message': 'API key expired. Please renew the API key.'", "a key"},
        {"'status': 403, 'body': {'error': {'message': 'No.', 'metadata': {'error_type': "
         "'permission_denied'}}}",
         "a key"},
        {"'status': 400, 'message': 'Invalid service_tier argument'", "take service-tier out"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{'rules': [{%s}]}", cases[i][0]);
        struct run run = start("concurrency = 1", "m");
        assert_false(ask(&run, 4));
        assert_contains(run.err.message, cases[i][1]);
        assert_int_equal(sent(""), 1);
        customer_free(run.customer);
    }
}

TEST(a_text_that_is_turned_down_is_refused_and_the_others_go_on)
{
    static const char *const rules[] = {
        "'status': 403, 'body': {'error': {'code': 403, 'message': 'Request blocked: prompt injection "
        "patterns detected', 'metadata': {'patterns': ['ignore all previous instructions']}}}",
        "'status': 403, 'body': {'error': {'code': 403, 'message': 'No.', 'metadata': {'error_type': "
        "'refusal'}}}",
        "'body': {'error': {'code': 403, 'message': 'No.', 'metadata': {'error_type': "
        "'content_policy_violation'}}}",
        "'body': {'choices': [{'finish_reason': 'content_filter: PROHIBITED_CONTENT', 'message': {'content': "
        "'No'}}]}",
    };
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        model_server_script(&server, "{'rules': [{'contains': 'item 1', %s}]}", rules[i]);
        struct run run = start("concurrency = 1", "m");
        assert_ok(ask(&run, 2), &run.err);
        assert_int_equal(run.last.outcome, CHAT_REFUSED);
        assert_true(run.answered == 1 && sent("") == 2);
        customer_free(run.customer);
    }
}

TEST(a_reply_that_the_server_broke_off_is_asked_for_again)
{
    model_server_script(&server, "{'rules': [{'times': 1, 'body': {'choices': [{'finish_reason': 'abort', "
                                 "'message': {'content': 'A1 B1'}}]}}]}");
    struct run run = start("", "m");
    assert_answered(&run, 1);
    assert_int_equal(sent(""), 2);
    customer_free(run.customer);
}

TEST(a_passing_failure_does_not_turn_thinking_on)
{
    model_server_script(&server, "{'rules': [{'after': 1, 'times': 1, 'status': 500, 'message': 'the "
                                 "reasoning parser failed', 'headers': {'Retry-After': '0.001'}}]}");
    struct run run = start("concurrency = 1", "m");
    assert_answered(&run, 3);
    assert_true(sent("") == 4 && sent("\"none\"") == 4);
    customer_free(run.customer);
}

TEST(limits_that_pass_are_waited_out)
{
    static const struct {
        const char *rule;
        double least_wait;
    } cases[] = {
        {"'status': 402, 'headers': {'Retry-After': '0.05'}, 'body': {'error': {'code': 402, 'message': "
         "'This request would exceed your available credits given your current in-flight requests. Retry "
         "after in-flight requests settle, or add credits.', 'metadata': {'reason': "
         "'in_flight_budget_exhausted', 'limit_source': 'openrouter_in_flight_budget'}}}",
         0.05},
        {"'status': 429, 'headers': {'x-ratelimit-remaining-requests': '0', 'x-ratelimit-reset-requests': "
         "'300ms', 'x-ratelimit-remaining-tokens': '7', 'x-ratelimit-reset-tokens': '1h'}",
         0.3},
        {"'status': 429, 'message': 'Resource Unavailable'", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{'rules': [{'times': 1, %s}]}", cases[i].rule);
        struct run run = start("", "m");
        assert_answered(&run, 1);
        assert_true(logged(1, "time") - logged(0, "time") >= cases[i].least_wait);
        customer_free(run.customer);
    }
}

TEST(a_wait_that_is_stated_in_the_body_is_read)
{
    static const struct {
        const char *body;
        double wait;
    } cases[] = {
        {"[{\"error\":{\"code\":429,\"status\":\"RESOURCE_EXHAUSTED\",\"details\":[{\"@type\":\"type."
         "googleapis.com/google.rpc.RetryInfo\",\"retryDelay\":\"34s\"}]}}]",
         34},
        {"{\"error\":{\"message\":\"Rate limit reached (TPM). Please try again in 1m26.5s. Visit\"}}", 86.5},
        {"{\"error\":{\"message\":\"Please try again in 250ms.\"}}", 0.25},
        {"{\"error\":{\"message\":\"Please try again in 5 minutes.\"}}", 360},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cJSON *json = cJSON_Parse(cases[i].body);
        struct fault fault =
            fault_read(&(struct server){0},
                       &(struct http_reply){.status = 429, .allowance_back_in = duration_read("6m0s")}, json);
        assert_int_equal(fault.kind, FAULT_BUSY);
        assert_true(fault.wait == cases[i].wait);
        cJSON_Delete(json);
    }
}

TEST(the_workspace_goes_only_where_anthropics_key_goes)
{
    setenv("ANTHROPIC_WORKSPACE_ID", "wrkspc_1", 1);
    for (size_t at_home = 0; at_home <= 1; at_home++) {
        model_server_script(&server, "{}");
        if (at_home)
            setenv("ANTHROPIC_BASE_URL", server.origin, 1);
        struct run run = start("provider = anthropic", "m");
        assert_answered(&run, 1);
        assert_int_equal(sent("\"anthropic-workspace-id\": \"wrkspc_1\""), at_home);
        customer_free(run.customer);
    }
    unsetenv("ANTHROPIC_BASE_URL");
    unsetenv("ANTHROPIC_WORKSPACE_ID");
}

TEST(extra_headers_go_only_to_their_server_and_their_secrets_are_never_shown)
{
    setenv("GATE", "Gate4Token9Hidden", 1);
    char *config = xformat("header = X-Team: research\nheader = X-Gate: Token $GATE\nembedding-model = e\n"
                           "embedding-base-url = %s\nembedding-header = X-Vectors: 1",
                           server.url);
    model_server_script(
        &server, "{'rules': [{'contains': 'item', 'status': 401, 'message': 'bad Gate4Token9Hidden'}]}");
    struct run run = start(config, "m");
    assert_false(ask(&run, 1));
    assert_contains(run.err.message, "bad [key]");
    struct embeddings embeddings;
    assert_ok(model_embed(run.customer->client, (const char *[]){"a"}, 1, &embeddings, &run.err), &run.err);
    assert_int_equal(sent("{\"x-team\": \"research\", \"x-gate\": \"Token Gate4Token9Hidden\"}"), 1);
    assert_int_equal(sent("{\"x-vectors\": \"1\"}"), 1);
    customer_free(run.customer);

    model_server_script(&server, "{}");
    scratch_file("fdj/" MODEL_CONFIG_FILE, "base-url = http://model.invalid\nheader = X-Gate: $GATE");
    run = (struct run){.customer = customer_new(&server, (struct model_flags){0})};
    assert_answered(&run, 1);
    assert_int_equal(sent("x-gate"), 0);
    customer_free(run.customer);
    free(embeddings.values);
    free(config);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_is_learnt_where_the_server_tells_it),
        cmocka_unit_test(a_prompt_that_is_too_long_comes_back_with_its_sizes),
        cmocka_unit_test(a_shared_start_is_cached_only_where_reads_repay_the_write),
        cmocka_unit_test(a_refused_cache_mark_is_given_up),
        cmocka_unit_test(a_full_shared_cache_is_waited_out_and_is_no_long_prompt),
        cmocka_unit_test(ollama_is_spoken_to_in_the_dialect_of_its_address),
        cmocka_unit_test(ollama_loads_a_larger_window_before_a_prompt_counts_as_too_long),
        cmocka_unit_test(a_prompt_of_figures_that_was_cut_silently_is_too_long),
        cmocka_unit_test(ollama_is_known_by_its_replies_and_a_full_window_means_a_cut),
        cmocka_unit_test(a_model_that_thinks_unasked_is_stopped_through_its_template),
        cmocka_unit_test(openrouter_is_told_neither_to_cut_prompts_nor_to_cache_them),
        cmocka_unit_test(a_reply_costs_what_was_charged_or_else_its_listed_price),
        cmocka_unit_test(the_worst_case_of_a_long_prompt_is_at_the_higher_price),
        cmocka_unit_test(the_cap_binds_on_reported_charges_also_after_a_resume),
        cmocka_unit_test(a_charge_above_the_cap_is_paid_only_once),
        cmocka_unit_test(a_remote_server_with_no_price_needs_another_cap),
        cmocka_unit_test(under_any_mix_of_passing_faults_each_answer_is_paid_once_and_within_the_cap),
        cmocka_unit_test(replies_on_their_way_are_billed_when_the_taker_stops_the_batch),
        cmocka_unit_test(a_refusal_that_names_nothing_costs_only_the_refused_option),
        cmocka_unit_test(a_schema_may_still_be_refused_after_requests_without_one),
        cmocka_unit_test(faults_that_need_the_user_stop_at_once_with_the_remedy),
        cmocka_unit_test(a_text_that_is_turned_down_is_refused_and_the_others_go_on),
        cmocka_unit_test(a_reply_that_the_server_broke_off_is_asked_for_again),
        cmocka_unit_test(a_passing_failure_does_not_turn_thinking_on),
        cmocka_unit_test(limits_that_pass_are_waited_out),
        cmocka_unit_test(a_wait_that_is_stated_in_the_body_is_read),
        cmocka_unit_test(the_workspace_goes_only_where_anthropics_key_goes),
        cmocka_unit_test(extra_headers_go_only_to_their_server_and_their_secrets_are_never_shown),
    };
    setenv("XDG_CONFIG_HOME", scratch_path("").text, 1);
    mkdir(scratch_path("fdj").text, 0700);
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
