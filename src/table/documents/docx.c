/* Word documents, as they read with all tracked changes accepted. */
#include "../document.h"
#include "../package.h"
#include "../prose.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

/* docs/input.md states this. */
enum {
    LIMIT_MARGIN_PARTS = 1000,
};

struct parts {
    char *folder; /* that relationships are relative to */
    char *body;
    struct strings margins;
};

struct reading {
    struct prose prose;
    unsigned skipped_depth; /* within an element that is not read */
    bool in_text;
};

static bool on_relationship(void *context, const char *name, const char **attributes, struct error *err)
{
    static const char *const margins[] = {"/header", "/footer", "/footnotes", "/endnotes"};
    struct parts *parts = context;
    const char *type = strrchr(xml_attribute(attributes, "Type"), '/');
    if (!text_equal(name, "Relationship") || !type)
        return true;
    char *part = package_resolve(parts->folder ? parts->folder : "", xml_attribute(attributes, "Target"));
    if (text_equal(type, "/officeDocument") && !parts->body)
        parts->body = xstrdup(part);
    else if (text_find(type, margins, COUNT_OF(margins)) >= 0)
        strings_add(&parts->margins, part);
    free(part);
    return parts->margins.count <= LIMIT_MARGIN_PARTS ||
           FAIL(err, ERROR_INPUT, "over the limit of %s headers and footers",
                figure_count(LIMIT_MARGIN_PARTS).text);
}

static bool find_parts(struct package *package, struct parts *parts, struct error *err)
{
    struct xml_handlers handlers = {.open = on_relationship};
    if (package_has(package, "_rels/.rels") && !package_parse(package, "_rels/.rels", handlers, parts, err))
        return false;
    if (!parts->body || !strstr(parts->body, "document"))
        return FAIL(err, ERROR_INPUT, "a zip file, but not a Word document");
    const char *file = file_name(parts->body);
    parts->folder = xstrndup(parts->body, (size_t)(file - parts->body));
    char *links = xformat("%s_rels/%s.rels", parts->folder, file);
    bool ok = !package_has(package, links) || package_parse(package, links, handlers, parts, err);
    free(links);
    return ok;
}

static bool on_open(void *context, const char *name, const char **attributes, struct error *err)
{
    /* A paragraph's settings, which list tab stops; text that was deleted or moved away; the second copy of a
     * text box, for older programs; and phonetic guides. */
    static const char *const skipped[] = {"pPr", "del", "moveFrom", "Fallback", "rt"};
    (void)attributes;
    struct reading *reading = context;
    struct buffer *out = prose_out(&reading->prose);
    if (reading->skipped_depth || text_find(name, skipped, COUNT_OF(skipped)) >= 0)
        reading->skipped_depth++;
    else if (text_equal(name, "tab") || text_equal(name, "ptab"))
        buffer_add_char(out, '\t');
    else if (text_equal(name, "br") || text_equal(name, "cr"))
        buffer_add_char(out, '\n');
    else if (text_equal(name, "noBreakHyphen"))
        buffer_add_char(out, '-');
    else if (text_equal(name, "txbxContent"))
        prose_break(&reading->prose);
    reading->in_text = !reading->skipped_depth && text_equal(name, "t");
    return prose_within_limit(&reading->prose, err);
}

static bool on_close(void *context, const char *name, const char *text, struct error *err)
{
    (void)text, (void)err;
    struct reading *reading = context;
    reading->in_text = false;
    if (reading->skipped_depth)
        reading->skipped_depth--;
    else if (text_equal(name, "p"))
        buffer_add_char(prose_out(&reading->prose), '\n');
    else if (text_equal(name, "tc"))
        prose_end_cell(&reading->prose, true);
    else if (text_equal(name, "tr"))
        prose_end_row(&reading->prose);
    return true;
}

static bool on_text(void *context, const char *text, size_t length, struct error *err)
{
    struct reading *reading = context;
    if (reading->in_text)
        buffer_add(prose_out(&reading->prose), text, length);
    return prose_within_limit(&reading->prose, err);
}

static bool read_docx(const struct source *source, struct document *document, struct error *err)
{
    struct xml_handlers handlers = {on_open, on_close, on_text};
    struct package package;
    struct parts parts = {0};
    struct reading reading = {0};
    bool ok = package_open_document(&package, source, err) && find_parts(&package, &parts, err) &&
              package_parse(&package, parts.body, handlers, &reading, err);
    reading.prose.in_margin = true;
    for (size_t i = 0; ok && i < parts.margins.count; i++)
        ok = !package_has(&package, parts.margins.items[i]) ||
             package_parse(&package, parts.margins.items[i], handlers, &reading, err);
    prose_finish(&reading.prose, document_add_text(document));
    strings_dispose(&parts.margins);
    free(parts.body);
    free(parts.folder);
    package_close(&package);
    return ok;
}

const struct document_reader docx_document = {{".docx", ".docm"}, LIMIT_DOCUMENT_BYTES, read_docx};
