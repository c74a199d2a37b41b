/* From a text file's bytes to UTF-8. */
#ifndef FDJ_TABLE_ENCODING_H
#define FDJ_TABLE_ENCODING_H

#include "source.h"

/* Fills the empty `out` with UTF-8 that has LF line ends, no byte-order mark and no NUL. `*guess` is set to
 * the encoding if it had to be guessed, and left empty otherwise. */
bool encoding_decode(const struct source *source, struct buffer *out, struct excerpt *guess,
                     struct error *err);

/* Appends the bytes as UTF-8, and returns how many were valid in the encoding. */
size_t encoding_convert(const char *encoding, const char *bytes, size_t length, struct buffer *out);

/* The likeliest code page for bytes that are not Unicode; empty if none fits. */
struct excerpt code_page_guess(const char *bytes, size_t length);

#endif
