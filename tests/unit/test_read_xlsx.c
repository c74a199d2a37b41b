#include "support/reading.h"
#include "support/workbook.h"

#include "fdj/base/memory.h"

#include <string.h>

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
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
