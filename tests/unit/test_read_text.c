/* Scripts, settings and themes, as editors save them. */
#include "support/test.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/model/settings.h"
#include "fdj/ui/theme.h"

#include <stdlib.h>
#include <sys/stat.h>

#define BYTES(literal) literal, sizeof(literal) - 1

struct sample {
    const char *bytes;
    size_t length;
    const char *expected;
};

static struct path saved(const char *name, const char *bytes, size_t length)
{
    struct error err;
    struct path path = scratch_path(name);
    assert_ok(file_write(path.text, bytes, length, &err), &err);
    return path;
}

TEST(marks_line_ends_and_utf16_give_the_same_text)
{
    const struct sample samples[] = {
        {BYTES(""), ""},
        {BYTES("\uFEFFx\r\n\r\ny\rz\n\uFEFFw\u00A0"), "x\n\ny\nz\nw\u00A0"},
        {BYTES("\xFF\xFE\xE9\0\r\0\n\0\x3D\xD8\x00\xDE"), "é\n\U0001F600"},
        {BYTES("\xFE\xFF\0\xE9\0\r\xD8\x3D\xDE\x00"), "é\n\U0001F600"},
        {BYTES(" # Zo\xEB\nx"), " # Zo\uFFFD\nx"},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        struct error err;
        struct buffer text = {0};
        assert_ok(file_read_text(saved("typed", samples[i].bytes, samples[i].length).text, 100, &text, &err),
                  &err);
        assert_string_equal(buffer_text(&text), samples[i].expected);
        buffer_dispose(&text);
    }
}

TEST(what_would_be_garbled_or_cut_short_is_refused_with_its_line)
{
    const struct sample samples[] = {
        {BYTES("# x\r\nset condition #1 Zo\xEB"), "line 2 is not UTF-8"},
        {BYTES("#\0 \0x\0"), "line 1"},
        {BYTES("\xFF\xFE\n\0\n\0\x3D\xD8x\0"), "line 3"},
        {BYTES("\xFF\xFEx\0y"), "line 1"},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        struct error err;
        struct buffer text = {0};
        assert_false(
            file_read_text(saved("typed", samples[i].bytes, samples[i].length).text, 100, &text, &err));
        assert_contains(err.message, samples[i].expected);
        buffer_dispose(&text);
    }
}

TEST(an_opening_comment_does_not_swallow_settings_or_a_theme)
{
    struct error err;
    assert_int_equal(setenv("XDG_CONFIG_HOME", scratch_path(".").text, 1), 0);
    assert_int_equal(mkdir(scratch_path("fdj").text, 0700), 0);
    scratch_file("fdj/" MODEL_CONFIG_FILE, "# mine\rbase-url =\u00A0http://127.0.0.1:9/v1\rmodel = small\r");
    struct model_settings *settings = model_settings_load(&(struct model_flags){0}, &err);
    assert_ok(settings, &err);
    assert_string_equal(model_settings_host(settings, ROLE_JUDGE), "127.0.0.1:9");
    model_settings_free(settings);

    struct theme theme;
    assert_ok(theme_load(scratch_file("mine.theme", "# mine\rgood =\u00A042 # a green\r").text, &theme, &err),
              &err);
    assert_int_equal(theme.looks[INK_GOOD].foreground, 42);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(marks_line_ends_and_utf16_give_the_same_text),
        cmocka_unit_test(what_would_be_garbled_or_cut_short_is_refused_with_its_line),
        cmocka_unit_test(an_opening_comment_does_not_swallow_settings_or_a_theme),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
