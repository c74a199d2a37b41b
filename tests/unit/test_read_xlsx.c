#include "support/reading.h"
#include "support/workbook.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <string.h>
#include <sys/stat.h>

#define TEXT(text) "<c t='inlineStr'><is><t>" text "</t></is></c>"
#define NAMES "<row>" TEXT("id") TEXT("name") "</row>"
#define ROW(id, name) "<row><c><v>" id "</v></c>" TEXT(name) "</row>"

static void check_workbook(int line, struct workbook_parts parts, struct reading reading)
{
    struct buffer file = workbook_zip(parts);
    reading.name = "t.xlsx";
    reading.bytes = file.data;
    reading.length = file.length;
    reading_check(__FILE__, line, reading);
    buffer_dispose(&file);
}

#define assert_workbook(parts, ...) check_workbook(__LINE__, parts, (struct reading){__VA_ARGS__})
#define assert_sheet(xml, ...) assert_workbook((struct workbook_parts){.sheets = {xml}}, __VA_ARGS__)

static void add_text_element(struct buffer *xml, const char *text)
{
    buffer_add_text(xml, "<t>");
    for (; *text; text++) {
        if (strchr("<&>\n", *text))
            buffer_printf(xml, "&#%d;", *text);
        else
            buffer_add_text(xml, *text == '_' ? "_x005F_" : (char[]){*text, '\0'});
    }
    buffer_add_text(xml, "</t>");
}

TEST(random_tables_read_back_from_anywhere_on_a_sheet)
{
    static const char *const awkward[] = {" ", "<", "&amp;", "\n", "\"", "_x0041_", "_x", ","};
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct random random = random_stream(seed, "xlsx", 0);
        struct table *table = random_table(&random, awkward, COUNT_OF(awkward));
        struct buffer sheet = {0}, strings = {0};
        size_t indent = random_below(&random, 20), place = 0, shared = 0;
        for (uint32_t row = 0; row <= table->row_count; row++) {
            place += random_below(&random, 8) ? 1 : 2;
            buffer_printf(&sheet, "<row r='%zu'>", place);
            for (size_t column = 0; column <= table->columns.count; column++) {
                const char *cell = sheet_cell(table, row, column);
                bool is_shared = random_below(&random, 2);
                if (!*cell)
                    continue;
                buffer_printf(&sheet, "<c r='%c%zu' ", (int)('A' + indent + column), place);
                if (is_shared)
                    buffer_printf(&sheet, "t='s'><v>%zu</v></c>", shared++);
                buffer_add_text(is_shared ? &strings : &sheet, is_shared ? "<si>" : "t='inlineStr'><is>");
                add_text_element(is_shared ? &strings : &sheet, cell);
                buffer_add_text(is_shared ? &strings : &sheet, is_shared ? "</si>" : "</is></c>");
            }
            buffer_add_text(&sheet, "</row>");
        }
        struct buffer file =
            workbook_zip((struct workbook_parts){.sheets = {sheet.data}, .strings = strings.data});
        assert_reads_back(table, "t.xlsx", &file);
        buffer_dispose(&sheet);
        buffer_dispose(&strings);
    }
}

/* One made-up table, as openpyxl, XlsxWriter (counting days from 1904) and Gnumeric save it. */
TEST(workbooks_of_real_programs_read_alike)
{
    static const char *const programs[] = {"openpyxl", "xlsxwriter", "gnumeric"};
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        char *path = xformat("tests/fuzz/seeds/table/%s.xlsx", programs[i]);
        assert_reading(path, .note = "read the sheet \"Orders\" of Cover, Orders",
                       .table = "id|name|date|price|share|paid\n"
                                "007|Zoë & Co\nYork|2024-01-02|$1,234.50|25.6%|TRUE\n"
                                "012|東京||-$5.00|0.0%|FALSE");
        free(path);
    }
}

TEST(numbers_read_as_their_format_shows_them)
{
    static const char *const cases[][3] = {
        {"0.30000000000000004", "General", "0.3"},
        {"12345678901234", "General", "12345678901234"},
        {"12", "General\" kg\"", "12 kg"},
        {"2.5", "0", "3"},
        {"1.005", "0.00", "1.01"},
        {"-1234.5", "#,##0.00;(#,##0.00)", "-1,234.50"},
        {"1234.5", "#,##0.00\\ [$€-407]", "1,234.50 €"},
        {"1234.5", "_(\"$\"* #,##0.00_)", "$1,234.50"},
        {"12", "0.00 USD", "12.00 USD"},
        {"1234567", "0.0,,\"M\"", "1.2M"},
        {"123456789", "000-00-0000", "123-45-6789"},
        {"5550100", "[&lt;=9999999]###-####;(###) ###-####", "555-0100"},
        {"2025550100", "[&lt;=9999999]###-####;(###) ###-####", "(202) 555-0100"},
        {"12345.678", "0.00E+00", "12345.678"},
        {"45293.573", "m/d/yy h:mm AM/PM", "2024-01-02 13:45"},
        {"45293", "[$-F800]dddd\\, mmmm dd", "2024-01-02"},
        {"59", "dd/mm/yyyy", "1900-02-28"},
        {"61", "dd/mm/yyyy", "1900-03-01"},
        {"1.5", "[h]:mm:ss.0", "36:00:00"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *sheet = xformat(NAMES "<row>" TEXT("a") "<c s='1'><v>%s</v></c></row>", cases[i][0]);
        char *styles = xformat("<numFmt numFmtId='164' formatCode='%s'/>"
                               "<cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs>",
                               cases[i][1]);
        char *table = xformat("id|name\na|%s", cases[i][2]);
        struct workbook_parts parts = {.sheets = {sheet}, .styles = styles};
        assert_workbook(parts, .table = table);
        free(sheet);
        free(styles);
        free(table);
    }
}

TEST(a_sheet_is_chosen_by_name_or_number)
{
    struct workbook_parts parts = {
        .sheets = {NAMES ROW("1", "Old"), NAMES ROW("2", "New")},
        .workbook = "<sheet name='Draft' state='hidden' r:id='s1'/><sheet name='Final' r:id='s2'/>"};
    assert_workbook(parts, .table = "id|name\n2|New", .note = "override with --sheet NAME");
    assert_workbook(parts, .options.sheet = "draft", .table = "id|name\n1|Old");
    assert_workbook(parts, .options.sheet = "1", .table = "id|name\n2|New");
    assert_workbook(parts, .options.sheet = "3", .error = "the sheets are Final, Draft");
}

TEST(what_a_viewer_shows_differently_is_noted)
{
    assert_sheet(NAMES "<row><c><v>1</v></c><c><f>A1</f><v/></c></row>", .table = "id|name\n1|",
                 .note = "1 formula without a saved result");
    assert_sheet(NAMES "<row hidden='1'><c><v>1</v></c></row>", .table = "id|name\n1|",
                 .note = "1 hidden row");
    assert_sheet(NAMES ROW("1", "Ann") "<mergeCell ref='B2:B3'/>", .table = "id|name\n1|Ann",
                 .note = "1 merged cell");
    assert_sheet(NAMES ROW("1", "東</t><rPh><t>ひがし</t></rPh><t>京"), .table = "id|name\n1|東京");
}

TEST(numbers_typed_as_text_follow_the_sheet)
{
    assert_sheet("<row>" TEXT("price") TEXT("count") "</row><row>" TEXT("2,5") TEXT("1.200") "</row>",
                 .table = "#|price|count\n1|2,5|1.200",
                 .note = "\"count\" is ambiguous, and is read with a decimal comma");
    assert_sheet("<row>" TEXT("price") TEXT("count") "</row><row>" TEXT("2,5") "<c><v>1.234</v></c></row>",
                 .table = "#|price|count\n1|2,5|1.234",
                 .note = "\"count\" is ambiguous, and is read with a decimal point");
}

TEST(damaged_workbooks_are_refused)
{
    assert_sheet(NAMES "<row>", .error = "damaged or cut short");
    assert_sheet("<row><c t='s'><v>5</v></c></row>", .error = "a cell's text is missing");
    assert_sheet("<row><c r='XFD1'><v>5</v></c></row>", .error = "over the limit of 4,096 columns");
    assert_sheet("<row><c r='B1'><v>5</v></c><c r='A1'><v>5</v></c></row>", .error = "out of order");
    struct buffer file = workbook_zip((struct workbook_parts){.sheets = {NAMES ROW("1", "Ann")}});
    assert_reading("t.xlsx", file.data, file.length / 2, .error = "damaged or cut short");
    buffer_dispose(&file);
}

TEST(a_part_too_large_is_refused_before_it_is_unzipped)
{
    enum {
        SIZE_BEFORE_NAME = 22
    }; /* in the zip's directory */
    struct buffer file = workbook_zip((struct workbook_parts){.sheets = {NAMES ROW("1", "Ann")}});
    char *directory = memmem(file.data, file.length, "PK\1\2", 4);
    char *name = memmem(directory, file.length - (size_t)(directory - file.data), "xl/one.xml", 10);
    name[3 - SIZE_BEFORE_NAME] = 0x7F;
    assert_reading("t.xlsx", file.data, file.length, .error = "unzips to over the limit of 1 GiB");
    buffer_dispose(&file);
}

TEST(escaped_pairs_and_thai_formats_are_understood)
{
    assert_sheet(NAMES ROW("1", "_xD83D__xDE00_ _xD83D_-_xDE00_"), .table = "id|name\n1|😀 \uFFFD-\uFFFD");
    struct workbook_parts thai = {.sheets = {NAMES "<row><c><v>1</v></c><c s='2'><v>45000</v></c></row>"
                                                   "<row><c><v>2</v></c><c s='1'><v>0.5</v></c></row>"},
                                  .styles = "<cellXfs><xf/><xf numFmtId='75'/><xf numFmtId='71'/></cellXfs>"};
    assert_workbook(thai, .table = "id|name\n1|2023-03-15\n2|12:00");
}

/* LibreOffice wrote the samples from one synthetic sheet, after a cover and a hidden one. */
TEST(xls_and_ods_read_as_xlsx_does)
{
    static const char *const paths[] = {"tests/unit/samples/firms.xls", "tests/unit/samples/firms.ods"};
    const char *firms =
        "id|name|zip|price|day|twice|tag|ok\n1|Café 東京 🙂|00123|12.5|2024-01-02|25|1x|TRUE\n"
        "2|two\nlines||-1234567890123456|2023-03-15|7|7|FALSE";
    struct buffer long_text = {0};
    buffer_add_text(&long_text, "id|text\n1|");
    for (int i = 0; i < 4210; i++)
        buffer_add_text(&long_text, i < 4200 ? "ab" : "ж");
    buffer_add_text(&long_text, "\n2|z");
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        assert_reading(paths[i], .table = firms, .note = "\"Firms\" of Cover, Firms, Long, Old");
        assert_reading(paths[i], .table = firms, .note = "1 hidden row");
        assert_reading(paths[i], .options.sheet = "long", .table = long_text.data);
        struct buffer file = {0};
        struct error err;
        assert_ok(file_read(paths[i], SIZE_MAX, &file, &err), &err);
        assert_reading("t", file.data, file.length / 2, .error = "damaged");
        buffer_dispose(&file);
    }
    buffer_dispose(&long_text);
}

/* The fuzzer's seed has a string that changes width as it runs on, cells out of order, a formula that gives
 * text, an error, and a chart with cells of its own. */
TEST(each_kind_of_xls_record_is_read)
{
    struct buffer records = {0};
    struct error err;
    assert_ok(file_read("tests/fuzz/seeds/xls/records", SIZE_MAX, &records, &err), &err);
    for (size_t length = 1; length <= records.length; length++) {
        struct buffer file = xls_container(records.data, length);
        assert_reading("t.xls", file.data, file.length, .table = "id|name\n007|12.5\n8|text\nx|#DIV/0!",
                       .note = "1 merged cell", .error = length < records.length ? "damaged" : NULL);
        buffer_dispose(&file);
    }
    buffer_dispose(&records);
}

#define ODS(rows)                                                                                            \
    "<spreadsheet><table "                                                                                   \
    "name='S'><table-row><table-cell><p>id</p></table-cell><table-cell><p>name</p></table-cell></"           \
    "table-row>" rows "</table></spreadsheet>"

TEST(repeats_in_ods_are_expanded_within_the_limits)
{
    static const struct {
        const char *xml, *table, *error;
    } cases[] = {
        {ODS("<table-row><table-cell number-columns-repeated='2'><p>7</p></table-cell>"
             "<table-cell number-columns-repeated='16000'/></table-row>"
             "<table-row number-rows-repeated='1048000'><table-cell/></table-row>"),
         "id|name\n7|7", NULL},
        {ODS("<table-row number-rows-repeated='999999999'><table-cell><p>x</p></table-cell></table-row>"),
         NULL, "over the limit"},
        {ODS("<table-row><table-cell number-columns-repeated='999999999'><p>x</p></table-cell></table-row>"),
         NULL, "4,096 columns"},
        {"<text><p>A letter</p></text>", NULL, "name the folder"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer file = opendocument_zip(cases[i].xml);
        assert_reading("t.ods", file.data, file.length, .table = cases[i].table, .error = cases[i].error);
        buffer_dispose(&file);
    }
}

static void add_link(struct buffer *file, uint32_t link)
{
    for (unsigned shift = 0; shift < 32; shift += 8)
        buffer_add_char(file, (char)(link >> shift));
}

/* Sectors of 4,096 bytes: the header, the allocation table, and a directory of 32 empty entries in each. */
static struct buffer container_with_directory(uint32_t sectors)
{
    const uint32_t end = 0xFFFFFFFE,
                   header[] = {0xE011CFD0, 0xE11AB1A1, 0, 0, 0, 0,    0x4003E, 0xCFFFE, 6,
                               0,          sectors,    1, 1, 0, 4096, end,     0,       end};
    struct buffer file = {0};
    for (uint32_t i = 0; i < 1024; i++)
        add_link(&file, i < COUNT_OF(header) ? header[i] : 0);
    for (uint32_t i = 0; i < 1024 * (1 + sectors); i++)
        add_link(&file, i == sectors ? end : i < sectors ? i + 1 : 0);
    return file;
}

TEST(an_xls_directory_that_could_overflow_the_stack_is_refused)
{
    struct buffer within = container_with_directory(312), over = container_with_directory(313);
    assert_reading("t.xls", within.data, within.length, .error = "not a workbook");
    assert_reading("t.xls", over.data, over.length, .error = "limit of 10,000 embedded parts");
    buffer_dispose(&within);
    buffer_dispose(&over);
}

/* Debian has no duckdb, so a script stands in for it, and gives back what follows the file's first line. */
TEST(parquet_is_handed_to_duckdb)
{
    const char *file = "PAR1\x15\n{\"id\":\"007\",\"name\":\"Ann\"}\n";
    char *path = xstrdup(getenv("PATH"));
    setenv("PATH", scratch_path(".").text, true);
    assert_reading("t.parquet", file, .error = "install the package duckdb-cli");
    assert_int_equal(
        chmod(scratch_file("duckdb",
                           "#!/bin/sh\nread -r first; read -r row && [ $TZ = UTC ] && echo \"$row\"\n")
                  .text,
              0700),
        0);
    assert_reading("t.parquet", file, .table = "id|name\n007|Ann");
    assert_reading("t.parquet", "PAR1\x15", .error = "may be damaged");
    setenv("PATH", path, true);
    free(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_tables_read_back_from_anywhere_on_a_sheet),
        cmocka_unit_test(workbooks_of_real_programs_read_alike),
        cmocka_unit_test(numbers_read_as_their_format_shows_them),
        cmocka_unit_test(a_sheet_is_chosen_by_name_or_number),
        cmocka_unit_test(what_a_viewer_shows_differently_is_noted),
        cmocka_unit_test(numbers_typed_as_text_follow_the_sheet),
        cmocka_unit_test(damaged_workbooks_are_refused),
        cmocka_unit_test(a_part_too_large_is_refused_before_it_is_unzipped),
        cmocka_unit_test(escaped_pairs_and_thai_formats_are_understood),
        cmocka_unit_test(xls_and_ods_read_as_xlsx_does),
        cmocka_unit_test(each_kind_of_xls_record_is_read),
        cmocka_unit_test(repeats_in_ods_are_expanded_within_the_limits),
        cmocka_unit_test(an_xls_directory_that_could_overflow_the_stack_is_refused),
        cmocka_unit_test(parquet_is_handed_to_duckdb),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
