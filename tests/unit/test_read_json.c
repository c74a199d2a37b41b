#include "support/reading.h"

#include "fdj/base/memory.h"

#include <cJSON.h>
#include <string.h>

#define assert_json(...) assert_reading("t.json", __VA_ARGS__)

static cJSON *records_of(const struct table *table, bool as_lists)
{
    cJSON *records = cJSON_CreateArray();
    for (uint32_t row = !as_lists; row <= table->row_count; row++) {
        cJSON *record = as_lists ? cJSON_CreateArray() : cJSON_CreateObject();
        for (size_t column = 0; column <= table->columns.count; column++) {
            const char *cell = sheet_cell(table, row, column);
            cJSON *value = *cell ? cJSON_CreateString(cell) : cJSON_CreateNull();
            if (as_lists)
                cJSON_AddItemToArray(record, value);
            else
                cJSON_AddItemToObject(record, sheet_cell(table, 0, column), value);
        }
        cJSON_AddItemToArray(records, record);
    }
    return records;
}

static void add_json(struct buffer *file, const char *before, const cJSON *value, bool indented,
                     const char *after)
{
    char *text = indented ? cJSON_Print(value) : cJSON_PrintUnformatted(value);
    buffer_printf(file, "%s%s%s", before, text, after);
    cJSON_free(text);
}

TEST(random_tables_read_back_in_every_shape)
{
    static const char *const awkward[] = {" ",  "\"",   "\\", "\\u0041", "\n", "\t",
                                          ",]", " 12 ", "//", "{",       "NaN"};
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct random random = random_stream(seed, "json", 0);
        struct table *table = random_table(&random, awkward, COUNT_OF(awkward));
        bool by_line = seed % 3 == 0, wrapped = seed % 3 == 1;
        cJSON *records = records_of(table, random_below(&random, 4) == 0);
        struct buffer file = {0};
        for (const cJSON *record = records->child; by_line && record; record = record->next)
            add_json(&file, "", record, false, "\r\n");
        if (!by_line)
            add_json(&file, wrapped ? "{\"page\": 1, \"found\": " : "", records, random_below(&random, 2),
                     wrapped ? "}" : "");
        cJSON_Delete(records);
        assert_reads_back(table,
                          random_below(&random, 2) ? "download"
                          : by_line                ? "t.jsonl"
                                                   : "t.json",
                          &file);
    }
}

TEST(values_keep_their_spelling)
{
    assert_json(
        "[{\"id\": 12345678901234567890, \"a\": 1.50, \"b\": true, \"c\": NaN, \"d\": \"\\ud83d\\ude42\"}]",
        .table = "id|a|b|c|d\n12345678901234567890|1.50|true||🙂");
    assert_json("[{\"a\": \"x\\u0000y\\ud800\"}]", .table = "#|a\n1|x\uFFFDy\uFFFD", .note = "not text");
    assert_json("// by hand\n[{\"a\": 1.234,},]", .table = "#|a\n1|1.234");
}

TEST(nested_and_uneven_records_lose_no_field)
{
    assert_json("[{\"at\": {\"city\": \"York\"}, \"tags\": [\"a\", {\"b\": 2}]}, {\"x\": 1, \"x\": 2}]",
                .table = "#|at.city|tags|x\n1|York|a; b: 2|\n2|||1; 2");
    assert_json("[{\"a\": 1}, [\"p\", \"q\"], {}]", .table = "#|a|text\n1|1|\n2||p; q",
                .note = "1 empty record");
    assert_json("[[\"p\", \"q\"], {\"a\": 1}]", .error = "record 2 is not a list like those before it");
}

TEST(the_records_are_found_inside_an_object)
{
    const char *table = "#|a|b\n1|x|1\n2|y|2";
    assert_json("{\"a\": [\"x\", \"y\"], \"b\": [1, 2]}", .table = table);
    assert_json("{\"a\": {\"0\": \"x\", \"1\": \"y\"}, \"b\": {\"0\": 1, \"1\": 2}}", .table = table);
    assert_json("{\"columns\": [\"a\", \"b\"], \"index\": [0, 1], \"data\": [[\"x\", 1], [\"y\", 2]]}",
                .table = table, .note = "the list \"data\"");
    assert_json("{\"p1\": {\"a\": \"x\"}, \"p2\": {\"a\": \"y\"}}", .table = "id|a\np1|x\np2|y",
                .note = "each key");
    assert_json("{\"p1\": \"x\", \"p2\": \"y\"}", .table = "id|text\np1|x\np2|y", .note = "each key");
    assert_json("{\"n\": 2, \"names\": [\"x\", \"y\"]}", .table = "#|text\n1|x\n2|y", .note = "\"names\"");

    const char *described =
        "{\"schema\": {\"fields\": [{\"f\": 1}, {\"f\": 2}]}, \"data\": [{\"a\": \"x\"}]}";
    assert_json(described, .table = "#|a\n1|x", .note = "override with --sheet NAME");
    assert_json(described, .options.sheet = "schema.fields", .table = "#|f\n1|1\n2|2");
    assert_json(described, .options.format = "jsonl", .table = "#|schema.fields|data\n1|f: 1; f: 2|a: x");
}

TEST(broken_json_names_its_line)
{
    assert_json("[\n{\"a\": 1},\n{\"a\": 12x}\n]", .error = "line 3 is not valid JSON");
    assert_reading("t.jsonl", "{\"a\": 1}\n{\"a\": \"cut", .error = "line 2 is not valid JSON");
    assert_json("[]", .error = "the table is empty");
    char deep[102] = "";
    memset(deep, '[', sizeof deep - 1);
    assert_json(deep, .error = "over the limit of 100 levels");
}

#define PAGE_1 "[{\"id\":1,\"n\":\"a\"},{\"id\":2,\"n\":\"b\"}]"
#define PAGE_2 "[{\"id\":3,\"n\":\"c\"}]"

TEST(pages_of_records_make_one_table)
{
    const char *all = "id|n\n1|a\n2|b\n3|c";
    assert_reading("t.jsonl", PAGE_1 "\n" PAGE_2 "\n[]\n", .table = all, .note = "from 3 pages");
    assert_json("[" PAGE_1 "," PAGE_2 "]", .table = all, .note = "from 2 pages");
    assert_json("[{\"hits\":{\"total\":3,\"hits\":" PAGE_1 "}},{\"hits\":{\"hits\":" PAGE_2 "}}]",
                .table = all, .note = "\"hits.hits\" in 2 pages");
    const char *wrapped = "{\"firms\":" PAGE_1 ",\"nextToken\":1}\n{\"firms\":" PAGE_2 "}\n";
    assert_reading("t.jsonl", wrapped, .table = all, .note = "\"firms\" in 2 pages");
    assert_reading("t.jsonl", wrapped, .options.sheet = "none",
                   .table = "#|firms|nextToken\n1|id: 1, n: a; id: 2, n: b|1\n2|id: 3, n: c|");

    const char *orders =
        "{\"buyer\":\"Ann\",\"items\":" PAGE_1 "}\n{\"buyer\":\"Bob\",\"items\":" PAGE_2 "}\n";
    assert_reading("t.jsonl", orders,
                   .table = "#|buyer|items\n1|Ann|id: 1, n: a; id: 2, n: b\n2|Bob|id: 3, n: c",
                   .note = "--sheet NAME");
    assert_reading("t.jsonl", orders, .options.sheet = "items", .table = all, .note = "2 pages");
    assert_json("[[\"x\",{\"n\":1}],[\"y\",{\"n\":2}]]", .table = "#|column_1|column_2\n1|x|n: 1\n2|y|n: 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_tables_read_back_in_every_shape),
        cmocka_unit_test(values_keep_their_spelling),
        cmocka_unit_test(nested_and_uneven_records_lose_no_field),
        cmocka_unit_test(the_records_are_found_inside_an_object),
        cmocka_unit_test(broken_json_names_its_line),
        cmocka_unit_test(pages_of_records_make_one_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
