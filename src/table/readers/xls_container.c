/* libgsf reads the container. It recurses once for each entry of the container's directory, without a bound,
 * so the directory is measured here first.
 *
 * After a header, the file is divided into sectors. An allocation table gives each sector's successor. The
 * header lists the first sectors of that table, and further lists follow in a chain of their own. */
#include "xls_container.h"

#include "../glib_log.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <gsf/gsf.h>

/* docs/input.md states this. */
enum {
    LIMIT_ENTRIES = 10000,
};

/* Places in the header and sizes, from Microsoft's specification, MS-CFB. */
enum {
    AT_SECTOR_SHIFT = 30,
    AT_FIRST_DIRECTORY_SECTOR = 48,
    AT_FIRST_FURTHER_LIST = 68,
    AT_TABLE_SECTORS = 76,
    TABLE_SECTORS_IN_HEADER = 109,
    HEADER_BYTES = 512,
    ENTRY_BYTES = 128,
    LINK_BYTES = 4,
    SMALLEST_SHIFT = 6, /* these two are what libgsf accepts */
    LARGEST_SHIFT = 30,
};

struct sectors {
    const struct source *source;
    uint64_t size;
};

static uint64_t link_at(const struct source *source, uint64_t offset)
{
    return source_number_at(source, offset, LINK_BYTES, false);
}

static uint64_t link_in_sector(struct sectors sectors, uint64_t sector, uint64_t index)
{
    return link_at(sectors.source,
                   GREATER(sectors.size, HEADER_BYTES) + sector * sectors.size + index * LINK_BYTES);
}

/* Where the allocation table's sector number `index` is. Each further list ends in a link to the next. */
static uint64_t table_sector(struct sectors sectors, uint64_t index)
{
    if (index < TABLE_SECTORS_IN_HEADER)
        return link_at(sectors.source, AT_TABLE_SECTORS + index * LINK_BYTES);
    uint64_t listed = sectors.size / LINK_BYTES - 1, list = link_at(sectors.source, AT_FIRST_FURTHER_LIST);
    for (index -= TABLE_SECTORS_IN_HEADER; index >= listed; index -= listed)
        list = link_in_sector(sectors, list, listed);
    return link_in_sector(sectors, list, index);
}

/* Any other damage is left for libgsf to find. */
static bool directory_within_limit(const struct source *source, struct error *err)
{
    uint64_t shift = source_number_at(source, AT_SECTOR_SHIFT, 2, false);
    if (shift < SMALLEST_SHIFT || shift > LARGEST_SHIFT)
        return true;
    struct sectors sectors = {source, (uint64_t)1 << shift};
    uint64_t links = sectors.size / LINK_BYTES, sector = link_at(source, AT_FIRST_DIRECTORY_SECTOR);
    for (uint64_t bytes = sectors.size; sector * sectors.size < source->length; bytes += sectors.size) {
        if (bytes / ENTRY_BYTES > LIMIT_ENTRIES)
            return FAIL(err, ERROR_INPUT,
                        "the workbook is damaged, or over the limit of %s embedded parts; open it and save "
                        "it as .xlsx",
                        figure_count(LIMIT_ENTRIES).text);
        sector = link_in_sector(sectors, table_sector(sectors, sector / links), sector % links);
    }
    return true;
}

static bool has_child(GsfInfile *container, const char *name)
{
    for (int i = 0, count = LESSER(gsf_infile_num_children(container), 100); i < count; i++)
        if (g_strcmp0(gsf_infile_name_by_index(container, i), name) == 0)
            return true;
    return false;
}

static bool refuse(GsfInfile *container, struct error *err)
{
    if (container && has_child(container, "EncryptedPackage"))
        return FAIL(err, ERROR_INPUT, "the workbook has a password; save it as .xlsx without a password");
    if (container && has_child(container, "Book"))
        return FAIL(err, ERROR_INPUT, "the workbook is older than Excel 97; open it and save it as .xlsx");
    return FAIL(err, ERROR_INPUT,
                "this is an old Office file, but damaged or not a workbook; open it and save it as .xlsx");
}

static bool copy_stream(GsfInput *input, size_t most, struct buffer *stream)
{
    if (gsf_input_size(input) > (gsf_off_t)most)
        return false;
    for (gsf_off_t left; (left = gsf_input_remaining(input)) > 0;) {
        guint8 block[1 << 14];
        size_t size = LESSER((size_t)left, sizeof block);
        if (!gsf_input_read(input, size, block))
            return false;
        buffer_add(stream, block, size);
    }
    return true;
}

bool xls_unpack(const struct source *source, struct buffer *stream, struct error *err)
{
    if (!directory_within_limit(source, err))
        return false;
    glib_log_silence();
    GsfInput *file = gsf_input_memory_new((const guint8 *)source->bytes, (gsf_off_t)source->length, FALSE);
    GsfInfile *container = gsf_infile_msole_new(file, NULL);
    GsfInput *workbook = container ? gsf_infile_child_by_name(container, "Workbook") : NULL;
    if (container && !workbook)
        workbook = gsf_infile_child_by_name(container, "WORKBOOK");
    bool ok = (workbook && copy_stream(workbook, source->length, stream)) || refuse(container, err);
    if (workbook)
        g_object_unref(workbook);
    if (container)
        g_object_unref(container);
    g_object_unref(file);
    return ok;
}
