/* A table that was drawn for people, by a database's console or in Markdown: column names, a rule of dashes,
 * and rows. Cells stand between bars or, where there are none, under the rule's runs of dashes. */
#include "../layout.h"
#include "../reader.h"
#include "../unicode.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>

enum {
    DEEPEST_RULE = 12, /* lines from the top; the query may have been copied too */
    TRIAL_LINES = 200,
};

struct line {
    const char *text;
    size_t length, number;
};

/* A character of a line that may stand between two cells. */
struct gap {
    size_t at, size; /* in bytes */
    size_t column;   /* on the screen */
};

struct gaps {
    struct gap *items;
    size_t count, capacity;
};

struct drawing {
    struct line header, rule;
    bool barred, bordered; /* bars stand between the cells, and also around them */
    struct gaps gaps;      /* of the header, or of the rule if there are no bars */
};

static struct line line_at(const char *text, size_t number)
{
    return (struct line){text, strcspn(text, "\n"), number};
}

/* At the end of the text, a line that starts with its NUL. */
static struct line line_after(struct line line)
{
    return line_at(line.text + line.length + (line.text[line.length] == '\n'), line.number + 1);
}

static bool is_blank(struct line line)
{
    return strspn(line.text, " \t") >= line.length;
}

static bool is_bar(int32_t character)
{
    return character == '|' || character == 0x2502 || character == 0x2503 || character == 0x2551;
}

static bool is_dash(int32_t character)
{
    return character == '-' || character == '=' || character == 0x2500 || character == 0x2501 ||
           character == 0x2550;
}

/* The runs of dashes in a rule; 0 for any other line. */
static size_t count_runs(struct line line)
{
    size_t runs = 0, dashes = 0;
    int32_t before = 0, character = 0;
    for (size_t at = 0; at < line.length; before = character) {
        at += text_decode(line.text + at, line.length - at, &character);
        bool draws_box = character >= 0x2500 && character < 0x2580;
        if (!is_dash(character) && !draws_box && !(character < 0x80 && strchr("+|: ", character)))
            return 0;
        dashes += is_dash(character);
        runs += is_dash(character) && !is_dash(before);
    }
    return dashes > 2 * runs ? runs : 0;
}

/* Lists the line's bars, or else its spaces. Returns its width on the screen. */
static size_t find_gaps(struct line line, bool bars, struct gaps *gaps)
{
    size_t column = 0;
    int32_t before = 0, character = 0;
    gaps->count = 0;
    for (size_t at = 0, size = 0; at < line.length; at += size, before = character) {
        size = text_decode(line.text + at, line.length - at, &character);
        if (bars ? is_bar(character) && before != '\\' : character == ' ')
            PUSH(gaps, (struct gap){at, size, column});
        column += (size_t)utf8proc_charwidth(character);
    }
    return column;
}

/* Keeps only the gaps under the drawing's own. Returns false, changing nothing, if one of those is filled. */
static bool align_gaps(const struct drawing *drawing, size_t line_width, struct gaps *gaps)
{
    struct gaps kept = {0};
    size_t wanted = 0;
    for (size_t i = 0; i < gaps->count && wanted < drawing->gaps.count; i++) {
        if (gaps->items[i].column == drawing->gaps.items[wanted].column) {
            PUSH(&kept, gaps->items[i]);
            wanted++;
        }
    }
    bool fits = wanted == drawing->gaps.count ||
                (!drawing->barred && drawing->gaps.items[wanted].column >= line_width);
    free(fits ? gaps->items : kept.items);
    if (fits)
        *gaps = kept;
    return fits;
}

/* Finds where the line's cells part. False if it is not shaped like a row. */
static bool split(const struct drawing *drawing, struct line line, struct gaps *gaps, size_t *width)
{
    *width = find_gaps(line, drawing->barred, gaps);
    if ((drawing->barred && gaps->count == drawing->gaps.count) || align_gaps(drawing, *width, gaps))
        return true;
    gaps->count = drawing->barred ? gaps->count : 0;
    return false;
}

/* Of a rule without bars, the last space before each further run. */
static void find_rule_gaps(struct drawing *drawing)
{
    struct gaps *gaps = &drawing->gaps;
    struct line rule = drawing->rule;
    find_gaps(rule, false, gaps);
    size_t kept = 0, indent = strspn(rule.text, " ");
    for (size_t i = 0; i < gaps->count; i++)
        if (gaps->items[i].at > indent && !strchr(" \n", rule.text[gaps->items[i].at + 1]))
            gaps->items[kept++] = gaps->items[i];
    gaps->count = kept;
}

static bool fits_rule(struct drawing *drawing, size_t runs)
{
    struct gaps *gaps = &drawing->gaps;
    find_gaps(drawing->header, true, gaps);
    drawing->barred = gaps->count > 0;
    drawing->bordered = gaps->count == runs + 1;
    if (drawing->barred)
        return drawing->bordered || gaps->count + 1 == runs;
    find_rule_gaps(drawing);
    struct gaps under = {0};
    size_t width = 0;
    bool fits = runs > 1 && gaps->count + 1 == runs &&
                strspn(drawing->rule.text, "-= ") == drawing->rule.length &&
                split(drawing, drawing->header, &under, &width) && under.count == gaps->count;
    free(under.items);
    return fits;
}

/* DuckDB draws the columns' types between their names and the rule, so in a box the first line has the names.
 * The caller frees the gaps either way. */
static bool find_drawing(const char *text, struct drawing *drawing)
{
    *drawing = (struct drawing){0};
    bool in_box = false;
    for (struct line line = line_at(text, 1); *line.text && line.number <= DEEPEST_RULE;
         line = line_after(line)) {
        size_t runs = count_runs(line);
        drawing->rule = line;
        if (runs && drawing->header.text && fits_rule(drawing, runs))
            return true;
        in_box |= runs > 0;
        if (runs || is_blank(line))
            drawing->header.text = NULL;
        else if (!in_box || !drawing->header.text)
            drawing->header = line;
    }
    return false;
}

static bool is_decoration(struct line line)
{
    char *text = xstrndup(line.text, line.length);
    bool found = count_runs(line) || text_is_console_footer(text);
    free(text);
    return found;
}

struct reading {
    const struct drawing *drawing;
    struct gaps gaps;
    struct {
        struct buffer *items;
        size_t count, capacity;
    } cells;
    size_t rule_width;
    struct tally left_out, misshapen, continued;
};

static void add_unescaped(struct buffer *cell, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (strncmp(text + i, "\\|", 2) != 0)
            buffer_add_char(cell, text[i]);
}

/* psql puts a plus sign in the margin of a cell whose text goes on in the next line. Returns true if one
 * does. */
static bool add_line(struct reading *reading, struct line line)
{
    const struct drawing *drawing = reading->drawing;
    const struct gaps *gaps = &reading->gaps;
    size_t width = 0;
    bool shaped = split(drawing, line, &reading->gaps, &width), goes_on = false;
    bool from_psql = shaped && !drawing->bordered && memchr(drawing->rule.text, '+', drawing->rule.length);
    if (!shaped)
        tally_add(&reading->misshapen, line.number);
    size_t first = drawing->bordered && gaps->count && gaps->items[0].at == strspn(line.text, " ");
    for (size_t i = first; i <= gaps->count && i <= LIMIT_COLUMNS + 1; i++) {
        size_t start = i ? gaps->items[i - 1].at + gaps->items[i - 1].size : 0;
        size_t end = i < gaps->count ? gaps->items[i].at : line.length;
        bool continues = from_psql && end > start && line.text[end - 1] == '+' &&
                         (i < gaps->count || width == reading->rule_width);
        const char *text = line.text + start;
        size_t length = end - start - continues;
        unicode_trim(&text, &length);
        if (i - first == reading->cells.count)
            PUSH(&reading->cells, (struct buffer){0});
        add_unescaped(&reading->cells.items[i - first], text, length);
        buffer_add_text(&reading->cells.items[i - first], continues ? "\n" : "");
        goes_on |= continues;
    }
    return goes_on;
}

static bool end_row(struct reading *reading, struct grid *grid, size_t place, struct error *err)
{
    for (size_t i = 0; i < reading->cells.count; i++) {
        grid_add_text(grid, buffer_text(&reading->cells.items[i]));
        buffer_truncate(&reading->cells.items[i], 0);
    }
    return grid_end_row(grid, place, err);
}

static void take_names(struct reading *reading, struct grid *grid)
{
    add_line(reading, reading->drawing->header);
    for (size_t i = 0; i < reading->cells.count; i++) {
        struct buffer name = {0};
        unicode_add_composed(&name, buffer_text(&reading->cells.items[i]), reading->cells.items[i].length);
        PUSH(&grid->names, buffer_take(&name));
        buffer_truncate(&reading->cells.items[i], 0);
    }
}

static bool read_rows(struct reading *reading, const char *text, struct grid *grid, struct error *err)
{
    const struct drawing *drawing = reading->drawing;
    for (struct line line = line_at(text, 1); *line.text; line = line_after(line)) {
        if (is_blank(line) || line.number == drawing->header.number)
            continue;
        if (line.number <= drawing->rule.number || is_decoration(line)) {
            tally_add(&reading->left_out, line.number);
            continue;
        }
        size_t place = line.number;
        while (add_line(reading, line) && *line_after(line).text)
            line = line_after(line);
        if (line.number > place)
            tally_add(&reading->continued, place);
        if (!end_row(reading, grid, place, err))
            return false;
    }
    return true;
}

static void note_lines(const struct source *source, const struct reading *reading)
{
    source_note(
        source, "format csv or lines",
        "read a drawn table, with the column names in line %zu, and left out %s of rules, counts or titles",
        reading->drawing->header.number, counted(reading->left_out.count, "line").text);
    if (reading->continued.count)
        source_note(source, NULL, "joined lines that end in + with the next in %s, first in line %zu",
                    counted(reading->continued.count, "row").text, reading->continued.first);
    if (reading->misshapen.count)
        source_note(source, NULL, "kept %s with more or fewer cells than column names, first line %zu",
                    counted(reading->misshapen.count, "line").text, reading->misshapen.first);
}

static bool read_drawn(const struct source *source, struct grid *grid, struct error *err)
{
    struct drawing drawing;
    struct reading reading = {.drawing = &drawing};
    grid->unit = "line";
    bool ok =
        find_drawing(source->bytes, &drawing) ||
        FAIL_WITH_FLAG(source, "format csv", err, "there is no rule of dashes under a line of column names");
    if (ok) {
        reading.rule_width = find_gaps(drawing.rule, true, &reading.gaps);
        take_names(&reading, grid);
        ok = read_rows(&reading, source->bytes, grid, err);
    }
    if (ok)
        note_lines(source, &reading);
    for (size_t i = 0; i < reading.cells.count; i++)
        buffer_dispose(&reading.cells.items[i]);
    free(reading.cells.items);
    free(reading.gaps.items);
    free(drawing.gaps.items);
    return ok;
}

/* A page of prose that holds a table is not one. */
static bool looks_drawn(const struct source *source)
{
    const char *delimiter = source->options->delimiter;
    if (source->options->header_row ||
        (delimiter && !text_equal(delimiter, "|") && !text_equal(delimiter, "pipe")))
        return false;
    struct drawing drawing;
    struct gaps gaps = {0};
    size_t rows = 0, others = 0, width = 0;
    bool found = find_drawing(source->bytes, &drawing);
    for (struct line line = drawing.rule; found && *line.text && line.number < TRIAL_LINES;
         line = line_after(line))
        if (!is_blank(line) && !is_decoration(line))
            ++*(split(&drawing, line, &gaps, &width) || (drawing.barred && gaps.count) ? &rows : &others);
    free(gaps.items);
    free(drawing.gaps.items);
    return found && others * 10 <= rows;
}

const struct reader drawn_reader = {
    .name = "drawn", .recognise = looks_drawn, .outranks_extension = true, .read = read_drawn};
