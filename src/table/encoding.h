/* From a text file's bytes to UTF-8. */
#ifndef FDJ_TABLE_ENCODING_H
#define FDJ_TABLE_ENCODING_H

#include "source.h"

/* Fills the empty `out` with UTF-8 that has LF line ends, no byte-order mark and no NUL. `*guess` is set to
 * the encoding if it had to be guessed, and left empty otherwise. */
bool encoding_decode(const struct source *source, struct buffer *out, struct excerpt *guess,
                     struct error *err);

/* Refuses an unknown name in --encoding. */
bool encoding_check(const struct source *source, struct error *err);

#endif
