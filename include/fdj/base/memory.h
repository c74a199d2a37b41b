/* Allocation that never returns NULL. Paid work is committed as it arrives, so exiting loses none. */
#ifndef FDJ_BASE_MEMORY_H
#define FDJ_BASE_MEMORY_H

#include "fdj/base/error.h"

#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#define NEVER_NULL __attribute__((returns_nonnull))

/* Says so on standard error, and ends the process with status 1. */
_Noreturn void exit_out_of_memory(void);

/* Sets the lines that exit_out_of_memory prints after the cause, such as how to resume. `advice` is copied.
 */
void memory_set_advice(const char *advice);

/* Sets what exit_out_of_memory calls first, such as to restore the terminal, or NULL. It must not allocate.
 */
void memory_set_cleanup(void (*cleanup)(void));

void *xcalloc(size_t count, size_t size) NEVER_NULL;
void *xrealloc(void *items, size_t count, size_t size) NEVER_NULL;
void *xmemdup(const void *items, size_t count, size_t size) NEVER_NULL;
char *xstrndup(const char *text, size_t length) NEVER_NULL;
char *xformat(const char *format, ...) PRINTF_LIKE(1, 2) NEVER_NULL;
char *xvformat(const char *format, va_list arguments) PRINTF_LIKE(1, 0) NEVER_NULL;

/* Copies `text`; NULL stays NULL. */
char *xstrdup(const char *text);

/* Frees `*slot` and puts a copy of `text` there. `text` may be NULL or `*slot` itself. */
void replace_string(char **slot, const char *text);

/* Makes room for `needed` items, at least doubling when it grows. New room is not zeroed. */
void *xgrow(void *items, size_t *capacity, size_t needed, size_t size) NEVER_NULL;

/* Makes cJSON allocate in the same way. By itself it leaves out whatever it has no room for. */
void json_use_xalloc(void);

/* Appends to any struct with the members `items`, `count` and `capacity`. */
#define PUSH(list, ...)                                                                                      \
    ((list)->items = xgrow((list)->items, &(list)->capacity, (list)->count + 1, sizeof *(list)->items),      \
     (list)->items[(list)->count] = (__VA_ARGS__), (void)(list)->count++)

/* qsort that accepts an empty, NULL array. */
void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) GREATER(low, LESSER(value, high))
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#endif
