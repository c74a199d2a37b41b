/* Whole files: on disk, and compiled into the program. */
#ifndef FDJ_BASE_FILE_H
#define FDJ_BASE_FILE_H

#include "fdj/base/buffer.h"

#include <stdio.h>

/* Appends the file to `out`; "-" is standard input. Refuses more than `limit` bytes. */
bool file_read(const char *path, size_t limit, struct buffer *out, struct error *err);

/* The same for typed text in UTF-8 or marked UTF-16, which comes as UTF-8 with LF line ends and no NUL. */
bool file_read_text(const char *path, size_t limit, struct buffer *out, struct error *err);

/* The same where spaces only separate words, so that no-break ones pasted from a web page do too. */
bool file_read_settings(const char *path, size_t limit, struct buffer *out, struct error *err);

/* A file that appears whole or not at all. NULL and "-" are standard output. */
struct output {
    FILE *stream;
    char *path, *temporary;
};

bool output_open(struct output *output, const char *path, struct error *err);

/* Each releases the output. */
bool output_commit(struct output *output, struct error *err);
void output_abandon(struct output *output);

bool file_write(const char *path, const void *bytes, size_t length, struct error *err);

/* True if both paths name one existing file. */
bool file_same(const char *a, const char *b);

/* The part of `path` after its last slash. */
const char *file_name(const char *path);

/* True if `path` ends in `extension`, such as ".csv", in any letter case. */
bool file_has_extension(const char *path, const char *extension);

/* `name` in fdj's XDG config or state folder, owned by the caller; NULL without a home. */
char *file_config_path(const char *name);
char *file_state_path(const char *name);

/* A data file compiled in, named by its path in the source tree. `data` ends in an extra NUL. */
struct asset {
    const char *path, *data;
    size_t length;
};

/* Ends with a NULL path. */
extern const struct asset assets[];

const struct asset *asset_find(const char *path);

/* The text of an asset that must exist. */
const char *asset_text(const char *path) __attribute__((returns_nonnull));

/* Appends `pattern` with each {{name}} replaced. `fields` holds name, value, name, value... and a NULL.
 * Values are never searched for further names. */
void template_fill(struct buffer *out, const char *pattern, const char *const *fields);

#endif
