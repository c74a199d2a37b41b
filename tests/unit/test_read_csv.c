/* Delimited text, and what all formats share: encodings, the header, ids and limits. */
#include "support/reading.h"

#include "fdj/base/memory.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#define assert_csv(...) assert_reading("t.csv", __VA_ARGS__)
#define BYTES(literal) literal, sizeof(literal) - 1

static const char people[] = "id|name|city\n007|Ann|Leeds\n012|Bob|York";

static void encode(struct buffer *text, const char *encoding)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    size_t left = text->length, size = 4 * left + 4, room = size;
    char *bytes = xcalloc(size, 1), *from = text->data, *to = bytes;
    assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    buffer_truncate(text, 0);
    buffer_add(text, bytes, size - room);
    free(bytes);
}

static void add_csv_cell(struct buffer *file, const char *cell, bool quote_all, const char *line_end)
{
    const char *quote = quote_all || strpbrk(cell, ",;\t|\"\n") ? "\"" : "";
    buffer_add_text(file, quote);
    for (; *cell; cell++)
        buffer_add_text(file, *cell == '"' ? "\"\"" : *cell == '\n' ? line_end : (char[]){*cell, '\0'});
    buffer_add_text(file, quote);
}

TEST(random_tables_read_back_however_they_are_saved)
{
    static const char *const awkward[] = {" ", ",", ", ", ";", "|", "\"", "\"\"", "\n", "\n\n", "\\", "\\\""};
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"};
    for (uint64_t seed = 0; seed < 1000; seed++) {
        struct random random = random_stream(seed, "csv", 0);
        struct table *table = random_table(&random, awkward, COUNT_OF(awkward));
        const char *line_end = (const char *[]){"\n", "\r\n", "\r"}[random_below(&random, 3)];
        char delimiter = ",;\t|"[random_below(&random, 4)];
        bool quote_all = random_below(&random, 2);
        struct buffer file = {0};
        buffer_add_text(&file, random_below(&random, 2) ? "\uFEFF" : "");
        if (random_below(&random, 4) == 0)
            buffer_printf(&file, "Quarterly list%s%s", line_end, line_end);
        for (uint32_t row = 0; row <= table->row_count; row++) {
            for (size_t column = 0; column <= table->columns.count; column++) {
                buffer_add(&file, &delimiter, column > 0);
                add_csv_cell(&file, sheet_cell(table, row, column), quote_all, line_end);
            }
            buffer_add_text(&file, row < table->row_count ? line_end : "");
            buffer_add_text(&file, random_below(&random, 8) ? "" : line_end);
        }
        encode(&file, encodings[random_below(&random, COUNT_OF(encodings))]);
        assert_reads_back(table, "t.csv", &file);
    }
}

TEST(code_pages_are_guessed_and_named)
{
    static const char *const cases[][2] = {
        {"WINDOWS-1252", "José Müller’s café"},
        {"WINDOWS-1252", "Acme® 5€"},
        {"WINDOWS-1252", "small—and light"},
        {"WINDOWS-1250", "Łukasz Wałęsa z Gdańska i Małgorzata Żółć"},
        {"WINDOWS-1251", "Иван Петров из Москвы"},
        {"MACINTOSH", "Anaïs Lefèvre à Besançon"},
        {"CP932", "東京都港区の山田さんです"},
        {"GB18030", "北京市朝阳区的王先生是一个中国人，他在这里工作"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer file = {0};
        buffer_printf(&file, "id,name\n1,%s\n", cases[i][1]);
        encode(&file, cases[i][0]);
        char *table = xformat("id|name\n1|%s", cases[i][1]);
        assert_csv(file.data, .table = table, .note = "override with --encoding NAME");
        assert_csv(file.data, .options.encoding = cases[i][0], .table = table);
        free(table);
        buffer_dispose(&file);
    }
}

TEST(western_capitals_are_not_taken_for_a_rare_code_page)
{
    struct buffer file = {0}, table = {0};
    buffer_add_text(&file, "id,name");
    buffer_add_text(&table, "id|name");
    for (int row = 0; row < 40; row++) {
        buffer_printf(&file, "\n%d,BÜROBEDARF24", row);
        buffer_printf(&table, "\n%d|BÜROBEDARF24", row);
    }
    encode(&file, "WINDOWS-1252");
    assert_csv(file.data, .table = table.data, .note = "guessed the encoding WINDOWS-1252");
    buffer_dispose(&file);
    buffer_dispose(&table);
}

TEST(damaged_text_is_mended_or_refused)
{
    assert_csv("id,name\n1,Zoë\n2,caf\xE9\n", .table = "id|name\n1|Zoë\n2|café", .note = "mixed with");
    assert_csv("id,name\n1,Le caf\xE9s\n", .table = "id|name\n1|Le cafés",
               .note = "1252, which gives \"cafés\"");
    assert_csv("id,name\n1,cafe\u0301\u00A0\n\x1A", .table = "id|name\n1|café");
    assert_csv(BYTES("id,name,city\n007,Ann\0\0,Leeds\0\n012,Bob,York\n"), .table = people);
    assert_csv(BYTES("id,name\n1,A\0\1\2n\n"), .error = "line 2 holds a zero byte");
    assert_csv("id,name\n1,caf\xE9\n", .options.encoding = "utf-8", .error = "line 2 is not valid utf-8");
    assert_csv("id\n1\n", .options.encoding = "utf-8//IGNORE", .error = "is unknown");
    assert_csv("\x1F\x8B\x08", .error = "damaged or cut short");
    assert_csv("\xD0\xCF\x11\xE0", .error = "save it as .xlsx");
    assert_csv("<!DOCTYPE html>", .error = "a web page");
}

TEST(a_pile_of_accents_loses_none)
{
    struct buffer file = {0}, table = {0};
    buffer_add_text(&file, "id,name\n1,e\u0301");
    buffer_add_text(&table, "id|name\n1|é");
    for (int i = 0; i < 1000; i++) {
        buffer_add_text(&file, "\u0305");
        buffer_add_text(&table, "\u0305");
    }
    assert_csv(file.data, .table = table.data);
    buffer_dispose(&file);
    buffer_dispose(&table);
}

TEST(delimiters_are_guessed_declared_or_given)
{
    assert_csv("id;name;city\n007;Ann;Leeds\n012;Bob;York\n", .options.flag_side = "left", .table = people,
               .note = "guessed the delimiter: semicolon; override with --left-delimiter");
    assert_csv("sep=^\nid^name^city\n007^Ann^Leeds\n012^Bob^York", .table = people);
    assert_csv("id name city\n007 Ann Leeds\n012 Bob York", .options.delimiter = "space", .table = people);
    assert_csv("id, name, city\n007, \"Ann\", Leeds\n012, Bob, York", .table = people);
    assert_csv("```csv\nid,name,city\n007,Ann,Leeds\n012,Bob,York\n```\n", .table = people);
    assert_reading("t.tsv", "id\tname\n1\ta,b\n", .table = "id|name\n1|a,b");
    assert_reading("t.txt", "id\tname\n1\tAnn\n", .table = "id|name\n1|Ann", .note = "delimiter: tab");
    assert_csv("id\n1\n", .options.delimiter = "tabs", .error = "cannot be a delimiter");
}

TEST(a_single_column_keeps_its_commas)
{
    assert_csv("name\nSmith, Ann\nJones, Bob\n", .table = "#|name\n1|Smith, Ann\n2|Jones, Bob",
               .note = "delimiter: none");
    assert_csv("price\n1,5\n2,25\n", .table = "#|price\n1|1,5\n2|2,25", .note = "with a decimal comma");
    assert_csv("# Source: a list\n# Year: 2024\nname\nAnn\nBob\n", .table = "#|name\n1|Ann\n2|Bob",
               .note = "took line 3");
}

TEST(stray_quotation_marks_swallow_no_row_silently)
{
    assert_csv("id,name\n1,5\" disk\n", .table = "id|name\n1|5\" disk");
    assert_csv("id,name\n1,\"Big\n2,Small\n", .table = "id|name\n1|\"Big\n2|Small",
               .note = "first on line 2");
    assert_csv("id,name\n1,\"a \"b\" c\"\n", .table = "id|name\n1|a \"b\" c", .note = "stray");
    assert_csv("id,name\n1,\"a \\\"b\\\", c\"\n", .table = "id|name\n1|a \"b\", c", .note = "stray");
    assert_csv("id,name\n1,\"Big\n2,20\"\n", .table = "id|name\n1|Big\n2,20", .note = "look like rows");
    assert_csv("id,name\n1,\"Big\nand, alas, bad\"\n2,\"A\nb, c\"",
               .table = "id|name\n1|Big\nand, alas, bad\n2|A\nb, c");
    assert_reading("t.tsv", "id\tname\n1\t\"Big\n2\t20\"\n", .table = "id|name\n1|\"Big\n2|20\"",
                   .note = "stray");
    assert_csv("id,name\n1,\"a,b,c\n", .error = "line 2 has a quotation mark that is not closed");
}

TEST(the_header_is_found_below_titles_or_found_missing)
{
    assert_csv("Staff,,\nMarch,,\n,,\nid,name,city\n007,Ann,Leeds\n012,Bob,York\n", .table = people,
               .note = "took line 4 as the column names, and left out 2 lines");
    assert_csv("Ann,31\nBob,45\n", .table = "#|column_1|column_2\n1|Ann|31\n2|Bob|45",
               .note = "line 1 looks like a record");
    assert_csv("Ann,Leeds\nBob,York\n", .table = "#|Ann|Leeds\n1|Bob|York", .note = "starting \"Ann\"");
    assert_csv("Ann,Leeds\n", .options.header_row = "0", .table = "#|column_1|column_2\n1|Ann|Leeds");
    assert_csv("a,b\nc,d\ne,f\n", .options.header_row = "2", .table = "#|c|d\n1|e|f");
    assert_csv("who,age\nAnn,31\n", .table = "#|who|age\n1|Ann|31");
    assert_csv("name,2023,2024\nAnn,5,6\n", .table = "#|name|2023|2024\n1|Ann|5|6");
    assert_csv("a,b\nc,d\n", .options.header_row = "9", .error = "no column names in line 9");
    assert_csv("id,name\n", .error = "no rows below the column names");
    assert_csv("\n\n", .error = "t.csv: the table is empty");
}

TEST(odd_names_and_ragged_rows_lose_no_cell)
{
    assert_csv("id,a,a,,a_2,\n1,p,q,r,s,\n", .table = "id|a|a_3|column_4|a_2\n1|p|q|r|s",
               .note = "are called a_3, column_4");
    assert_csv("id,name\n1,Ann\n2,Bob,Jr\n3,Cy\n", .table = "id|name|column_3\n1|Ann|\n2|Bob|Jr\n3|Cy|",
               .note = "more cells than column names in 1 row, first in line 3");
    assert_csv("id,name,city\n1,Ann\n2,Bob,York\n", .table = "id|name|city\n1|Ann|\n2|Bob|York",
               .note = "fewer cells than column names in 1 row, first in line 2");
    assert_csv("id,name,city\n007,Ann,Leeds\nid,name,city\n012,Bob,York\n", .table = people,
               .note = "1 repeat of the column names");
}

TEST(units_totals_and_footnotes_are_not_records)
{
    const char *table = "id|name|price\n1|Ann|5\n2|Bob|7";
    assert_csv("id,name,price\n,,EUR\n1,Ann,5\n2,Bob,7\n", .table = table,
               .note = "line 2 for the columns' units");
    assert_csv("id,name,price\n1,Ann,5\n2,Bob,7\nTotal:,,12\n", .table = table,
               .note = "the total in line 4");
    assert_csv("id,name,price\n1,Ann,5\n2,Bob,7\n\nSource: a survey\n", .table = table,
               .note = "1 line below the table, starting \"Source: a survey\"");
    assert_csv("id,Home,,Age\n,Street,City,\n1,High St,York,5\n2,Low St,Hull,6\n",
               .table = "id|Home Street|Home City|Age\n1|High St|York|5\n2|Low St|Hull|6",
               .note = "more of the column names");

    assert_csv("name,price\nShell,5\nBP,7\nTotal,9\n", .table = "#|name|price\n1|Shell|5\n2|BP|7\n3|Total|9");
    assert_csv("name,price\nShell,5\nBP,7\nTotal,12\n", .options.header_row = "1",
               .table = "#|name|price\n1|Shell|5\n2|BP|7\n3|Total|12");
    assert_csv("name,city\n,Hull\nAnn,York\nBo B,\n", .table = "#|name|city\n1||Hull\n2|Ann|York\n3|Bo B|");
}

TEST(ids_come_from_a_distinct_column_or_the_row_number)
{
    assert_csv("name,ID\nAnn,=\"007\"\n", .table = "ID|name\n007|Ann");
    assert_csv("id,name\n1,Ann\n1,Bob\n", .table = "#|id|name\n1|1|Ann\n2|1|Bob",
               .note = "has \"1\" in both line 2 and line 3, so the rows are numbered");
    assert_csv(",name\n0,Ann\n1,Bob\n", .table = "column_1|name\n0|Ann\n1|Bob", .note = "first column");
    assert_csv("name,city\n1,Ann,Leeds\n2,Bob,York\n", .table = "column_1|name|city\n1|Ann|Leeds\n2|Bob|York",
               .note = "first column");
    assert_csv("Réf,name\na,Ann\n", .options.id_column = "RÉF", .table = "Réf|name\na|Ann",
               .note = "neither the judge nor the filter sees it; override with --columns");
    assert_csv("ref,name\na,Ann\n", .options.id_column = "ref", .options.columns = "ref,name",
               .table = "ref|ref|name\na|a|Ann");
    assert_csv("ID,name\na,Ann\n", .options.id_column = "id", .table = "ID|name\na|Ann");
    assert_csv("ref,name\na,Ann\n,Bob\n", .options.id_column = "ref", .error = "\"ref\" is empty in line 3");
}

TEST(columns_are_chosen_by_name_in_any_case)
{
    const char *file = "id,name,\"size, cm\",city\n1,Ann,5,York\n";
    assert_csv(file, .options.columns = "City,size, cm,city", .table = "id|city|size, cm\n1|York|5");
    assert_csv(file, .options.columns = "town", .error = "no column \"town\"; the columns are id, name");
    assert_csv(file, .options.format = "dbf", .error = "the formats are json, csv");
}

TEST(limits_are_refused_by_name)
{
    struct buffer file = {0};
    for (int column = 0; column <= 4096; column++)
        buffer_printf(&file, "c%d,", column);
    assert_csv(file.data, .options.delimiter = ",", .error = "over the limit of 4,096 columns");
    buffer_truncate(&file, 0);
    buffer_printf(&file, "name\nx%*sx\n", 16 << 20, "");
    assert_reading("t.txt", file.data, .options.format = "lines",
                   .error = "line 2 has a cell over the limit");
    buffer_dispose(&file);
}

TEST(standard_input_is_known_by_its_contents)
{
    assert_non_null(
        freopen(scratch_file("piped", "id,name,city\n007,Ann,Leeds\n012,Bob,York").text, "r", stdin));
    assert_reading("-", .table = people);
    assert_non_null(freopen(scratch_file("piped", "{\"id\": 1, \"a\": \"x\"}\n").text, "r", stdin));
    assert_reading("-", .table = "id|a\n1|x");
    assert_reading(scratch_path("absent.csv").text, .error = "cannot read");
}

TEST(a_record_names_its_filled_cells)
{
    struct table *table = table_new("t", (const char *[]){"name", "age", "city"}, 3);
    table_add_row(table, "a", (const char *[]){"Ann", "", "York"});
    struct buffer record = {0};
    table_add_record(&record, table, 0);
    assert_string_equal(record.data, "name: Ann\ncity: York\n");
    buffer_dispose(&record);
    table_free(table);
}

TEST(a_delimiter_may_be_unusual_or_long)
{
    assert_csv("id~name~city\n007~Ann~Leeds\n012~Bob~York\n", .table = people, .note = "delimiter: ~;");
    assert_csv("id~|~name~|~city\n007~|~Ann~|~Leeds\n012~|~Bob~|~York\n", .table = people,
               .note = "delimiter: ~|~;");
    assert_reading("t.txt", "id\1name\n1\1Lee, Ann\n2\1Wu, Bo\n", .table = "id|name\n1|Lee, Ann\n2|Wu, Bo",
                   .note = "\\x01");
    assert_csv("id¦name\n1¦Ann\n", .table = "id|name\n1|Ann", .note = "delimiter: ¦;");
    assert_csv("id<>name\n1<>\"a<>b\"\n2<>c<d\n", .options.delimiter = "<>",
               .table = "id|name\n1|a<>b\n2|c<d");
    assert_csv("id\3name\n1\3Ann\n", .options.delimiter = "\\x03", .table = "id|name\n1|Ann");
    assert_csv("id,name~x\n1,a~b\n", .table = "id|name~x\n1|a~b");
}

TEST(a_comment_as_wide_as_the_table_is_no_header)
{
    assert_csv("# synthetic, typed today, keep\nid,name,city\n007,Ann,Leeds\n012,Bob,York\n", .table = people,
               .note = "left out 1 line above");
    assert_csv("# one, two\n# three, four\nfirm,place\nAcme,Hull\n", .table = "#|firm|place\n1|Acme|Hull",
               .note = "left out 2 lines above");
    assert_csv("#id,name\n#1,Ann\n#2 b,Bob\n", .table = "#|#id|name\n1|#1|Ann\n2|#2 b|Bob");
    assert_csv("# who, age\nAnn,31\nBob,45\n", .table = "#|# who|age\n1|Ann|31\n2|Bob|45");
    assert_csv("# firm name,home town\nAcme,Hull\nBolt,York\n",
               .table = "#|# firm name|home town\n1|Acme|Hull\n2|Bolt|York", .note = "took line 1");
}

TEST(tables_drawn_by_consoles_are_read_under_any_name)
{
    static const char *const drawings[] = {
        " id  | name | city\n-----+------+-------\n 007 | Ann  | Leeds\n 012 | Bob  | York\n(2 rows)\n\n",
        "mysql> select * from t;\n+-----+------+-------+\n| id  | name | city  |\n+-----+------+-------+\n"
        "| 007 | Ann  | Leeds |\n| 012 | Bob  | York  |\n+-----+------+-------+\n2 rows in set (0.00 sec)\n",
        "┌─────┬──────┬───────┐\n│ id  │ name │ city  │\n│ int │ text │ text  │\n├─────┼──────┼───────┤\n"
        "│ 007 │ Ann  │ Leeds │\n│ 012 │ Bob  │ York  │\n└─────┴──────┴───────┘\n",
        "|id|name|city|\n|---:|:---|---|\n|007|Ann|Leeds|\n|012|Bob|York|\n",
        "id   name  city\n---  ----  -----\n007  Ann   Leeds\n012  Bob   York\n\n(2 rows affected)\n"};
    for (size_t i = 0; i < COUNT_OF(drawings); i++) {
        assert_csv(drawings[i], .table = people, .note = "read a drawn table");
        assert_reading("t.txt", drawings[i], .table = people, .note = "read a drawn table");
    }
    assert_csv(" id | name  | tool\n----+-------+------\n  1 | a | b | C++\n  2 | two  +| x\n    | lines |\n",
               .table = "id|name|tool\n1|a | b|C++\n2|two\nlines|x", .note = "joined lines that end in +");
    assert_csv("id,name,city\n--,----,----\n007,Ann,Leeds\n012,Bob,York\n(2 rows)\n", .table = people,
               .note = "left out the rule in line 2");
    assert_reading("t.md", "a | b\n--- | ---\nProse\n", .table = "#|text\n1|a | b\n2|--- | ---\n3|Prose",
                   .note = "each line");
}

TEST(ditto_marks_swallow_no_rows)
{
    const char *file = "id,city\n1,Hull\n2,\"\n3,York\n4,\"\n", *rows = "id|city\n1|Hull\n2|\"\n3|York\n4|\"";
    assert_csv(file, .table = rows, .note = "--quoting none or strict");
    assert_csv(file, .options.quoting = "none", .table = rows);
    assert_csv(file, .options.quoting = "strict", .table = "id|city\n1|Hull\n2|3,York\n4,");
    assert_csv("id,city,n\n1,\",a\n2,\",b\n", .table = "id|city|n\n1|\"|a\n2|\"|b", .note = "stray");
    assert_csv(file, .options.quoting = "some", .error = "--quoting none or strict");
}

TEST(records_with_only_a_name_are_no_footnotes)
{
    assert_csv("name,city\nAnn,Hull\nBob,York\n,\nCy de Vere,\nDi Lo Jr.,\n",
               .table = "#|name|city\n1|Ann|Hull\n2|Bob|York\n3|Cy de Vere|\n4|Di Lo Jr.|");
    assert_csv("name,city\nAnn,Hull\nBob,York\n,\nAll of these were checked twice,\n",
               .table = "#|name|city\n1|Ann|Hull\n2|Bob|York", .note = "1 line below");
}

TEST(a_latin_code_page_is_told_by_its_alphabet)
{
    assert_csv("name\nZden\xECk \xC8"
               "ern\xFD\nJi\xF8ina\n",
               .table = "#|name\n1|Zdeněk Černý\n2|Jiřina", .note = "WINDOWS-1250");
    assert_csv("name\nK\xE6stutis\nJ\xFBrat\xEB\n\xD0\xE0las\n",
               .table = "#|name\n1|Kęstutis\n2|Jūratė\n3|Šąlas", .note = "WINDOWS-1257");
    assert_csv("name\nJos\xE9\nS\xF8ren\nMar\xED"
               "a\nIr\xE8ne\n",
               .table = "#|name\n1|José\n2|Søren\n3|María\n4|Irène",
               .note = "WINDOWS-1252, which gives \"Søren\"");
}

static void add_gzipped(struct buffer *out, const char *text)
{
    Bytef packed[256];
    z_stream stream = {.next_in = (Bytef *)text,
                       .avail_in = (uInt)strlen(text),
                       .next_out = packed,
                       .avail_out = sizeof packed};
    assert_int_equal(deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    buffer_add(out, packed, stream.total_out);
    deflateEnd(&stream);
}

TEST(a_compressed_file_reads_as_its_contents)
{
    struct buffer file = {0};
    add_gzipped(&file, "id\tname\tcity\n007\tAnn\tLeeds\n");
    add_gzipped(&file, "012\tBob\tYork\n");
    assert_reading("t.tsv.gz", file.data, file.length, .table = people);
    assert_reading("t.tsv.gz", file.data, file.length - 5, .error = "cut short");
    buffer_dispose(&file);
}

TEST(carried_columns_stand_apart_from_the_record)
{
    const char *file = "id,name,city,\"a,b\"\n1,Ann,Hull,x\n";
    struct error err;
    struct table *table = table_parse("t.csv", file, strlen(file),
                                      &(struct read_options){.columns = "name", .carry = "rest"}, &err);
    assert_ok(table, &err);
    assert_int_equal(table->columns.count, 1);
    assert_int_equal(table->carried->columns.count, 2);
    assert_string_equal(table_cell(table->carried, 0, 0), "Hull");
    table_free(table);
    assert_csv(file, .options.carry = "a,b,City", .table = "id|name\n1|Ann");
    assert_csv(file, .options = {.columns = "name", .carry = "name"}, .error = "in both --columns");
    assert_csv(file, .options.carry = "name,city,a,b", .error = "leaves no column");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_tables_read_back_however_they_are_saved),
        cmocka_unit_test(code_pages_are_guessed_and_named),
        cmocka_unit_test(western_capitals_are_not_taken_for_a_rare_code_page),
        cmocka_unit_test(damaged_text_is_mended_or_refused),
        cmocka_unit_test(a_pile_of_accents_loses_none),
        cmocka_unit_test(delimiters_are_guessed_declared_or_given),
        cmocka_unit_test(a_single_column_keeps_its_commas),
        cmocka_unit_test(stray_quotation_marks_swallow_no_row_silently),
        cmocka_unit_test(the_header_is_found_below_titles_or_found_missing),
        cmocka_unit_test(odd_names_and_ragged_rows_lose_no_cell),
        cmocka_unit_test(units_totals_and_footnotes_are_not_records),
        cmocka_unit_test(ids_come_from_a_distinct_column_or_the_row_number),
        cmocka_unit_test(columns_are_chosen_by_name_in_any_case),
        cmocka_unit_test(limits_are_refused_by_name),
        cmocka_unit_test(standard_input_is_known_by_its_contents),
        cmocka_unit_test(a_record_names_its_filled_cells),
        cmocka_unit_test(a_delimiter_may_be_unusual_or_long),
        cmocka_unit_test(a_comment_as_wide_as_the_table_is_no_header),
        cmocka_unit_test(tables_drawn_by_consoles_are_read_under_any_name),
        cmocka_unit_test(ditto_marks_swallow_no_rows),
        cmocka_unit_test(records_with_only_a_name_are_no_footnotes),
        cmocka_unit_test(a_latin_code_page_is_told_by_its_alphabet),
        cmocka_unit_test(a_compressed_file_reads_as_its_contents),
        cmocka_unit_test(carried_columns_stand_apart_from_the_record),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
