#include "fdj/base/memory.h"

#include <cJSON.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Prepared in advance, since nothing can be allocated when it is needed. */
static struct {
    char advice[8192];
    _Atomic(void (*)(void)) cleanup;
    atomic_bool begun;
} exit_plan;

void memory_set_advice(const char *advice)
{
    snprintf(exit_plan.advice, sizeof exit_plan.advice, "%s", advice);
}

void memory_set_cleanup(void (*cleanup)(void))
{
    exit_plan.cleanup = cleanup;
}

void exit_out_of_memory(void)
{
    /* Threads tend to run out together. The first prints the message, and the others wait for the exit. */
    while (atomic_exchange(&exit_plan.begun, true))
        pause();
    void (*cleanup)(void) = exit_plan.cleanup;
    if (cleanup)
        cleanup();
    fputs(isatty(STDERR_FILENO) ? "\nfdj: out of memory; " : "fdj: out of memory; ", stderr);
    fputs(*exit_plan.advice ? exit_plan.advice : "free some, or use a machine with more\n", stderr);
    _exit(EXIT_FAILURE);
}

static void *or_exit(void *memory)
{
    if (!memory)
        exit_out_of_memory();
    return memory;
}

void *xcalloc(size_t count, size_t size)
{
    return or_exit(calloc(count ? count : 1, size ? size : 1));
}

void *xrealloc(void *items, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX)
        return or_exit(NULL);
    return or_exit(realloc(items, bytes ? bytes : 1));
}

void *xmemdup(const void *items, size_t count, size_t size)
{
    void *copy = xrealloc(NULL, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *xstrndup(const char *text, size_t length)
{
    return or_exit(strndup(text, length));
}

char *xstrdup(const char *text)
{
    return text ? or_exit(strdup(text)) : NULL;
}

char *xvformat(const char *format, va_list arguments)
{
    char *text = NULL;
    return or_exit(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *xformat(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = xvformat(format, arguments);
    va_end(arguments);
    return text;
}

void replace_string(char **slot, const char *text)
{
    char *copy = xstrdup(text);
    free(*slot);
    *slot = copy;
}

void *xgrow(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    *capacity = GREATER(needed, *capacity * 2 + 8);
    return xrealloc(items, *capacity, size);
}

static void *allocate_for_json(size_t size)
{
    return xrealloc(NULL, size, 1);
}

void json_use_xalloc(void)
{
    cJSON_InitHooks(&(cJSON_Hooks){allocate_for_json, free});
}

void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, size, compare);
}
