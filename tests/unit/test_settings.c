/* The table of settings, and the rules that a row can ask for. */
#include "../../src/workflow/data/settings.h"

#include "support/test.h"

#include <stdio.h>
#include <string.h>

static void assert_value(const struct settings *settings, const struct setting *setting, const char *text)
{
    struct buffer value = {0};
    setting_add_value(&value, settings, setting);
    assert_string_equal(buffer_text(&value), text);
    buffer_dispose(&value);
}

TEST(every_row_is_complete_and_takes_its_initial_value_and_its_words)
{
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++) {
        struct settings settings = settings_default();
        struct error err;
        assert_true(setting->help && setting->summary && setting->wanted);
        assert_true(!setting->value == (setting->type == SETTING_SWITCH));
        if (setting->initial)
            assert_value(&settings, setting, setting->initial);
        char words[128], *rest = NULL;
        snprintf(words, sizeof words, "%s",
                 setting->words && setting->type != SETTING_WHO ? setting->words : "");
        for (char *word = strtok_r(words, "|", &rest); word; word = strtok_r(NULL, "|", &rest)) {
            assert_ok(settings_set(&settings, setting->name, word, &err), &err);
            assert_value(&settings, setting, word);
        }
        assert_false(settings_set(&settings, setting->name, " ", &err));
        assert_contains(err.message, setting->wanted);
        settings_dispose(&settings);
    }
}

TEST(settings_come_back_exactly_and_a_missing_one_has_its_initial_value)
{
    static const char *const values[][2] = {{"condition", "The same."}, {"recall", "33.3%"},
                                            {"method", "paper"},        {"seed", "18446744073709551615"},
                                            {"max-cost", "$0.1"},       {"max-calls", "9007199254740993"}};
    struct settings saved = settings_default(), read = settings_default();
    struct error err;
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        assert_ok(settings_set(&saved, values[i][0], values[i][1], &err), &err);
    cJSON *json = settings_to_json(&saved);
    assert_ok(settings_from_json(&read, json, false, &err), &err);
    assert_string_equal(read.condition, "The same.");
    assert_true(read.recall == 33.3 / 100 && read.method == METHOD_PAPER && read.seed == UINT64_MAX);
    assert_true(read.caps.usd == 0.1 && read.caps.calls == 9007199254740993);
    cJSON_DeleteItemFromObject(json, "method");
    assert_ok(settings_from_json(&read, json, true, &err), &err);
    assert_int_equal(read.method, METHOD_LADDER);
    cJSON_Delete(json);
    settings_dispose(&saved);
    settings_dispose(&read);
}

TEST(a_switch_of_one_method_chooses_it_and_then_holds_it)
{
    struct settings settings = settings_default();
    struct error err;
    assert_ok(settings_set(&settings, "lookup", "no", &err), &err);
    assert_int_equal(settings.method, METHOD_LADDER);
    assert_ok(settings_set(&settings, "lookup", "yes", &err), &err);
    assert_int_equal(settings.method, METHOD_SWEEP);
    assert_ok(settings_suit_method(&settings, &err), &err);
    settings.method = METHOD_LADDER;
    assert_false(settings_suit_method(&settings, &err));
    assert_contains(err.message, "only under method sweep");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_is_complete_and_takes_its_initial_value_and_its_words),
        cmocka_unit_test(settings_come_back_exactly_and_a_missing_one_has_its_initial_value),
        cmocka_unit_test(a_switch_of_one_method_chooses_it_and_then_holds_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
