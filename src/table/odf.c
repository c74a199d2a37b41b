#include "odf.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

#define MANIFEST "META-INF/manifest.xml"

static bool on_manifest(void *context, const char *name, const char **attributes, struct error *err)
{
    (void)attributes, (void)err;
    bool *encrypted = context;
    *encrypted |= text_equal(name, "encryption-data");
    return true;
}

bool odf_check(struct package *package, struct error *err)
{
    /* Old manifests declare a document type, which is refused, and nothing else in one is needed. */
    bool encrypted = false;
    struct error ignored;
    package_parse(package, MANIFEST, (struct xml_handlers){.open = on_manifest}, &encrypted, &ignored);
    if (encrypted)
        return FAIL(err, ERROR_INPUT, "the %s has a password; save it again without one", package->noun);
    package->unzipped = 0;
    return package_has(package, ODF_CONTENT) ||
           FAIL(err, ERROR_INPUT, "this is a zip file but not an OpenDocument %s; unpack it", package->noun);
}

static bool is_paragraph(const char *name)
{
    return text_equal(name, "p") || text_equal(name, "h");
}

static void add_spaces(struct buffer *out, const char *count)
{
    for (size_t left = *count ? strtoul(count, NULL, 10) : 1; left > 0 && out->length <= LIMIT_CELL_BYTES;
         left--)
        buffer_add_char(out, ' ');
}

bool odf_text_open(struct odf_text *state, const char *name, const char **attributes, struct buffer *out)
{
    /* Comments, deleted text, a note's mark, phonetic guides, pictures, their descriptions and list numbers.
     */
    static const char *const skipped[] = {
        "annotation", "tracked-changes", "note-citation", "ruby-text", "binary-data", "desc", "number"};
    if (state->skipped_depth || text_find(name, skipped, COUNT_OF(skipped)) >= 0) {
        state->skipped_depth++;
        return false;
    }
    if (is_paragraph(name)) {
        state->paragraphs++;
        state->after_space = true;
        return true;
    }
    size_t before = out->length;
    if (text_equal(name, "s"))
        add_spaces(out, xml_attribute(attributes, "c"));
    else if (text_equal(name, "tab"))
        buffer_add_char(out, '\t');
    else if (text_equal(name, "line-break"))
        buffer_add_char(out, '\n');
    state->after_space &= out->length == before;
    return true;
}

bool odf_text_close(struct odf_text *state, const char *name, struct buffer *out)
{
    if (state->skipped_depth) {
        state->skipped_depth--;
        return false;
    }
    if (is_paragraph(name)) {
        state->paragraphs--;
        buffer_add_char(out, '\n');
    }
    return true;
}

void odf_text_add(struct odf_text *state, const char *text, size_t length, struct buffer *out)
{
    for (size_t i = 0; i < length && state->paragraphs && !state->skipped_depth; i++) {
        bool space = strchr(" \t\r\n", text[i]);
        if (!space || !state->after_space)
            buffer_add(out, space ? " " : &text[i], 1);
        state->after_space = space;
    }
}
