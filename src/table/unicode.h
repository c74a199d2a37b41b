/* The one form in which a table holds text. */
#ifndef FDJ_TABLE_UNICODE_H
#define FDJ_TABLE_UNICODE_H

#include "fdj/base/buffer.h"

#include <stdint.h>

/* Appends `text` in composed form. A NUL or a byte that is not UTF-8 becomes U+FFFD, and false is returned.
 */
bool unicode_add_composed(struct buffer *out, const char *text, size_t length);

/* Appends text that comes as UTF-16 units. `*pending`, which starts as 0, holds the first half of a pair
 * until the second comes. A NUL, or a half that is still alone at the end, becomes U+FFFD. */
void unicode_add_unit(struct buffer *out, int32_t unit, int32_t *pending);
void unicode_end_units(struct buffer *out, int32_t *pending);

/* Narrows the text to leave out white and zero-width space at both ends. */
void unicode_trim(const char **text, size_t *length);

/* Turns CR LF, CR CR LF and a lone CR into LF, from byte `from` on. */
void unicode_unify_line_ends(struct buffer *text, size_t from);

/* True if two names differ at most in letter case, composition and surrounding space. */
bool unicode_same_name(const char *a, const char *b);

#endif
