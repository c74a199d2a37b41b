/* Text with a record a line, and folders with a record a file. */
#include "support/reading.h"

#include "fdj/base/memory.h"

#include <sys/stat.h>
#include <unistd.h>

static struct path new_folder(const char *name)
{
    struct path path = scratch_path(name);
    assert_int_equal(mkdir(path.text, 0700), 0);
    return path;
}

static void link_sample(struct path folder, const char *name)
{
    char *sample = xformat("tests/unit/samples/%s", name), *target = realpath(sample, NULL),
         *link = xformat("%s/%s", folder.text, name);
    assert_int_equal(symlink(target ? target : "", link), 0);
    free(sample);
    free(target);
    free(link);
}

TEST(random_lines_read_back)
{
    static const char *const awkward[] = {" ", ", ", "; ", "\"", " \"", "\\"};
    for (uint64_t seed = 0; seed < 500; seed++) {
        struct random random = random_stream(seed, "lines", 0);
        struct table *cells = random_table(&random, awkward, COUNT_OF(awkward));
        struct table *table = table_new("t", (const char *[]){"text"}, 1);
        struct buffer file = {0};
        for (uint32_t row = 0; row <= cells->row_count; row++) {
            const char *line = sheet_cell(cells, row, 1);
            buffer_printf(&file, "%s%s", line,
                          (const char *[]){"\n", "\r\n", " \r"}[random_below(&random, 3)]);
            char *id = xformat("%u", table->row_count + 1);
            if (*line)
                table_add_row(table, id, &line);
            free(id);
        }
        table_free(cells);
        assert_reads_back(table, "t.txt", &file);
    }
}

TEST(lines_that_resemble_another_format_stay_lines)
{
    assert_reading("t.txt", "Smith, Ann\nJones, Bob\n", .table = "#|text\n1|Smith, Ann\n2|Jones, Bob",
                   .note = "override with --format csv");
    assert_reading("t.txt", "# A list\nid,name\n1,Ann\n", .table = "id|name\n1|Ann", .note = "took line 2");
    assert_reading("t.txt", "sep=,\nid,name\n1,Ann\n", .table = "id|name\n1|Ann");
    assert_reading("t.txt", "[1] A paper\n[2] A book\n", .table = "#|text\n1|[1] A paper\n2|[2] A book");
    assert_reading("t.txt", "a,b\nc,d\n", .options.format = "lines", .table = "#|text\n1|a,b\n2|c,d");
    assert_reading("t.txt", "title\nA paper\n", .options.header_row = "1", .table = "#|title\n1|A paper");
}

TEST(random_folders_read_back)
{
    static const char *const awkward[] = {" ", "\n", "\n\n", ",", "\t", "\""};
    for (uint64_t seed = 0; seed < 10; seed++) {
        struct random random = random_stream(seed, "folder", 0);
        struct table *cells = random_table(&random, awkward, COUNT_OF(awkward));
        struct buffer name = {0}, text = {0}, table = {0};
        buffer_printf(&name, "random%u", (unsigned)seed);
        struct path folder = new_folder(name.data);
        size_t prefix = name.length;
        buffer_add_text(&table, "file|text");
        for (uint32_t row = 0; row < cells->row_count; row++) {
            buffer_truncate(&name, prefix);
            buffer_printf(&name, "/%s é.%s", table_id(cells, row), row % 2 ? "txt" : "MD");
            buffer_truncate(&text, 0);
            buffer_printf(&text, "%s%s.\r\n", row % 3 ? "" : "\uFEFF", table_cell(cells, row, 0));
            scratch_file(name.data, text.data);
            buffer_printf(&table, "\n%s|%s.", name.data + prefix + 1, table_cell(cells, row, 0));
        }
        assert_reading(folder.text, .table = table.data);
        buffer_dispose(&name);
        buffer_dispose(&text);
        buffer_dispose(&table);
        table_free(cells);
    }
}

TEST(every_file_left_out_or_guessed_at_is_named)
{
    struct path folder = new_folder("mixed");
    assert_reading(folder.text, .error = "has no .txt, .md or .pdf files");
    new_folder("mixed/2024");
    scratch_file("mixed/2024/b.txt", "caf\xE9");
    scratch_file("mixed/a.md", "");
    scratch_file("mixed/c.docx", "x");
    scratch_file("mixed/.hidden.txt", "x");
    assert_int_equal(symlink(folder.text, scratch_path("mixed/loop").text), 0);
    const char *table = "file|text\n2024/b.txt|café\na.md|";
    assert_reading(folder.text, .table = table,
                   .note = "2 files left out, not being .txt, .md or .pdf: c.docx, loop");
    assert_reading(folder.text, .table = table, .note = "1 file empty: a.md");
    assert_reading(folder.text, .table = table, .note = "guessed encoding: 2024/b.txt (WINDOWS-1252)");
}

/* ReportLab wrote the samples, except for the scan, which is Pillow's. */
TEST(a_pdf_without_text_is_named)
{
    struct path folder = new_folder("pdfs");
    link_sample(folder, "scan.pdf");
    assert_reading(folder.text,
                   .error = "none of the documents has any text: scan.pdf; scanned PDFs need OCR");
    link_sample(folder, "text.pdf");
    link_sample(folder, "locked.pdf");
    const char *table = "file|text\nlocked.pdf|\nscan.pdf|\ntext.pdf|Café on 2 January 2024";
    assert_reading(folder.text, .table = table, .note = "probably scanned and in need of OCR: scan.pdf");
    assert_reading(folder.text, .table = table, .note = "locked.pdf (damaged or locked)");
    assert_reading(folder.text, .table = table, .note = "pages that have no text, perhaps scanned: text.pdf");
    assert_reading("tests/unit/samples/text.pdf", .error = "name the folder");

    char *path = xstrdup(getenv("PATH"));
    setenv("PATH", folder.text, true);
    assert_reading(folder.text, .error = "install poppler-utils");
    setenv("PATH", path, true);
    free(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_lines_read_back),
        cmocka_unit_test(lines_that_resemble_another_format_stay_lines),
        cmocka_unit_test(random_folders_read_back),
        cmocka_unit_test(every_file_left_out_or_guessed_at_is_named),
        cmocka_unit_test(a_pdf_without_text_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
