/* Marking the words that only one of two records has. */
#include "../../src/ui/differences.h"

#include "support/test.h"

#include "fdj/base/memory.h"

#include <locale.h>

/* Fails unless `cell`, beside a record of one cell `other`, has the marks that `expected` shows in brackets.
 */
static void assert_marks(const char *other, const char *cell, const char *expected)
{
    struct error err;
    char *csv = xformat("id,text\nr,\"%s\"\n", other);
    struct table *table = table_read(scratch_file("other.csv", csv).text, &(struct read_options){0}, &err);
    assert_ok(table, &err);
    struct dictionary words = words_of_record(table, 0);
    struct line line = {0};
    line_add(&line, INK_TEXT, cell);
    mark_differences(&line, &words);
    struct buffer shown = {0};
    bool marked = false;
    for (size_t i = 0; i < line.text.length; i++) {
        if (marked != (line.inks.data[i] == INK_DIFFERENT))
            buffer_add_char(&shown, (marked = !marked) ? '[' : ']');
        buffer_add_char(&shown, line.text.data[i]);
    }
    buffer_add_text(&shown, marked ? "]" : "");
    assert_string_equal(buffer_text(&shown), expected);
    buffer_dispose(&shown);
    line_dispose(&line);
    dictionary_dispose(&words);
    table_free(table);
    free(csv);
}

TEST(words_are_compared_without_case_accents_or_order)
{
    assert_marks("NUNEZ, Dara", "Dara Núñez", "Dara Núñez");
    assert_marks("Kettle SN-523", "kettle (SN-532)", "kettle (SN-[532])");
    assert_marks("東京都港区", "東京都北区", "東京都[北]区");
    assert_marks("Oslo", "Bergen", "[Bergen]");
    assert_marks("Acme drill", "Acne drill driver TF-622X", "[Acne] drill [driver] [TF]-[622X]");
    assert_marks("Oslo", "", "");
}

TEST(prose_is_marked_only_where_it_mostly_agrees)
{
    assert_marks("Ships in one day.", "Covered in full by a warranty.", "Covered in full by a warranty.");
    assert_marks("Ships in one day, by air.", "Ships in one week, by air.", "Ships in one [week], by air.");
}

int main(void)
{
    setlocale(LC_CTYPE, "C.UTF-8");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_are_compared_without_case_accents_or_order),
        cmocka_unit_test(prose_is_marked_only_where_it_mostly_agrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
