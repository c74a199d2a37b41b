/* How the client learns a model's window, and notices a prompt that overflows it. */
#include "support/chat_run.h"

#include "fdj/base/memory.h"

static struct model_server server;

static size_t sent(const char *text)
{
    return model_server_count(&server, text);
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
        struct run run = run_start(&server, cases[i].config, "m");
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
        struct run run = run_start(&server, "", "m");
        assert_ok(run_ask(&run, 1), &run.err);
        assert_int_equal(run.last.outcome, CHAT_TOO_LONG);
        assert_int_equal(run.last.overflow.prompt_tokens, cases[i].prompt);
        assert_int_equal(run.last.overflow.limit_tokens, cases[i].limit);
        customer_free(run.customer);
    }
}

#define OLLAMA_MODEL                                                                                         \
    "'about': {'/api/show': {'model_info': {'general.architecture': 'llama', 'llama.context_length': "       \
    "12000}}}"
#define OLLAMA_OVERFLOW                                                                                      \
    "'status': 400, 'body': {'error': 'the prompt is longer than the context length currently available to " \
    "the model; shorten the prompt, adjust the context length in settings, or use a model with a longer "    \
    "context length'}"

TEST(ollama_loads_a_larger_window_before_a_prompt_counts_as_too_long)
{
    model_server_script(&server, "{" OLLAMA_MODEL ", 'rules': [{'contains': ':4096', " OLLAMA_OVERFLOW "}]}");
    struct run run = run_start_at(&server, "", "provider = ollama", "m");
    assert_int_equal(model_window(run.customer->client, ROLE_JUDGE), 12000);
    assert_answered(&run, 3);
    assert_int_equal(sent("\"num_ctx\": 8192"), 3);

    model_server_script(&server, "{'rules': [{" OLLAMA_OVERFLOW "}]}");
    assert_ok(run_ask(&run, 1), &run.err);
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
        struct run run = run_start(&server, cases[i].config, "m");
        run.filler_bytes = 15000;
        assert_ok(run_ask(&run, 1), &run.err);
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
        struct run run = run_start(&server, "", "m");
        run.filler_bytes = cases[i].bytes;
        assert_ok(run_ask(&run, 1), &run.err);
        assert_int_equal(run.last.outcome, cases[i].outcome);
        customer_free(run.customer);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_is_learnt_where_the_server_tells_it),
        cmocka_unit_test(a_prompt_that_is_too_long_comes_back_with_its_sizes),
        cmocka_unit_test(ollama_loads_a_larger_window_before_a_prompt_counts_as_too_long),
        cmocka_unit_test(a_prompt_of_figures_that_was_cut_silently_is_too_long),
        cmocka_unit_test(ollama_is_known_by_its_replies_and_a_full_window_means_a_cut),
    };
    use_scratch_config();
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
