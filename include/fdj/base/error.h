/* A function that can fail returns false or NULL and fills the caller's `struct error`. */
#ifndef FDJ_BASE_ERROR_H
#define FDJ_BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

enum error_kind {
    ERROR_NONE,
    ERROR_FAILED,  /* the machine or a server let us down */
    ERROR_INPUT,   /* bad usage or data */
    ERROR_STOPPED, /* a cap or an interrupt; the work resumes */
    ERROR_CONSENT, /* nothing was done: the message is a question for the user */
};

struct error {
    enum error_kind kind;
    char message[1024]; /* one printable line: the cause, then the remedy */
};

void error_set(struct error *err, enum error_kind kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* Puts "<context>: " before the message. */
void error_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

/* For `return FAIL(err, ...)` in a function that returns bool. */
#define FAIL(err, kind, ...) (error_set((err), (kind), __VA_ARGS__), false)

#endif
