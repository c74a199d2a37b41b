#include "folder.h"

#include "encoding.h"
#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"
#include "names.h"
#include "unicode.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum {
    BATCH = 64, /* documents read at once, which bounds the text held twice */
};

/* What is worth telling the user about a file. Each becomes one note that names the files. */
enum remark {
    REMARK_SKIPPED,
    REMARK_EMPTY,
    REMARK_SCANNED,
    REMARK_PARTLY_SCANNED,
    REMARK_UNREADABLE,
    REMARK_GUESSED,
    REMARK_COUNT,
};

struct document {
    const char *name;
    struct digest checksum;
    struct buffer text;
    struct excerpt encoding;
    struct error problem;
};

struct folder {
    const struct source *source;
    char *root;           /* absolute */
    struct strings names; /* relative to the root */
    struct strings remarks[REMARK_COUNT];
    struct document *batch;
    struct buffer checksums;
    bool has_text;
};

static bool is_pdf(const char *name)
{
    return file_has_extension(name, ".pdf");
}

static bool is_document(const char *name)
{
    return is_pdf(name) || file_has_extension(name, ".txt") || file_has_extension(name, ".md");
}

static bool list_folder(struct folder *folder, const char *prefix, struct error *err);

/* A link to a file is followed, but not one to a folder, which could lead in circles. */
static bool list_entry(struct folder *folder, const char *prefix, const char *entry, struct error *err)
{
    char *name = xformat("%s%s%s", prefix, *prefix ? "/" : "", entry),
         *path = xformat("%s/%s", folder->root, name);
    struct stat status;
    bool ok = true;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
        ok = list_folder(folder, name, err);
    else if (is_document(name) && stat(path, &status) == 0 && S_ISREG(status.st_mode))
        strings_add(&folder->names, name);
    else
        strings_add(&folder->remarks[REMARK_SKIPPED], name);
    free(path);
    free(name);
    return ok;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && strcmp(entry->d_name, "__MACOSX") != 0;
}

static int compare_entries(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool list_folder(struct folder *folder, const char *prefix, struct error *err)
{
    char *path = xformat("%s/%s", folder->root, prefix);
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_visible, compare_entries);
    bool ok = count >= 0 ||
              FAIL(err, ERROR_INPUT, "cannot list %s: %s; check its permissions", path, strerror(errno));
    for (int i = 0; i < count; i++) {
        ok = ok && list_entry(folder, prefix, entries[i]->d_name, err);
        free(entries[i]);
    }
    free(entries);
    free(path);
    return ok;
}

static void read_document(void *context, size_t index, unsigned worker)
{
    (void)worker;
    struct folder *folder = context;
    struct document *document = &folder->batch[index];
    char *path = xformat("%s/%s", folder->root, document->name);
    struct buffer bytes = {0};
    if (file_read(path, is_pdf(path) ? LIMIT_FILE_BYTES : LIMIT_CELL_BYTES, &bytes, &document->problem)) {
        struct source source = *folder->source;
        source.bytes = buffer_text(&bytes);
        source.length = bytes.length;
        document->checksum = digest_bytes(source.bytes, source.length);
        if (is_pdf(path)
                ? !pdf_text(path, &document->text, &document->problem)
                : !encoding_decode(&source, &document->text, &document->encoding, &document->problem))
            buffer_truncate(&document->text, 0);
    }
    buffer_dispose(&bytes);
    free(path);
}

/* Turns the form feeds that end a PDF's pages into line breaks, and says whether any page was blank. */
static bool join_pages(struct buffer *text)
{
    bool blank = true, any_blank = false;
    for (size_t i = 0; i < text->length; i++) {
        if (text->data[i] == '\f') {
            any_blank |= blank;
            blank = true;
            text->data[i] = '\n';
        }
        blank &= text->data[i] == '\n' || text->data[i] == ' ';
    }
    return any_blank;
}

/* One bad PDF in a thousand should not stop the work, so it stays as a record without text. */
static bool add_document(struct folder *folder, struct document *document, struct grid *grid,
                         struct error *err)
{
    bool pdf = is_pdf(document->name);
    if (document->problem.kind && (!pdf || document->problem.kind == ERROR_FAILED))
        return FAIL(err, ERROR_INPUT, "%s: %s", document->name, document->problem.message);
    bool has_blank_page = pdf && join_pages(&document->text);
    const char *text = buffer_text(&document->text);
    size_t length = document->text.length;
    unicode_trim(&text, &length);
    if (document->problem.kind)
        strings_printf(&folder->remarks[REMARK_UNREADABLE], "%s (%s)", document->name,
                       document->problem.message);
    else if (length == 0)
        strings_add(&folder->remarks[pdf ? REMARK_SCANNED : REMARK_EMPTY], document->name);
    else if (has_blank_page)
        strings_add(&folder->remarks[REMARK_PARTLY_SCANNED], document->name);
    else if (*document->encoding.text)
        strings_printf(&folder->remarks[REMARK_GUESSED], "%s (%s)", document->name, document->encoding.text);
    folder->has_text |= length > 0;
    buffer_printf(&folder->checksums, "%s  %s\n", document->checksum.hex, document->name);
    grid_add_text(grid, document->name);
    grid_add(grid, text, length);
    return grid_end_row(grid, grid->rows.count + 1, err);
}

static bool add_documents(struct folder *folder, struct grid *grid, struct error *err)
{
    bool ok = true;
    folder->batch = xcalloc(BATCH, sizeof *folder->batch);
    for (size_t first = 0; ok && first < folder->names.count; first += BATCH) {
        size_t count = LESSER(BATCH, folder->names.count - first);
        for (size_t i = 0; i < count; i++)
            folder->batch[i] = (struct document){.name = folder->names.items[first + i]};
        parallel_for(count, read_document, folder, NULL);
        for (size_t i = 0; i < count; i++) {
            ok = ok && add_document(folder, &folder->batch[i], grid, err);
            buffer_dispose(&folder->batch[i].text);
        }
    }
    free(folder->batch);
    return ok;
}

static bool report(const struct folder *folder, struct error *err)
{
    static const char *const wordings[REMARK_COUNT] = {
        [REMARK_SKIPPED] = "left out, not being .txt, .md or .pdf",
        [REMARK_EMPTY] = "empty",
        [REMARK_SCANNED] = "without text, probably scanned and in need of OCR",
        [REMARK_PARTLY_SCANNED] = "with pages that have no text, perhaps scanned",
        [REMARK_UNREADABLE] = "unreadable, and kept without text",
        [REMARK_GUESSED] = "in a guessed encoding",
    };
    if (folder->names.count == 0)
        return FAIL(err, ERROR_INPUT,
                    "the folder has no .txt, .md or .pdf files; for a table, name its file");
    if (!folder->has_text)
        return FAIL(err, ERROR_INPUT, "none of the documents has any text: %s; scanned PDFs need OCR first",
                    names_list(&folder->names).text);
    for (enum remark remark = 0; remark < REMARK_COUNT; remark++)
        if (folder->remarks[remark].count)
            source_note(folder->source, remark == REMARK_GUESSED ? "encoding NAME" : NULL, "%s %s: %s",
                        counted(folder->remarks[remark].count, "file").text, wordings[remark],
                        names_list(&folder->remarks[remark]).text);
    return true;
}

bool folder_read(const struct source *source, struct grid *grid, struct digest *checksum, struct error *err)
{
    struct folder folder = {.source = source, .root = realpath(source->path, NULL)};
    if (!folder.root)
        return FAIL(err, ERROR_INPUT, "%s; check the path and its permissions", strerror(errno));
    *grid = (struct grid){.unit = "file", .id_name = "file"};
    strings_add(&grid->names, "file");
    strings_add(&grid->names, "text");
    bool ok = list_folder(&folder, "", err) && add_documents(&folder, grid, err) && report(&folder, err);
    *checksum = digest_bytes(buffer_text(&folder.checksums), folder.checksums.length);
    for (enum remark remark = 0; remark < REMARK_COUNT; remark++)
        strings_dispose(&folder.remarks[remark]);
    buffer_dispose(&folder.checksums);
    strings_dispose(&folder.names);
    free(folder.root);
    return ok;
}
