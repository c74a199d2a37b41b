#include "support/workbook.h"

#include "fdj/base/memory.h"

#include <gsf/gsf.h>
#include <string.h>
#include <zip.h>

static void add_part(zip_t *zip, const char *name, const char *root, const char *inside)
{
    char *xml = xformat("<%s>%s</%s>", root, inside ? inside : "", root);
    zip_int64_t index = zip_file_add(zip, name, zip_source_buffer(zip, xml, strlen(xml), true), 0);
    zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_STORE, 0);
}

struct buffer zip_of_parts(const char *const *parts)
{
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, false, NULL);
    zip_t *zip = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    zip_source_keep(memory);
    for (; *parts; parts += 3)
        add_part(zip, parts[0], parts[1], parts[2]);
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

struct buffer workbook_zip(struct workbook_parts parts)
{
    const char *links = "<Relationship Id='s1' Type='/worksheet' Target='./one.xml'/>"
                        "<Relationship Id='s2' Type='/worksheet' Target='/xl/two.xml'/>"
                        "<Relationship Type='/sharedStrings' Target='../xl/strings.xml'/>"
                        "<Relationship Type='/styles' Target='styles.xml'/>";
    return zip_of_parts((const char *[]){"_rels/.rels",
                                         "Relationships",
                                         "<Relationship Type='/officeDocument' Target='xl/workbook.xml'/>",
                                         "xl/_rels/workbook.xml.rels",
                                         "Relationships",
                                         links,
                                         "xl/workbook.xml",
                                         "workbook",
                                         parts.workbook ? parts.workbook : "<sheet name='Data' r:id='s1'/>",
                                         "xl/one.xml",
                                         "worksheet",
                                         parts.sheets[0],
                                         "xl/two.xml",
                                         "worksheet",
                                         parts.sheets[1],
                                         "xl/strings.xml",
                                         "sst",
                                         parts.strings,
                                         "xl/styles.xml",
                                         "styleSheet",
                                         parts.styles,
                                         NULL});
}

struct buffer docx_zip(const char *body)
{
    return zip_of_parts((const char *[]){"_rels/.rels", "Relationships",
                                         "<Relationship Type='/officeDocument' Target='word/document.xml'/>",
                                         "word/document.xml", "document", body, NULL});
}

struct buffer opendocument_zip(const char *content)
{
    return zip_of_parts((const char *[]){"content.xml", "document-content", content, NULL});
}

struct buffer xls_container(const void *records, size_t length)
{
    GsfOutput *memory = gsf_output_memory_new();
    GsfOutfile *container = gsf_outfile_msole_new(memory);
    GsfOutput *stream = gsf_outfile_new_child(container, "Workbook", FALSE);
    gsf_output_write(stream, length, records);
    gsf_output_close(stream);
    gsf_output_close((GsfOutput *)container);
    struct buffer file = {0};
    buffer_add(&file, gsf_output_memory_get_bytes((GsfOutputMemory *)memory),
               (size_t)gsf_output_size(memory));
    g_object_unref(stream);
    g_object_unref(container);
    g_object_unref(memory);
    return file;
}
