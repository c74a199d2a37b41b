/* What the client makes of the errors that providers document. */
#include "../../src/model/fault.h"
#include "support/chat_run.h"

#include "fdj/base/memory.h"

#include <cJSON.h>

static struct model_server server;

static size_t sent(const char *text)
{
    return model_server_count(&server, text);
}

TEST(a_full_shared_cache_is_waited_out_and_is_no_long_prompt)
{
    model_server_script(&server, "{'rules': [{'after': 1, 'times': 3, " CROWDED_RULE
                                 ", 'headers': {'Retry-After': '0.001'}}]}");
    struct run run = run_start(&server, "", "m");
    assert_answered(&run, 8);
    assert_int_equal(run.customer->spent.calls, 8);
    assert_contains(buffer_text(&run.customer->notices), "sending fewer");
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
        struct run run = run_start(&server, "concurrency = 1", "m");
        assert_false(run_ask(&run, 4));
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
        struct run run = run_start(&server, "concurrency = 1", "m");
        assert_ok(run_ask(&run, 2), &run.err);
        assert_int_equal(run.last.outcome, CHAT_REFUSED);
        assert_true(run.answered == 1 && sent("") == 2);
        customer_free(run.customer);
    }
}

TEST(a_reply_that_the_server_broke_off_is_asked_for_again)
{
    model_server_script(&server, "{'rules': [{'times': 1, 'body': {'choices': [{'finish_reason': 'abort', "
                                 "'message': {'content': 'A1 B1'}}]}}]}");
    struct run run = run_start(&server, "", "m");
    assert_answered(&run, 1);
    assert_int_equal(sent(""), 2);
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
        struct run run = run_start(&server, "", "m");
        assert_answered(&run, 1);
        assert_true(logged(&server, 1, "time") - logged(&server, 0, "time") >= cases[i].least_wait);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_shared_cache_is_waited_out_and_is_no_long_prompt),
        cmocka_unit_test(faults_that_need_the_user_stop_at_once_with_the_remedy),
        cmocka_unit_test(a_text_that_is_turned_down_is_refused_and_the_others_go_on),
        cmocka_unit_test(a_reply_that_the_server_broke_off_is_asked_for_again),
        cmocka_unit_test(limits_that_pass_are_waited_out),
        cmocka_unit_test(a_wait_that_is_stated_in_the_body_is_read),
    };
    use_scratch_config();
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
