/* The XML parts inside a zipped workbook, as a stream of elements. */
#ifndef FDJ_TABLE_XLSX_PACKAGE_H
#define FDJ_TABLE_XLSX_PACKAGE_H

#include "../source.h"

struct package {
    struct zip *zip;
    size_t unzipped; /* so far, as the sizes that a file declares may lie */
};

/* Names come without their namespace prefix. `close` gets the text since the last tag, and may be NULL. Each
 * returns false, having set the error, to stop. */
struct xml_handlers {
    bool (*open)(void *context, const char *name, const char **attributes, struct error *err);
    bool (*close)(void *context, const char *name, const char *text, struct error *err);
};

bool package_open(struct package *package, const struct source *source, struct error *err);
bool package_has(const struct package *package, const char *part);
bool package_parse(struct package *package, const char *part, struct xml_handlers handlers, void *context,
                   struct error *err);
void package_close(struct package *package);

/* "" if absent. */
const char *xml_attribute(const char **attributes, const char *name);
bool xml_flag(const char **attributes, const char *name);

#endif
