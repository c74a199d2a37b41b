#include "package.h"

#include "fdj/base/memory.h"

#include <expat.h>
#include <string.h>
#include <zip.h>

enum {
    BLOCK_BYTES = 1 << 16,
};

struct walk {
    const struct package *package;
    XML_Parser parser;
    struct xml_handlers handlers;
    void *context;
    struct buffer text;
    int depth;
    bool stopped;
    struct error *err;
};

static bool damaged(const struct package *package, const char *reason, struct error *err)
{
    return FAIL(err, ERROR_INPUT, "the %s is damaged or cut short (%s); open it and save it again",
                package->noun, reason);
}

static bool too_large(const struct package *package, struct error *err)
{
    return FAIL(err, ERROR_INPUT, "the %s unzips to over the limit of %s; save it as CSV or text",
                package->noun, size_text(package->most_bytes).text);
}

static bool open_zip(struct package *package, const struct source *source, struct error *err)
{
    if (source_starts_with(source, OLE_MAGIC))
        return FAIL(err, ERROR_INPUT,
                    "the %s has a password, or is in an older format; save it again without one",
                    package->noun);
    zip_error_t problem;
    zip_error_init(&problem);
    zip_source_t *bytes = zip_source_buffer_create(source->bytes, source->length, 0, &problem);
    package->zip = bytes ? zip_open_from_source(bytes, ZIP_RDONLY, &problem) : NULL;
    if (!package->zip) {
        zip_source_free(bytes);
        damaged(package, zip_error_strerror(&problem), err);
    }
    zip_error_fini(&problem);
    return package->zip;
}

bool package_open_workbook(struct package *package, const struct source *source, struct error *err)
{
    *package = (struct package){.noun = "workbook", .most_bytes = LIMIT_FILE_BYTES};
    return open_zip(package, source, err);
}

bool package_open_document(struct package *package, const struct source *source, struct error *err)
{
    *package = (struct package){.noun = "document", .most_bytes = LIMIT_DOCUMENT_BYTES};
    return open_zip(package, source, err);
}

void package_close(struct package *package)
{
    zip_discard(package->zip);
}

bool package_has(const struct package *package, const char *part)
{
    return zip_name_locate(package->zip, part, ZIP_FL_NOCASE) >= 0;
}

char *package_resolve(const char *folder, const char *target)
{
    char *path = xformat("%s%s", *target == '/' ? "" : folder, target), *rest = path;
    struct buffer part = {0};
    for (const char *segment; (segment = strsep(&rest, "/"));) {
        if (strcmp(segment, "..") == 0) {
            const char *slash = strrchr(buffer_text(&part), '/');
            buffer_truncate(&part, slash ? (size_t)(slash - part.data) : 0);
        } else if (*segment && strcmp(segment, ".") != 0) {
            buffer_printf(&part, "%s%s", part.length ? "/" : "", segment);
        }
    }
    free(path);
    return buffer_take(&part);
}

static const char *local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(*attributes), name) == 0)
            return attributes[1];
    return "";
}

bool xml_flag(const char **attributes, const char *name)
{
    const char *value = xml_attribute(attributes, name);
    return strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
}

static void stop_unless(struct walk *walk, bool ok)
{
    if (!ok) {
        walk->stopped = true;
        XML_StopParser(walk->parser, false);
    }
}

static void on_open(void *context, const char *name, const char **attributes)
{
    struct walk *walk = context;
    buffer_truncate(&walk->text, 0);
    if (++walk->depth > LIMIT_NESTING)
        stop_unless(
            walk, FAIL(walk->err, ERROR_INPUT,
                       "the %s is nested too deeply, over the limit of %d levels; open it and save it again",
                       walk->package->noun, LIMIT_NESTING));
    else if (!walk->stopped)
        stop_unless(walk, walk->handlers.open(walk->context, local_name(name), attributes, walk->err));
}

static void on_close(void *context, const char *name)
{
    struct walk *walk = context;
    walk->depth--;
    if (!walk->stopped && walk->handlers.close)
        stop_unless(
            walk, walk->handlers.close(walk->context, local_name(name), buffer_text(&walk->text), walk->err));
    buffer_truncate(&walk->text, 0);
}

static void on_text(void *context, const char *text, int length)
{
    struct walk *walk = context;
    if (walk->handlers.text) {
        if (!walk->stopped)
            stop_unless(walk, walk->handlers.text(walk->context, text, (size_t)length, walk->err));
        return;
    }
    buffer_add(&walk->text, text, (size_t)length);
    if (walk->text.length > LIMIT_CELL_BYTES)
        stop_unless(walk,
                    FAIL(walk->err, ERROR_INPUT, "a cell is over the limit of %d MiB; split or shorten it",
                         LIMIT_CELL_BYTES >> 20));
}

/* No office program writes one, and its entities could expand without bound. */
static void on_doctype(void *context, const char *name, const char *system, const char *public, int internal)
{
    (void)name, (void)system, (void)public, (void)internal;
    struct walk *walk = context;
    stop_unless(walk, damaged(walk->package, "it declares a document type", walk->err));
}

/* Before release 2.6, expat reads an unfinished tag again from its start with each block. So a block is as
 * long as what is unfinished, up to the limit, which keeps the time linear. */
static bool stream(struct package *package, zip_file_t *file, struct walk *walk, struct error *err)
{
    for (zip_int64_t got = 1, total = 0, finished = 0; got > 0; total += got) {
        /* The index is -1 until something is parsed, and whenever a newer expat has put parsing off. */
        finished = GREATER(finished, XML_GetCurrentByteIndex(walk->parser));
        zip_int64_t unfinished = total - finished;
        if (unfinished > LIMIT_CELL_BYTES)
            return damaged(package, "a tag is too long", err);
        int size = (int)GREATER(LESSER(unfinished, LIMIT_CELL_BYTES - unfinished), BLOCK_BYTES);
        void *block = XML_GetBuffer(walk->parser, size);
        if (!block)
            return FAIL(err, ERROR_FAILED, "there is no memory left to read it; close other programs");
        got = zip_fread(file, block, (zip_uint64_t)size);
        if (got < 0)
            return damaged(package, zip_file_strerror(file), err);
        package->unzipped += (size_t)got;
        if (package->unzipped > package->most_bytes)
            return too_large(package, err);
        if (XML_ParseBuffer(walk->parser, (int)got, got == 0) != XML_STATUS_OK)
            return !walk->stopped && damaged(package, XML_ErrorString(XML_GetErrorCode(walk->parser)), err);
    }
    return true;
}

bool package_parse(struct package *package, const char *part, struct xml_handlers handlers, void *context,
                   struct error *err)
{
    zip_stat_t status;
    if (zip_stat(package->zip, part, ZIP_FL_NOCASE, &status) == 0 &&
        status.size > package->most_bytes - package->unzipped)
        return too_large(package, err);
    zip_file_t *file = zip_fopen(package->zip, part, ZIP_FL_NOCASE);
    if (!file)
        return damaged(package, zip_strerror(package->zip), err);
    struct walk walk = {.package = package,
                        .parser = XML_ParserCreate(NULL),
                        .handlers = handlers,
                        .context = context,
                        .err = err};
    XML_SetUserData(walk.parser, &walk);
    XML_SetElementHandler(walk.parser, on_open, on_close);
    XML_SetCharacterDataHandler(walk.parser, on_text);
    XML_SetStartDoctypeDeclHandler(walk.parser, on_doctype);
    bool ok = stream(package, file, &walk, err);
    XML_ParserFree(walk.parser);
    buffer_dispose(&walk.text);
    zip_fclose(file);
    return ok;
}
