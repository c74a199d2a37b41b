/* `fdj doctor` against the scripted server. */
#include "support/model_server.h"
#include "support/shell.h"

#include "fdj/base/memory.h"

#define SOUND "'same': 'Paris', 'key': 'right-Key4Tests', 'models': ['gpt-4o-mini', 'words']"
#define DOCTOR "fdj doctor --base-url %s --model gpt-4o-mini --embedding-model words"

static struct model_server server;
static struct shell shell;

static size_t count_said(const char *text)
{
    return occurrences(buffer_text(&shell.out), text);
}

TEST(with_no_model_the_three_ways_to_start_are_given)
{
    static const char *const ways[] = {"export OPENAI_API_KEY", "ollama pull", "--judge me"};
    write_listings(3, 1);
    shell_run(&shell, 1, "fdj doctor");
    for (size_t i = 0; i < COUNT_OF(ways); i++)
        assert_contains(buffer_text(&shell.out), ways[i]);
    shell_run(&shell, 2, "fdj join left.csv right.csv --on 'One item.' --session unused.fdj");
    for (size_t i = 0; i < COUNT_OF(ways); i++)
        assert_contains(buffer_text(&shell.err), ways[i]);
    shell_run(&shell, 1, "test -e unused.fdj");
}

TEST(a_sound_set_up_passes_and_is_described)
{
    model_server_script(&server, "{" SOUND "}");
    shell_run(&shell, 0, "export FDJ_API_KEY=right-Key4Tests; " DOCTOR, server.url);
    assert_int_equal(count_said("  ok "), 3);
    assert_int_equal(count_said("(this machine), key from FDJ_API_KEY"), 3);
    assert_int_equal(count_said("$0.15 in and $0.60 out"), 2);
    assert_int_equal(count_said("unknown, so only --max-calls binds"), 1);
    assert_int_equal(count_said("an unknown sum on 7 calls"), 1);
    assert_int_equal(model_server_count(&server, ""), 7);
}

TEST(the_trial_of_lineups_is_reported_as_it_went)
{
    static const char *const cases[][2] = {
        {"{'contains': 'kettle', 'reply': 'A1 B6, A2 B5, A3 B4, A4 B1'}, {'contains': 'Hovik', 'reply': "
         "'A1 B5, A2 B1, A3 B3, A4 B6'}, {'contains': 'mouse', 'reply': 'A1 B1, A2 B2, A3 B3, A5 B4'}",
         "noticed 11 of 12 matches and picked 1 of 96 other pairs, in 3 lineups of 6 by 6; a sweep tries"},
        {"{'contains': 'Pairs:', 'reply': 'none'}", "noticed 0 of 12 matches and picked 0 of 96"},
        {"{'contains': 'Pairs:', 'reply': 'no'}",
         "3 had no readable reply; expect a sweep to ask about single"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{" SOUND ", 'rules': [%s]}", cases[i][0]);
        shell_run(&shell, 0, "export FDJ_API_KEY=right-Key4Tests; " DOCTOR, server.url);
        assert_contains(buffer_text(&shell.out), cases[i][1]);
    }
}

TEST(each_problem_comes_with_its_remedy)
{
    static const struct {
        const char *key, *rule, *remedy;
        size_t problems;
    } cases[] = {
        {"", "", "put it in FDJ_API_KEY", 3},
        {"wrong-Key4Tests", "", "refused the key in FDJ_API_KEY", 3},
        {"right-Key4Tests", "{'status': 402}", "add credit", 3},
        {"right-Key4Tests", "{'contains': '/embeddings', 'status': 404}", "check --embedding-model", 1},
        {"right-Key4Tests", "{'contains': '<left>', 'reply': 'yes'}", "gets an easy question wrong", 1},
        {"right-Key4Tests", "{'contains': '<left>', 'reply': 'Hm.'}", "says neither yes nor no", 1},
        {"right-Key4Tests", "{'contains': 'JSON', 'reply': 'Lima'}", "--proposer builtin", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model_server_script(&server, "{" SOUND ", 'rules': [%s]}", cases[i].rule);
        shell_run(&shell, 1, "export FDJ_API_KEY=%s; " DOCTOR, cases[i].key, server.url);
        assert_contains(buffer_text(&shell.out), cases[i].remedy);
        assert_int_equal(count_said("PROBLEM"), cases[i].problems);
        assert_int_equal(count_said("Key4Tests"), 0);
    }
}

TEST(one_gateway_may_chat_as_anthropic_and_embed_as_openai)
{
    model_server_script(&server, "{'same': 'Paris'}");
    shell_run(&shell, 0,
              "export XDG_CONFIG_HOME=\"$PWD/gateway\" ANTHROPIC_BASE_URL=%s; mkdir -p gateway/fdj && "
              "echo 'embedding-base-url = %s' >gateway/fdj/models.conf && fdj doctor --embedding-model words",
              server.origin, server.url);
    assert_int_equal(model_server_count(&server, "/v1/messages"), 6);
    assert_int_equal(model_server_count(&server, "/v1/embeddings"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_no_model_the_three_ways_to_start_are_given),
        cmocka_unit_test(a_sound_set_up_passes_and_is_described),
        cmocka_unit_test(the_trial_of_lineups_is_reported_as_it_went),
        cmocka_unit_test(each_problem_comes_with_its_remedy),
        cmocka_unit_test(one_gateway_may_chat_as_anthropic_and_embed_as_openai),
    };
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    shell_dispose(&shell);
    return failures;
}
