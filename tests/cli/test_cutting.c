/* A line that is cut short says so, and never leaves a figure without its unit or its condition. */
#include "../../src/cli/console.h"
#include "../../src/ui/pane.h"

#include "support/test.h"

#include "fdj/base/memory.h"

#include <locale.h>
#include <string.h>

/* Fails unless a window `width` columns wide inside, with one row for the foot `text`, shows `expected`. */
static void assert_foot(const char *text, int width, const char *expected)
{
    struct window window = {.area = {.width = width + 4, .height = 3}};
    lines_add_text(&window.content.foot, INK_TEXT, text, width);
    window_fit(&window, false);
    assert_int_equal(window.foot_rows, 1);
    assert_string_equal(buffer_text(&window.content.foot.items[0].text), expected);
    assert_true(window.content.foot.items[0].width <= width);
    window_clear(&window);
}

TEST(a_wrapped_line_that_loses_its_rest_is_marked_and_ends_in_no_figure)
{
    assert_foot("4 rounds, 0 hits, 1 disputed", 28, "4 rounds, 0 hits, 1 disputed");
    assert_foot("4 rounds, 0 hits, 1 disputed", 27, "4 rounds, 0 hits, …");
    assert_foot("0 hits, 1 disputed, 2 contested", 19, "0 hits, …");
    assert_foot("recall at least 90% at 90% confidence", 22, "recall at least …");
    assert_foot("Cost 12 calls\nChecks 1 hit", 20, "Cost 12 calls");
    assert_foot("abcdefghijklmnop", 8, "abcdef…");
}

TEST(the_progress_line_is_cut_between_its_parts_at_every_width)
{
    static const char whole[] =
        "795 matched, recall at least 84% so far if lineups notice 87%; left: 1,124 requests | Sweeping";
    static const char *const allowed[] = {
        "",
        " ...",
        "795 matched ...",
        "795 matched, recall at least 84% so far if lineups notice 87% ...",
        "795 matched, recall at least 84% so far if lineups notice 87%; left: 1,124 requests ...",
        whole};
    int last = 0;
    for (size_t most = 0; most <= strlen(whole); most++) {
        struct buffer line = {0};
        buffer_add_text(&line, whole);
        console_shorten(&line, most);
        int form = text_find(buffer_text(&line), allowed, COUNT_OF(allowed));
        assert_in_range(form, last, last + 1);
        assert_true(line.length <= most);
        last = form;
        buffer_dispose(&line);
    }
    assert_int_equal(last, COUNT_OF(allowed) - 1);
}

int main(void)
{
    setlocale(LC_CTYPE, "C.UTF-8");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrapped_line_that_loses_its_rest_is_marked_and_ends_in_no_figure),
        cmocka_unit_test(the_progress_line_is_cut_between_its_parts_at_every_width),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
