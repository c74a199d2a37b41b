#include "document.h"

#include "convert.h"
#include "encoding.h"
#include "fdj/base/memory.h"
#include "unicode.h"

#include <string.h>

struct document_record *document_add_record(struct document *document)
{
    PUSH(document, (struct document_record){0});
    return &document->items[document->count - 1];
}

struct buffer *document_add_text(struct document *document)
{
    return &document_add_record(document)->fields[FIELD_TEXT];
}

void document_remark(struct document *document, enum remark remark, const char *detail)
{
    if (!document->remarks[remark])
        document->remarks[remark] = xstrdup(detail);
}

bool document_decode(struct document *document, const struct source *source, const char *declared,
                     struct buffer *out, struct error *err)
{
    struct buffer text = {0};
    struct excerpt guess = {""};
    bool ok = false;
    if (declared) {
        /* An editor that saves a page as UTF-8 leaves its declaration alone. */
        struct source labelled = *source;
        struct error misfit;
        labelled.options = &(struct read_options){
            .encoding = source_is_evidently_utf8(source) ? "UTF-8" : encoding_extended(declared)};
        /* Python ends a UTF-16 e-mail with a line end of one byte. */
        if (strncasecmp(declared, "utf-16", 6) == 0 && source->length % 2 &&
            source->bytes[source->length - 1] == '\n')
            labelled.length--;
        ok = encoding_decode(&labelled, &text, &guess, &misfit);
    }
    if (!ok) {
        buffer_truncate(&text, 0);
        ok = encoding_decode(source, &text, &guess, err);
    }
    if (ok)
        buffer_add(out, text.data, text.length);
    if (ok && *guess.text)
        document_remark(document, REMARK_GUESSED, guess.text);
    buffer_dispose(&text);
    return ok;
}

struct source document_undo_editor(const struct source *source, struct buffer *copy)
{
    struct source plain = *source;
    if (source_starts_with(source, "\xFF\xFE") || source_starts_with(source, "\xFE\xFF"))
        encoding_convert_all("UTF-16", source->bytes, source->length, copy);
    else if (!memchr(source->bytes, '\n', source->length))
        buffer_add(copy, source->bytes, source->length);
    if (copy->length) {
        unicode_unify_line_ends(copy, 0);
        plain.bytes = copy->data;
        plain.length = copy->length;
    }
    size_t start = source_starts_with(&plain, "\uFEFF") ? 3 : 0;
    while (start < plain.length && (plain.bytes[start] == '\r' || plain.bytes[start] == '\n'))
        start++;
    plain.bytes += start;
    plain.length -= start;
    return plain;
}

void document_dispose(struct document *document)
{
    for (size_t i = 0; i < document->count; i++)
        for (enum field field = 0; field < FIELD_COUNT; field++)
            buffer_dispose(&document->items[i].fields[field]);
    for (enum remark remark = 0; remark < REMARK_COUNT; remark++)
        free(document->remarks[remark]);
    free(document->items);
    *document = (struct document){0};
}
