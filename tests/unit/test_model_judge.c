/* The model judge with records that do not fit and replies that cannot be read. The data is synthetic. */
#include "support/customer.h"

#include "fdj/base/memory.h"
#include "fdj/judge/judge.h"

#include <string.h>

#define SAME "'same': 'case [0-9]+'"

enum {
    ROWS = 60,
};

static struct model_server server;

struct bench {
    struct customer *customer;
    struct table *tables[2];
    struct judge judge;
    struct judge_memory memory;
    size_t answers[ANSWER_UNDECIDED + 1], shortened_noes;
    struct buffer replies;
    struct error err;
};

/* Rows match if their numbers are both even or both odd. */
static struct table *cases(const char *side, size_t filler_bytes)
{
    struct table *table = table_new(side, (const char *[]){"text"}, 1);
    for (unsigned row = 0; row < ROWS; row++) {
        char *text = xformat("case %u in %s row %u. %*s the end", row % 2, side, row, (int)filler_bytes, "");
        memset(strchr(text, '.') + 2, 'x', filler_bytes);
        table_add_row(table, text, (const char *[]){text});
        free(text);
    }
    return table;
}

static struct bench *bench_new(size_t left_bytes, size_t right_bytes)
{
    struct bench *bench = xcalloc(1, sizeof *bench);
    bench->customer = customer_new(&server, (struct model_flags){0});
    bench->tables[LEFT] = cases("left", left_bytes);
    bench->tables[RIGHT] = cases("right", right_bytes);
    bench->judge = judge_by_model(bench->customer->client);
    bench->judge.memory = &bench->memory;
    return bench;
}

static void bench_free(struct bench *bench)
{
    customer_free(bench->customer);
    table_free(bench->tables[LEFT]);
    table_free(bench->tables[RIGHT]);
    buffer_dispose(&bench->replies);
    free(bench);
}

static bool take_verdicts(void *context, const struct verdict *verdicts, size_t count, struct error *err)
{
    (void)err;
    struct bench *bench = context;
    for (size_t i = 0; i < count; i++) {
        bench->answers[verdicts[i].answer]++;
        bench->shortened_noes += verdict_is_shortened_no(&verdicts[i]);
        buffer_printf(&bench->replies, "%s\n", verdicts[i].reply);
    }
    return true;
}

/* Asks about the first `count` pairs, row by row, in batches of `size`. */
static bool ask(struct bench *bench, uint32_t count, uint32_t size)
{
    struct question question = {{{bench->tables[LEFT], bench->tables[RIGHT]}}, "One matter."};
    struct pair_list pairs = {0};
    for (uint32_t i = 0; i < count; i++)
        PUSH(&pairs, pair_of(i / ROWS, i % ROWS));
    bool ok = true;
    for (uint32_t first = 0; ok && first < count; first += size)
        ok = bench->judge.ask(&bench->judge, &question, pairs.items + first, LESSER(size, count - first),
                              &(struct verdict_sink){bench, take_verdicts}, &bench->err);
    pair_list_dispose(&pairs);
    return ok;
}

TEST(replies_that_cannot_be_read_stop_the_asking_early)
{
    static const uint32_t sizes[] = {1, 16, ROWS * ROWS};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        model_server_script(&server, "{'rules': [{'reply': 'Tell me more.'}]}");
        struct bench *bench = bench_new(0, 0);
        assert_false(ask(bench, ROWS * ROWS, sizes[i]));
        assert_int_equal(bench->err.kind, ERROR_STOPPED);
        assert_contains(bench->err.message, "\"Tell me more.\"");
        assert_contains(bench->err.message, "--model");
        assert_in_range(model_server_count(&server, ""), 40, 100);
        assert_true(sizes[i] == 1 || bench->answers[ANSWER_UNDECIDED] == 0);
        bench_free(bench);
    }
}

TEST(a_record_that_the_model_balks_at_holds_up_no_other)
{
    model_server_script(&server, "{" SAME ", 'rules': [{'contains': 'left row 0.', 'reply': 'I cannot.'}]}");
    struct bench *bench = bench_new(0, 0);
    assert_ok(ask(bench, ROWS + 10, ROWS + 10), &bench->err);
    assert_int_equal(bench->answers[ANSWER_UNDECIDED], ROWS);
    assert_true(bench->answers[ANSWER_YES] == 5 && bench->answers[ANSWER_NO] == 5);
    assert_int_equal(occurrences(buffer_text(&bench->customer->notices), "\"I cannot.\""), 1);
    bench_free(bench);
}

TEST(a_no_about_shortened_records_is_undecided_unless_allowed)
{
    static const char *const overflows[] = {
        "'status': 400, 'code': 'context_length_exceeded'",
        "'status': 429, 'code': 'rate_limit_exceeded', 'message': 'Request too large for this model'",
        "'status': 400, 'body': {'error': {'message': 'Provider returned error', 'metadata': {'raw': "
        "'prompt is too long'}}}",
        "'status': 400, 'body': {'error': {'message': 'Provider returned error', 'metadata': {'raw': "
        "{'error': {'message': 'prompt is too long'}}}}}",
        "'reply': 'no', 'usage': [1024, 1]"};
    for (size_t i = 0; i < COUNT_OF(overflows); i++) {
        model_server_script(&server, "{" SAME ", 'rules': [{'longer_than': 8000, %s}]}", overflows[i]);
        struct bench *bench = bench_new(30000, 30000);
        bench->judge.allow_shortened = i % 2;
        assert_ok(ask(bench, 2, 2), &bench->err);
        assert_true(bench->answers[ANSWER_YES] == 1 && bench->shortened_noes == 1);
        assert_int_equal(bench->answers[i % 2 ? ANSWER_NO : ANSWER_UNDECIDED], 1);
        assert_contains(buffer_text(&bench->customer->notices), "too long");
        assert_contains(buffer_text(&bench->replies), "yes [records shortened to 3,7");
        assert_int_equal(model_server_count(&server, "the end"), model_server_count(&server, ""));
        bench_free(bench);
    }
}

static size_t bytes_kept(const struct bench *bench)
{
    const char *note = strstr(buffer_text(&bench->replies), SHORTENED_NOTE);
    size_t bytes = 0;
    for (note = note ? note + strlen(SHORTENED_NOTE) : " "; *note != ' '; note++)
        bytes = *note == ',' ? bytes : 10 * bytes + (size_t)(*note - '0');
    return bytes;
}

TEST(a_stated_overflow_cuts_only_what_is_needed_and_spares_the_shorter_record)
{
    model_server_script(&server, "{" SAME ", 'rules': [{'longer_than': 15500, 'status': 400, 'message': "
                                 "'prompt is too long: 4600 tokens > 4000 maximum'}]}");
    struct bench *bench = bench_new(16000, 2000);
    assert_ok(ask(bench, 1, 1), &bench->err);
    assert_int_equal(model_server_count(&server, ""), 2);
    assert_in_range(bytes_kept(bench), 12000, 13100);
    bench_free(bench);
}

TEST(a_known_window_is_warned_of_before_spending_and_cuts_no_record_that_fits)
{
    model_server_script(&server, "{" SAME ", 'about': {'/v1/models': {'data': [{'id': 'gpt-4o-mini', "
                                 "'max_model_len': 32000}]}}}");
    struct bench *bench = bench_new(120000, 0);
    bench->customer->caps.calls = 0;
    assert_false(ask(bench, 2, 2));
    assert_contains(buffer_text(&bench->customer->notices), "takes 32,000");
    bench->customer->caps.calls = 2;
    assert_ok(ask(bench, 2, 2), &bench->err);
    assert_true(bytes_kept(bench) == 0 && bench->answers[ANSWER_NO] == 1);
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(replies_that_cannot_be_read_stop_the_asking_early),
        cmocka_unit_test(a_record_that_the_model_balks_at_holds_up_no_other),
        cmocka_unit_test(a_no_about_shortened_records_is_undecided_unless_allowed),
        cmocka_unit_test(a_stated_overflow_cuts_only_what_is_needed_and_spares_the_shorter_record),
        cmocka_unit_test(a_known_window_is_warned_of_before_spending_and_cuts_no_record_that_fits),
    };
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
