/* Rows between the header and the end of a table that are not records: a rule of dashes, a second row of
 * names or of units, a total, footnotes and a count of rows. Each is left out only on strong evidence, and
 * with a note. */
#include "layout.h"

#include "fdj/base/memory.h"
#include "scan.h"
#include "unicode.h"

#include <math.h>

enum {
    LONGEST_UNIT = 16,
    MOST_FOOTNOTES = 10,
};

#define KEEP_FLAG "header-row N, which keeps every row below it"

/* True if the row stands out by an empty first cell, and holds no date or number. */
static bool may_continue_header(const struct grid *grid, size_t row)
{
    if (row + 2 >= grid->rows.count || *grid_cell(grid, row, 0))
        return false;
    for (size_t column = 0; column < grid->width; column++)
        if (text_is_value(grid_cell(grid, row, column)))
            return false;
    return column_survey(grid, row + 1, 0).empty == 0;
}

static bool holds_units(const struct grid *grid, size_t row)
{
    for (size_t column = 0; column < grid->width; column++) {
        const char *cell = grid_cell(grid, row, column);
        if (*cell && (strlen(cell) > LONGEST_UNIT || !column_survey(grid, row + 1, column).of_values))
            return false;
    }
    return true;
}

/* A name that is merged across columns leaves gaps, which the row below fills. */
static bool divides_names(const struct grid *grid, size_t header)
{
    for (size_t column = 1; column < grid->width; column++)
        if (!*grid_cell(grid, header, column) && *grid_cell(grid, header + 1, column) &&
            *grid_cell(grid, header, column - 1) && *grid_cell(grid, header + 1, column - 1))
            return true;
    return false;
}

static bool is_rule(const struct grid *grid, size_t row)
{
    size_t dashes = 0;
    for (size_t column = 0; column < grid->width; column++) {
        const char *cell = grid_cell(grid, row, column);
        if (!*cell || cell[strspn(cell, "-=")])
            return false;
        dashes += strlen(cell);
    }
    return dashes > 2 * grid->width;
}

static void trim_top(const struct source *source, const struct grid *grid, struct extent *extent)
{
    if (extent->first + 1 < extent->end && is_rule(grid, extent->first))
        source_note(source, KEEP_FLAG, "left out the rule in %s %u", grid->unit,
                    grid->rows.items[extent->first++].place);
    if (!may_continue_header(grid, extent->first))
        return;
    extent->two_headers = divides_names(grid, extent->header);
    if (extent->two_headers || holds_units(grid, extent->first))
        source_note(source, KEEP_FLAG, "took %s %u for %s, not a record", grid->unit,
                    grid->rows.items[extent->first++].place,
                    extent->two_headers ? "more of the column names" : "the columns' units");
}

static bool is_total_label(const char *text)
{
    static const char *const labels[] = {"total",  "totals", "grand total", "sum",  "summe", "gesamt",
                                         "totale", "totaal", "итого",       "合计", "合計",  "합계"};
    char *label = xstrndup(text, strcspn(text, ":"));
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(labels) && !found; i++)
        found = unicode_same_name(label, labels[i]);
    free(label);
    return found;
}

static bool sums_column(const struct grid *grid, size_t first, size_t last, size_t column,
                        struct notation notation)
{
    double sum = 0, number = 0;
    struct span span;
    for (size_t row = first; row < last; row++)
        if (number_find(grid_cell(grid, row, column), 0, notation, &span, &number))
            sum += number;
    /* The cells may be shown rounded. */
    return number_find(grid_cell(grid, last, column), 0, notation, &span, &number) &&
           fabs(sum - number) <= fabs(sum) / 1000;
}

/* The label is not enough, as it may be a company's name. */
static bool is_total(const struct grid *grid, size_t first, size_t row)
{
    size_t column = 0;
    while (!*grid_cell(grid, row, column))
        column++;
    if (row < first + 2 || !is_total_label(grid_cell(grid, row, column)))
        return false;
    while (++column < grid->width)
        if (sums_column(grid, first, row, column, (struct notation){0}) ||
            sums_column(grid, first, row, column, (struct notation){.decimal_comma = true}))
            return true;
    return false;
}

static size_t count_words(const char *text)
{
    size_t count = 1;
    for (; *text; text++)
        count += *text == ' ';
    return count;
}

/* True if the cell starts or is punctuated as a note is, or could not be one of the values in the first
 * column above it: it has far more words than any of them, or they are all codes and numbers. */
static bool reads_as_note(const struct grid *grid, const struct extent *records, const char *cell)
{
    size_t most_words = 1;
    bool all_codes = true, has_colons = false;
    for (size_t row = records->first; row < records->end; row++) {
        const char *value = grid_cell(grid, row, 0);
        most_words = GREATER(most_words, count_words(value));
        all_codes &= !*value || (strpbrk(value, "0123456789") && !strchr(value, ' '));
        has_colons |= strstr(value, ": ") != NULL;
    }
    const char *start = cell;
    return all_codes || count_words(cell) > most_words + 2 || (strstr(cell, ": ") && !has_colons) ||
           SCAN_ANY(&start, "*", "# ", "(", "[", "†", "©", "¹", "1 ", "1) ", "source:", "note:", "notes:");
}

/* Lone phrases below the table's only blank row. Returns where they start, or `end`. */
static size_t find_footnotes(const struct grid *grid, const struct extent *extent)
{
    size_t start = extent->end;
    while (start > extent->first + 1 && extent->end - start < MOST_FOOTNOTES &&
           grid_filled(grid, start - 1) == 1 && strchr(grid_cell(grid, start - 1, 0), ' '))
        start--;
    if (start == extent->end || grid_filled(grid, start - 1) < 2 || !grid_blank_follows(grid, start - 1))
        return extent->end;
    for (size_t row = extent->first; row + 2 < start; row++)
        if (grid_blank_follows(grid, row))
            return extent->end;
    /* Records that have only a name look much the same, and may come before the notes. */
    struct extent records = {.first = extent->first, .end = start};
    size_t notes = 0;
    for (size_t row = start; row < extent->end; row++)
        notes += reads_as_note(grid, &records, grid_cell(grid, row, 0));
    bool mostly_notes = notes * 2 >= extent->end - start;
    return mostly_notes && reads_as_note(grid, &records, grid_cell(grid, start, 0)) ? start : extent->end;
}

bool text_is_console_footer(const char *text)
{
    const char *at = text;
    if (SCAN_ANY(&at, "Time: ", "Run Time: real "))
        return is_ascii_digit(*at) && (strstr(at, " ms") || strstr(at, " sys "));
    bool bracketed = SCAN_ANY(&at, "(");
    size_t digits = strspn(at, "0123456789");
    at += digits;
    return digits > 0 && SCAN_ANY(&at, " rows", " row") &&
           (bracketed ? SCAN_ANY(&at, ")", " affected)") && !*at : SCAN_ANY(&at, " in set", " selected"));
}

void margins_trim(const struct source *source, const struct grid *grid, struct extent *extent)
{
    trim_top(source, grid, extent);
    while (extent->end > extent->first + 1 && grid_filled(grid, extent->end - 1) == 1 &&
           text_is_console_footer(grid_cell(grid, extent->end - 1, 0)))
        source_note(source, KEEP_FLAG, "left out %s below the table",
                    excerpt_of(grid_cell(grid, --extent->end, 0)).text);
    size_t footnotes = find_footnotes(grid, extent);
    if (footnotes < extent->end)
        source_note(source, KEEP_FLAG, "left out %s below the table, starting %s",
                    counted(extent->end - footnotes, grid->unit).text,
                    excerpt_of(grid_cell(grid, footnotes, 0)).text);
    extent->end = footnotes;
    if (is_total(grid, extent->first, extent->end - 1))
        source_note(source, KEEP_FLAG, "left out the total in %s %u", grid->unit,
                    grid->rows.items[--extent->end].place);
}
