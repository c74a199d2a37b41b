#include "fdj/base/memory.h"

#include <cJSON.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static void *or_abort(void *memory)
{
    if (!memory) {
        fputs("fdj: out of memory; the session file holds all work so far\n", stderr);
        abort();
    }
    return memory;
}

void *xcalloc(size_t count, size_t size)
{
    return or_abort(calloc(count ? count : 1, size ? size : 1));
}

void *xrealloc(void *items, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX)
        return or_abort(NULL);
    return or_abort(realloc(items, bytes ? bytes : 1));
}

void *xmemdup(const void *items, size_t count, size_t size)
{
    void *copy = xrealloc(NULL, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *xstrndup(const char *text, size_t length)
{
    return or_abort(strndup(text, length));
}

char *xstrdup(const char *text)
{
    return text ? or_abort(strdup(text)) : NULL;
}

char *xvformat(const char *format, va_list arguments)
{
    char *text = NULL;
    return or_abort(vasprintf(&text, format, arguments) < 0 ? NULL : text);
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
