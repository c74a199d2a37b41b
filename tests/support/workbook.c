#include "support/workbook.h"

#include "fdj/base/memory.h"

#include <string.h>
#include <zip.h>

static void add_part(zip_t *zip, const char *name, const char *root, const char *inside)
{
    char *xml = xformat("<%s>%s</%s>", root, inside ? inside : "", root);
    zip_int64_t index = zip_file_add(zip, name, zip_source_buffer(zip, xml, strlen(xml), true), 0);
    zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_STORE, 0);
}

struct buffer workbook_zip(struct workbook_parts parts)
{
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, false, NULL);
    zip_t *zip = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    zip_source_keep(memory);
    add_part(zip, "_rels/.rels", "Relationships",
             "<Relationship Type='/officeDocument' Target='xl/workbook.xml'/>");
    add_part(zip, "xl/_rels/workbook.xml.rels", "Relationships",
             "<Relationship Id='s1' Type='/worksheet' Target='one.xml'/>"
             "<Relationship Id='s2' Type='/worksheet' Target='/xl/two.xml'/>"
             "<Relationship Type='/sharedStrings' Target='strings.xml'/>"
             "<Relationship Type='/styles' Target='styles.xml'/>");
    add_part(zip, "xl/workbook.xml", "workbook",
             parts.workbook ? parts.workbook : "<sheet name='Data' r:id='s1'/>");
    add_part(zip, "xl/one.xml", "worksheet", parts.sheets[0]);
    add_part(zip, "xl/two.xml", "worksheet", parts.sheets[1]);
    add_part(zip, "xl/strings.xml", "sst", parts.strings);
    add_part(zip, "xl/styles.xml", "styleSheet", parts.styles);
    zip_close(zip);

    struct buffer file = {0};
    char block[4096];
    zip_source_open(memory);
    for (zip_int64_t got; (got = zip_source_read(memory, block, sizeof block)) > 0;)
        buffer_add(&file, block, (size_t)got);
    zip_source_close(memory);
    zip_source_free(memory);
    return file;
}
