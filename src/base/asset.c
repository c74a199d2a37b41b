#include "fdj/base/file.h"

#include <stdlib.h>
#include <string.h>

const struct asset *asset_find(const char *path)
{
    for (const struct asset *asset = assets; asset->path; asset++)
        if (strcmp(asset->path, path) == 0)
            return asset;
    return NULL;
}

const char *asset_text(const char *path)
{
    const struct asset *asset = asset_find(path);
    if (!asset) {
        fprintf(stderr, "fdj: %s is missing from this build; run make clean and build again\n", path);
        abort();
    }
    return asset->data;
}

/* The field whose name, closed by "}}", begins `text`. */
static const char *const *field_at(const char *text, const char *const *fields)
{
    for (; fields[0]; fields += 2) {
        size_t length = strlen(fields[0]);
        if (strncmp(text, fields[0], length) == 0 && strncmp(text + length, "}}", 2) == 0)
            return fields;
    }
    return NULL;
}

void template_fill(struct buffer *out, const char *pattern, const char *const *fields)
{
    for (const char *open = strstr(pattern, "{{"); open; open = strstr(pattern, "{{")) {
        const char *const *field = field_at(open + 2, fields);
        buffer_add(out, pattern, (size_t)(open - pattern));
        buffer_add_text(out, field ? field[1] : "{");
        pattern = open + (field ? strlen(field[0]) + 4 : 1);
    }
    buffer_add_text(out, pattern);
}
