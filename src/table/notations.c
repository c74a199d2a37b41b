/* Decides day-month order and the decimal mark for each column. The column's own values vote; if none of them
 * can, the rest of the table does, and then the way the file was saved. */
#include "layout.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "scan.h"

enum {
    ENOUGH_VOTES = 1000,
};

struct question {
    const char *flag;
    const char *words[2];    /* the flag's values, for no and yes */
    const char *readings[2]; /* the same, for a note */
    bool (*find_clue)(const char *text, size_t from, struct span *span, enum clue *clue);
};

static const struct question date_order = {
    "date-order dmy or mdy", {"mdy", "dmy"}, {"with the month first", "with the day first"}, date_find_clue};
static const struct question decimal_mark = {"decimal point or comma",
                                             {"point", "comma"},
                                             {"with a decimal point", "with a decimal comma"},
                                             number_find_clue};

struct votes {
    size_t count[CLUE_COUNT];
    struct excerpt example[CLUE_COUNT];
    size_t pointed; /* ambiguous dates such as 01.02.2024, which nearly everyone writes day first */
    size_t whole;   /* clues that fill their cell, rather than stand in prose */
};

static void count_cell(const struct question *question, const char *cell, struct votes *votes)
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
        votes->pointed += question == &date_order && memchr(cell + span.start, '.', span.length);
        votes->whole += text_is_value(cell);
    }
}

static struct votes count_column(const struct question *question, const struct table *table, size_t column)
{
    struct votes votes = {0};
    for (uint32_t row = 0; row < table->row_count; row++) {
        const char *cell = table_cell(table, row, column);
        if (strpbrk(cell, "0123456789"))
            count_cell(question, cell, &votes);
        if (votes.count[CLUE_FOR] + votes.count[CLUE_AGAINST] >= ENOUGH_VOTES)
            break;
    }
    return votes;
}

static bool decide(const struct source *source, const struct question *question, const char *column,
                   const struct votes *votes, bool otherwise)
{
    size_t yes = votes->count[CLUE_FOR], no = votes->count[CLUE_AGAINST],
           unsure = votes->count[CLUE_AMBIGUOUS];
    bool answer = yes != no ? yes > no : otherwise || votes->pointed * 2 > unsure;
    const char *reading = question->readings[answer];
    /* Numbers in prose are of every kind, and a note on each such column would bury the others. */
    if (question == &decimal_mark && votes->whole * 2 < yes + no + unsure && !answer)
        return answer;
    if (yes && no)
        source_note(source, question->flag, "column %s has both %s and %s, and is read %s",
                    excerpt_of(column).text, votes->example[CLUE_FOR].text, votes->example[CLUE_AGAINST].text,
                    reading);
    else if (unsure && !yes && !no)
        source_note(source, question->flag, "%s in column %s is ambiguous, and is read %s",
                    votes->example[CLUE_AMBIGUOUS].text, excerpt_of(column).text, reading);
    else if (yes)
        source_note(source, question->flag, "column %s is read %s, because of %s", excerpt_of(column).text,
                    reading, votes->example[CLUE_FOR].text);
    return answer;
}

static bool *answer_in(struct table *table, size_t column, const struct question *question)
{
    return question == &date_order ? &table->notations[column].day_first
                                   : &table->notations[column].decimal_comma;
}

static bool settle(const struct source *source, const struct question *question, const char *given,
                   bool usual, struct table *table, struct error *err)
{
    int chosen = given ? text_find(given, question->words, 2) : 0;
    if (chosen < 0)
        return FAIL_WITH_FLAG(source, question->flag, err, "%s is not understood", excerpt_of(given).text);
    struct votes *votes = xcalloc(table->columns.count, sizeof *votes);
    size_t yes = 0, no = 0;
    for (size_t column = 0; column < table->columns.count && !given; column++) {
        votes[column] = count_column(question, table, column);
        yes += votes[column].count[CLUE_FOR];
        no += votes[column].count[CLUE_AGAINST];
    }
    for (size_t column = 0; column < table->columns.count; column++)
        *answer_in(table, column, question) = given ? chosen
                                                    : decide(source, question, table->columns.items[column],
                                                             &votes[column], yes != no ? yes > no : usual);
    free(votes);
    return true;
}

bool notations_decide(const struct source *source, const struct grid *grid, struct table *table,
                      struct error *err)
{
    if (!settle(source, &decimal_mark, source->options->decimal, grid->continental, table, err))
        return false;
    bool continental = grid->continental;
    for (size_t column = 0; column < table->columns.count; column++)
        continental |= table->notations[column].decimal_comma;
    return settle(source, &date_order, source->options->date_order, continental, table, err);
}
