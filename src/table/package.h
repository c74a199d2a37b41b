/* The XML parts inside a zipped workbook or document, as a stream of elements. */
#ifndef FDJ_TABLE_PACKAGE_H
#define FDJ_TABLE_PACKAGE_H

#include "source.h"

struct package {
    const char *noun;  /* for messages: "workbook" or "document" */
    size_t most_bytes; /* once unzipped */
    struct zip *zip;
    size_t unzipped; /* so far, as the sizes that a file declares may lie */
};

/* Names come without their namespace prefix. `close` gets the text since the last tag, unless there is a
 * `text` handler, which gets all of it in pieces. Both may be NULL. Each returns false, having set the error,
 * to stop. */
struct xml_handlers {
    bool (*open)(void *context, const char *name, const char **attributes, struct error *err);
    bool (*close)(void *context, const char *name, const char *text, struct error *err);
    bool (*text)(void *context, const char *text, size_t length, struct error *err);
};

/* The caller closes the package either way. */
bool package_open_workbook(struct package *package, const struct source *source, struct error *err);
bool package_open_document(struct package *package, const struct source *source, struct error *err);
bool package_has(const struct package *package, const char *part);
bool package_parse(struct package *package, const char *part, struct xml_handlers handlers, void *context,
                   struct error *err);
void package_close(struct package *package);

/* The part that a relationship's target names from `folder`, which is empty or ends in a slash. The caller
 * frees it. */
char *package_resolve(const char *folder, const char *target);

/* "" if absent. */
const char *xml_attribute(const char **attributes, const char *name);
bool xml_flag(const char **attributes, const char *name);

#endif
