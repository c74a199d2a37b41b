/* A growing run of bytes, and a growing list of strings. Both start as `{0}`. */
#ifndef FDJ_BASE_BUFFER_H
#define FDJ_BASE_BUFFER_H

#include "fdj/base/error.h"

#include <stdarg.h>
#include <stddef.h>

struct buffer {
    char *data; /* NUL-terminated once anything has been added */
    size_t length, capacity;
};

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_add_char(struct buffer *buffer, char byte);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
void buffer_truncate(struct buffer *buffer, size_t length);

/* The contents, borrowed; "" when empty. */
const char *buffer_text(const struct buffer *buffer) __attribute__((returns_nonnull));

/* Hands the contents to the caller and leaves the buffer empty. */
char *buffer_take(struct buffer *buffer) __attribute__((returns_nonnull));
void buffer_dispose(struct buffer *buffer);

struct strings {
    char **items;
    size_t count, capacity;
};

void strings_add(struct strings *list, const char *text);
void strings_printf(struct strings *list, const char *format, ...) PRINTF_LIKE(2, 3);
bool strings_contain(const struct strings *list, const char *text);
struct strings strings_copy(const struct strings *list);
void strings_dispose(struct strings *list);

#endif
