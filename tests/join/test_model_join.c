/* `fdj join` against the scripted server, which judges, proposes, extracts and embeds. Whatever befalls a
 * run, it must end as the undisturbed run did that this program makes first. */
#include "support/model_server.h"
#include "support/proposer_rules.h"
#include "support/shell.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/pair.h"
#include "fdj/base/parallel.h"
#include "fdj/base/random.h"

#include <cJSON.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define SECRET "9DoNotShow7731"
#define KEY "sk-Test4Key" SECRET
#define QUESTION "left.csv right.csv --on 'They are one item.' --seed 7"

enum {
    ROWS = 80,
    MATCHES = 76,
    OTHER_NUMBERS = 4,
    CONCURRENCY = 6,
};

enum use {
    JUDGING,
    PROPOSING,
    EXTRACTING,
    EMBEDDING,
    USE_COUNT,
};

/* What only the requests for each use contain. */
static const char *const marks[USE_COUNT] = {"Does the condition hold?", "Task: ", "You pull facts",
                                             "/embeddings"};

/* clang-format off */
static const char sound_rules[] =
    PROPOSES(PROPOSED("item", "exact", "model", "The number of the item.") ","
             PROPOSED("wording", "semantic", "column", ""))
    "{'contains': 'You pull facts', 'pattern': 'item ([0-9]+)', 'reply': {'task1': ['$1']}}";
/* clang-format on */

static struct model_server server;
static struct shell shell;

static struct {
    char *matches;
    double judge_calls, cost;
    size_t requests, by_use[USE_COUNT];
} undisturbed;

/* `faults` are rules that come first, each followed by a comma. */
static void serve(const char *faults)
{
    model_server_script(&server, "{'same': 'item [0-9]+[.]', 'key': '" KEY "', 'rules': [%s%s]}", faults,
                        sound_rules);
}

static void forget_session(void)
{
    shell_run(&shell, 0, "rm -f work.fdj* out.csv summary.json");
}

/* Later flags override the usual ones. The caller frees it. */
static char *join_command(const char *operands, const char *flags)
{
    return xformat(
        "\"$FDJ\" join %s --base-url %s --model gpt-4o-mini --embedding-model text-embedding-3-small "
        "--concurrency %d -o out.csv --summary summary.json %s",
        operands, server.url, CONCURRENCY, flags);
}

static void run(int status, const char *operands, const char *flags)
{
    char *command = join_command(operands, flags);
    shell_run(&shell, status, "%s", command);
    free(command);
    assert_null(strstr(buffer_text(&shell.err), SECRET));
}

static void start(int status, const char *flags)
{
    forget_session();
    run(status, QUESTION " --session work.fdj", flags);
}

static void resume(int status, const char *flags)
{
    run(status, "work.fdj", flags);
}

static void assert_ended_as_undisturbed(void)
{
    assert_string_equal(shell_file(&shell, "out.csv"), undisturbed.matches);
    assert_int_equal(shell_number(&shell, "summary.json", "judge_calls"), undisturbed.judge_calls);
    assert_int_equal(shell_number(&shell, "summary.json", "undecided"), 0);
}

/* The item's number stands among other numbers, where built-in features cannot tell it from them. So a model
 * extractor repays its price. */
static void write_orders(void)
{
    struct random random = random_stream(1, "orders", 0);
    struct buffer key = {0};
    buffer_add_text(&key, "left_id,right_id\n");
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct buffer file = {0};
        buffer_add_text(&file, "id,text\n");
        for (unsigned row = 0; row < ROWS; row++) {
            buffer_printf(&file, "%c%u,bins", side == LEFT ? 'L' : 'R', row);
            for (int i = 0; i < OTHER_NUMBERS; i++)
                buffer_printf(&file, " %u", 10 + (unsigned)random_below(&random, ROWS));
            buffer_printf(&file, " hold item %u.\n", 10 + (side == LEFT || row < MATCHES ? row : ROWS + row));
            if (side == LEFT && row < MATCHES)
                buffer_printf(&key, "L%u,R%u\n", row, row);
        }
        scratch_file(side == LEFT ? "left.csv" : "right.csv", file.data);
        buffer_dispose(&file);
    }
    scratch_file("key.csv", key.data);
    buffer_dispose(&key);
}

static int run_undisturbed(void **state)
{
    (void)state;
    write_orders();
    serve("");
    start(0, "");
    undisturbed.matches = xstrdup(shell_file(&shell, "out.csv"));
    undisturbed.judge_calls = shell_number(&shell, "summary.json", "judge_calls");
    undisturbed.cost = shell_number(&shell, "summary.json", "cost_usd");
    undisturbed.requests = model_server_count(&server, "");
    for (enum use use = 0; use < USE_COUNT; use++)
        undisturbed.by_use[use] = model_server_count(&server, marks[use]);
    return 0;
}

TEST(the_undisturbed_run_is_right_and_uses_the_model_in_every_way)
{
    assert_contains(buffer_text(&shell.err), server.origin + strlen("http://"));
    shell_run(&shell, 0, "cut -d, -f1,2 out.csv | tr -d '\\r' | diff - key.csv && fdj verify work.fdj");
    for (enum use use = 0; use < USE_COUNT; use++)
        assert_true(undisturbed.by_use[use] > 0);
    assert_int_equal(undisturbed.by_use[JUDGING], undisturbed.judge_calls);
    assert_true(undisturbed.judge_calls < ROWS * ROWS / 2.0);
    assert_true(undisturbed.cost > 0);
}

static void assert_said_before(const char *first, const char *second)
{
    const char *said = buffer_text(&shell.err);
    assert_contains(said, first);
    assert_contains(strstr(said, first), second);
}

static void assert_said_once(const char *text)
{
    const char *said = buffer_text(&shell.err);
    assert_contains(said, text);
    assert_null(strstr(strstr(said, text) + 1, text));
}

TEST(the_forecast_and_the_host_come_before_the_first_request)
{
    static const char *const scripts[] = {"", "design", "accept"};
    serve("");
    for (size_t i = 0; i < COUNT_OF(scripts); i++) {
        scratch_file("script.txt", scripts[i]);
        start(3, "--max-calls 1 --script script.txt");
        assert_said_once("calls, about $");
        assert_said_before("calls, about $", "Records go to 127.0.0.1");
        assert_contains(buffer_text(&shell.err), "A cap would stop the work");
    }
    assert_said_once("The script has not run from line 1 on");
    start(3, "--max-calls 1 --model unlisted");
    assert_said_before("at an unknown price", "only --max-calls binds");
    assert_true(cJSON_IsNull(shell_member(&shell, "summary.json", "cost_usd")));
}

static double stage_figure(const char *stage, const char *figure)
{
    const cJSON *spending = shell_member(&shell, "summary.json", "spending");
    return cJSON_GetNumberValue(cJSON_GetObjectItem(cJSON_GetObjectItem(spending, stage), figure));
}

TEST(model_script_and_embeddings_filter_together_and_each_call_is_billed)
{
    static const char *const stages[] = {"labelling", "construction", "inference", "refinement"};
    scratch_file("script.txt", "add number exact(script([[return text:match('item (%d+)')]]))\n"
                               "scaffold item AND (number OR wording)\n");
    serve("");
    start(0, "--script script.txt");
    assert_string_equal(shell_file(&shell, "out.csv"), undisturbed.matches);
    assert_said_once("Finishing will take");
    const char *summary = shell_file(&shell, "summary.json");
    assert_contains(summary, "exact(model(");
    assert_contains(summary, "exact(script(");
    assert_contains(summary, "semantic(");
    double calls = 0, cost = 0;
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        calls += stage_figure(stages[i], "calls");
        cost += stage_figure(stages[i], "cost_usd");
    }
    assert_int_equal(calls, model_server_count(&server, ""));
    assert_true(fabs(cost - shell_number(&shell, "summary.json", "cost_usd")) < 1e-9);
    shell_run(&shell, 0, "fdj verify work.fdj");
}

TEST(scripts_that_run_wild_are_reported_on_their_features_and_stop_nothing)
{
    static const struct {
        const char *name, *source, *problem;
    } cases[] = {
        {"loops", "while true do end", "ran too long"},
        {"eats", "local t = {} while true do t[#t + 1] = text:rep(1e5) end", "too much memory"},
        {"backtracks", "return (text:rep(3)):match(('.*'):rep(30) .. '%d%a%d%a')", "ran too long"},
        {"reads", "return io.open('key.csv'):read()", "'io'"},
    };
    struct buffer script = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        buffer_printf(&script, "add %s exact(script([[%s]]))\n", cases[i].name, cases[i].source);
    scratch_file("script.txt", buffer_text(&script));
    buffer_dispose(&script);
    serve("{'contains': 'Task: propose', 'reply': 'Let me think about that.'},");
    start(0, "--script script.txt --judge key:key.csv");
    assert_contains(buffer_text(&shell.err), "the model's reply was not a list of features");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *line = xformat("Feature    %s: failed on ", cases[i].name);
        assert_said_before(line, cases[i].problem);
        free(line);
    }
    assert_true(cJSON_IsTrue(shell_member(&shell, "summary.json", "certified")));
    assert_true(shell_number(&shell, "summary.json", "matches") >= 0.9 * MATCHES);
}

TEST(the_model_is_asked_for_features_only_where_that_can_pay_or_by_name)
{
    shell_run(&shell, 0, "for side in left right; do sed 's/bins.*hold //' $side.csv >easy-$side.csv; done");
    static const char question[] =
        "easy-left.csv easy-right.csv --on 'One item.' --seed 7 --session work.fdj";
    serve("");
    forget_session();
    run(0, question, "--judge key:key.csv");
    assert_int_equal(model_server_count(&server, ""), 0);
    forget_session();
    run(0, question, "--judge key:key.csv --proposer model");
    assert_int_equal(model_server_count(&server, ""), 1);
    assert_contains(buffer_text(&shell.err), "more than it is likely to save");
}

TEST(concurrency_changes_nothing)
{
    static const char *const flags[] = {"--concurrency 1", "--concurrency 64"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        /* Some replies are overtaken. */
        serve(i ? "{'contains': 'Does the condition hold?', 'every': 7, 'delay': 0.01}," : "");
        start(0, flags[i]);
        assert_ended_as_undisturbed();
        assert_int_equal(model_server_count(&server, ""), undisturbed.requests);
    }
}

TEST(passing_faults_change_nothing)
{
    static const char *const faults[] = {
        "'status': 429, 'headers': {'Retry-After': '0.1'}",
        "'status': 500",
        "'status': 529",
        "'fault': 'drop'",
        "'fault': 'cut'",
        "'fault': 'hang'",
        "'body': {'error': {'code': 502, 'message': 'upstream failed'}}",
        "'fault': 'null'",
        "'fault': 'broken'",
    };
    struct buffer rules = {0};
    /* Each meets the judge and the extractor once. The other two ask too seldom to meet them all. */
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        buffer_printf(&rules, "{'contains': '%s', 'after': %zu, 'times': 1, %s},", marks[JUDGING], 1 + 20 * i,
                      faults[i]);
        buffer_printf(&rules, "{'contains': '%s', 'after': %zu, 'times': 1, %s},", marks[EXTRACTING],
                      1 + 5 * i, faults[i]);
    }
    buffer_add_text(&rules, "{'contains': 'Task: propose', 'times': 1, 'fault': 'broken'},"
                            "{'contains': 'Task: propose', 'times': 1, 'status': 529},"
                            "{'contains': '/embeddings', 'times': 1, 'status': 500},"
                            "{'contains': '/embeddings', 'fault': 'shuffle'},"
                            "{'contains': 'Does the condition hold?', 'every': 3, 'fault': 'no-usage'},");
    serve(buffer_text(&rules));
    buffer_dispose(&rules);
    start(0, "--timeout 2");
    assert_ended_as_undisturbed();
    assert_true(model_server_count(&server, "") >= undisturbed.requests + 2 * COUNT_OF(faults));
    assert_contains(buffer_text(&shell.err), "slowing down");
    assert_contains(buffer_text(&shell.err), "timing out");
    assert_contains(buffer_text(&shell.err), "estimated");
}

/* One session meets them all, each in another use of the model. */
TEST(fatal_faults_stop_at_once_and_resumably)
{
    static const struct {
        enum use use;
        const char *fault, *cause;
    } cases[] = {
        {JUDGING, "'after': 20, 'status': 401, 'message': 'Bad key " KEY "'",
         "refused the key in FDJ_API_KEY"},
        {PROPOSING, "'status': 404, 'code': 'model_not_found'", "does not know the model gpt-4o-mini"},
        {EXTRACTING, "'status': 429, 'code': 'insufficient_quota'", "is used up"},
        {EMBEDDING, "'status': 404", "does not know the model text-embedding-3-small"},
        {JUDGING, "'after': 200, 'status': 402", "is used up"},
    };
    forget_session();
    size_t requests = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *rule = xformat("{'contains': '%s', %s},", marks[cases[i].use], cases[i].fault);
        serve(rule);
        free(rule);
        run(1, i ? "work.fdj" : QUESTION " --session work.fdj", "");
        assert_contains(buffer_text(&shell.err), cases[i].cause);
        assert_contains(buffer_text(&shell.err), "Resume with: fdj join work.fdj");
        requests += model_server_count(&server, "");
    }
    serve("");
    resume(0, "");
    assert_ended_as_undisturbed();
    assert_in_range(requests + model_server_count(&server, ""), undisturbed.requests + COUNT_OF(cases),
                    undisturbed.requests + COUNT_OF(cases) * CONCURRENCY);
}

TEST(caps_hold_with_requests_in_flight)
{
    serve("");
    start(3, "--concurrency 32 --max-calls 101");
    assert_contains(buffer_text(&shell.err), "--max-calls");
    assert_int_equal(model_server_count(&server, ""), 101);
    assert_true(cJSON_IsFalse(shell_member(&shell, "summary.json", "certified")));
    resume(3, "");
    assert_int_equal(model_server_count(&server, ""), 101);

    double cap = undisturbed.cost * 0.8;
    char *flags = xformat("--concurrency 32 --max-calls none --max-cost %.9f", cap);
    resume(3, flags);
    free(flags);
    assert_contains(buffer_text(&shell.err), "--max-cost");
    double cost = shell_number(&shell, "summary.json", "cost_usd");
    assert_true(cost <= cap && cost > 0.95 * cap);

    resume(0, "--max-cost none");
    assert_ended_as_undisturbed();
    assert_int_equal(model_server_count(&server, ""), undisturbed.requests);
}

/* Reads the server's log as it grows. */
struct lookout {
    FILE *log;
    struct buffer line;
    struct dictionary chats; /* not embeddings, whose groups form afresh from the texts still missing */
    size_t requests, by_use[USE_COUNT];
};

static void look(struct lookout *lookout)
{
    clearerr(lookout->log);
    for (int byte = 0; (byte = getc(lookout->log)) != EOF;) {
        buffer_add_char(&lookout->line, (char)byte);
        if (byte != '\n')
            continue;
        const char *body = strstr(lookout->line.data, "\"body\"");
        if (!strstr(lookout->line.data, marks[EMBEDDING]))
            dictionary_add(&lookout->chats, body, strlen(body));
        lookout->requests++;
        for (enum use use = 0; use < USE_COUNT; use++)
            lookout->by_use[use] += strstr(lookout->line.data, marks[use]) != NULL;
        buffer_truncate(&lookout->line, 0);
    }
}

static pid_t spawn_join(void)
{
    char *join = join_command(QUESTION " --session work.fdj", "");
    char name[] = "sh", option[] = "-c", *command = xformat("cd \"$TMPDIR\" && exec %s 2>>said.txt", join);
    pid_t process = 0;
    assert_int_equal(
        posix_spawnp(&process, name, NULL, NULL, (char *[]){name, option, command, NULL}, environ), 0);
    free(join);
    free(command);
    return process;
}

/* Kills the run a random moment after it has sent a random number of requests for any one use, or else as
 * it starts up. False if it has ended by then. */
static bool run_and_kill(struct lookout *lookout, struct random *random, bool early)
{
    size_t limits[USE_COUNT];
    for (enum use use = 0; use < USE_COUNT; use++)
        limits[use] = lookout->by_use[use] + 1 + random_below(random, undisturbed.by_use[use] / 2 + 1);
    pid_t process = spawn_join();
    int status = 0;
    bool due = false;
    while (waitpid(process, &status, due ? 0 : WNOHANG) == 0) {
        look(lookout);
        due = early;
        for (enum use use = 0; use < USE_COUNT; use++)
            due = due || lookout->by_use[use] >= limits[use];
        clock_sleep((early ? 0.05 : 0.003) * random_unit(random));
        if (due)
            kill(process, SIGKILL);
    }
    assert_true(WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL : WEXITSTATUS(status) == 0);
    return WIFSIGNALED(status);
}

TEST(a_kill_costs_only_the_requests_in_flight)
{
    serve("");
    forget_session();
    struct random random = random_stream(1, "kills", 0);
    struct lookout lookout = {.log = fopen(server.log.text, "r")};
    assert_non_null(lookout.log);
    size_t kills = 0;
    while (run_and_kill(&lookout, &random, kills % 3 == 0)) {
        assert_in_range(lookout.requests - lookout.by_use[EMBEDDING] - dictionary_size(&lookout.chats), 0,
                        kills * CONCURRENCY);
        assert_true(++kills < 200);
        shell_run(&shell, 1, "grep -rl " SECRET " . --exclude='server-*.json'");
    }
    look(&lookout);
    print_message("%zu kills, %zu requests asked again\n", kills, lookout.requests - undisturbed.requests);
    assert_true(kills >= 3);
    assert_in_range(lookout.requests, undisturbed.requests, undisturbed.requests + kills * CONCURRENCY);
    assert_int_equal(dictionary_size(&lookout.chats), undisturbed.requests - undisturbed.by_use[EMBEDDING]);
    assert_ended_as_undisturbed();
    shell_run(&shell, 0, "fdj verify work.fdj");
    fclose(lookout.log);
    buffer_dispose(&lookout.line);
    dictionary_dispose(&lookout.chats);
}

TEST(the_key_reaches_no_file_though_the_server_repeats_it)
{
    serve("{'contains': 'Task: propose', 'reply': {'features': [{'name': 'item', 'description': '" KEY
          "'}]}},"
          "{'contains': 'Does the condition hold?', 'times': 3, 'reply': 'Your key is " KEY "'},");
    start(3, "--concurrency 1 --max-calls 600");
    shell_run(&shell, 0, "fdj report work.fdj -o report.html && grep -qF '[key]' work.fdj");
    shell_run(&shell, 1, "grep -rl " SECRET " . --exclude='server-*.json'");
}

TEST(a_session_sends_nothing_to_the_server_that_made_it)
{
    serve("");
    start(3, "--max-calls 10");
    serve("");
    shell_run(&shell, 2, "fdj join work.fdj --max-calls 20");
    assert_contains(buffer_text(&shell.err), "no model is set up");

    struct model_server other = model_server_start("{}");
    shell_run(&shell, 3, "export OPENAI_BASE_URL=%s; fdj join work.fdj --max-calls 20", other.url);
    assert_int_equal(model_server_count(&other, ""), 10);
    assert_contains(buffer_text(&shell.err), other.origin + strlen("http://"));
    model_server_stop(&other);
    assert_int_equal(model_server_count(&server, ""), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_undisturbed_run_is_right_and_uses_the_model_in_every_way),
        cmocka_unit_test(the_forecast_and_the_host_come_before_the_first_request),
        cmocka_unit_test(model_script_and_embeddings_filter_together_and_each_call_is_billed),
        cmocka_unit_test(scripts_that_run_wild_are_reported_on_their_features_and_stop_nothing),
        cmocka_unit_test(the_model_is_asked_for_features_only_where_that_can_pay_or_by_name),
        cmocka_unit_test(concurrency_changes_nothing),
        cmocka_unit_test(passing_faults_change_nothing),
        cmocka_unit_test(fatal_faults_stop_at_once_and_resumably),
        cmocka_unit_test(caps_hold_with_requests_in_flight),
        cmocka_unit_test(a_kill_costs_only_the_requests_in_flight),
        cmocka_unit_test(the_key_reaches_no_file_though_the_server_repeats_it),
        cmocka_unit_test(a_session_sends_nothing_to_the_server_that_made_it),
    };
    setenv("FDJ_API_KEY", KEY, 1);
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, run_undisturbed, NULL);
    model_server_stop(&server);
    shell_dispose(&shell);
    free(undisturbed.matches);
    return failures;
}
