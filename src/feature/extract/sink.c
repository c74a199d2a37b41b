/* Where one record's values go: each is converted to the type that the distance needs, and kept once. */
#include "extractor.h"

#include "fdj/base/memory.h"
#include "fdj/feature/moment.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    /* Comparing two records costs the product of their counts of values. */
    MOST_VALUES = 5000,
    FEW_VALUES = 32,
    SECONDS_A_DAY = 86400,
};

static bool is_space(char byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static bool is_repeat(struct sink *sink, const char *text, size_t length)
{
    const struct strings *values = &sink->out->values;
    if (values->count > FEW_VALUES) {
        for (size_t i = dictionary_size(&sink->seen); i < values->count; i++)
            dictionary_add(&sink->seen, values->items[i], strlen(values->items[i]));
        return dictionary_find(&sink->seen, text, length) != DICTIONARY_ABSENT;
    }
    for (size_t i = 0; i < values->count; i++)
        if (strncmp(values->items[i], text, length) == 0 && values->items[i][length] == '\0')
            return true;
    return false;
}

static void keep(struct sink *sink, const char *text, size_t length)
{
    struct strings *values = &sink->out->values;
    if (length > 0 && values->count < MOST_VALUES && sink->out->state == EXTRACTION_DONE &&
        !is_repeat(sink, text, length))
        PUSH(values, xstrndup(text, length));
}

void sink_close(struct sink *sink)
{
    dictionary_dispose(&sink->seen);
}

void sink_add_number(struct sink *sink, double number)
{
    char text[32];
    if ((sink->type == VALUE_TEXT || sink->type == VALUE_NUMBER) && isfinite(number))
        keep(sink, text, (size_t)snprintf(text, sizeof text, "%.15g", number));
}

void sink_add_date(struct sink *sink, int32_t day)
{
    time_t seconds = (time_t)day * SECONDS_A_DAY;
    struct tm date;
    char text[48];
    if (sink->type == VALUE_NUMBER)
        sink_add_number(sink, day);
    else if (gmtime_r(&seconds, &date))
        keep(sink, text,
             (size_t)snprintf(text, sizeof text, "%04d-%02d-%02d", date.tm_year + 1900, date.tm_mon + 1,
                              date.tm_mday));
}

static void add_moment(struct sink *sink, int64_t seconds)
{
    struct tm moment;
    char text[48];
    if (gmtime_r(&(time_t){seconds}, &moment))
        keep(sink, text, strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &moment));
}

static void convert(struct sink *sink, const char *text)
{
    struct span span = {0};
    int32_t day = 0;
    double number = 0;
    int64_t seconds = 0;
    if (sink->type == VALUE_TIME)
        while (moment_find(text, span.start + span.length, sink->notation, &span, &seconds))
            add_moment(sink, seconds);
    else if (sink->type == VALUE_DATE)
        while (date_find(text, span.start + span.length, sink->notation, &span, &day))
            sink_add_date(sink, day);
    else
        while (number_find(text, span.start + span.length, sink->notation, &span, &number))
            sink_add_number(sink, number);
}

void sink_add(struct sink *sink, const char *text, size_t length)
{
    for (; length > 0 && is_space(*text); length--)
        text++;
    while (length > 0 && is_space(text[length - 1]))
        length--;
    if (sink->type == VALUE_TEXT) {
        keep(sink, text, length);
        return;
    }
    char *copy = xstrndup(text, length);
    convert(sink, copy);
    free(copy);
}

void sink_fail(struct sink *sink, const char *problem)
{
    extraction_dispose(sink->out);
    *sink->out = (struct extraction){.state = EXTRACTION_FAILED, .problem = xstrdup(problem)};
}
