/* What replies cost, and that the caps bind. */
#include "support/chat_run.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"

#include <math.h>
#include <string.h>

static struct model_server server;

static size_t sent(const char *text)
{
    return model_server_count(&server, text);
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
        struct run run = run_start(&server, cases[i].config, cases[i].model);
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
    struct run run = run_start(&server, "provider = anthropic", "claude-haiku-5-5");
    run.filler_bytes = 120000;
    run.customer->caps.usd = 0.05;
    assert_false(run_ask(&run, 1));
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
        struct run run = run_start(&server, "", models[i]);
        run.customer->caps.usd = 0.5;
        assert_false(run_ask(&run, 100));
        assert_contains(run.err.message, "raise --max-cost");
        assert_true(run.customer->spent.usd > 0.4 && run.customer->spent.usd <= 0.5);
        renew_client(&run);
        assert_false(run_ask(&run, 100));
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
    struct run run = run_start(&server, "", "unlisted");
    run.customer->caps.usd = 0.5;
    for (int i = 0; i < 2; i++) {
        assert_false(run_ask(&run, 16));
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
        if (!run_ask(&run, 8)) {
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
    (CROWDED_RULE),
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
        struct run run = run_start(&server, "", "unlisted");
        run.customer->caps.usd = 0.01;
        while (!run_ask(&run, ITEMS - run.answered)) {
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
    struct run run = run_start(&server, "", "gpt-6-luna");
    run.stop_at = 2;
    assert_false(run_ask(&run, 100));
    assert_string_equal(run.err.message, "enough");
    assert_in_range(run.answered, 3, 17);
    assert_true(run.customer->spent.calls == run.answered && sent("") == run.answered);
    customer_free(run.customer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_costs_what_was_charged_or_else_its_listed_price),
        cmocka_unit_test(the_worst_case_of_a_long_prompt_is_at_the_higher_price),
        cmocka_unit_test(the_cap_binds_on_reported_charges_also_after_a_resume),
        cmocka_unit_test(a_charge_above_the_cap_is_paid_only_once),
        cmocka_unit_test(a_remote_server_with_no_price_needs_another_cap),
        cmocka_unit_test(under_any_mix_of_passing_faults_each_answer_is_paid_once_and_within_the_cap),
        cmocka_unit_test(replies_on_their_way_are_billed_when_the_taker_stops_the_batch),
    };
    use_scratch_config();
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
