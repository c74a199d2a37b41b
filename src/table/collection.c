#include "collection.h"

#include "fdj/base/memory.h"
#include "names.h"
#include "unicode.h"

static const char *const field_names[FIELD_COUNT] = {"text", "sender", "recipients", "date", "subject"};

static const struct {
    const char *wording, *flag;
} remark_notes[REMARK_COUNT] = {
    [REMARK_SKIPPED] = {"left out, not being of a kind that is read", NULL},
    [REMARK_NEEDS_TESSERACT] = {"left out, as images need OCR; install tesseract-ocr to read them", NULL},
    [REMARK_EMPTY] = {"empty", NULL},
    [REMARK_SCANNED] = {"without text, probably scanned and in need of OCR", NULL},
    [REMARK_PARTLY_SCANNED] = {"with pages that have no text, perhaps scanned", NULL},
    [REMARK_RECOGNISED] = {"read by OCR, which may misread letters", "ocr LANGUAGE or none"},
    [REMARK_UNREADABLE] = {"unreadable, and kept without text", NULL},
    [REMARK_PARTLY_READ] = {"read only in part", NULL},
    [REMARK_GUESSED] = {"in a guessed encoding", "encoding NAME"},
    [REMARK_ATTACHMENTS] = {"with attachments, which are not read", NULL},
};

struct collection collection_start(struct grid *grid)
{
    *grid = (struct grid){.unit = "file", .id_name = "file"};
    return (struct collection){.grid = grid};
}

/* Returns false if the record is empty. */
static bool add_fields(struct collection *collection, const struct document_record *record)
{
    bool any = false;
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const char *text = buffer_text(&record->fields[field]);
        size_t length = record->fields[field].length;
        unicode_trim(&text, &length);
        grid_add(collection->grid, text, length);
        collection->filled[field] |= length > 0;
        any |= length > 0;
    }
    return any;
}

bool collection_add(struct collection *collection, const char *name, const struct document *document,
                    struct error *err)
{
    struct grid *grid = collection->grid;
    bool ok = true, explained = document->remarks[REMARK_SCANNED] || document->remarks[REMARK_UNREADABLE];
    for (size_t i = 0; ok && i < document->count; i++) {
        char *id = document->numbered ? xformat("%s#%zu", name, i + 1) : xstrdup(name);
        grid_add_text(grid, id);
        if (!add_fields(collection, &document->items[i]) && !explained)
            strings_add(&collection->remarks[REMARK_EMPTY], id);
        ok = grid_end_row(grid, grid->rows.count + 1, err);
        free(id);
    }
    for (enum remark remark = 0; remark < REMARK_COUNT; remark++) {
        const char *detail = document->remarks[remark];
        if (detail && *detail)
            strings_printf(&collection->remarks[remark], "%s (%s)", name, detail);
        else if (detail)
            strings_add(&collection->remarks[remark], name);
    }
    return ok;
}

static bool refuse_textless(const struct collection *collection, struct error *err)
{
    static const enum remark causes[] = {REMARK_SCANNED, REMARK_NEEDS_TESSERACT, REMARK_UNREADABLE,
                                         REMARK_EMPTY, REMARK_SKIPPED};
    struct buffer message = {0};
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        const struct strings *files = &collection->remarks[causes[i]];
        if (files->count)
            buffer_printf(&message, "%s%s %s: %s", message.length ? "; " : "",
                          counted(files->count, "file").text, remark_notes[causes[i]].wording,
                          names_list(files).text);
    }
    error_set(err, ERROR_INPUT, "none of the documents has any text: %s", buffer_text(&message));
    buffer_dispose(&message);
    return false;
}

bool collection_finish(const struct collection *collection, const struct source *source, struct error *err)
{
    bool has_mail = false;
    for (enum field field = FIELD_TEXT + 1; field < FIELD_COUNT; field++)
        has_mail |= collection->filled[field];
    if (!has_mail && !collection->filled[FIELD_TEXT])
        return refuse_textless(collection, err);
    strings_add(&collection->grid->names, collection->grid->id_name);
    for (enum field field = 0; field < (has_mail ? FIELD_COUNT : FIELD_TEXT + 1); field++)
        strings_add(&collection->grid->names, field_names[field]);
    for (enum remark remark = 0; remark < REMARK_COUNT; remark++)
        if (collection->remarks[remark].count)
            source_note(source, remark_notes[remark].flag, "%s %s: %s",
                        counted(collection->remarks[remark].count, "file").text, remark_notes[remark].wording,
                        names_list(&collection->remarks[remark]).text);
    return true;
}

void collection_dispose(struct collection *collection)
{
    for (enum remark remark = 0; remark < REMARK_COUNT; remark++)
        strings_dispose(&collection->remarks[remark]);
}
