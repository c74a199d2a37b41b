#include "support/reading.h"

#include "fdj/base/memory.h"

#include <string.h>

static const char left_file[] = "id,name\n007,a\n12,b\n1200,c\nAb,d\n",
                  right_file[] = "id,name\nx,a\ny,b\n12,c\n";

static struct table *table_of(const char *name, const char *text)
{
    struct error err;
    struct table *table = table_parse(name, text, strlen(text), NULL, &err);
    assert_ok(table, &err);
    return table;
}

struct key_case {
    const char *text, *pairs, *note, *error;
    const char *left; /* in place of the usual table */
    bool self;
};

static void check_key(int line, struct key_case key)
{
    struct table *left = table_of("left.csv", key.left ? key.left : left_file),
                 *right = table_of("right.csv", right_file);
    struct tables tables = {{left, key.self ? left : right}};
    struct pair_list matches;
    struct strings notes = {0};
    struct buffer pairs = {0};
    struct error err;
    bool ok = key_parse("key", key.text, strlen(key.text), tables, &matches, &notes, &err);
    for (size_t i = 0; i < matches.count; i++)
        buffer_printf(&pairs, "%s%s=%s", i ? " " : "", table_id(left, pair_row(matches.items[i], LEFT)),
                      table_id(tables.side[RIGHT], pair_row(matches.items[i], RIGHT)));
    if (key.error) {
        test_contains(__FILE__, line, ok ? "no error" : err.message, key.error);
    } else {
        _assert_string_equal(ok ? buffer_text(&pairs) : err.message, key.pairs, __FILE__, line);
        notes_check(__FILE__, line, &notes, key.note);
    }
    buffer_dispose(&pairs);
    strings_dispose(&notes);
    pair_list_dispose(&matches);
    table_free(left);
    table_free(right);
}

#define assert_key(...) check_key(__LINE__, (struct key_case){.text = __VA_ARGS__})

TEST(random_keys_read_back_however_they_are_saved)
{
    for (uint64_t seed = 0; seed < 500; seed++) {
        struct random random = random_stream(seed, "key", 0);
        struct table *left = random_table(&random, (const char *[]){" "}, 1),
                     *right = random_table(&random, (const char *[]){" "}, 1);
        struct tables tables = {{left, right}};
        char delimiter = ",;\t"[random_below(&random, 3)];
        bool named = random_below(&random, 2), swapped = named && random_below(&random, 2);
        struct buffer file = {0};
        if (named)
            buffer_printf(&file, "%s_id%c%s_id\r\n", swapped ? "right" : "left", delimiter,
                          swapped ? "left" : "right");
        struct pair_list expected = {0}, matches;
        for (uint64_t count = 1 + random_below(&random, 20); count > 0; count--) {
            pair_id pair = pair_draw(tables_space(tables), &random);
            PUSH(&expected, pair);
            const char *ids[] = {table_id(left, pair_row(pair, LEFT)),
                                 table_id(right, pair_row(pair, RIGHT))};
            size_t lost_zeros = ids[swapped][0] == '0' && random_below(&random, 2);
            buffer_printf(&file, "%s%c\"%s\"\r\n", ids[swapped] + lost_zeros, delimiter, ids[!swapped]);
        }
        pair_list_sort(&expected);
        struct strings notes = {0};
        struct error err;
        assert_ok(key_parse("key.csv", file.data, file.length, tables, &matches, &notes, &err), &err);
        assert_int_equal(matches.count, expected.count);
        assert_memory_equal(matches.items, expected.items, matches.count * sizeof(pair_id));
        strings_dispose(&notes);
        pair_list_dispose(&matches);
        pair_list_dispose(&expected);
        buffer_dispose(&file);
        table_free(left);
        table_free(right);
    }
}

TEST(the_ids_are_found_in_any_layout)
{
    const char *pairs = "007=x 12=y";
    assert_key("12,y\n007,x\n12,y\n", pairs);
    assert_key("Known matches\n\na,b\n007,x\n12,y\n", pairs);
    assert_key(",a,b\n0,007,x\n1,12,y\n", pairs);
    assert_key("[{\"a\": \"007\", \"b\": \"x\"}, {\"a\": 12, \"b\": \"y\"}]", pairs);
    assert_key("x,007\ny,12\n", pairs, .note = "the columns are swapped");
    assert_key("a,b,label\n007,x,1\n12,x,0\n12,y,1\n", pairs, .note = "1 pair labelled as not matching");
}

TEST(ids_that_a_spreadsheet_rewrote_are_matched_or_refused)
{
    assert_key("7,X\n\"1,200\",12.0\nAB,y\n", "007=x 1200=12 Ab=y", .note = "matched 3 pairs by ignoring");
    assert_key("7,x\n", .left = "id,name\n007,a\n07,b\n", .error = "no longer names one row of left.csv");
    assert_key("1.23E+15,x\n", .error = "save the ids as text");
}

TEST(no_pair_is_left_out_silently)
{
    assert_key("a,b\n007,x\n99,y\n", "007=x", .note = "not in its table, first \"99\" and \"y\" in line 3");
    assert_key("12,007\n007,12\n12,12\n", "007=12", .self = true, .note = "of a row with itself");
    assert_key("a,b\n", "", .note = "lists no pairs");
    assert_key("", "", .note = "lists no pairs");
    assert_key("a,b\n98,99\n", .error = "choose the id columns with --left-id and --right-id");
    assert_key("007\n12\n", .error = "needs two columns");
    assert_key("2,x\n", "2=x", .left = "ref,name\n2,a\n1,b\n",
               .note = "ids for left.csv are taken as row numbers");
}

TEST(a_key_made_with_other_columns_is_refused_with_their_names)
{
    assert_key("Ab,b\n", .error = "columns with --right-id \"name\"");
    assert_key("R-1,x\n", .left = "Ref No,name\nR-1,a\n", .error = "columns with --left-id \"Ref No\"");
    assert_key("l,r\nb,R-1\n", .left = "Ref No,town\nR-1,Ayr\n",
               .error = "with --left-id \"Ref No\" --right-id \"name\"");
    assert_key("l,r\nR-1,R-2\n", .left = "ref,town\nR-1,Ayr\nR-2,Ayr\n", .self = true,
               .error = "with --id \"ref\"");
}

TEST(a_key_that_reads_two_ways_is_refused)
{
    const char *repeated = "id,name\n2,a\n3,b\n1,c\n1,d\n", *unnamed = "name,firm\na,2\nb,3\nc,1\n";
    assert_key("l,r\n2,x\n3,y\n", .left = repeated, .error = "repeats \"1\" in record 4");
    assert_key("l,r\n2,3\n", .left = repeated, .self = true, .error = "repeats \"1\"");
    assert_key("l,r\n2,x\n4,y\n", .left = repeated, .pairs = "2=x 4=y", .note = "row numbers");
    assert_key("left_firm,r\n2,x\n", .left = unnamed, .error = "add --left-id \"firm\"");
    assert_key("l,r\n2,x\n", .left = unnamed, .pairs = "2=x", .note = "row numbers");
    assert_key("l,r\n0,x\n2,y\n", .left = unnamed, .error = "count rows from 0");
    assert_key("l,r,label\n12,x,1\n12,x,0\n", .error = "\"12\" and \"x\" is labelled both");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_keys_read_back_however_they_are_saved),
        cmocka_unit_test(the_ids_are_found_in_any_layout),
        cmocka_unit_test(ids_that_a_spreadsheet_rewrote_are_matched_or_refused),
        cmocka_unit_test(no_pair_is_left_out_silently),
        cmocka_unit_test(a_key_made_with_other_columns_is_refused_with_their_names),
        cmocka_unit_test(a_key_that_reads_two_ways_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
