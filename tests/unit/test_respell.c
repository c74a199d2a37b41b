/* Extractors and options that see through spelling. */
#include "support/extracting.h"
#include "support/features.h"
#include "support/test.h"

#include "fdj/base/memory.h"

#include <string.h>

static void assert_extracts(const char *definition, const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_string_equal(extracted(definition, cases[i][0]).text, cases[i][1]);
}

TEST(plain_spelling_is_latin_letters_and_digits)
{
    static const char *const cases[][2] = {
        {"Søren Łukasz Straße Æsir", "Soren Lukasz Strasse AEsir"},
        {"Михаил Щукин, Игорь", "Mikhail Shchukin, Igor"},
        {"Νίκος", "Nikos"},
        {"たなか タナカ ﾀﾅｶ", "tanaka tanaka tanaka"},
        {"王小明a", "wang-xiao-ming a"},
        {"۴۲ ٤٢٫٥ ४२ ๔๒ ４２", "42 42.5 42 42 42"},
        {"M&uuml;ller &#x141;od&#378; &amp;eacute; AT&T &nothing;", "Muller Lodz e AT&T &nothing;"},
        {"a&#xFFFFFFFF;b&#4294967361;c&#xFFFFFF00;d", "a\uFFFDb\uFFFDc\uFFFDd"},
        {"MÃ¼ller met Zoë", "Muller met Zoe"},
        {"MÃƒÂ¼ller M√ºller", "Muller Muller"},
        {"РџС‘С‚СЂ РІ", "Petr v"},
        {"Èâàíîâ", "Ivanov"},
        /* Sound text whose bytes happen to be valid UTF-8 in some encoding. */
        {"Ні", "Ni"},
        {"CAFÉ”", "CAFE\""},
    };
    assert_extracts("grams(record) plain", cases, COUNT_OF(cases));
    assert_string_equal(extracted("grams(record)", "Søren &amp;").text, "Søren &amp;");
}

TEST(every_extractor_reads_the_plain_spelling)
{
    assert_string_equal(extracted("number(record) plain", "१२३").text, "123");
    assert_string_equal(extracted("date(dates()) plain", "२०२४-०३-०५").text, "2024-03-05");
    assert_string_equal(extracted("date(dates()) plain", "Иван, 2 января 2024").text, "2024-01-02");
    assert_string_equal(extracted("time(record) plain", "東京2024年1月2日 9時05分").text,
                        "2024-01-02T09:05:00Z");
    assert_string_equal(extracted("exact(pattern('[0-9]+')) plain", "№ ۱۷").text, "17");
    assert_string_equal(extracted("exact(script('return text')) plain", "&Oslash;").text, "O");
    assert_string_equal(extracted("edit(names()) plain", "we met Ren&eacute; Roy there").text, "Rene Roy");
}

TEST(looks_sounds_and_stems_merge_more)
{
    assert_string_equal(extracted("exact(record) by-look", "НСКХ-3 ΡΗΙ нс").text, "HCKX-3 PHI hc");
    assert_string_equal(extracted("exact(record) by-sound", "Mohammed Muhamad محمد 1100").text,
                        "mt mt mt 1100");
    assert_string_equal(extracted("words(record) stems", "Seizures, running").text, "seizur, run");
    assert_string_equal(extracted("words(record) stems-german", "Häuser Haus").text, "haus haus");
}

TEST(options_survive_the_canonical_text)
{
    struct feature_spec spec;
    struct error err;
    assert_ok(feature_spec_parse("words(items()) rank stems-French BY-SOUND", &spec, &err), &err);
    char *text = feature_spec_format(&spec);
    assert_string_equal(text, "words(items()) by-sound stems-french rank");
    free(text);
    feature_spec_dispose(&spec);
    assert_false(feature_spec_parse("words(record) plain by-look", &spec, &err));
    assert_false(feature_spec_parse("words(record) stems-elvish", &spec, &err));
    assert_contains(err.message, "french");
}

TEST(lists_and_acronyms_give_several_values)
{
    static const char *const lists[][2] = {
        {"Lee, Ann; Chan, Bo", "Lee, Ann|Chan, Bo"},
        {"red, 4,000 hz,blue,", "red|4,000 hz|blue"},
        {"[\"Lee, Ann\", 'O.K.']", "Lee, Ann|O.K."},
        {"[\"a;b\", \"c\"]", "a;b|c"},
        {"a | b\nc", "a|b|c"},
        {"[]", ""},
    };
    assert_extracts("exact(items())", lists, COUNT_OF(lists));
    static const char *const acronyms[][2] = {
        {"Bureau of Land Management", "bolm|blm"},
        {"B.L.M.", "blm"},
        {"Pine Hill Dairy, Inc.", "phd|phdi"},
        {"Unesco", "unesco"},
    };
    assert_extracts("exact(acronyms())", acronyms, COUNT_OF(acronyms));
}

TEST(one_moment_is_read_in_many_forms)
{
    static const char *const forms[] = {
        "2025-07-14T21:05Z",
        "2025-07-14 21:05:00.250",
        "20250715T060500+0900",
        "07/14/2025 01:05 PM -08:00",
        "Mon, 14 Jul 2025 23:05:00 +0200",
        "Mon Jul 14 17:05:00 EDT 2025",
        "Tue Jul 15 2025 02:35:00 GMT+0530",
        "[14/Jul/2025:14:05:00 -0700] GET",
        "It fell at 5:05 p.m. EDT on Monday, July 14, 2025.",
        "July 15, 2025 at 12:05 AM UTC+3",
        "14.07.2025 um 23.05 Europe/Berlin",
        "2025-07-14 17:05 America/Port-au-Prince",
        "2025-07-14 16:05 Etc/GMT+5",
        "2025年7月15日 6時05分 JST",
        "1752527100",
        "1752527100000",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_string_equal(extracted("time(record)", forms[i]).text, "2025-07-14T21:05:00Z");
    assert_string_equal(extracted("time(record)", "2025-07-14 9:00 - 11:00").text, "2025-07-14T09:00:00Z");
    assert_string_equal(extracted("time(record)", "On 2025-07-14, 12 people paid 12.50").text, "");
}

TEST(a_respelt_feature_is_saved_and_marks_the_words_as_given)
{
    struct table *table = text_table((const char *[]){"Anna Petrova", "г-жа Петрова", "Bo Chan"}, 3);
    struct extract_context context = {.tables = {{table, table}}};
    struct feature *built = built_feature("words(record) plain", &context);
    struct feature *thawed = thawed_feature(built, context.tables);
    assert_true(feature_value(built, pair_of(0, 1)) < 1);
    assert_true(feature_value(thawed, pair_of(0, 1)) == feature_value(built, pair_of(0, 1)));
    struct highlights marks = {0};
    feature_highlight(thawed, pair_of(0, 1), &marks);
    assert_int_equal(marks.count, 2);
    assert_string_equal(table_cell(table, 1, 0) + marks.items[1].span.start, "Петрова");
    assert_int_equal(marks.items[1].span.length, strlen("Петрова"));
    free(marks.items);
    feature_free(built);
    feature_free(thawed);
    table_free(table);
}

TEST(any_text_is_respelt_to_valid_text)
{
    static const char *const pieces[] = {"&",  "#", ";", "amp", "x0", "55296",  " ",  "Ã", "©", "Ð",
                                         "王", "ﷺ", "ь", "ﾞ",   "😀",  "\u200F", "\n", "'", "a", "İ"};
    struct random random = random_stream(1, "respell", 0);
    for (enum respelling kind = RESPELL_PLAIN; kind < RESPELLING_COUNT; kind++) {
        struct respeller *respeller = respeller_new(kind, "english");
        for (int i = 0; i < 300; i++) {
            struct buffer texts[3] = {{0}};
            for (uint64_t left = random_below(&random, 10); left > 0; left--)
                buffer_add_text(&texts[0], pieces[random_below(&random, COUNT_OF(pieces))]);
            respell_cell(respeller, buffer_text(&texts[0]), &texts[1]);
            respell_value(respeller, buffer_text(&texts[1]), &texts[2]);
            assert_int_equal(text_valid_length(buffer_text(&texts[2]), texts[2].length), texts[2].length);
            for (size_t j = 0; j < COUNT_OF(texts); j++)
                buffer_dispose(&texts[j]);
        }
        respeller_free(respeller);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_spelling_is_latin_letters_and_digits),
        cmocka_unit_test(every_extractor_reads_the_plain_spelling),
        cmocka_unit_test(looks_sounds_and_stems_merge_more),
        cmocka_unit_test(options_survive_the_canonical_text),
        cmocka_unit_test(lists_and_acronyms_give_several_values),
        cmocka_unit_test(one_moment_is_read_in_many_forms),
        cmocka_unit_test(a_respelt_feature_is_saved_and_marks_the_words_as_given),
        cmocka_unit_test(any_text_is_respelt_to_valid_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
