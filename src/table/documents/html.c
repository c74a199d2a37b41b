/* HTML, through libxml2's forgiving parser. It only reports tags and text here, so no tree is built, no
 * script is run, and nothing that the page links to is opened. */
#include "html.h"

#include "../convert.h"
#include "../prose.h"
#include "html_rewrite.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <libxml/HTMLparser.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* docs/input.md states these. */
enum {
    LIMIT_HTML_NESTING = 1000, /* tags that are never closed nest deeply */
    LIMIT_NAMES = 10000,       /* libxml2's time grows with the square of their number */
};

enum {
    MOST_NAME_BYTES = 200000, /* ends the work on a tag that holds far too many names */
    DECLARATION_BYTES = 4096,
};

struct page {
    struct prose prose;
    unsigned depth;
    unsigned skipped_depth;  /* within a script or a style */
    unsigned verbatim_depth; /* within <pre> */
    size_t cell_start;
    bool space_due;
    bool failed;
    struct error *err;
};

static bool is_block(const char *name)
{
    static const char *const blocks[] = {
        "address", "article", "aside", "blockquote", "caption",    "center", "dd",     "details",
        "div",     "dl",      "dt",    "fieldset",   "figcaption", "figure", "footer", "form",
        "h1",      "h2",      "h3",    "h4",         "h5",         "h6",     "header", "hr",
        "legend",  "li",      "main",  "nav",        "ol",         "option", "p",      "pre",
        "section", "summary", "table", "title",      "tr",         "ul"};
    return text_find(name, blocks, COUNT_OF(blocks)) >= 0;
}

static bool is_cell(const char *name)
{
    return text_equal(name, "td") || text_equal(name, "th");
}

static struct page *page_of(void *parser)
{
    return ((htmlParserCtxtPtr)parser)->_private;
}

static void stop_unless(void *parser, bool ok)
{
    if (!ok) {
        page_of(parser)->failed = true;
        xmlStopParser(parser);
    }
}

/* libxml2 keeps each name of a tag or an attribute once, in a dictionary. */
static bool names_within_limit(htmlParserCtxtPtr parser, struct error *err)
{
    return (xmlDictSize(parser->dict) <= LIMIT_NAMES && xmlDictGetUsage(parser->dict) <= MOST_NAME_BYTES) ||
           FAIL(err, ERROR_INPUT, "over the limit of %s names of tags and attributes",
                figure_count(LIMIT_NAMES).text);
}

static void on_open(void *parser, const xmlChar *tag, const xmlChar **attributes)
{
    static const char *const skipped[] = {"script", "style", "template", "rt", "xml"};
    (void)attributes;
    struct page *page = page_of(parser);
    const char *name = (const char *)tag;
    if (page->skipped_depth || text_find(name, skipped, COUNT_OF(skipped)) >= 0)
        page->skipped_depth++;
    else if (text_equal(name, "br"))
        buffer_add_char(&page->prose.body, '\n');
    else if (is_cell(name))
        page->cell_start = page->prose.body.length;
    else if (is_block(name))
        prose_break(&page->prose);
    page->verbatim_depth += page->verbatim_depth || text_equal(name, "pre");
    stop_unless(parser, nesting_within_limit(++page->depth, LIMIT_HTML_NESTING, page->err) &&
                            names_within_limit(parser, page->err));
}

static void on_close(void *parser, const xmlChar *tag)
{
    struct page *page = page_of(parser);
    const char *name = (const char *)tag;
    page->depth -= page->depth > 0;
    page->verbatim_depth -= page->verbatim_depth > 0;
    if (page->skipped_depth)
        page->skipped_depth--;
    else if (is_cell(name))
        prose_end_cell(&page->prose, page->prose.body.length > page->cell_start);
    else if (text_equal(name, "tr"))
        prose_end_row(&page->prose);
    else if (is_block(name))
        prose_break(&page->prose);
}

/* Browsers read &#128; to &#159; as Windows-1252, and leave a soft hyphen unseen. */
static void add_character(struct buffer *out, int32_t character)
{
    enum {
        SOFT_HYPHEN = 0xAD
    };
    char byte = (char)character;
    if (character >= 0x80 && character < 0xA0)
        encoding_convert_all("WINDOWS-1252", &byte, 1, out);
    else if (character != SOFT_HYPHEN)
        text_add_character(out, character);
}

static void on_text(void *parser, const xmlChar *bytes, int length)
{
    struct page *page = page_of(parser);
    struct buffer *out = &page->prose.body;
    for (size_t at = 0; at < (size_t)length && !page->skipped_depth;) {
        int32_t character = 0;
        at += text_decode((const char *)bytes + at, (size_t)length - at, &character);
        bool space = character <= ' ' && !page->verbatim_depth;
        if (!space && page->space_due && out->length && !strchr("\n\t", out->data[out->length - 1]))
            buffer_add_char(out, ' ');
        if (!space)
            add_character(out, character);
        page->space_due = space;
    }
    stop_unless(parser, prose_within_limit(&page->prose, page->err));
}

static bool parse(const struct buffer *html, struct buffer *out, struct error *err)
{
    /* A message in a mailbox may grow this large as it is decoded. */
    if (html->length > INT_MAX)
        return text_within_limit(html->length, err);
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);
    htmlParserCtxtPtr parser = htmlNewParserCtxt();
    if (!parser)
        return FAIL(err, ERROR_FAILED, "there is no memory left to read it; close other programs");
    struct page page = {.err = err};
    parser->_private = &page;
    xmlDictSetLimit(parser->dict, MOST_NAME_BYTES);
    *parser->sax = (htmlSAXHandler){.startElement = on_open,
                                    .endElement = on_close,
                                    .characters = on_text,
                                    .ignorableWhitespace = on_text};
    xmlFreeDoc(htmlCtxtReadMemory(parser, buffer_text(html), (int)html->length, NULL, "UTF-8",
                                  HTML_PARSE_RECOVER | HTML_PARSE_NONET | HTML_PARSE_NOERROR |
                                      HTML_PARSE_NOWARNING | HTML_PARSE_IGNORE_ENC | XML_PARSE_HUGE));
    htmlFreeParserCtxt(parser);
    prose_finish(&page.prose, out);
    return !page.failed;
}

static bool extends_ascii(const char *encoding)
{
    struct buffer text = {0};
    encoding_convert(encoding, "<meta />", strlen("<meta />"), &text);
    bool same = text_equal(text.data, "<meta />");
    buffer_dispose(&text);
    return same;
}

/* From <meta charset="...">, its longer form with http-equiv, or XHTML's declaration. Empty if there is none.
 * A page in which this can be read is not in UTF-16 or the like, whatever it says. */
static struct excerpt own_encoding(const struct source *source)
{
    struct excerpt name = {""};
    char *head = xstrndup(source->bytes, LESSER(source->length, DECLARATION_BYTES));
    const char *meta = strcasestr(head, "<meta"), *at = meta ? strcasestr(meta, "charset") : NULL;
    if (!at && strncmp(head, "<?xml", 5) == 0)
        at = strstr(head, "encoding");
    at = at ? strchr(at, '=') : NULL;
    if (at) {
        at += strspn(at, "= \"'");
        snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(at, " \"'/;>\r\n"), at);
    }
    free(head);
    return encoding_is_known(name.text) && !extends_ascii(name.text) ? (struct excerpt){""} : name;
}

bool html_text(const struct source *source, const char *declared, struct document *document,
               struct buffer *out, struct error *err)
{
    struct excerpt own = own_encoding(source);
    if (!declared && *own.text)
        declared = own.text;
    struct buffer html = {0}, rewritten = {0};
    bool ok = document_decode(document, source, declared, &html, err);
    html_rewrite(buffer_text(&html), &rewritten);
    buffer_dispose(&html);
    ok = ok && parse(&rewritten, out, err);
    buffer_dispose(&rewritten);
    return ok;
}

static bool read_html(const struct source *source, struct document *document, struct error *err)
{
    return html_text(source, NULL, document, document_add_text(document), err);
}

const struct document_reader html_document = {{".html", ".htm", ".xhtml"}, LIMIT_DOCUMENT_BYTES, read_html};
