/* Decides day-month order and the decimal mark for each column. The column's own values vote; if none of them
 * can, the rest of the table does, and then the way the file was saved. */
#include "layout.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "scan.h"

enum {
    ENOUGH_VOTES = 1000,
};

struct notation_question {
    const char *flag;
    const char *words[2];    /* the flag's values, for no and yes */
    const char *readings[2]; /* the same, for a note */
    bool (*find_clue)(const char *text, size_t from, struct span *span, enum clue *clue);
};

static const struct notation_question date_order = {
    "date-order dmy or mdy", {"mdy", "dmy"}, {"with the month first", "with the day first"}, date_find_clue};
static const struct notation_question decimal_mark = {"decimal point or comma",
                                                      {"point", "comma"},
                                                      {"with a decimal point", "with a decimal comma"},
                                                      number_find_clue};

struct votes {
    size_t count[CLUE_COUNT];
    struct excerpt example[CLUE_COUNT];
    size_t pointed;  /* ambiguous values written with a point: 01.02.2024, 1.234 */
    size_t in_prose; /* values that do not fill their cell */
};

static void count_cell(const struct notation_question *question, const char *cell, struct votes *votes)
{
    struct span span = {0};
    enum clue clue = CLUE_NONE;
    while (question->find_clue(cell, span.start + span.length, &span, &clue)) {
        if (clue == CLUE_NONE)
            continue;
        if (votes->count[clue]++ == 0) {
            char *value = xstrndup(cell + span.start, span.length);
            votes->example[clue] = excerpt_of(value);
            free(value);
        }
        votes->pointed += clue == CLUE_AMBIGUOUS && memchr(cell + span.start, '.', span.length);
        votes->in_prose += !text_is_value(cell);
    }
}

static size_t votes_cast(const struct votes *votes)
{
    return votes->count[CLUE_FOR] + votes->count[CLUE_AGAINST];
}

static struct votes count_column(const struct notation_question *question, const struct table *table,
                                 size_t column)
{
    struct votes votes = {0};
    for (uint32_t row = 0; row < table->row_count && votes_cast(&votes) < ENOUGH_VOTES; row++) {
        const char *cell = table_cell(table, row, column);
        if (strpbrk(cell, question == &date_order ? "/-." : ",."))
            count_cell(question, cell, &votes);
    }
    return votes;
}

static bool is_prose(const struct votes *votes)
{
    return votes->in_prose * 2 > votes_cast(votes) + votes->count[CLUE_AMBIGUOUS];
}

static void explain(const struct source *source, const struct notation_question *question, const char *column,
                    const struct votes *votes, bool answer)
{
    const char *reading = question->readings[answer];
    if (votes->count[CLUE_FOR] && votes->count[CLUE_AGAINST])
        source_note(source, question->flag, "column %s has both %s and %s, and is read %s",
                    excerpt_of(column).text, votes->example[CLUE_FOR].text, votes->example[CLUE_AGAINST].text,
                    reading);
    else if (votes->count[CLUE_FOR])
        source_note(source, question->flag, "column %s is read %s, because of %s", excerpt_of(column).text,
                    reading, votes->example[CLUE_FOR].text);
    else if (votes->count[CLUE_AMBIGUOUS] && !votes->count[CLUE_AGAINST])
        source_note(source, question->flag, "%s in column %s is ambiguous, and is read %s",
                    votes->example[CLUE_AMBIGUOUS].text, excerpt_of(column).text, reading);
}

static bool majority(const struct votes *votes, bool otherwise)
{
    size_t yes = votes->count[CLUE_FOR], no = votes->count[CLUE_AGAINST];
    return yes == no ? otherwise : yes > no;
}

/* Nearly everyone who writes 01.02.2024 puts the day first. */
static bool decide_date_order(const struct source *source, const char *column, const struct votes *votes,
                              bool usual)
{
    bool answer = majority(votes, usual || votes->pointed * 2 > votes->count[CLUE_AMBIGUOUS]);
    explain(source, &date_order, column, votes, answer);
    return answer;
}

/* Prose holds lists such as "1,2" and versions such as "2.0" in any country, so it needs a clear majority,
 * and a note only if it departs from the point. Stored numbers are in doubt only beside text that has
 * decimal commas. */
static bool decide_decimal_mark(const struct source *source, const struct grid *grid, const char *column,
                                const struct votes *votes, bool usual)
{
    size_t yes = votes->count[CLUE_FOR], no = votes->count[CLUE_AGAINST];
    if (grid->native_numbers && !yes) {
        if (usual)
            explain(source, &decimal_mark, column, votes, false);
        return false;
    }
    bool answer = is_prose(votes) && !usual ? yes > 2 * no + 2 : majority(votes, usual);
    if (answer || !is_prose(votes))
        explain(source, &decimal_mark, column, votes, answer);
    return answer;
}

static bool settle(const struct source *source, const struct grid *grid,
                   const struct notation_question *question, bool usual, struct table *table,
                   struct error *err)
{
    bool of_dates = question == &date_order;
    const char *given = of_dates ? source->options->date_order : source->options->decimal;
    int chosen = given ? text_find(given, question->words, 2) : 0;
    if (chosen < 0)
        return FAIL_WITH_FLAG(source, question->flag, err, "%s is not understood", excerpt_of(given).text);
    struct votes *votes = xcalloc(table->columns.count, sizeof *votes), all = {0};
    for (size_t column = 0; column < table->columns.count && !given; column++) {
        votes[column] = count_column(question, table, column);
        for (enum clue clue = 0; clue < CLUE_COUNT && (of_dates || !is_prose(&votes[column])); clue++)
            all.count[clue] += votes[column].count[clue];
    }
    usual = majority(&all, usual);
    for (size_t column = 0; column < table->columns.count; column++) {
        const char *name = table->columns.items[column];
        struct notation *notation = &table->notations[column];
        if (of_dates)
            notation->day_first = given ? chosen : decide_date_order(source, name, &votes[column], usual);
        else
            notation->decimal_comma =
                given ? chosen : decide_decimal_mark(source, grid, name, &votes[column], usual);
    }
    free(votes);
    return true;
}

/* A date that lost its format is a spreadsheet's count of days, or seconds or milliseconds since 1970. */
static void note_counted_dates(const struct source *source, const struct table *table, size_t column)
{
    const char *name = table->columns.items[column], *word = strcasestr(name, "date"), *example = NULL;
    if (!word || (word > name && is_ascii_letter(word[-1]) && *word == 'd'))
        return;
    for (uint32_t row = 0; row < table->row_count; row++) {
        const char *cell = table_cell(table, row, column);
        size_t digits = strspn(cell, "0123456789");
        if (*cell && ((digits != 5 && digits < 9) || digits > 13 || (cell[digits] && cell[digits] != '.')))
            return;
        example = example || !*cell ? example : cell;
    }
    if (example)
        source_note(source, NULL,
                    "column %s holds counts such as %s, which are read as numbers; to compare them as "
                    "dates, save them as YYYY-MM-DD",
                    excerpt_of(name).text, excerpt_of(example).text);
}

bool notations_decide(const struct source *source, const struct grid *grid, struct table *table,
                      struct error *err)
{
    if (!settle(source, grid, &decimal_mark, grid->continental, table, err))
        return false;
    bool continental = grid->continental;
    for (size_t column = 0; column < table->columns.count; column++) {
        continental |= table->notations[column].decimal_comma;
        note_counted_dates(source, table, column);
    }
    return settle(source, grid, &date_order, continental, table, err);
}
