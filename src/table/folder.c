#include "folder.h"

#include "collection.h"
#include "documents/ocr.h"
#include "encoding.h"
#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"
#include "inventory.h"
#include "names.h"

#include <string.h>
#include <sys/stat.h>

enum {
    BATCH = 64, /* files read at once, which bounds the text held twice */
};

struct file {
    const char *name;
    struct digest checksum;
    struct document document;
    struct error problem;
};

struct folder {
    const struct source *source;
    struct inventory inventory;
    struct collection collection;
    struct file *batch;
    struct buffer checksums;
    struct strings newer_kinds; /* the files read that release 1.0 left out */
};

static bool load(const char *path, size_t limit, struct buffer *bytes, struct error *err)
{
    struct stat status;
    if (stat(path, &status) == 0 && (size_t)status.st_size > limit)
        return FAIL(err, ERROR_INPUT, "over the limit of %s", size_text(limit).text);
    bool ok = file_read(path, limit, bytes, err);
    if (!ok)
        err->kind = ERROR_INPUT;
    return ok;
}

static bool fits_cells(const struct document *document, struct error *err)
{
    for (size_t i = 0; i < document->count; i++)
        for (enum field field = 0; field < FIELD_COUNT; field++)
            if (!text_within_limit(document->items[i].fields[field].length, err))
                return false;
    return true;
}

/* One bad file in a thousand should not stop the work, so it stays as a record without text. */
static void keep_without_text(struct file *file)
{
    /* What follows the cause is a remedy, which is worded for a table and too long for a list of files. */
    char *cause = xstrndup(file->problem.message, strcspn(file->problem.message, ";"));
    document_dispose(&file->document);
    document_add_record(&file->document);
    document_remark(&file->document, REMARK_UNREADABLE, cause);
    free(cause);
}

static void read_file(void *context, size_t index, unsigned worker)
{
    (void)worker;
    struct folder *folder = context;
    struct file *file = &folder->batch[index];
    const struct document_reader *reader = inventory_reader(file->name);
    char *path = xformat("%s/%s", folder->inventory.root, file->name);
    struct buffer bytes = {0};
    bool ok = load(path, reader->most_bytes, &bytes, &file->problem);
    if (ok) {
        struct source source = *folder->source;
        source.bytes = buffer_text(&bytes);
        source.length = bytes.length;
        file->checksum = digest_bytes(source.bytes, source.length);
        ok = reader->read(&source, &file->document, &file->problem) &&
             fits_cells(&file->document, &file->problem);
    }
    if (ok)
        file->problem.kind = ERROR_NONE;
    else
        keep_without_text(file);
    buffer_dispose(&bytes);
    free(path);
}

static bool add_file(struct folder *folder, const struct file *file, struct error *err)
{
    if (file->problem.kind == ERROR_FAILED)
        return FAIL(err, ERROR_INPUT, "%s: %s", file->name, file->problem.message);
    if (file->document.count)
        buffer_printf(&folder->checksums, "%s  %s\n", file->checksum.hex, file->name);
    if (file->document.count && !file->problem.kind && !inventory_in_first_release(file->name))
        strings_add(&folder->newer_kinds, file->name);
    return collection_add(&folder->collection, file->name, &file->document, err);
}

static bool add_files(struct folder *folder, struct error *err)
{
    const struct strings *names = &folder->inventory.documents;
    bool ok = true;
    folder->batch = xcalloc(BATCH, sizeof *folder->batch);
    for (size_t first = 0; ok && first < names->count; first += BATCH) {
        size_t count = LESSER(BATCH, names->count - first);
        for (size_t i = 0; i < count; i++)
            folder->batch[i] = (struct file){.name = names->items[first + i]};
        parallel_for(count, read_file, folder, NULL);
        for (size_t i = 0; i < count; i++) {
            ok = ok && add_file(folder, &folder->batch[i], err);
            document_dispose(&folder->batch[i].document);
        }
    }
    free(folder->batch);
    return ok;
}

static bool has_documents(const struct folder *folder, struct error *err)
{
    if (folder->inventory.documents.count)
        return true;
    const char *wanted = folder->source->options->documents;
    struct strings extensions = inventory_extensions();
    error_set(err, ERROR_INPUT, "the folder has no documents (%s); for a table, name its file",
              wanted ? wanted : names_list(&extensions).text);
    strings_dispose(&extensions);
    return false;
}

static void note_files(const struct folder *folder)
{
    const struct strings *newer = &folder->newer_kinds, *closed = &folder->inventory.closed;
    if (newer->count && !folder->source->options->documents)
        source_note(folder->source, "documents txt,md,pdf", "read %s of kinds that fdj 1.0 left out: %s",
                    counted(newer->count, "file").text, names_list(newer).text);
    if (closed->count)
        source_note(folder->source, NULL, "left out %s that cannot be listed: %s",
                    counted(closed->count, "folder").text, names_list(closed).text);
}

bool folder_read(const struct source *source, struct grid *grid, struct digest *checksum, struct error *err)
{
    struct folder folder = {.source = source, .collection = collection_start(grid)};
    bool ok = inventory_make(source, &folder.inventory, err) && has_documents(&folder, err) &&
              encoding_check(source, err) && ocr_check_languages(source, err);
    folder.collection.remarks[REMARK_SKIPPED] = strings_copy(&folder.inventory.others);
    ok = ok && add_files(&folder, err) && collection_finish(&folder.collection, source, err);
    if (ok)
        note_files(&folder);
    *checksum = digest_bytes(buffer_text(&folder.checksums), folder.checksums.length);
    buffer_dispose(&folder.checksums);
    strings_dispose(&folder.newer_kinds);
    collection_dispose(&folder.collection);
    inventory_dispose(&folder.inventory);
    return ok;
}

bool folder_had_unread_kinds(const struct strings *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        if (strstr(notes->items[i], " left out, not being .txt, .md or .pdf: "))
            return true;
    return false;
}
