/* PDF, through poppler's programs. A page without text is drawn as an image and given to OCR. */
#include "../document.h"
#include "../program.h"
#include "hyphens.h"
#include "ocr.h"

#include <stdio.h>
#include <string.h>

/* docs/input.md states this. */
enum {
    LIMIT_SCANNED_PAGES = 500,
};

/* The longer side of a drawn page: 300 dots an inch on A4. */
#define PAGE_PIXELS "3508"

static bool run_poppler(const struct source *source, const char *const *arguments, struct buffer *out,
                        struct error *err)
{
    return program_run((struct program){arguments, "poppler-utils", "damaged or locked", LIMIT_CELL_BYTES},
                       source->bytes, source->length, out, err);
}

/* Each page ends in a form feed. */
static bool read_pages(const struct source *source, struct buffer *pages, struct error *err)
{
    const char *in_order[] = {"pdftotext", "-q", "-enc", "UTF-8", PROGRAM_INPUT, "-", NULL};
    const char *as_printed[] = {"pdftotext", "-q", "-raw", "-enc", "UTF-8", PROGRAM_INPUT, "-", NULL};
    if (!run_poppler(source, in_order, pages, err))
        return false;
    struct buffer raw = {0};
    bool ok = source->as_first_release || run_poppler(source, as_printed, &raw, err);
    if (strlen(buffer_text(pages)) == pages->length)
        hyphens_restore(pages, buffer_text(&raw));
    buffer_dispose(&raw);
    return ok;
}

static bool recognise_page(const struct source *source, size_t page, struct buffer *out, struct error *err)
{
    struct excerpt number = number_text((double)page);
    const char *arguments[] = {"pdftoppm",  "-q", "-gray",     "-scale-to",   PAGE_PIXELS, "-f",
                               number.text, "-l", number.text, PROGRAM_INPUT, NULL};
    struct buffer image = {0};
    bool ok = run_poppler(source, arguments, &image, err) &&
              (strncmp(buffer_text(&image), "P5\n", 3) == 0 || FAIL(err, ERROR_INPUT, "a page is damaged")) &&
              ocr_read(source, image.data, image.length, out, err);
    buffer_dispose(&image);
    return ok;
}

/* The length of the page that starts at `from`, without its form feed. */
static size_t page_length(const struct buffer *pages, size_t from, bool *blank)
{
    const char *page = pages->data + from, *end = memchr(page, '\f', pages->length - from);
    size_t length = end ? (size_t)(end - page) : pages->length - from;
    *blank = strspn(page, " \n") >= length;
    return length;
}

static size_t count_blank_pages(const struct buffer *pages)
{
    size_t count = 0;
    bool blank = false;
    for (size_t at = 0; at < pages->length; count += blank)
        at += page_length(pages, at, &blank) + 1;
    return count;
}

/* OCR stops at its first failure, which is left in `failure`, and the pages that have text are still read. */
static void join_pages(const struct source *source, const struct buffer *pages, struct document *document,
                       struct error *failure)
{
    struct buffer *text = document_add_text(document);
    for (size_t at = 0, page = 1; at < pages->length; page++) {
        bool blank = false;
        size_t length = page_length(pages, at, &blank), before = text->length;
        if (blank && ocr_is_wanted(source) && !failure->kind && !recognise_page(source, page, text, failure))
            buffer_truncate(text, before);
        if (strspn(buffer_text(text) + before, " \n\f") < text->length - before)
            document_remark(document, REMARK_RECOGNISED, "");
        buffer_add(text, pages->data + at, length);
        buffer_add_char(text, '\n');
        at += length + 1;
    }
}

static bool read_pdf(const struct source *source, struct document *document, struct error *err)
{
    struct buffer pages = {0};
    bool ok = read_pages(source, &pages, err);
    if (ok) {
        struct error failure = {0};
        size_t blank_pages = count_blank_pages(&pages);
        if (blank_pages > LIMIT_SCANNED_PAGES)
            error_set(&failure, ERROR_INPUT, "over the limit of %d scanned pages", LIMIT_SCANNED_PAGES);
        join_pages(source, &pages, document, &failure);
        bool has_text = strspn(buffer_text(&pages), " \n\f") < pages.length;
        if (blank_pages && (failure.kind || !ocr_is_wanted(source)))
            document_remark(document, has_text ? REMARK_PARTLY_SCANNED : REMARK_SCANNED,
                            failure.kind == ERROR_FAILED ? "install tesseract-ocr" : failure.message);
    }
    buffer_dispose(&pages);
    return ok;
}

const struct document_reader pdf_document = {{".pdf"}, LIMIT_FILE_BYTES, read_pdf};
