/* Every use of a model, against the real servers that with_servers.py starts. So small a chat model answers
 * badly, so these tests ask that its answers arrive, are billed and are survived, and not that they be right.
 */
#include "support/customer.h"
#include "support/extracting.h"
#include "support/shell.h"

#include "fdj/base/memory.h"
#include "fdj/feature/feature.h"
#include "fdj/judge/judge.h"
#include "fdj/propose/propose.h"

#include <string.h>
#include <sys/stat.h>

#define CONDITION "Both records are about the same thing."

/* Each odd row says in other words what the row before it says. */
static const char *const texts[] = {
    "A physician treated the sick child in Lima.",
    "Doctor cares for ill kid, Peru",
    "The automobile broke down near Oslo.",
    "Car stalls on Norwegian road",
    "Shares fell sharply in Tokyo.",
    "Japanese stock market drops",
};

enum {
    CROWD = 16,
};

struct trial {
    struct customer *customer;
    struct tables tables;
    struct table *table;
    struct buffer replies;
    size_t decided;
    enum answer answers[CROWD]; /* of pairs with row 0 on the left, by their right row */
    struct error err;
};

static bool keep_verdicts(void *context, const struct verdict *verdicts, size_t count, struct error *err)
{
    (void)err;
    struct trial *trial = context;
    for (size_t i = 0; i < count; i++) {
        trial->decided += verdicts[i].answer != ANSWER_UNDECIDED;
        if (pair_row(verdicts[i].pair, LEFT) == 0)
            trial->answers[pair_row(verdicts[i].pair, RIGHT)] = verdicts[i].answer;
        buffer_printf(&trial->replies, "%s\n", verdicts[i].reply);
    }
    return true;
}

/* `origin` names a variable. */
static struct customer *customer_at(const char *origin, const char *path, unsigned concurrency)
{
    char *url = xformat("%s%s", getenv(origin), path);
    struct customer *customer = customer_new(
        NULL, (struct model_flags){.base_url = url, .model = "smollm2", .concurrency = concurrency});
    free(url);
    return customer;
}

static int set_up(void **state)
{
    struct trial *trial = *state = xcalloc(1, sizeof *trial);
    trial->customer = customer_at("CHAT_ORIGIN", "/v1", 0);
    trial->table = text_table(texts, COUNT_OF(texts));
    trial->tables = (struct tables){{trial->table, trial->table}};
    return 0;
}

static int tear_down(void **state)
{
    struct trial *trial = *state;
    customer_free(trial->customer);
    table_free(trial->table);
    buffer_dispose(&trial->replies);
    free(trial);
    return 0;
}

static void assert_billed_by_the_server(const struct trial *trial, uint64_t calls)
{
    print_message("%s calls, %s tokens in, %s out\n", figure_count((double)trial->customer->spent.calls).text,
                  figure_count((double)trial->customer->spent.input_tokens).text,
                  figure_count((double)trial->customer->spent.output_tokens).text);
    assert_true(trial->customer->spent.calls >= calls);
    assert_null(strstr(buffer_text(&trial->customer->notices), "estimated"));
    assert_null(strstr(buffer_text(&trial->customer->notices), "count as refused"));
}

static void ask(struct trial *trial, const pair_id *pairs, size_t count)
{
    struct judge judge = judge_by_model(trial->customer->client);
    assert_ok(judge.ask(&judge, &(struct question){trial->tables, CONDITION}, pairs, count,
                        &(struct verdict_sink){trial, keep_verdicts}, &trial->err),
              &trial->err);
    print_message("%.600s\n", buffer_text(&trial->replies));
}

static void the_judge_answers_and_explains(void **state)
{
    struct trial *trial = *state;
    const pair_id pairs[] = {pair_of(0, 1), pair_of(0, 2), pair_of(2, 3), pair_of(3, 4)};
    ask(trial, pairs, COUNT_OF(pairs));
    assert_true(trial->decided > 0);
    char *reason = judge_reason(trial->customer->client, &(struct question){trial->tables, CONDITION},
                                pairs[0], ANSWER_YES, &trial->err);
    assert_ok(reason, &trial->err);
    print_message("%.200s\n", reason);
    free(reason);
    assert_billed_by_the_server(trial, COUNT_OF(pairs) + 1);
}

static void add_long_row(struct trial *trial)
{
    struct buffer text = {0};
    while (text.length < 12000)
        buffer_printf(&text, "%s ", texts[text.length % COUNT_OF(texts)]);
    add_numbered_row(trial->table, (const char *[]){text.data});
    buffer_dispose(&text);
}

static void a_record_beyond_the_context_is_shortened(void **state)
{
    struct trial *trial = *state;
    add_long_row(trial);
    ask(trial, (pair_id[]){pair_of(0, COUNT_OF(texts))}, 1);
    assert_contains(buffer_text(&trial->replies), "records shortened");
    assert_null(strstr(buffer_text(&trial->replies), "too long"));
    assert_billed_by_the_server(trial, 1);
}

static void move_to(struct trial *trial, struct customer *customer)
{
    customer_free(trial->customer);
    trial->customer = customer;
}

/* Any one question takes about half of the server's cache. */
static void a_full_shared_cache_shortens_no_record_and_changes_no_verdict(void **state)
{
    struct trial *trial = *state;
    pair_id pairs[CROWD];
    struct strings records = {0};
    for (uint32_t row = 0; row < CROWD; row++) {
        struct buffer text = {0};
        for (size_t i = 0; text.length < 500; i++)
            buffer_printf(&text, "%s ", texts[(row + i * (row / COUNT_OF(texts))) % COUNT_OF(texts)]);
        PUSH(&records, buffer_take(&text));
        pairs[row] = pair_of(0, row);
    }
    table_free(trial->table);
    trial->table = text_table((const char *const *)records.items, records.count);
    trial->tables = (struct tables){{trial->table, trial->table}};
    strings_dispose(&records);

    move_to(trial, customer_at("CROWDED_ORIGIN", "/v1", 1));
    assert_int_equal(model_window(trial->customer->client, ROLE_JUDGE), 768);
    ask(trial, pairs, CROWD);
    assert_true(trial->decided > 0);
    enum answer alone[CROWD];
    memcpy(alone, trial->answers, sizeof alone);

    move_to(trial, customer_at("CROWDED_ORIGIN", "/v1", CROWD));
    ask(trial, pairs, CROWD);
    assert_contains(buffer_text(&trial->customer->notices), "no room for so many requests");
    assert_null(strstr(buffer_text(&trial->replies), "shortened"));
    assert_memory_equal(alone, trial->answers, sizeof alone);
    assert_billed_by_the_server(trial, CROWD);
}

struct figures {
    size_t bytes;
    enum chat_outcome outcome;
};

/* This model makes a token of each byte. */
static void build_figures(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)index, (void)attempt;
    while (request->user.length < ((struct figures *)context)->bytes)
        buffer_printf(&request->user, "%zu ", request->user.length);
    request->output_tokens = 2;
}

static enum chat_next take_outcome(void *context, size_t index, unsigned attempt,
                                   const struct chat_reply *reply, struct error *err)
{
    (void)index, (void)attempt, (void)err;
    ((struct figures *)context)->outcome = reply->outcome;
    return CHAT_DONE;
}

static bool is_too_long(struct trial *trial, size_t bytes)
{
    struct figures figures = {.bytes = bytes};
    assert_ok(model_chat(trial->customer->client,
                         &(struct chat_batch){.role = ROLE_JUDGE,
                                              .count = 1,
                                              .context = &figures,
                                              .build = build_figures,
                                              .take = take_outcome},
                         &trial->err),
              &trial->err);
    return figures.outcome == CHAT_TOO_LONG;
}

static void ollama_cuts_no_prompt_unseen(void **state)
{
    struct trial *trial = *state;
    move_to(trial, customer_at("OLLAMA_ORIGIN", "/v1", 1));
    assert_false(is_too_long(trial, 100));
    assert_true(is_too_long(trial, 1500));

    char *config = xformat("provider = ollama\nbase-url = %s\n", getenv("OLLAMA_ORIGIN"));
    mkdir(scratch_path("fdj").text, 0700);
    scratch_file("fdj/" MODEL_CONFIG_FILE, config);
    setenv("XDG_CONFIG_HOME", scratch_path("").text, 1);
    move_to(trial, customer_at("OLLAMA_ORIGIN", "", 1));
    unsetenv("XDG_CONFIG_HOME");
    free(config);
    assert_int_equal(model_window(trial->customer->client, ROLE_JUDGE), 8192);
    assert_false(is_too_long(trial, 4200));
    assert_true(trial->customer->spent.input_tokens > 4200);
    assert_true(is_too_long(trial, 9000));
}

TEST(the_doctor_is_content_with_ollamas_own_api)
{
    struct shell shell = {0};
    shell_run(&shell, 0,
              "export XDG_CONFIG_HOME=\"$PWD/ollama\"; mkdir -p ollama/fdj; "
              "printf 'provider = ollama\\nbase-url = %%s\\n' $OLLAMA_ORIGIN >ollama/fdj/models.conf; "
              "fdj doctor --model smollm2 --embedding-model all-MiniLM-L6-v2 | tee doctor.txt; ! grep "
              "PROBLEM doctor.txt | grep -v 'the server works'");
    print_message("%s", buffer_text(&shell.out));
    assert_true(occurrences(buffer_text(&shell.out), "  ok") >= 2);
    shell_dispose(&shell);
}

static struct feature *build(struct trial *trial, const char *definition)
{
    struct feature_spec spec;
    assert_ok(feature_spec_parse(definition, &spec, &trial->err), &trial->err);
    struct feature *feature = feature_build(
        &spec, &(struct extract_context){.tables = trial->tables, .client = trial->customer->client},
        &trial->err);
    feature_spec_dispose(&spec);
    assert_ok(feature, &trial->err);
    return feature;
}

static void the_extractor_gets_values(void **state)
{
    struct trial *trial = *state;
    struct feature *feature = build(trial, "words(model('The place that is named'))");
    struct feature_health health = feature_health(feature);
    print_message("%u records: %u without a value, %u failed\n", health.records, health.missing,
                  health.failed);
    assert_true(health.missing + health.failed < health.records);
    feature_free(feature);
    assert_billed_by_the_server(trial, COUNT_OF(texts));
}

static void embeddings_bring_paraphrases_together(void **state)
{
    struct trial *trial = *state;
    struct feature *feature = build(trial, "semantic(text)");
    for (uint32_t row = 0; row < COUNT_OF(texts); row += 2)
        for (uint32_t other = row + 2; other < COUNT_OF(texts); other++)
            assert_true(feature_value(feature, pair_of(row, row + 1)) <
                        feature_value(feature, pair_of(row, other)));
    feature_free(feature);
    assert_billed_by_the_server(trial, 1);
}

static void a_text_beyond_the_embedders_context_is_shortened(void **state)
{
    struct trial *trial = *state;
    add_long_row(trial);
    feature_free(build(trial, "semantic(text)"));
    assert_contains(buffer_text(&trial->customer->notices), "bytes are embedded");
    assert_billed_by_the_server(trial, 1);
}

static void each_proposal_is_sound_or_has_a_problem(void **state)
{
    struct trial *trial = *state;
    static const char *const wishes[] = {"Compare the places.", "Compare the topics.", "Compare who acts.",
                                         "Compare what happens.", "Compare the words."};
    struct strings hints = {0};
    struct proposal_request request = {
        .extract = {.tables = trial->tables, .client = trial->customer->client},
        .condition = CONDITION,
        .badly_covered = 2,
        .allowance = INFINITY,
        .hints = &hints};
    PUSH(&request.matches, pair_of(0, 1));
    PUSH(&request.matches, pair_of(2, 3));
    PUSH(&request.near_misses, pair_of(0, 4));
    struct proposals proposals = {0};
    /* An empty list is a sound reply, but it leaves the checks untried. */
    for (size_t i = 0; i < COUNT_OF(wishes) && proposals.count == 0; i++) {
        strings_add(&hints, wishes[i]);
        assert_ok(propose_by_model(&request, &proposals, &trial->err), &trial->err);
    }
    assert_true(proposals.count > 0);
    for (const struct proposal *one = proposals.items; one < proposals.items + proposals.count; one++) {
        print_message("%s = %.200s: %s\n", one->name, one->definition, one->problem ? one->problem : "sound");
        struct feature_spec spec = {0};
        assert_ok(one->problem || (feature_spec_parse(one->definition, &spec, &trial->err) &&
                                   feature_spec_check(&spec, trial->tables, &trial->err)),
                  &trial->err);
        feature_spec_dispose(&spec);
    }
    proposals_dispose(&proposals);
    strings_dispose(&hints);
    pair_list_dispose(&request.matches);
    pair_list_dispose(&request.near_misses);
    assert_billed_by_the_server(trial, 1);
}

TEST(the_doctor_reaches_both_servers_and_knows_a_bad_key)
{
    struct shell shell = {0};
    shell_run(&shell, 0,
              "fdj doctor | tee doctor.txt; ! grep PROBLEM doctor.txt | grep -v 'the server works'");
    print_message("%s", buffer_text(&shell.out));
    assert_contains(buffer_text(&shell.out), "  ok");
    shell_run(&shell, 1, "export FDJ_API_KEY=wrong; fdj doctor");
    assert_contains(buffer_text(&shell.out), "refused the key in FDJ_API_KEY");
    shell_dispose(&shell);
}

TEST(a_join_speaks_anthropics_protocol_too)
{
    struct shell shell = {0};
    write_listings(2, 1);
    shell_run(&shell, 0,
              "export XDG_CONFIG_HOME=\"$PWD/none\" ANTHROPIC_BASE_URL=$CHAT_ORIGIN "
              "ANTHROPIC_API_KEY=$FDJ_API_KEY; "
              "unset FDJ_API_KEY; "
              "fdj join left.csv right.csv --on '" CONDITION "' --model smollm2 --concurrency 2 "
              "--session messages.fdj --allow-undecided --summary messages.json");
    print_message("%s", buffer_text(&shell.err));
    assert_null(strstr(buffer_text(&shell.err), "estimated"));
    assert_int_equal(shell_number(&shell, "messages.json", "judge_calls"), 4);
    assert_true(shell_number(&shell, "messages.json", "undecided") < 4);
    shell_dispose(&shell);
}

TEST(a_join_stops_at_its_cap_and_resumes)
{
    struct shell shell = {0};
    write_listings(4, 2);
    shell_run(&shell, 3, "fdj join left.csv right.csv --on '" CONDITION "' --session live.fdj --max-calls 5");
    shell_run(&shell, 0, "fdj join live.fdj --max-calls none --allow-undecided --summary live.json");
    print_message("%s", buffer_text(&shell.err));
    assert_int_equal(shell_number(&shell, "live.json", "judge_calls"), 16);
    shell_dispose(&shell);
}

/* A pattern, such as '*ollama*', runs only the tests with such names. */
int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_doctor_reaches_both_servers_and_knows_a_bad_key),
        cmocka_unit_test_setup_teardown(the_judge_answers_and_explains, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_record_beyond_the_context_is_shortened, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_extractor_gets_values, set_up, tear_down),
        cmocka_unit_test_setup_teardown(embeddings_bring_paraphrases_together, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_text_beyond_the_embedders_context_is_shortened, set_up, tear_down),
        cmocka_unit_test_setup_teardown(each_proposal_is_sound_or_has_a_problem, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_full_shared_cache_shortens_no_record_and_changes_no_verdict, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(ollama_cuts_no_prompt_unseen, set_up, tear_down),
        cmocka_unit_test(the_doctor_is_content_with_ollamas_own_api),
        cmocka_unit_test(a_join_speaks_anthropics_protocol_too),
        cmocka_unit_test(a_join_stops_at_its_cap_and_resumes),
    };
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
