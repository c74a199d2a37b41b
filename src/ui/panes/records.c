/* Two records, with what brings them close and what sets them apart highlighted. */
#include "../differences.h"
#include "parts.h"

#include <string.h>

enum {
    SIDE_BY_SIDE_WIDTH = 60,
    GUTTER = 3,
    LONGEST_READ = 1 << 18,
    LONGEST_SHOWN = 1 << 15,
    SHORTEST_CUT = 60,
    LEAST_BRIEF_TEXT = 9,
};

/* A line holds no line breaks, so until it is wrapped, a space in this ink stands for each. */
#define INK_LINE_BREAK INK_BORDER

struct record_view {
    const struct table *table;
    enum side side;
    uint32_t row;
    const struct highlights *highlights;
    const char *search;
    const struct dictionary *other_words; /* NULL to mark no differences */
};

static struct line highlighted(struct record_view record, size_t column)
{
    const char *text = table_cell(record.table, record.row, column);
    size_t length = text_prefix_length(text, LONGEST_READ);
    char *lit = xcalloc(length + 1, 1);
    for (size_t i = 0; record.highlights && i < record.highlights->count; i++) {
        const struct highlight *highlight = &record.highlights->items[i];
        size_t from = LESSER(highlight->span.start, length);
        if (highlight->side == record.side && highlight->column == column)
            memset(lit + from, true, LESSER(highlight->span.length, length - from));
    }
    struct line line = {0};
    for (size_t from = 0, to = 0; from < length; from = to) {
        while (to < length && lit[to] == lit[from] && text[to] != '\n')
            to++;
        if (to == from)
            line_add_bytes(&line, INK_LINE_BREAK, text + to++, 1);
        else
            line_add_bytes(&line, lit[from] ? INK_EVIDENCE : INK_TEXT, text + from, to - from);
    }
    free(lit);
    if (record.other_words)
        mark_differences(&line, record.other_words);
    line_mark(&line, record.search, INK_FOUND);
    return line;
}

/* The most bytes that any one cell may take, if all of them are to stay within `room`. */
static size_t cell_budget(struct record_view record, size_t room)
{
    size_t budget = LONGEST_SHOWN;
    for (; room && budget > SHORTEST_CUT; budget = budget * 9 / 10) {
        size_t total = 0;
        for (size_t column = 0; column < record.table->columns.count; column++)
            total += strnlen(table_cell(record.table, record.row, column), budget);
        if (total <= room)
            break;
    }
    return budget;
}

/* Keeps the cell's own line breaks, but no blank lines. */
static void wrap_cell(struct lines *lines, const struct line *cell, int width, int indent)
{
    for (size_t from = 0, to = 0; from < cell->text.length; from = ++to) {
        while (to < cell->text.length && cell->inks.data[to] != INK_LINE_BREAK)
            to++;
        if (strspn(cell->text.data + from, " ") >= to - from)
            continue;
        struct line part = {0};
        line_pad(&part, from ? indent : 0);
        line_add_part(&part, cell, from, to);
        lines_wrap(lines, &part, width, indent);
    }
}

static void add_record(struct lines *lines, struct record_view record, int width, int rows, bool breaks)
{
    const struct strings *columns = &record.table->columns;
    struct line *heading = lines_add(lines);
    line_add_heading(heading, table_id(record.table, record.row), width);
    line_clip(heading, width);
    int text_rows = GREATER(rows - 1 - (int)columns->count / 2, 1);
    size_t budget = cell_budget(record, rows ? (size_t)(text_rows * width * 7 / 8) : 0);
    for (size_t column = 0; column < columns->count; column++) {
        struct line line = {0}, cell = highlighted(record, column);
        size_t length = strlen(table_cell(record.table, record.row, column));
        line_condense(&cell, budget);
        if (length > LONGEST_SHOWN && !rows)
            line_printf(&cell, INK_WARNING, " (cut short: the cell has %s bytes)",
                        figure_count((double)length).text);
        if (columns->count > 1)
            line_printf(&line, INK_FAINT, "%s: ", columns->items[column]);
        line_take(&line, &cell);
        if (length && breaks)
            wrap_cell(lines, &line, width, columns->count > 1 ? 2 : 0);
        else if (length)
            lines_wrap(lines, &line, width, columns->count > 1 ? 2 : 0);
        line_dispose(&line);
    }
}

/* A record that would not fit in `rows` is shown without its own line breaks. */
static struct lines record_lines(struct record_view record, int width, int rows)
{
    struct lines lines = {0};
    add_record(&lines, record, width, rows, true);
    if (rows && (int)lines.count > rows) {
        lines_dispose(&lines);
        add_record(&lines, record, width, rows, false);
    }
    return lines;
}

static void add_columns(struct lines *lines, struct lines sides[2], int width)
{
    for (size_t i = 0; i < GREATER(sides[LEFT].count, sides[RIGHT].count); i++) {
        struct line *line = lines_add(lines);
        if (i < sides[LEFT].count)
            line_take(line, &sides[LEFT].items[i]);
        line_pad(line, width);
        line_add(line, INK_BORDER, i ? " │ " : "   ");
        if (i < sides[RIGHT].count)
            line_take(line, &sides[RIGHT].items[i]);
    }
}

void add_records(struct lines *lines, const struct workbench *bench, pair_id pair,
                 const struct highlights *highlights, int width, int rows)
{
    bool beside = width >= SIDE_BY_SIDE_WIDTH;
    int each = beside ? (width - GUTTER) / 2 : width;
    struct lines sides[2] = {{0}, {0}};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        enum side other = side == LEFT ? RIGHT : LEFT;
        struct dictionary words = {0};
        if (highlights)
            words = words_of_record(bench->view->tables.side[other], pair_row(pair, other));
        struct record_view record = {bench->view->tables.side[side], side,
                                     pair_row(pair, side),           highlights,
                                     bench->search.folded,           highlights ? &words : NULL};
        sides[side] = record_lines(record, each, beside ? rows : (rows + 1) / 2);
        dictionary_dispose(&words);
        if (!beside)
            lines_add_copy(lines, &sides[side]);
    }
    if (beside)
        add_columns(lines, sides, each);
    lines_dispose(&sides[LEFT]);
    lines_dispose(&sides[RIGHT]);
}

void add_record_briefly(struct line *line, const struct table *table, uint32_t row, bool with_id, int width)
{
    struct line brief = {0};
    const char *id = with_id ? table_id(table, row) : "";
    line_add_bytes(&brief, INK_STRONG, id, text_prefix_length(id, 4 * (size_t)width));
    int id_width = brief.width;
    for (size_t column = 0; column < table->columns.count && brief.width <= width; column++) {
        const char *cell = table_cell(table, row, column);
        line_add(&brief, INK_FAINT, !*cell || !brief.width ? "" : brief.width > id_width ? " · " : " ");
        line_add_bytes(&brief, INK_TEXT, cell, text_prefix_length(cell, 4 * (size_t)width));
    }
    line_clip(&brief, width);
    line_pad(&brief, width);
    line_take(line, &brief);
}

/* Long ids are left out, as they would crowd out the text. A table's last id is taken as its longest. */
void add_records_briefly(struct line *line, struct tables tables, pair_id pair, int each)
{
    bool with_ids = true;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const char *last = table_id(tables.side[side], tables.side[side]->row_count - 1);
        with_ids = with_ids && strlen(last) + LEAST_BRIEF_TEXT <= (size_t)each;
    }
    add_record_briefly(line, tables.side[LEFT], pair_row(pair, LEFT), with_ids, each);
    line_add(line, INK_TEXT, " ");
    add_record_briefly(line, tables.side[RIGHT], pair_row(pair, RIGHT), with_ids, each);
}
