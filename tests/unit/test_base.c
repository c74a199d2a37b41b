#include "support/test.h"

#include "fdj/base/digest.h"
#include "fdj/base/file.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/pair.h"
#include "fdj/base/parallel.h"
#include "fdj/base/text.h"

#include <cJSON.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

TEST(folding_ignores_case_accents_and_composition)
{
    struct buffer folded = {0};
    const char *text = "Caf\xC3\xA9 CAFE\xCC\x81 Stra\xC3\x9F\x65";
    text_fold(&folded, text, strlen(text));
    assert_string_equal(buffer_text(&folded), "cafe cafe strasse");
    buffer_dispose(&folded);
}

TEST(an_error_is_one_printable_line)
{
    struct error err;
    error_set(&err, ERROR_INPUT, "%s", "a\nb\x1B[2J");
    error_prefix(&err, "line %d", 3);
    assert_string_equal(err.message, "line 3: a b\xEF\xBF\xBD[2J");
}

TEST(figures_never_round_a_promise_up)
{
    assert_string_equal(figure_count(1234567).text, "1,234,567");
    assert_string_equal(figure_percent(0.00114).text, "0.11%");
    assert_string_equal(figure_percent(0.99999).text, "99.9%");
    assert_string_equal(figure_promise(1 - 0.1 - 0.1 - 0.1).text, "70%");
    assert_string_equal(figure_promise(0.99999999).text, "99.9999%");
}

TEST(self_join_draws_are_uniform_over_unordered_pairs)
{
    struct pair_space space = {{5, 5}, true};
    struct random random = random_stream(1, "test", 0);
    struct map counts = {0};
    for (int i = 0; i < 100000; i++) {
        pair_id pair = pair_draw(space, &random);
        assert_true(pair_space_holds(space, pair));
        ++*map_slot(&counts, pair);
    }
    assert_int_equal(counts.count, pair_space_size(space));
    for (uint32_t right = 1; right < 5; right++)
        for (uint32_t left = 0; left < right; left++)
            assert_in_range(map_get(&counts, pair_of(left, right)), 9600, 10400);
    map_dispose(&counts);
}

TEST(a_dictionary_numbers_texts_in_order_of_first_sight)
{
    struct dictionary dictionary = {0};
    for (uint32_t i = 0; i < 3000; i++) {
        struct figure word = figure_count(i % 1000);
        assert_int_equal(dictionary_add(&dictionary, word.text, strlen(word.text)), i % 1000);
    }
    assert_string_equal(dictionary_text(&dictionary, 42), "42");
    assert_int_equal(dictionary_find(&dictionary, "x", 1), DICTIONARY_ABSENT);
    dictionary_dispose(&dictionary);
}

TEST(a_template_does_not_expand_its_values)
{
    struct buffer text = {0};
    template_fill(&text, "{{{a}}} {{b}} {{c}}", (const char *[]){"a", "{{b}}", "b", "x", NULL});
    assert_string_equal(buffer_text(&text), "{{{b}}} x {{c}}");
    buffer_dispose(&text);
}

TEST(an_abandoned_output_leaves_the_old_file)
{
    struct path path = scratch_file("kept.txt", "old");
    struct output output;
    struct error err;
    assert_ok(output_open(&output, path.text, &err), &err);
    fputs("new", output.stream);
    output_abandon(&output);
    struct buffer text = {0};
    assert_ok(file_read(path.text, 100, &text, &err), &err);
    assert_string_equal(buffer_text(&text), "old");
    buffer_dispose(&text);
}

TEST(the_digest_is_sha256)
{
    assert_string_equal(digest_bytes("abc", 3).hex,
                        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(json_never_goes_on_without_its_memory)
{
    pid_t child = fork();
    if (child == 0) {
        json_use_xalloc();
        cJSON_free(cJSON_malloc(SIZE_MAX));
        _exit(0);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status) && WEXITSTATUS(status) == 1);
}

TEST(each_bad_byte_is_replaced_and_a_written_replacement_is_valid)
{
    const char *text = "\uFFFD\u00E9\xE2\x80x\xFF";
    struct buffer mended = {0};
    text_add_valid(&mended, text, strlen(text));
    assert_int_equal(text_valid_length(text, strlen(text)), strlen("\uFFFD\u00E9"));
    assert_string_equal(buffer_text(&mended), "\uFFFD\u00E9\uFFFD\uFFFDx\uFFFD");
    buffer_dispose(&mended);
}

static void note_character_size(void *sizes, size_t index, unsigned worker)
{
    (void)worker;
    ((size_t *)sizes)[index] = MB_CUR_MAX;
}

TEST(workers_ignore_the_users_locale_and_the_caller_keeps_it)
{
    size_t sizes[64];
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    parallel_for(COUNT_OF(sizes), note_character_size, sizes, NULL);
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        assert_int_equal(sizes[i], 1);
    assert_true(MB_CUR_MAX > 1);
    setlocale(LC_CTYPE, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(folding_ignores_case_accents_and_composition),
        cmocka_unit_test(an_error_is_one_printable_line),
        cmocka_unit_test(figures_never_round_a_promise_up),
        cmocka_unit_test(self_join_draws_are_uniform_over_unordered_pairs),
        cmocka_unit_test(a_dictionary_numbers_texts_in_order_of_first_sight),
        cmocka_unit_test(a_template_does_not_expand_its_values),
        cmocka_unit_test(an_abandoned_output_leaves_the_old_file),
        cmocka_unit_test(the_digest_is_sha256),
        cmocka_unit_test(json_never_goes_on_without_its_memory),
        cmocka_unit_test(each_bad_byte_is_replaced_and_a_written_replacement_is_valid),
        cmocka_unit_test(workers_ignore_the_users_locale_and_the_caller_keeps_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
