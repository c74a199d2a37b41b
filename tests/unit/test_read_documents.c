/* Text with a record a line, and folders with a record a file. */
#include "support/reading.h"
#include "support/workbook.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <string.h>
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

TEST(an_archive_or_an_image_is_refused_with_what_to_do)
{
    char tar[512] = "t.csv";
    memcpy(tar + 257, "ustar", sizeof "ustar");
    assert_reading("t.tar", tar, sizeof tar, .error = "unpack it with tar");
    assert_reading("t.csv.bz2", "BZh91AY&SY\x80", .error = "unpack it with bunzip2");
    assert_reading("t.7z", "7z\xBC\xAF\x27", .error = "unpack it with 7z");
    assert_reading("tests/unit/samples/typed.png", .error = "name the folder");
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
    assert_reading(folder.text, .error = "has no documents (txt, md, pdf, ");
    new_folder("mixed/2024");
    scratch_file("mixed/2024/b.txt", "caf\xE9");
    scratch_file("mixed/a.md", "");
    scratch_file("mixed/c.zip", "x");
    scratch_file("mixed/.hidden.txt", "x");
    assert_int_equal(symlink(folder.text, scratch_path("mixed/loop").text), 0);
    const char *table = "file|text\n2024/b.txt|café\na.md|";
    assert_reading(folder.text, .table = table,
                   .note = "2 files left out, not being of a kind that is read: c.zip, loop");
    assert_reading(folder.text, .table = table, .note = "1 file empty: a.md");
    assert_reading(folder.text, .table = table, .note = "guessed encoding: 2024/b.txt (WINDOWS-1252)");
}

/* ReportLab wrote the samples, except for the scan, which is Pillow's. */
TEST(a_pdf_without_text_is_named)
{
    struct path folder = new_folder("pdfs");
    link_sample(folder, "scan.pdf");
    assert_reading(folder.text, .options.ocr = "none",
                   .error = "has any text: 1 file without text, probably scanned");
    link_sample(folder, "text.pdf");
    link_sample(folder, "locked.pdf");
    const char *table = "file|text\nlocked.pdf|\nscan.pdf|\ntext.pdf|Café on 2 January 2024";
    assert_reading(folder.text, .options.ocr = "none", .table = table,
                   .note = "probably scanned and in need of OCR: scan.pdf");
    assert_reading(folder.text, .options.ocr = "none", .table = table,
                   .note = "locked.pdf (damaged or locked)");
    assert_reading(folder.text, .options.ocr = "none", .table = table,
                   .note = "pages that have no text, perhaps scanned: text.pdf");
    assert_reading("tests/unit/samples/text.pdf", .error = "name the folder");

    char *path = xstrdup(getenv("PATH"));
    setenv("PATH", folder.text, true);
    assert_reading(folder.text, .error = "install poppler-utils");
    setenv("PATH", path, true);
    free(path);
}

/* Reads the file in a folder of its own. `fields` is what follows its id; without any, it must be unreadable.
 */
static void check_document(int line, const char *name, const char *bytes, size_t length, const char *fields,
                           const char *note)
{
    struct path folder = scratch_path("one-XXXXXX");
    assert_non_null(mkdtemp(folder.text));
    struct error err;
    char *path = xformat("%s/%s", folder.text, name);
    assert_ok(file_write(path, bytes, length, &err), &err);
    bool is_mail = file_has_extension(name, ".eml");
    char *table = xformat("file|text%s\n%s|%s", is_mail ? "|sender|recipients|date|subject" : "", name,
                          fields ? fields : "");
    reading_check(__FILE__, line,
                  (struct reading){folder.text, .table = table, .note = note ? note : "fdj 1.0 left out",
                                   .error = fields ? NULL : note});
    free(table);
    free(path);
}

#define assert_document(name, text, fields, note)                                                            \
    check_document(__LINE__, name, text, strlen(text), fields, note)

/* LibreOffice wrote the samples from one synthetic letter with a header, a comment, a tracked deletion and a
 * table. */
TEST(a_letter_reads_alike_in_each_format)
{
    struct path folder = new_folder("letters");
    struct buffer table = {0};
    buffer_add_text(&table, "file|text");
    static const char *const names[] = {"letter.docx", "letter.odt", "letter.rtf"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        link_sample(folder, names[i]);
        buffer_printf(&table,
                      "\n%s|Café Žižkov — “東京都” Москва 🙂\nOne word,  a link\t& "
                      "{a\\b}\nשלום\nItem\tPrice\n\t5 €\nEnd\nSynthetic letter",
                      names[i]);
    }
    assert_reading(folder.text, .table = table.data, .note = "read 3 files of kinds that fdj 1.0 left out");
    scratch_file("letters/a.txt", "plain");
    assert_reading(folder.text, .options.documents = "txt,.PDF", .table = "file|text\na.txt|plain",
                   .note = "3 files left out");
    assert_reading(folder.text, .options.documents = "doc", .error = "no document type \"doc\"");
    buffer_dispose(&table);
}

TEST(a_bad_file_is_named_and_the_rest_are_read)
{
    struct path folder = new_folder("bad");
    static const char *const names[] = {"b.docx", "c.eml", "d.mbox", "e.odt", "f.png", "g.rtf", "h.txt"};
    struct buffer table = {0};
    buffer_add_text(&table, "file|text\na.txt|good");
    scratch_file("bad/a.txt", "good");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct error err;
        char *path = xformat("%s/%s", folder.text, names[i]);
        assert_ok(file_write(path, "ab\1\0cd\2", 7, &err), &err);
        buffer_printf(&table, "\n%s|", names[i]);
        free(path);
    }
    assert_reading(folder.text, .table = table.data,
                   .note = "7 files unreadable, and kept without text: b.docx (");
    assert_reading(folder.text, .table = table.data, .note = "line 1 holds a zero byte)");
    assert_reading(folder.text, .options.encoding = "klingon", .error = "is unknown");
    buffer_dispose(&table);
}

TEST(rtf_follows_each_fonts_code_page)
{
    assert_document("t.rtf",
                    "{\\rtf1\\ansi\\ansicpg1250{\\fonttbl{\\f1\\fcharset204 A;}{\\f2\\fcharset128 B;}}"
                    "\\'e8 {\\f1 \\'e8} {\\f2 \\'93\\'8c\\'83\\\\} {\\uc2\\u-10179??\\u-8704??}{\\*\\new "
                    "x}{\\pict\\bin2 }}}!}",
                    "č и 東ソ 😀!", NULL);
    assert_document("t.rtf", "\uFEFF{\\rtf1\\ansi Zoë \\'e9}", "Zoë é", NULL);
    assert_document("t.rtf", "{\\rtf1 One{\\footnote Note} two", "One two\nNote", "cut short");
}

TEST(a_web_page_gives_its_text_in_its_own_encoding)
{
    assert_document(
        "t.html",
        "<meta charset=koi8-r><title>\xED\xC9\xD2</title><style>p{}</style><script>a='</p>'</script>"
        "<p>A\n <b>b</b> <i>c</i>d "
        "&eacute;&#150;&lt;<br>e<ul><li>f<li>g</ul><table><tr><td>h<td>i<tr><td><td>j</table>"
        "<pre>k  l\nm</pre><!-- n --><img src=o.png>",
        "Мир\nA b cd é–<\ne\nf\ng\nh\ti\n\tj\nk  l\nm", NULL);
    assert_document("t.htm", "<meta http-equiv=Content-Type content='text/html; charset=iso-8859-1'>Café",
                    "Café", NULL);
    assert_document("t.htm", "<p>Caf\xE9", "Café", "guessed encoding");
    char *page = xformat("<!DOCTYPE html [<!ENTITY e SYSTEM 'file://%s'>]><p>&e;",
                         scratch_file("linked", "never read").text);
    assert_document("t.xhtml", page, "]>\n&e;", NULL);
    free(page);
}

TEST(a_web_page_reads_as_in_a_browser)
{
    assert_document("t.html", "<p><![if !supportLists]>1. <![endif]>One<!--[if mso]>x<![endif]--></br>Two",
                    "1. One\nTwo", NULL);
    assert_document("t.html", "&Lstrok;&oacute;d&zacute; &LT;b&GT; &amp;ccaron; &nothing; a&nbspb",
                    "Łódź <b> &ccaron; &nothing; a\u00A0b", NULL);
    assert_document("t.html", "<meta charset=unicode><p>Saved again", "Saved again", NULL);
}

TEST(a_header_against_the_standard_loses_nothing)
{
    assert_document("t.eml", "To: a@example.org; b@example.org\nCc: Bo Chan, c@example.org\n\nx",
                    "x||a@example.org; b@example.org; Bo Chan, c@example.org||", NULL);
    assert_document("t.eml", "Subject: \xCC\xE8\xF0\nContent-Type: text/plain; charset=windows-1251\n\nx",
                    "x||||Мир", NULL);
    assert_document("t.eml", "Subject: Caf\xE9 \x96 menu\n\nx", "x||||Café – menu", "guessed encoding");
    assert_document("t.eml", "Date: Tuesday, January 2, 2024 3:04 PM\n\nx",
                    "x|||Tuesday, January 2, 2024 3:04 PM|", NULL);
    assert_document("t.eml", "Date: 2 Jan 2024 3:04 PM\n\nx", "x|||2 Jan 2024 3:04 PM|", NULL);
    assert_document("t.eml", "Date: 2 Jan 2024 15:04:05 CET\n\nx", "x|||2 Jan 2024 15:04:05 CET|", NULL);
    assert_document("t.eml", "Date: 2 Jan 2024 15:04 EST (New York)\n\nx", "x|||2024-01-02 15:04:00 -0500|",
                    NULL);
    assert_document("t.eml",
                    "Subject: s\nContent-Type: multipart/alternative; boundary=a\n\n--a\n\n\u00A0\n"
                    "--a\nContent-Type: text/html\n\n<p>x\n--a--\n",
                    "x||||s", NULL);
}

TEST(an_e_mail_gives_its_headers_as_columns)
{
    assert_document("t.eml",
                    "From: =?utf-8?q?Zo=C3=AB?= <z@example.org>\r\nTo: a@example.org, Team: "
                    "b@example.org;\r\nCc: c@example.org\r\n"
                    "Date: Tue, 2 Jan 2024 15:04:05 +0100\r\nSubject: =?koi8-r?b?7cnS?=\r\n again\r\n"
                    "Content-Type: multipart/mixed; boundary=m\r\n\r\n--m\r\nContent-Type: "
                    "multipart/alternative; boundary=a\r\n\r\n"
                    "--a\r\nContent-Type: text/plain; charset=iso-8859-2\r\nContent-Transfer-Encoding: "
                    "quoted-printable\r\n\r\n=A3=F3=\r\nd=BC\r\n"
                    "--a\r\nContent-Type: text/html\r\n\r\n<p>twice\r\n--a--\r\n"
                    "--m\r\nContent-Disposition: attachment; filename=bill.txt\r\n\r\nunread\r\n--m--\r\n",
                    "Łódź|Zoë <z@example.org>|a@example.org; b@example.org; c@example.org|2024-01-02 "
                    "15:04:05 +0100|Мир again",
                    "with attachments, which are not read: t.eml (\"bill.txt\")");
    assert_document(
        "t.eml", "Subject: s\nContent-Type: text/html\nContent-Transfer-Encoding: base64\n\nPGI+SGk8L2I+\n",
        "Hi||||s", NULL);
    assert_document("t.eml", "\uFEFF\rFrom a\rSubject: s\r\rone\rtwo", "one\ntwo||||s", NULL);
    check_document(__LINE__, "t.eml", "\xFF\xFET\0o\0:\0b\0\n\0\n\0\xE9\0", 16, "é||b||", NULL);
    assert_document(
        "t.eml",
        "To: b\nContent-Type: text/plain; charset=utf-16\nContent-Transfer-Encoding: base64\n\n//7pAAo=\n",
        "é||b||", NULL);
    assert_document("t.eml", "From: Ann Lee\nSubject: =?utf-8?b?w6k=?=\n =?utf-8?B?w6g=?=\n\nx",
                    "x|Ann Lee|||éè", NULL);
    assert_reading("in.mbox",
                   "From a Tue Jan  2 00:00:00 2024\nSubject: one\n\n>From here\n\nFrom there\non\n\n"
                   "From b Tue Jan  2 00:00:00 2024\nSubject: two\n\nText\n",
                   .table = "file|text|sender|recipients|date|subject\nin.mbox#1|From here\n\nFrom "
                            "there\non||||one\nin.mbox#2|Text||||two");
}

static char *repeated(const char *start, const char *part, size_t count)
{
    struct buffer text = {0};
    for (buffer_add_text(&text, start); count > 0; count--)
        buffer_add_text(&text, part);
    return buffer_take(&text);
}

TEST(a_document_past_a_limit_is_refused)
{
    char *texts[] = {repeated("{\\rtf1", "{", 101), repeated("", "<b>", 1001),
                     repeated("", "Content-Type: message/rfc822\n\n", 110), repeated("", "<p>", 101),
                     repeated("To: ", "a:", 1001)};
    assert_document("t.rtf", texts[0], NULL, "limit of 100 levels");
    assert_document("t.html", texts[1], NULL, "limit of 1,000 levels");
    assert_document("t.eml", texts[2], NULL, "limit of 100 levels");
    assert_document("t.eml", texts[4], NULL, "limit of 1,000 groups");
    struct buffer files[] = {docx_zip(texts[3]), opendocument_zip("<p>a<s c='99999999999'/>b</p>")};
    check_document(__LINE__, "t.docx", files[0].data, files[0].length, NULL, "limit of 100 levels");
    check_document(__LINE__, "t.odt", files[1].data, files[1].length, NULL, "limit of 16 MiB of text");
    check_document(__LINE__, "t.png", "\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x70\0\0\0\x70\0", 24, NULL,
                   "limit of 150 megapixels");
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        free(texts[i]);
    buffer_dispose(&files[0]);
    buffer_dispose(&files[1]);
}

TEST(a_tag_may_be_long_but_not_endless)
{
    struct buffer page = {0};
    buffer_add_text(&page, "<p");
    for (int i = 0; i <= 10000; i++)
        buffer_printf(&page, i % 100 ? " a%d" : " a%d><p", i);
    buffer_add_text(&page, ">x");
    assert_document("t.html", page.data, NULL, "limit of 10,000 names");
    buffer_dispose(&page);

    char *kilobyte = repeated("", "x", 1024), *start = repeated("<p a='", kilobyte, 300),
         *long_tag = xformat("%s'>text</p>", start), *endless = repeated("<p a='", kilobyte, 17 << 10);
    struct buffer files[] = {opendocument_zip(long_tag), opendocument_zip(endless)};
    check_document(__LINE__, "t.odt", files[0].data, files[0].length, "text", NULL);
    check_document(__LINE__, "t.odt", files[1].data, files[1].length, NULL, "a tag is too long");
    buffer_dispose(&files[0]);
    buffer_dispose(&files[1]);
    free(kilobyte);
    free(start);
    free(long_tag);
    free(endless);
}

/* poppler finds the objects of a PDF that has no index of them. */
TEST(only_a_hyphen_within_a_lower_case_word_is_dropped)
{
    struct path folder = new_folder("hyphens");
    scratch_file("hyphens/t.pdf",
                 "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 "
                 "R]/Count 1>>endobj\n"
                 "3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 300 200]/Contents 4 0 R"
                 "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>>>>>endobj\n"
                 "4 0 obj<</Length 104>>stream\nBT /F 10 Tf 12 TL 20 170 Td (Our case CR-2024-)' (00123 is a "
                 "docu-)' (ment from Baden-)' (Baden.)' ET   \n"
                 "endstream endobj\ntrailer<</Root 1 0 R>>\n");
    assert_reading(folder.text,
                   .table = "file|text\nt.pdf|Our case CR-2024-00123 is a document from Baden-Baden.");
}

/* The samples are one synthetic line of type, as an image and as a PDF that holds only the image. */
TEST(scans_are_read_by_tesseract_if_it_is_there)
{
    struct path folder = new_folder("scans");
    link_sample(folder, "typed.png");
    scratch_file("scans/a.txt", "plain");
    char *path = xstrdup(getenv("PATH"));
    setenv("PATH", folder.text, true);
    assert_reading(folder.text, .table = "file|text\na.txt|plain",
                   .note = "install tesseract-ocr to read them: typed.png");
    setenv("PATH", path, true);
    free(path);
    link_sample(folder, "typed.pdf");
    assert_reading(
        folder.text,
        .table =
            "file|text\na.txt|plain\ntyped.pdf|Invoice for an oak desk\ntyped.png|Invoice for an oak desk",
        .note = "2 files read by OCR");
    assert_reading(folder.text, .options.ocr = "eng+xyz", .error = "no language \"xyz\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_lines_read_back),
        cmocka_unit_test(lines_that_resemble_another_format_stay_lines),
        cmocka_unit_test(an_archive_or_an_image_is_refused_with_what_to_do),
        cmocka_unit_test(random_folders_read_back),
        cmocka_unit_test(every_file_left_out_or_guessed_at_is_named),
        cmocka_unit_test(a_pdf_without_text_is_named),
        cmocka_unit_test(a_letter_reads_alike_in_each_format),
        cmocka_unit_test(a_bad_file_is_named_and_the_rest_are_read),
        cmocka_unit_test(rtf_follows_each_fonts_code_page),
        cmocka_unit_test(a_web_page_gives_its_text_in_its_own_encoding),
        cmocka_unit_test(a_web_page_reads_as_in_a_browser),
        cmocka_unit_test(a_header_against_the_standard_loses_nothing),
        cmocka_unit_test(an_e_mail_gives_its_headers_as_columns),
        cmocka_unit_test(a_document_past_a_limit_is_refused),
        cmocka_unit_test(a_tag_may_be_long_but_not_endless),
        cmocka_unit_test(only_a_hyphen_within_a_lower_case_word_is_dropped),
        cmocka_unit_test(scans_are_read_by_tesseract_if_it_is_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
