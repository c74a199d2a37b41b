#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/ui/theme.h"

#include <string.h>

static struct theme parsed(const char *text)
{
    struct theme theme;
    struct error err;
    assert_ok(theme_parse("mine", text, &theme, &err), &err);
    return theme;
}

static bool same_look(struct look a, struct look b)
{
    return a.foreground == b.foreground && a.background == b.background && a.bold == b.bold &&
           a.dim == b.dim && a.underline == b.underline && a.reverse == b.reverse;
}

TEST(colours_are_read_in_every_spelling)
{
    struct theme theme = parsed("# Mine\r\ngood = green on 236 bold\r\n\n bad=bright-red underline\n"
                                "key = #ff8700 on default dim reverse");
    assert_true(same_look(theme.looks[INK_GOOD], (struct look){2, 236, .bold = true}));
    assert_true(same_look(theme.looks[INK_BAD], (struct look){9, COLOUR_DEFAULT, .underline = true}));
    assert_true(
        same_look(theme.looks[INK_KEY], (struct look){208, COLOUR_DEFAULT, .dim = true, .reverse = true}));
    assert_true(theme.looks[INK_SELECTION].reverse);
}

TEST(a_bad_line_is_named_and_changes_nothing)
{
    static const char *const cases[][2] = {
        {"good = red\ngod = red", "line 2: there is no role \"god\"; the roles are text, faint"},
        {"good = 256", "line 1: \"256\" is no colour"},
        {"good = #12345", "is no colour"},
        {"good = red on", "\"on\" needs a colour"},
        {"good red", "an = is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct theme theme = parsed("good = blue");
        struct error err;
        assert_false(theme_parse("mine", cases[i][0], &theme, &err));
        assert_contains(err.message, cases[i][1]);
        assert_int_equal(theme.looks[INK_GOOD].foreground, 4);
    }
}

TEST(every_built_in_theme_shows_the_selection_and_the_evidence)
{
    struct strings names = theme_names();
    assert_int_equal(names.count, 5);
    for (size_t i = 0; i < names.count; i++) {
        struct theme theme;
        struct error err;
        assert_ok(theme_load(names.items[i], &theme, &err), &err);
        static const enum ink distinct[] = {INK_TEXT, INK_SELECTION, INK_EVIDENCE};
        for (size_t a = 0; a < COUNT_OF(distinct); a++)
            assert_false(
                same_look(theme.looks[distinct[a]], theme.looks[distinct[(a + 1) % COUNT_OF(distinct)]]));
        for (enum ink ink = 0; strcmp(theme.name, "monochrome") == 0 && ink < INK_COUNT; ink++)
            assert_true(theme.looks[ink].foreground == COLOUR_DEFAULT &&
                        theme.looks[ink].background == COLOUR_DEFAULT);
    }
    strings_dispose(&names);
}

TEST(few_colours_keep_the_hue)
{
    assert_int_equal(colour_within(114, 256), 114);
    assert_int_equal(colour_within(114, 8), 2);
    assert_int_equal(colour_within(203, 8), 1);
    assert_int_equal(colour_within(221, 16), 3);
    assert_int_equal(colour_within(245, 8), COLOUR_DEFAULT);
}

TEST(the_users_themes_come_before_the_built_in_ones)
{
    assert_int_equal(system("mkdir -p \"$HOME/.config/fdj/themes\""), 0);
    scratch_file(".config/fdj/themes/dark.theme", "good = magenta");
    scratch_file(".config/fdj/themes/mine.theme", "good = cyan");
    struct theme theme;
    struct error err;
    assert_ok(theme_load("dark", &theme, &err), &err);
    assert_int_equal(theme.looks[INK_GOOD].foreground, 5);
    assert_false(theme_load("drak", &theme, &err));
    assert_contains(err.message, "choose from colour-blind, dark, high-contrast, light, mine, monochrome");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colours_are_read_in_every_spelling),
        cmocka_unit_test(a_bad_line_is_named_and_changes_nothing),
        cmocka_unit_test(every_built_in_theme_shows_the_selection_and_the_evidence),
        cmocka_unit_test(few_colours_keep_the_hue),
        cmocka_unit_test(the_users_themes_come_before_the_built_in_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
