/* The simple extractors: columns, dates, numbers, codes, the lead and sentences. */
#include "extractor.h"

#include "fdj/base/text.h"
#include "fdj/feature/scan.h"

#include <string.h>

enum {
    SHORTEST_CODE = 3,
    LONGEST_CODE = 40,
    LONGEST_QUANTITY = 4, /* digits, as in 1080p or 2024 */
    SHORTEST_LEAD = 12,   /* this and the rest are in words */
    LONGEST_LEAD = 50,
    SHORTEST_SENTENCE = 4,
    LONGEST_SENTENCE = 40,
};

static void read_whole_cell(const struct extract_job *job, const char *cell, struct sink *sink)
{
    (void)job;
    sink_add(sink, cell, strlen(cell));
}

static void read_columns(const struct extract_job *job, uint32_t row, struct sink *sink)
{
    if (job->column_count == 1 || job->type != VALUE_TEXT) {
        job_read_cells(job, row, sink, read_whole_cell);
        return;
    }
    struct buffer text = {0};
    job_add_text(&text, job, row, ' ');
    sink_add(sink, buffer_text(&text), text.length);
    buffer_dispose(&text);
}

static void read_dates(const struct extract_job *job, const char *cell, struct sink *sink)
{
    if (job->type == VALUE_TIME) {
        read_whole_cell(job, cell, sink);
        return;
    }
    struct span span = {0};
    int32_t day = 0;
    while (date_find(cell, span.start + span.length, sink->notation, &span, &day))
        sink_add_date(sink, day);
}

static void read_numbers(const struct extract_job *job, const char *cell, struct sink *sink)
{
    (void)job;
    struct date_cursor dates = {.text = cell, .notation = sink->notation};
    struct span span = {0};
    double number = 0;
    while (number_find(cell, span.start + span.length, sink->notation, &span, &number))
        if (!date_cursor_covers(&dates, span.start, span.start + span.length))
            sink_add_number(sink, number);
}

/* A code has a digit, and is neither a decimal, a fraction nor a short number with or without a unit. */
static bool is_code(const char *text, const struct word *word)
{
    if (word->digits == 0 || word->characters < SHORTEST_CODE || word->characters > LONGEST_CODE)
        return false;
    const char *start = text + word->start;
    size_t whole = strspn(start, "0123456789");
    if (whole == 0)
        return true;
    size_t fraction =
        start[whole] == '.' || start[whole] == '/' ? strspn(start + whole + 1, "0123456789") : 0;
    return whole + fraction < word->digits || (fraction == 0 && whole > LONGEST_QUANTITY) ||
           (start[whole] == '/' && fraction > LONGEST_QUANTITY);
}

static void add_code(const char *text, const struct word *word, struct sink *sink)
{
    struct buffer code = {0};
    for (struct word part = {.end = word->start};
         part.end < word->end && word_find(text, part.end, "", &part);)
        text_fold(&code, text + part.start, part.end - part.start);
    sink_add(sink, buffer_text(&code), code.length);
    buffer_dispose(&code);
}

static void read_codes(const struct extract_job *job, const char *cell, struct sink *sink)
{
    (void)job;
    struct date_cursor dates = {.text = cell, .notation = sink->notation};
    for (struct word word = {0}; word_find(cell, word.end, "-_./", &word);) {
        if (word.digits == 0 ||
            (date_cursor_covers(&dates, word.start, word.end) && dates.span.start <= word.start))
            continue;
        if (is_code(cell, &word))
            add_code(cell, &word, sink);
        /* A slash may belong to a code or stand between two, so the parts count as well. */
        for (struct word part = {.end = word.start};
             part.end < word.end && word_find(cell, part.end, "-_.", &part);)
            if (part.characters < word.characters && is_code(cell, &part))
                add_code(cell, &part, sink);
    }
}

/* Finds the first passage after `from`: whole sentences of `fewest` words or more, cut off at `most`. */
static bool passage_find(const char *text, size_t from, size_t fewest, size_t most, struct span *span)
{
    struct word word;
    if (!word_find(text, from, "-'", &word))
        return false;
    span->start = word.start;
    struct word next;
    for (size_t words = 1; words < most && word_find(text, word.end, "-'", &next); words++) {
        if (words >= fewest && sentence_ends(text, &word, next.start))
            break;
        word = next;
    }
    span->length = word.end - span->start;
    return true;
}

static void read_lead(const struct extract_job *job, uint32_t row, struct sink *sink)
{
    struct buffer text = {0};
    job_add_text(&text, job, row, '\n');
    struct span span;
    if (passage_find(buffer_text(&text), 0, SHORTEST_LEAD, LONGEST_LEAD, &span))
        sink_add(sink, buffer_text(&text) + span.start, span.length);
    buffer_dispose(&text);
}

static void read_sentences(const struct extract_job *job, const char *cell, struct sink *sink)
{
    (void)job;
    struct span span = {0};
    while (passage_find(cell, span.start + span.length, SHORTEST_SENTENCE, LONGEST_SENTENCE, &span))
        sink_add(sink, cell + span.start, span.length);
}

const struct extractor column_extractor = {.read_record = read_columns};
const struct extractor dates_extractor = {.read_cell = read_dates, .drops_boilerplate = true};
const struct extractor numbers_extractor = {.read_cell = read_numbers, .drops_boilerplate = true};
const struct extractor codes_extractor = {.read_cell = read_codes, .drops_boilerplate = true};
const struct extractor lead_extractor = {.read_record = read_lead};
const struct extractor sentences_extractor = {.read_cell = read_sentences, .drops_boilerplate = true};
