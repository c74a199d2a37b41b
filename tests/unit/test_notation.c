/* Dates and numbers, in a text and in a column. */
#include "support/reading.h"

#include "fdj/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    JANUARY_2_2024 = 19724,
    NO_DATE = INT32_MIN,
};

static const struct notation usual, continental = {.day_first = true, .decimal_comma = true};

static void expect_date(const char *text, struct notation notation, int32_t expected)
{
    struct span span;
    int32_t day = 0;
    if (!date_find(text, 0, notation, &span, &day))
        day = NO_DATE;
    if (day != expected)
        fail_msg("\"%s\" is day %d, not %d", text, day, expected);
}

static void expect_number(const char *text, struct notation notation, double expected)
{
    struct span span;
    double number = 0;
    bool found = number_find(text, 0, notation, &span, &number);
    if (found ? number != expected : !isnan(expected))
        fail_msg("\"%s\" is %g, not %g", text, found ? number : NAN, expected);
}

TEST(random_dates_read_as_the_c_library_writes_them)
{
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_stream(seed, "dates", 0);
        int32_t day = (int32_t)random_below(&random, 70000) - 25000;
        struct tm date;
        gmtime_r(&(time_t){(time_t)day * 86400}, &date);
        char texts[8][64];
        strftime(texts[0], sizeof *texts, "%Y-%m-%dT%H:%M", &date);
        strftime(texts[1], sizeof *texts, "seen on %A, %B %e, %Y at noon", &date);
        strftime(texts[2], sizeof *texts, "%d-%b-%Y", &date);
        strftime(texts[3], sizeof *texts, "%Y%m%d", &date);
        strftime(texts[4], sizeof *texts, "于%Y年%m月%d日发生", &date);
        strftime(texts[5], sizeof *texts, "%a %b %e %T UTC %Y", &date);
        strftime(texts[6], sizeof *texts, "(%m/%d/%Y)", &date);
        strftime(texts[7], sizeof *texts, "am %d.%m.%Y.", &date);
        for (size_t i = 0; i < COUNT_OF(texts); i++)
            expect_date(texts[i], i == 7 ? continental : usual, day);
    }
}

TEST(dates_are_read_in_their_usual_spellings)
{
    static const char *const spellings[] = {"2nd of January, 2024", "Jan. 2nd 2024",     "02JAN24",
                                            "1/2/24 10:00",         "2. Januar 2024",    "2 de enero de 2024",
                                            "2 janv. 2024",         "2 stycznia 2024",   "2 января 2024 г.",
                                            "2024. 1. 2",           "2024年 1月 2日",    "2024년 1월 2일",
                                            "２０２４／０１／０２", "ref 17, 2024-01-02"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        expect_date(spellings[i], usual, JANUARY_2_2024);
    expect_date("25/01/2024", usual, JANUARY_2_2024 + 23);
    expect_date("1/1/70", usual, 0);
}

TEST(codes_and_impossible_days_are_not_dates)
{
    static const char *const texts[] = {"2023-02-29",     "1900-02-29",  "13/13/2024",
                                        "version 1.2.24", "10.11.12.13", "order 20240102",
                                        "May 2024",       "A2024-01-02", ""};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        expect_date(texts[i], usual, NO_DATE);
}

TEST(random_amounts_read_as_strtod_reads_their_digits)
{
    for (uint64_t seed = 0; seed < 5000; seed++) {
        struct random random = random_stream(seed, "numbers", 0);
        bool comma = random_below(&random, 2), negative = random_below(&random, 2);
        const char *group = (const char *[]){"", comma ? "." : ",", "'", "\u00A0"}[random_below(&random, 4)];
        char plain[32];
        snprintf(plain, sizeof plain, "%.2f", pow(10, 12 * random_unit(&random) - 2));
        size_t whole = strcspn(plain, ".");
        struct buffer text = {0};
        buffer_printf(&text, "%s%s%s", seed % 2 ? "paid " : "", negative ? "-" : "", seed % 3 ? "" : "€");
        for (size_t i = 0; i < whole; i++)
            buffer_printf(&text, "%s%c", i > 0 && (whole - i) % 3 == 0 ? group : "", plain[i]);
        buffer_printf(&text, "%c%s%s", comma ? ',' : '.', plain + whole + 1,
                      seed % 5 ? "" : " in all, 5 times");
        expect_number(text.data, comma ? continental : usual, (negative ? -1 : 1) * strtod(plain, NULL));
        buffer_dispose(&text);
    }
}

TEST(numbers_are_read_in_their_usual_spellings)
{
    static const struct {
        const char *text;
        double number;
    } cases[] = {{"(12.50)", -12.5},
                 {"12.50-", -12.5},
                 {"−5", -5},
                 {"$-5", -5},
                 {"see (12)", 12},
                 {".5", 0.5},
                 {"1.2E3", 1200},
                 {"part 1E5", 1},
                 {"1 200", 1200},
                 {"rooms 1 200", 1},
                 {"1,23,456", 123456},
                 {"USD1200", 1200},
                 {"１，２３４．５", 1234.5},
                 {"١٢٫٥", 12.5},
                 {"$1.2M", 1.2e6},
                 {"some 1.5 million", 1.5e6},
                 {"£3bn", 3e9},
                 {"4K screen", 4},
                 {"$5mph", 5},
                 {"A4", NAN},
                 {"#DIV/0!", NAN},
                 {"n/a", NAN},
                 {"1e999", NAN}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_number(cases[i].text, usual, cases[i].number);
}

/* Of the first column. */
static void check_column(int line, const char *file, struct read_options options, struct notation expected,
                         const char *note)
{
    struct error err;
    struct table *table = table_parse("t.csv", file, strlen(file), &options, &err);
    assert_ok(table, &err);
    _assert_int_equal(table->notations[0].day_first, expected.day_first, __FILE__, line);
    _assert_int_equal(table->notations[0].decimal_comma, expected.decimal_comma, __FILE__, line);
    notes_check(__FILE__, line, &table->notes, note);
    table_free(table);
}

#define assert_column(file, expected, note)                                                                  \
    check_column(__LINE__, file, (struct read_options){0}, expected, note)

TEST(day_and_month_are_decided_for_the_whole_column)
{
    const struct notation day_first = {.day_first = true};
    assert_column("day\n01/02/2024\n25/02/2024\n", day_first, "day first, because of \"25/02/2024\"");
    assert_column("day\n01/02/2024\n02/25/2024\n", usual, NULL);
    assert_column("day\n01/02/2024\n", usual,
                  "is ambiguous, and is read with the month first; override with");
    assert_column("day\n01.02.2024\n", day_first, "is ambiguous");
    assert_column("from,to\n01/02/2024,25/02/2024\n", day_first, "\"from\" is ambiguous");
    assert_column("day\n25/02/2024\n02/25/2024\n26/02/2024\n", day_first, "has both");
    assert_column("Order date\n45293\n45300\n", usual, "counts such as \"45293\"");
    assert_column("candidate\n45293\n", usual, NULL);
    check_column(__LINE__, "day\n01/02/2024\n", (struct read_options){.date_order = "dmy"}, day_first, NULL);
    assert_reading("t.csv", "day\n01/02/2024\n", .options.date_order = "uk", .error = "dmy or mdy");
}

TEST(the_decimal_mark_is_decided_for_the_whole_column)
{
    assert_column("price\n\"1.234\"\n\"2,5\"\n", continental, "decimal comma, because of \"2,5\"");
    assert_column("price\n\"1,234\"\n2.5\n", usual, "delimiter");
    assert_column("price;name\n1.234;Ann\n", continental, "\"1.234\" in column \"price\" is ambiguous");
    assert_column("text,id\n\"sizes 1,2 and 3\",a\n", usual, NULL);
    check_column(__LINE__, "price\n1.234\n", (struct read_options){.decimal = "comma"}, continental, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_dates_read_as_the_c_library_writes_them),
        cmocka_unit_test(dates_are_read_in_their_usual_spellings),
        cmocka_unit_test(codes_and_impossible_days_are_not_dates),
        cmocka_unit_test(random_amounts_read_as_strtod_reads_their_digits),
        cmocka_unit_test(numbers_are_read_in_their_usual_spellings),
        cmocka_unit_test(day_and_month_are_decided_for_the_whole_column),
        cmocka_unit_test(the_decimal_mark_is_decided_for_the_whole_column),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
