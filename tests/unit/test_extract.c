#include "support/test.h"

#include "support/extracting.h"

#include "fdj/base/memory.h"

#include <string.h>

#define assert_extracts(definition, from, values)                                                            \
    assert_string_equal(extracted(definition, from).text, values)

static void assert_canonical(const char *text, const char *canonical)
{
    struct error err;
    struct feature_spec spec;
    assert_ok(feature_spec_parse(text, &spec, &err), &err);
    char *formatted = feature_spec_format(&spec);
    assert_string_equal(formatted, canonical);
    free(formatted);
    feature_spec_dispose(&spec);
}

TEST(definitions_have_one_canonical_text)
{
    assert_canonical(" GRAMS ( column() , record ) RANK", "grams(record) rank");
    assert_canonical("grams(name, list price)", "grams(column(name), column(\"list price\"))");
    assert_canonical("words(record id, 'record')", "words(column(\"record id\"), column(record))");
    assert_canonical("date(dates()) missing-passes rank-right", "date(dates()) rank-right missing-passes");
    assert_canonical("exact(pattern('\\d+[[:alpha:]]\\\\', a))",
                     "exact(pattern(\"\\d+[[:alpha:]]\\\\\", a))");
    assert_canonical("edit(model(\"say \"\"hi\"\"\"))", "edit(model([[say \"hi\"]]))");
    assert_canonical("edit(script('return t[u[1]]'))", "edit(script([=[return t[u[1]]]=]))");
}

static char *random_text(struct random *random)
{
    struct buffer text = {0};
    for (uint64_t length = random_below(random, 7); length > 0; length--)
        buffer_add_char(&text, "[]=\"'\\\n ,()a"[random_below(random, 12)]);
    return buffer_take(&text);
}

TEST(any_definition_survives_its_text_form)
{
    struct random random = random_stream(1, "spec", 0);
    for (int trial = 0; trial < 5000; trial++) {
        struct feature_spec spec = {.distance = (enum distance_kind)random_below(&random, DISTANCE_COUNT),
                                    .rank = (enum rank_mode)random_below(&random, 3),
                                    .missing_passes = random_below(&random, 2)};
        for (enum side side = LEFT; side <= RIGHT; side++) {
            spec.side[side].kind = (enum extractor_kind)random_below(&random, EXTRACTOR_COUNT);
            if (extractor_has_source(spec.side[side].kind))
                spec.side[side].source = random_text(&random);
            for (uint64_t columns = random_below(&random, 3); columns > 0; columns--)
                PUSH(&spec.side[side].columns, random_text(&random));
        }
        char *text = feature_spec_format(&spec);
        struct error err;
        struct feature_spec parsed;
        assert_ok(feature_spec_parse(text, &parsed, &err), &err);
        assert_true(parsed.distance == spec.distance && parsed.rank == spec.rank &&
                    parsed.missing_passes == spec.missing_passes);
        for (enum side side = LEFT; side <= RIGHT; side++)
            assert_true(extractor_spec_equal(&parsed.side[side], &spec.side[side]));
        free(text);
        feature_spec_dispose(&parsed);
        feature_spec_dispose(&spec);
    }
}

TEST(a_bad_definition_says_where_and_what)
{
    static const char *const cases[][2] = {
        {"", "expected a distance: words, grams"},
        {"gram(record)", "at character 1"},
        {"grams(colum(a))", "at character 7"},
        {"grams(record", "at the end"},
        {"grams(text, text, text)", "one or two extractors"},
        {"grams(record) rank rank", "at character 20"},
        {"exact(pattern(\\d))", "quotes"},
        {"exact(pattern(\"a))", "closing quote"},
        {"exact(script([[a))", "closing square"},
        {"exact(pattern(\"(a\"))", "missing closing parenthesis"},
        {"exact(pattern(\" \"))", "empty"},
        {"grams(column(TEXT), column(titel))", "titel"},
    };
    struct table *table = text_table((const char *[]){"a"}, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error err;
        struct feature_spec spec;
        assert_false(feature_spec_parse(cases[i][0], &spec, &err) &&
                     feature_spec_check(&spec, (struct tables){{table, table}}, &err));
        assert_int_equal(err.kind, ERROR_INPUT);
        assert_contains(err.message, cases[i][1]);
        feature_spec_dispose(&spec);
    }
    table_free(table);
}

TEST(columns_are_joined_as_text_and_read_in_their_own_notation)
{
    struct table *table = table_new("t", (const char *[]){"Name", "Note", "Paid", "Due"}, 4);
    add_numbered_row(table, (const char *[]){" Ann Lee", "", "1.234,5", "02/03/2024"});
    table->notations[2].decimal_comma = table->notations[3].day_first = true;
    assert_string_equal(extracted_from("grams(record)", table, 0).text, "Ann Lee 1.234,5 02/03/2024");
    assert_string_equal(extracted_from("grams(NAME)", table, 0).text, "Ann Lee");
    assert_string_equal(extracted_from("grams(note)", table, 0).text, "");
    assert_string_equal(extracted_from("number(paid)", table, 0).text, "1234.5");
    assert_string_equal(extracted_from("date(record)", table, 0).text, "2024-03-02");
    table_free(table);
}

TEST(dates_numbers_and_codes_are_told_apart)
{
    const char *text = "On March 3, 2024 (2024-03-03) case 24-00817 cost $1,250.50, due 4/5/2024.";
    assert_extracts("date(dates())", text, "2024-03-03|2024-04-05");
    assert_extracts("exact(codes())", text, "2400817");
    assert_extracts("number(numbers())", "On March 3, 2024 it cost $1,250.50", "1250.5");
    assert_extracts("exact(codes())", "PS-LX350H/ pslx350h, 1080p 8-Port 399.00 1/2 in 2024", "pslx350h");
    assert_extracts("exact(codes())", "MB531LL/A and 4400123", "mb531lla|mb531ll|4400123");
}

TEST(names_come_out_one_by_one)
{
    assert_extracts("edit(names())", "Alex Lopez, Adam Smith, and Ali Joe like the movie The Long Road",
                    "Alex Lopez|Adam Smith|Ali Joe|Long Road");
    assert_extracts("edit(names())", "Suddenly, Ofc. J. R. O'Neil met Jan van Dijk's Aunt on May 3, 2024.",
                    "J. R. O'Neil|Jan van Dijk|Aunt");
    assert_extracts("edit(names())",
                    "FIELD NOTES\nWitness Name: \xC3\x89mile Roy\nStaff Ann Lee told staff of field notes.",
                    "\xC3\x89mile Roy|Ann Lee");
}

TEST(prose_is_cut_into_a_lead_and_sentences)
{
    const char *text =
        "Dr. Lee paid $3.50 for it. Yes! It broke on the way\nhome that day. Nobody saw it go.";
    assert_extracts("words(sentences())", text,
                    "Dr. Lee paid $3.50 for it|Yes! It broke on the way\nhome that day|Nobody saw it go");
    assert_extracts("words(lead())", text,
                    "Dr. Lee paid $3.50 for it. Yes! It broke on the way\nhome that day");
}

TEST(keywords_are_the_clues_without_the_prose)
{
    assert_extracts("words(keywords())", "On 3 May 2024 we met Ann Lee about case CR-12345 and 7 boxes.",
                    "Ann_Lee cr12345 2024-05-03 12345 7");
    assert_extracts("words(keywords())", "nothing of note", "");
}

TEST(text_without_spaces_has_codes_and_sentences)
{
    const char *text = "\u578B\u53F7AB123\u662F\u65B0\u7684\u4EA7\u54C1\uFF01\u6211\u4EEC\u559C\u6B22";
    assert_extracts("exact(codes())", text, "ab123");
    assert_extracts("words(sentences())", text,
                    "\u578B\u53F7AB123\u662F\u65B0\u7684\u4EA7\u54C1|\u6211\u4EEC\u559C\u6B22");
}

TEST(a_long_list_of_values_has_no_repeats)
{
    struct buffer text = {0};
    for (int i = 0; i < 300; i++)
        buffer_printf(&text, "%d; ", i * 7 % 100);
    struct extracted found = extracted("exact(numbers())", buffer_text(&text));
    assert_int_equal(strlen(found.text), 10 + 2 * 90 + 99);
    buffer_dispose(&text);
}

TEST(boilerplate_is_left_out_whichever_rows_are_asked_for)
{
    struct table *forms = text_table(NULL, 0);
    struct table *week = text_table(NULL, 0);
    for (int row = 0; row < 200; row++) {
        char *text =
            xformat("%s saw A%c%c Lee on %d-01-02.", row % 8 ? "He" : "Form of 1999-01-01: Port Police",
                    'a' + row / 20, 'a' + row % 20, 1800 + row);
        add_numbered_row(forms, (const char *[]){text});
        free(text);
        text = xformat("Printed 2020-01-01, about 2024-05-%02d", 1 + row % 7);
        add_numbered_row(week, (const char *[]){text});
        free(text);
    }
    assert_string_equal(extracted_from("date(dates())", forms, 192).text, "1992-01-02");
    assert_string_equal(extracted_from("edit(names())", forms, 192).text, "Ajm Lee");
    assert_string_equal(extracted_from("date(dates())", week, 0).text, "2024-05-01");
    table_free(forms);
    table_free(week);
}

TEST(a_pattern_gives_each_match_or_its_first_group)
{
    assert_extracts("exact(pattern('\\b[A-Z]{2}-\\d+'))", "AB-1, CD-22, AB-1", "AB-1|CD-22");
    assert_extracts("exact(pattern('by (\\w+)|(\\w+) said'))", "by Zo\xC3\xAB; Al said", "Zo\xC3\xAB|Al");
    assert_extracts("exact(pattern('x*'))", "\xC3\xA9x\xC3\xA9xx", "x|xx");
    assert_extracts("date(pattern('born (.*)'))", "2020-01-01 born 5 May 1990", "1990-05-05");
}

TEST(a_runaway_pattern_fails_its_record_alone_unless_most_run_away)
{
    const char *definition = "exact(pattern('(a+)+$'))";
    const char *hard = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!";
    struct table *table = text_table((const char *[]){"aa", hard}, 2);
    assert_string_equal(extracted_from(definition, table, 0).text, "aa");
    assert_contains(extracted_from(definition, table, 1).text, "failed: the pattern backtracks");
    while (table->row_count < 100)
        add_numbered_row(table, &hard);
    assert_contains(extracted_from(definition, table, 0).text, "no others were tried");
    table_free(table);
}

TEST(a_cancel_stops_the_call)
{
    struct table *table = text_table((const char *[]){"a"}, 1);
    struct progress progress = {.cancelled = true};
    struct extract_context context = {.tables = {{table, table}}, .progress = &progress};
    struct extraction out;
    struct error err;
    assert_false(extract_rows(&(struct feature_spec){0}, LEFT, NULL, 1, &context, &out, &err));
    assert_int_equal(err.kind, ERROR_STOPPED);
    table_free(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(definitions_have_one_canonical_text),
        cmocka_unit_test(any_definition_survives_its_text_form),
        cmocka_unit_test(a_bad_definition_says_where_and_what),
        cmocka_unit_test(columns_are_joined_as_text_and_read_in_their_own_notation),
        cmocka_unit_test(dates_numbers_and_codes_are_told_apart),
        cmocka_unit_test(names_come_out_one_by_one),
        cmocka_unit_test(prose_is_cut_into_a_lead_and_sentences),
        cmocka_unit_test(keywords_are_the_clues_without_the_prose),
        cmocka_unit_test(text_without_spaces_has_codes_and_sentences),
        cmocka_unit_test(a_long_list_of_values_has_no_repeats),
        cmocka_unit_test(boilerplate_is_left_out_whichever_rows_are_asked_for),
        cmocka_unit_test(a_pattern_gives_each_match_or_its_first_group),
        cmocka_unit_test(a_runaway_pattern_fails_its_record_alone_unless_most_run_away),
        cmocka_unit_test(a_cancel_stops_the_call),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
