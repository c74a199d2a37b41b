/* When the sweep embeds records unasked. The tables are synthetic, the judge is an answer key, and the
 * scripted server stands in for a model that knows both of their made-up languages. */
#include "support/model_server.h"
#include "support/shell.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"

enum {
    ROWS = 200,
    VOCABULARY = 60,
    WORDS_A_ROW = 6,
};

static struct model_server server;
static struct shell shell;

static void add_word(struct buffer *out, uint64_t meaning, uint64_t language)
{
    struct random random = random_stream(meaning, "word", language);
    for (int i = 0; i < 7; i++)
        buffer_add_char(out, (char)('a' + random_below(&random, 26)));
}

/* Row i means the same in every table. The first `translated` rows are in the second language. */
static void write_table(const char *name, unsigned translated)
{
    struct buffer file = {0};
    buffer_add_text(&file, "id,text");
    for (unsigned row = 0; row < ROWS; row++) {
        struct random random = random_stream(row, "row", 0);
        buffer_printf(&file, "\n%u,", row);
        for (int i = 0; i < WORDS_A_ROW; i++) {
            add_word(&file, random_below(&random, VOCABULARY), row < translated);
            buffer_add_char(&file, ' ');
        }
    }
    scratch_file(name, file.data);
    buffer_dispose(&file);
}

/* `answer` is the rest of the rule for embeddings; NULL for one that translates. */
static void serve(const char *answer)
{
    struct buffer synonyms = {0};
    for (uint64_t meaning = 0; meaning < VOCABULARY; meaning++) {
        buffer_add_text(&synonyms, meaning ? "', '" : "'synonyms': {'");
        add_word(&synonyms, meaning, 1);
        buffer_add_text(&synonyms, "': '");
        add_word(&synonyms, meaning, 0);
    }
    buffer_add_text(&synonyms, "'}");
    model_server_script(&server, "{'otherwise': '[]', 'rules': [{'contains': '/embeddings', %s}]}",
                        answer ? answer : synonyms.data);
    buffer_dispose(&synonyms);
}

static void join(unsigned translated, const char *flags)
{
    write_table("left.csv", 0);
    write_table("right.csv", translated);
    shell_run(
        &shell, 0,
        "rm -f work.fdj* summary.json; (echo left,right; seq 0 %d | sed 's/.*/&,&/') >key.csv; "
        "fdj join left.csv right.csv --on 'One meaning.' --seed 1 --judge key:key.csv --session work.fdj "
        "--summary summary.json --base-url %s --model stand-in --embedding-model stand-in %s",
        ROWS - 1, server.url, flags);
    assert_true(shell_number(&shell, "summary.json", "matches") >= 0.9 * ROWS);
}

static size_t embedding_requests(void)
{
    return model_server_count(&server, "/embeddings");
}

TEST(records_in_two_languages_are_embedded_and_the_join_costs_less)
{
    static const unsigned translated[] = {ROWS, ROWS / 4};
    for (size_t i = 0; i < COUNT_OF(translated); i++) {
        serve(NULL);
        join(translated[i], "--method sweep --lineup off --proposer builtin");
        double without = shell_number(&shell, "summary.json", "judge_calls");
        assert_int_equal(model_server_count(&server, ""), 0);
        join(translated[i], "--method sweep --lineup off");
        assert_contains(buffer_text(&shell.err), "embedding the records with stand-in will add");
        assert_contains(buffer_text(&shell.err), "the records are embedded with stand-in");
        assert_contains(shell_file(&shell, "summary.json"), "semantic(record)");
        assert_true(shell_number(&shell, "summary.json", "judge_calls") < without / 2);
        shell_run(&shell, 0, "fdj verify work.fdj");
    }
}

TEST(nothing_is_embedded_where_words_suffice_or_under_the_ladder)
{
    serve(NULL);
    join(0, "--method sweep");
    join(ROWS, "--method ladder");
    assert_int_equal(embedding_requests(), 0);
}

TEST(a_server_without_embeddings_is_asked_once_and_stops_nothing)
{
    serve("'status': 404");
    join(ROWS, "--method sweep --concurrency 1");
    assert_int_equal(embedding_requests(), 1);
    assert_contains(buffer_text(&shell.err), "goes on without embeddings");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_in_two_languages_are_embedded_and_the_join_costs_less),
        cmocka_unit_test(nothing_is_embedded_where_words_suffice_or_under_the_ladder),
        cmocka_unit_test(a_server_without_embeddings_is_asked_once_and_stops_nothing),
    };
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    shell_dispose(&shell);
    return failures;
}
