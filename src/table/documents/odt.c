/* OpenDocument texts, as LibreOffice Writer saves them. */
#include "../document.h"
#include "../odf.h"
#include "../prose.h"

#include "fdj/base/text.h"

#define STYLES "styles.xml" /* which holds the headers and footers */

struct reading {
    struct prose prose;
    struct odf_text text;
    unsigned margin_depth;
    size_t cell_start;
};

static bool on_open(void *context, const char *name, const char **attributes, struct error *err)
{
    struct reading *reading = context;
    if (!odf_text_open(&reading->text, name, attributes, prose_out(&reading->prose)))
        return true;
    if (text_equal(name, "note") || text_equal(name, "master-styles"))
        reading->prose.in_margin = ++reading->margin_depth;
    else if (text_equal(name, "text-box"))
        prose_break(&reading->prose);
    else if (text_equal(name, "table-cell"))
        reading->cell_start = prose_out(&reading->prose)->length;
    return prose_within_limit(&reading->prose, err);
}

static bool on_close(void *context, const char *name, const char *text, struct error *err)
{
    (void)text, (void)err;
    struct reading *reading = context;
    struct buffer *out = prose_out(&reading->prose);
    if (!odf_text_close(&reading->text, name, out))
        return true;
    if (text_equal(name, "note") || text_equal(name, "master-styles"))
        reading->prose.in_margin = --reading->margin_depth;
    else if (text_equal(name, "table-cell"))
        prose_end_cell(&reading->prose, out->length > reading->cell_start);
    else if (text_equal(name, "table-row"))
        prose_end_row(&reading->prose);
    return true;
}

static bool on_text(void *context, const char *text, size_t length, struct error *err)
{
    struct reading *reading = context;
    odf_text_add(&reading->text, text, length, prose_out(&reading->prose));
    return prose_within_limit(&reading->prose, err);
}

static bool read_odt(const struct source *source, struct document *document, struct error *err)
{
    struct xml_handlers handlers = {on_open, on_close, on_text};
    struct package package;
    struct reading reading = {0};
    bool ok = package_open_document(&package, source, err) && odf_check(&package, err) &&
              package_parse(&package, ODF_CONTENT, handlers, &reading, err) &&
              (!package_has(&package, STYLES) || package_parse(&package, STYLES, handlers, &reading, err));
    prose_finish(&reading.prose, document_add_text(document));
    package_close(&package);
    return ok;
}

const struct document_reader odt_document = {{".odt"}, LIMIT_DOCUMENT_BYTES, read_odt};
