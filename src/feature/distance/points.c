/* Distances between points on a line: numbers, dates, times, and texts that are only ever equal or not, which
 * stand at their numbers in a dictionary. Sorted, the points near one of them form a window. */
#include "distance.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/feature/moment.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

struct line_points {
    enum distance_kind kind;
    double *values;
    uint32_t count;
};

struct line {
    double *values; /* by position */
    struct mark {
        double value;
        uint32_t position;
    } * sorted;
    size_t count;
};

static bool read_number(const char *text, double *number)
{
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && isfinite(*number);
}

static bool read_day(const char *text, double *number)
{
    struct span span;
    int32_t day = 0;
    bool found = date_find(text, 0, (struct notation){0}, &span, &day);
    *number = day;
    return found;
}

static bool read_moment(const char *text, double *number)
{
    struct span span;
    int64_t seconds = 0;
    bool found = moment_find(text, 0, (struct notation){0}, &span, &seconds);
    *number = (double)seconds;
    return found;
}

static bool is_moment(const char *text)
{
    double seconds = 0;
    return read_moment(text, &seconds);
}

static bool is_number(const char *text)
{
    double number = 0;
    return read_number(text, &number);
}

static bool is_date(const char *text)
{
    double day = 0;
    return read_day(text, &day);
}

static struct line_points *points_new(enum distance_kind kind, uint32_t count)
{
    struct line_points *points = xcalloc(1, sizeof *points);
    *points = (struct line_points){kind, xcalloc(count, sizeof *points->values), count};
    return points;
}

static void release(void *data)
{
    struct line_points *points = data;
    free(points->values);
    free(points);
}

static void *prepare(const struct corpus *corpus, struct error *err)
{
    struct line_points *points = points_new(corpus->kind, corpus->count);
    struct dictionary texts = {0};
    struct buffer folded = {0};
    const struct progress *progress = corpus->context->progress;
    for (uint32_t i = 0; i < corpus->count && !progress_cancelled(progress); i++) {
        if (corpus->kind == DISTANCE_EXACT) {
            buffer_truncate(&folded, 0);
            distance_fold(&folded, corpus->texts[i]);
            points->values[i] = dictionary_add(&texts, buffer_text(&folded), folded.length);
        } else if (corpus->kind == DISTANCE_TIME) {
            read_moment(corpus->texts[i], &points->values[i]);
        } else {
            (corpus->kind == DISTANCE_DATE ? read_day : read_number)(corpus->texts[i], &points->values[i]);
        }
    }
    buffer_dispose(&folded);
    dictionary_dispose(&texts);
    if (progress_check(progress, err))
        return points;
    release(points);
    return NULL;
}

/* With its bytes reversed, a round number has leading zeros and so takes little room. */
static void freeze(const void *data, struct buffer *out)
{
    const struct line_points *points = data;
    for (uint32_t i = 0; i < points->count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &points->values[i], sizeof bits);
        wire_add_number(out, __builtin_bswap64(bits));
    }
}

static void *thaw(enum distance_kind kind, uint32_t count, struct wire *in)
{
    struct line_points *points = points_new(kind, count);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t bits = __builtin_bswap64(wire_number(in, UINT64_MAX));
        memcpy(&points->values[i], &bits, sizeof bits);
        in->damaged |= !isfinite(points->values[i]);
    }
    return points;
}

static int compare_marks(const void *a, const void *b)
{
    return ORDER(((const struct mark *)a)->value, ((const struct mark *)b)->value);
}

static void *index_points(const void *data, struct items items)
{
    const struct line_points *points = data;
    struct line *line = xcalloc(1, sizeof *line);
    *line = (struct line){xcalloc(items.count, sizeof *line->values),
                          xcalloc(items.count, sizeof *line->sorted), items.count};
    for (uint32_t position = 0; position < items.count; position++) {
        line->values[position] = points->values[items.ids[position]];
        line->sorted[position] = (struct mark){line->values[position], position};
    }
    sort_items(line->sorted, line->count, sizeof *line->sorted, compare_marks);
    return line;
}

static void release_index(void *index)
{
    struct line *line = index;
    free(line->values);
    free(line->sorted);
    free(line);
}

static inline float gap_between(enum distance_kind kind, double a, double b)
{
    double gap = fabs(a - b);
    if (kind == DISTANCE_EXACT)
        return (float)(gap > 0);
    if (kind == DISTANCE_RELATIVE)
        return gap > 0 ? (float)LESSER(gap / GREATER(fabs(a), fabs(b)), 2) : 0;
    return (float)LESSER(gap, FLT_MAX);
}

static void measure(struct probe probe, uint32_t item, struct items others, float *out)
{
    const struct line_points *points = probe.data;
    for (size_t i = 0; i < others.count; i++)
        out[i] = gap_between(points->kind, points->values[item], points->values[others.ids[i]]);
}

static void scan(struct probe probe, const void *index, struct items queries, float *out)
{
    const struct line_points *points = probe.data;
    const struct line *line = index;
    double value = points->values[queries.ids[0]];
    for (size_t position = 0; position < line->count; position++)
        out[position] = gap_between(points->kind, value, line->values[position]);
}

/* How far from `value` a point within the cutoff can lie, with a margin for all rounding. */
static double reach_of(enum distance_kind kind, double value, float cutoff)
{
    double loose = cutoff * (1 + 1e-5) + FLT_MIN;
    if (kind == DISTANCE_EXACT)
        return cutoff < 1 ? 0 : INFINITY;
    if (kind == DISTANCE_RELATIVE)
        return cutoff < 0.9F ? fabs(value) * (loose / (1 - loose)) + DBL_MIN : INFINITY;
    return cutoff < FLT_MAX ? loose : INFINITY;
}

static size_t count_up_to(const struct line *line, double value, bool inclusive)
{
    size_t low = 0;
    size_t high = line->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (line->sorted[middle].value < value || (inclusive && line->sorted[middle].value == value))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool shortlist(struct probe probe, const void *index, uint32_t item, float cutoff, size_t most,
                      struct rows *out)
{
    const struct line_points *points = probe.data;
    const struct line *line = index;
    double value = points->values[item];
    double reach = reach_of(points->kind, value, cutoff);
    size_t start = count_up_to(line, value - reach, false);
    size_t end = count_up_to(line, value + reach, true);
    if (end - start > most)
        return false;
    size_t at = out->count;
    uint32_t *positions = rows_resize(out, at + end - start);
    for (size_t i = start; i < end; i++)
        positions[at++] = line->sorted[i].position;
    return true;
}

static bool find_point(enum distance_kind kind, const struct cell_search *search, struct span *span,
                       double *value)
{
    size_t from = span->start + span->length;
    if (kind == DISTANCE_TIME) {
        int64_t seconds = 0;
        bool found = moment_find(search->text, from, search->notation, span, &seconds);
        *value = (double)seconds;
        return found;
    }
    if (kind != DISTANCE_DATE)
        return number_find(search->text, from, search->notation, span, value);
    int32_t day = 0;
    bool found = date_find(search->text, from, search->notation, span, &day);
    *value = day;
    return found;
}

static void locate(const void *data, const struct cell_search *search, struct spans *out)
{
    const struct line_points *points = data;
    struct span span = {0};
    double value = 0;
    while (find_point(points->kind, search, &span, &value))
        if (fabs(value - points->values[search->item]) <= 1e-12 * fabs(value))
            PUSH(out, span);
}

static struct figure describe_exact(float value)
{
    return value < 1 ? (struct figure){"equal"} : (struct figure){"different"};
}

static struct figure describe_days(float value)
{
    return value >= 1 ? figure_counted(floorf(value), "day", "days") : (struct figure){"same day"};
}

static struct figure describe_seconds(float value)
{
    if (value < 1)
        return (struct figure){"same time"};
    if (value < 120)
        return figure_counted(floorf(value), "second", "seconds");
    return value < 7200 ? figure_counted(floorf(value / 60), "minute", "minutes")
                        : figure_counted(floorf(value / 3600), "hour", "hours");
}

static struct figure describe_share(float value)
{
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.3g%%", 100.0 * value);
    return figure;
}

#define POINT_FUNCTIONS                                                                                      \
    .prepare = prepare, .freeze = freeze, .thaw = thaw, .release = release, .index = index_points,           \
    .release_index = release_index, .measure = measure, .scan = scan, .block = 1,                            \
    .effort = {.measure = 8, .scan = 1, .sorted = true}, .shortlist = shortlist

const struct distance exact_distance = {POINT_FUNCTIONS, .accepts = distance_has_text, .bounded = true,
                                        .whole = true, .describe = describe_exact};
const struct distance number_distance = {POINT_FUNCTIONS, .accepts = is_number, .locate = locate};
const struct distance relative_distance = {POINT_FUNCTIONS, .accepts = is_number, .locate = locate,
                                           .describe = describe_share};
const struct distance date_distance = {POINT_FUNCTIONS, .accepts = is_date, .locate = locate, .whole = true,
                                       .describe = describe_days};
const struct distance time_distance = {POINT_FUNCTIONS, .accepts = is_moment, .locate = locate, .whole = true,
                                       .describe = describe_seconds};
