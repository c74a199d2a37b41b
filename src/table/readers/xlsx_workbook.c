#include "xlsx_workbook.h"

#include "../unicode.h"
#include "fdj/base/file.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "xlsx_format.h"

#include <string.h>

enum {
    MOST_STYLES = 1 << 20,
    MOST_STRINGS = 1 << 25,
    MOST_SHEETS = 1 << 14,
};

struct loading {
    struct workbook *workbook;
    const char *folder;             /* that relationships are relative to */
    struct strings link_ids, links; /* to worksheets */
    char *main_part, *strings_part, *styles_part;
    bool wants_hidden;
    struct rich_text rich;
    struct strings custom_formats;
    struct map custom_places; /* a format's number to its place plus one */
    bool in_cell_styles;
};

void rich_text_open(struct rich_text *rich, const char *name)
{
    rich->in_guide |= text_equal(name, "rPh");
}

/* The UTF-16 unit in an escape such as _x000D_, or -1 if the text does not start with one. */
static int32_t escaped_unit(const char *text)
{
    bool valid =
        strncmp(text, "_x", 2) == 0 && strspn(text + 2, "0123456789ABCDEFabcdef") == 4 && text[6] == '_';
    return valid ? (int32_t)strtol(text + 2, NULL, 16) : -1;
}

/* Characters that XML cannot hold are written as _x000D_. */
void rich_text_close(struct rich_text *rich, const char *name, const char *text)
{
    rich->in_guide &= !text_equal(name, "rPh");
    if (rich->in_guide || !text_equal(name, "t"))
        return;
    int32_t pending = 0;
    for (const char *escape; (escape = strstr(text, "_x"));) {
        int32_t unit = escaped_unit(escape);
        if (escape > text || unit < 0)
            unicode_end_units(&rich->text, &pending);
        buffer_add(&rich->text, text, (size_t)(escape - text) + (unit < 0 ? 2 : 0));
        text = escape + (unit < 0 ? 2 : 7);
        if (unit >= 0)
            unicode_add_unit(&rich->text, unit, &pending);
    }
    unicode_end_units(&rich->text, &pending);
    buffer_add_text(&rich->text, text);
}

static bool within(size_t count, size_t limit, const char *things, struct error *err)
{
    return count <= limit || FAIL(err, ERROR_INPUT, "the workbook has more than %s %s; save the sheet as CSV",
                                  figure_count((double)limit).text, things);
}

static bool on_relationship(void *context, const char *name, const char **attributes, struct error *err)
{
    struct loading *loading = context;
    const char *type = strrchr(xml_attribute(attributes, "Type"), '/');
    const char *target = xml_attribute(attributes, "Target");
    if (!text_equal(name, "Relationship"))
        return true;
    char *part = package_resolve(loading->folder, target);
    if (text_equal(type, "/officeDocument")) {
        replace_string(&loading->main_part, part);
    } else if (text_equal(type, "/sharedStrings")) {
        replace_string(&loading->strings_part, part);
    } else if (text_equal(type, "/styles")) {
        replace_string(&loading->styles_part, part);
    } else if (text_equal(type, "/worksheet")) {
        strings_add(&loading->link_ids, xml_attribute(attributes, "Id"));
        strings_add(&loading->links, part);
    }
    free(part);
    return within(loading->links.count, MOST_SHEETS, "sheets", err);
}

static bool on_sheet(void *context, const char *name, const char **attributes, struct error *err)
{
    struct loading *loading = context;
    struct workbook *workbook = loading->workbook;
    workbook->days_from_1904 |= xml_flag(attributes, "date1904");
    bool hidden = strcasestr(xml_attribute(attributes, "state"), "hidden");
    if (!text_equal(name, "sheet") || hidden != loading->wants_hidden)
        return true;
    int link = text_find(xml_attribute(attributes, "id"), (const char *const *)loading->link_ids.items,
                         loading->link_ids.count);
    if (link >= 0) {
        strings_add(&workbook->sheet_names, xml_attribute(attributes, "name"));
        strings_add(&workbook->sheet_parts, loading->links.items[link]);
    }
    return within(workbook->sheet_names.count, MOST_SHEETS, "sheets", err);
}

static bool on_string_open(void *context, const char *name, const char **attributes, struct error *err)
{
    (void)attributes, (void)err;
    rich_text_open(&((struct loading *)context)->rich, name);
    return true;
}

static bool on_string_close(void *context, const char *name, const char *text, struct error *err)
{
    struct loading *loading = context;
    rich_text_close(&loading->rich, name, text);
    if (text_equal(name, "si")) {
        strings_add(&loading->workbook->shared_strings, buffer_text(&loading->rich.text));
        buffer_truncate(&loading->rich.text, 0);
    }
    return within(loading->workbook->shared_strings.count, MOST_STRINGS, "strings", err);
}

/* Cell styles are the xf elements of cellXfs; those of cellStyleXfs come before, and are not used by cells.
 */
static bool on_style(void *context, const char *name, const char **attributes, struct error *err)
{
    struct loading *loading = context;
    uint32_t number = (uint32_t)strtoul(xml_attribute(attributes, "numFmtId"), NULL, 10);
    if (text_equal(name, "numFmt")) {
        strings_printf(&loading->custom_formats, "%.*s", LONGEST_FORMAT,
                       xml_attribute(attributes, "formatCode"));
        *map_slot(&loading->custom_places, number) = (uint32_t)loading->custom_formats.count;
    } else if (text_equal(name, "cellXfs") || text_equal(name, "cellStyleXfs")) {
        loading->in_cell_styles = text_equal(name, "cellXfs");
    } else if (loading->in_cell_styles && text_equal(name, "xf")) {
        uint32_t custom = map_get(&loading->custom_places, number);
        strings_add(&loading->workbook->formats,
                    custom ? loading->custom_formats.items[custom - 1] : format_built_in(number));
    }
    return within(loading->workbook->formats.count + loading->custom_formats.count, MOST_STYLES, "styles",
                  err);
}

static bool find_parts(struct loading *loading, struct error *err)
{
    struct package *package = &loading->workbook->package;
    struct xml_handlers relationships = {.open = on_relationship};
    if (package_has(package, "_rels/.rels") &&
        !package_parse(package, "_rels/.rels", relationships, loading, err))
        return false;
    const char *main_part = loading->main_part ? loading->main_part : "";
    if (strstr(main_part, "document"))
        return FAIL(err, ERROR_INPUT, "this is one Word document; name the folder that holds the documents");
    if (!strstr(main_part, "workbook") || !strstr(main_part, ".xml"))
        return FAIL(err, ERROR_INPUT,
                    "this is a zip file but not an .xlsx workbook; unpack it, or save it as "
                    ".xlsx or CSV");
    const char *file = file_name(main_part);
    char *folder = xstrndup(main_part, (size_t)(file - main_part));
    char *links = xformat("%s_rels/%s.rels", folder, file);
    loading->folder = folder;
    bool ok = package_parse(package, links, relationships, loading, err);
    loading->folder = "";
    free(links);
    free(folder);
    return ok;
}

static bool load(struct loading *loading, struct error *err)
{
    struct package *package = &loading->workbook->package;
    struct xml_handlers sheets = {.open = on_sheet},
                        strings = {.open = on_string_open, .close = on_string_close},
                        styles = {.open = on_style};
    if (!find_parts(loading, err) || !package_parse(package, loading->main_part, sheets, loading, err))
        return false;
    loading->wants_hidden = true;
    return package_parse(package, loading->main_part, sheets, loading, err) &&
           (!loading->strings_part || !package_has(package, loading->strings_part) ||
            package_parse(package, loading->strings_part, strings, loading, err)) &&
           (!loading->styles_part || package_parse(package, loading->styles_part, styles, loading, err));
}

bool workbook_open(struct workbook *workbook, const struct source *source, struct error *err)
{
    *workbook = (struct workbook){0};
    struct loading loading = {.workbook = workbook, .folder = ""};
    bool ok = package_open_workbook(&workbook->package, source, err) && load(&loading, err);
    strings_dispose(&loading.link_ids);
    strings_dispose(&loading.links);
    free(loading.main_part);
    free(loading.strings_part);
    free(loading.styles_part);
    buffer_dispose(&loading.rich.text);
    strings_dispose(&loading.custom_formats);
    map_dispose(&loading.custom_places);
    return ok;
}

void workbook_close(struct workbook *workbook)
{
    package_close(&workbook->package);
    strings_dispose(&workbook->sheet_names);
    strings_dispose(&workbook->sheet_parts);
    strings_dispose(&workbook->shared_strings);
    strings_dispose(&workbook->formats);
}
