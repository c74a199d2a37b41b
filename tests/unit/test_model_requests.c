/* What the client sends to each provider: its dialect, options, cache marks and headers. */
#include "support/chat_run.h"

#include "fdj/base/memory.h"

#include <string.h>

static struct model_server server;

static size_t sent(const char *text)
{
    return model_server_count(&server, text);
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
        struct run run = run_start(&server, cases[i].config, cases[i].model);
        assert_answered(&run, 1);
        run.filler_bytes = run.shape.shared_bytes = cases[i].bytes;
        run.shape.shared_by = cases[i].shared_by;
        assert_answered(&run, 4);
        assert_int_equal(sent(cases[i].mark ? cases[i].mark : "cache"), cases[i].mark ? 4 : 0);
        /* The others waited until the first had written the cache. */
        if (cases[i].mark)
            assert_int_equal(logged(&server, 2, "in_flight"), 1);
        customer_free(run.customer);
    }
}

TEST(a_refused_cache_mark_is_given_up)
{
    model_server_script(&server, "{'rules': [{'contains': 'prompt_cache', 'status': 400, 'message': "
                                 "'Unrecognized request argument supplied: prompt_cache_options'}]}");
    struct run run = run_start(&server, "provider = azure", "m");
    run.filler_bytes = run.shape.shared_bytes = 6000;
    run.shape.shared_by = 3;
    assert_answered(&run, 3);
    assert_int_equal(sent("prompt_cache"), 1);
    customer_free(run.customer);
}

TEST(ollama_is_spoken_to_in_the_dialect_of_its_address)
{
    static const char *const cases[][3] = {{"", "\"/api/chat\"", "\"/api/embed\""},
                                           {"/api/chat", "\"/api/chat\"", "\"/api/embed\""},
                                           {"/v1/", "\"/v1/chat/completions\"", "\"/v1/embeddings\""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{}");
        struct run run = run_start_at(&server, cases[i][0], "provider = ollama\nembedding-model = e", "m");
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

TEST(a_model_that_thinks_unasked_is_stopped_through_its_template)
{
    for (size_t refusals = 0; refusals <= 1; refusals++) {
        model_server_script(
            &server, "{'rules': [{'contains': 'enable_thinking', %s}, {'reply': '<think>Hm.</think> no'}]}",
            refusals ? "'status': 400" : "'reply': 'no'");
        struct run run = run_start(&server, "concurrency = 1", "m");
        assert_answered(&run, 4);
        assert_int_equal(sent("\"chat_template_kwargs\": {\"enable_thinking\": false}"), refusals ? 1 : 3);
        assert_int_equal(sent("\"none\""), 4 + refusals);
        customer_free(run.customer);
    }
}

TEST(openrouter_is_told_neither_to_cut_prompts_nor_to_cache_them)
{
    model_server_script(&server, "{}");
    struct run run = run_start(&server, "provider = openrouter", "openai/gpt-6-luna");
    assert_answered(&run, 1);
    assert_int_equal(sent("\"plugins\": [{\"id\": \"context-compression\", \"enabled\": false}]"), 1);
    assert_int_equal(sent("\"prompt_cache_options\": {\"mode\": \"explicit\"}"), 1);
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
        struct run run = run_start(&server, "concurrency = 1", "m");
        run.shape.schema = "{\"type\":\"object\"}";
        assert_ok(run_ask(&run, 2), &run.err);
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
    struct run run = run_start(&server, "", "m");
    assert_answered(&run, 1);
    run.shape.schema = "{\"type\":\"object\"}";
    assert_answered(&run, 1);
    assert_true(sent("") == 4 && sent("\"none\"") == 4);
    customer_free(run.customer);
}

TEST(a_passing_failure_does_not_turn_thinking_on)
{
    model_server_script(&server, "{'rules': [{'after': 1, 'times': 1, 'status': 500, 'message': 'the "
                                 "reasoning parser failed', 'headers': {'Retry-After': '0.001'}}]}");
    struct run run = run_start(&server, "concurrency = 1", "m");
    assert_answered(&run, 3);
    assert_true(sent("") == 4 && sent("\"none\"") == 4);
    customer_free(run.customer);
}

TEST(the_workspace_goes_only_where_anthropics_key_goes)
{
    setenv("ANTHROPIC_WORKSPACE_ID", "wrkspc_1", 1);
    for (size_t at_home = 0; at_home <= 1; at_home++) {
        model_server_script(&server, "{}");
        if (at_home)
            setenv("ANTHROPIC_BASE_URL", server.origin, 1);
        struct run run = run_start(&server, "provider = anthropic", "m");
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
    struct run run = run_start(&server, config, "m");
    assert_false(run_ask(&run, 1));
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
        cmocka_unit_test(a_shared_start_is_cached_only_where_reads_repay_the_write),
        cmocka_unit_test(a_refused_cache_mark_is_given_up),
        cmocka_unit_test(ollama_is_spoken_to_in_the_dialect_of_its_address),
        cmocka_unit_test(a_model_that_thinks_unasked_is_stopped_through_its_template),
        cmocka_unit_test(openrouter_is_told_neither_to_cut_prompts_nor_to_cache_them),
        cmocka_unit_test(a_refusal_that_names_nothing_costs_only_the_refused_option),
        cmocka_unit_test(a_schema_may_still_be_refused_after_requests_without_one),
        cmocka_unit_test(a_passing_failure_does_not_turn_thinking_on),
        cmocka_unit_test(the_workspace_goes_only_where_anthropics_key_goes),
        cmocka_unit_test(extra_headers_go_only_to_their_server_and_their_secrets_are_never_shown),
    };
    use_scratch_config();
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
