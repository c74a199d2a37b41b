/* UTF-8 text: decoding, folding for comparison, and making it safe to show. */
#ifndef FDJ_BASE_TEXT_H
#define FDJ_BASE_TEXT_H

#include "fdj/base/buffer.h"

#include <stdint.h>

/* Decodes one character from `length` > 0 bytes and returns its size. A bad byte reads as U+FFFD, size 1. */
size_t text_decode(const char *text, size_t length, int32_t *character);
void text_add_character(struct buffer *out, int32_t character);

/* How many bytes from the start are valid UTF-8. */
size_t text_valid_length(const char *text, size_t length);

/* Appends `text` with U+FFFD for each byte that is not. */
void text_add_valid(struct buffer *out, const char *text, size_t length);

/* Appends `text` in lower case, without accents, in compatibility form. */
void text_fold(struct buffer *out, const char *text, size_t length);

/* True for control and direction-changing characters, which must never reach a terminal. */
bool text_is_unsafe(int32_t character);

/* Appends `text` as one printable line: white space becomes a space, and other unsafe characters U+FFFD. */
void text_add_printable(struct buffer *out, const char *text);

/* The same as a new text, which the caller frees. */
char *text_printable(const char *text);
char *text_vprintable(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

/* The longest prefix of at most `limit` bytes that ends on a character boundary. */
size_t text_prefix_length(const char *text, size_t limit);

/* How many bytes two texts have in common from their start. */
size_t text_shared_length(const char *a, const char *b);

/* Equality in which NULL equals "". */
bool text_equal(const char *a, const char *b);

/* The place of `name` among `names`, or -1. */
int text_find(const char *name, const char *const *names, size_t count);

/* A short text returned by value, for use as a printf argument: `figure_count(n).text`. */
struct figure {
    char text[48];
};

struct figure figure_count(double count);   /* 12,345 */
struct figure figure_percent(double share); /* 45%, 2.4%, 0.011% */
struct figure figure_dollars(double usd);   /* $1.40, $0.0021; "unknown" for NAN */

/* "1 match", "1,200 matches". */
struct figure figure_counted(double count, const char *one, const char *many);

/* A promised share, never rounded up: 90%, 99.5%. */
struct figure figure_promise(double share);

/* Rounded down, so that a recall just short of its target never reads as meeting it. */
struct figure figure_recall(double share);

#endif
