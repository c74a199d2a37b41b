#include "paint.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <wchar.h>

/* ASCII for our own symbols. One of two characters also replaces the space after the symbol. */
static const struct {
    wchar_t symbol;
    char ascii[3];
} stand_ins[] = {
    {L'✓', "+"},   {L'✗', "x"},  {L'●', "*"},  {L'○', "o"},  {L'▸', ">"},  {L'◂', "<"}, {L'─', "-"},
    {L'│', "|"},   {L'┌', "+"},  {L'┐', "+"},  {L'└', "+"},  {L'┘', "+"},  {L'━', "="}, {L'┃', "#"},
    {L'┏', "#"},   {L'┓', "#"},  {L'┗', "#"},  {L'┛', "#"},  {L'█', "#"},  {L'▒', "="}, {L'░', "."},
    {L'▁', "_"},   {L'▂', "."},  {L'▃', ":"},  {L'▄', "-"},  {L'▅', "="},  {L'▆', "+"}, {L'▇', "*"},
    {L'…', "~"},   {L'·', "."},  {L'×', "x"},  {L'◐', "|"},  {L'◓', "/"},  {L'◑', "-"}, {L'◒', "\\"},
    {L'▏', "|"},   {L'≤', "<="}, {L'≥', ">="}, {L'→', "->"}, {L'←', "<-"}, {L'╌', "-"}, {L'■', "#"},
    {0xFFFD, "?"},
};

bool paint_has_colours(void)
{
    return has_colors();
}

static struct look lay_over(struct look look, struct look beneath)
{
    look.foreground = look.foreground == COLOUR_DEFAULT ? beneath.foreground : look.foreground;
    look.background = look.background == COLOUR_DEFAULT ? beneath.background : look.background;
    look.bold |= beneath.bold;
    look.dim |= beneath.dim;
    look.underline |= beneath.underline;
    look.reverse ^= beneath.reverse;
    return look;
}

/* A terminal with few colours has no grey to put behind text, so there a backdrop is reverse video. */
static struct look look_of(const struct theme *theme, enum ink ink, enum backdrop backdrop)
{
    struct look look = theme->looks[ink], text = theme->looks[INK_TEXT];
    if (backdrop == BACKDROP_PLAIN)
        return ink == INK_TEXT ? look : lay_over(look, text);
    struct look beneath = theme->looks[backdrop == BACKDROP_SELECTED ? INK_SELECTION : INK_HEADER];
    if (beneath.background >= COLORS)
        beneath = (struct look){COLOUR_DEFAULT, COLOUR_DEFAULT, .reverse = true};
    beneath = lay_over(beneath, text);
    /* In reverse video, a chart would read upside down. */
    if (beneath.reverse && (ink == INK_CHART || ink == INK_CHART_SECOND || ink == INK_BORDER))
        return lay_over(look, text);
    if (beneath.reverse)
        look.foreground = look.background = COLOUR_DEFAULT;
    return ink == INK_TEXT ? beneath : lay_over(look, beneath);
}

void paint_use_theme(struct painter *painter, const struct theme *theme)
{
    for (enum backdrop backdrop = 0; backdrop < BACKDROP_COUNT; backdrop++) {
        for (enum ink ink = 0; ink < INK_COUNT; ink++) {
            struct look look = look_of(theme, ink, backdrop);
            attr_t attributes = (look.bold ? A_BOLD : 0) | (look.dim ? A_DIM : 0) |
                                (look.underline ? A_UNDERLINE : 0) | (look.reverse ? A_REVERSE : 0);
            short pair = (short)(1 + backdrop * INK_COUNT + ink);
            bool coloured = look.foreground != COLOUR_DEFAULT || look.background != COLOUR_DEFAULT;
            if (coloured && has_colors() &&
                init_pair(pair, (short)colour_within(look.foreground, COLORS),
                          (short)colour_within(look.background, COLORS)) == OK)
                attributes |= COLOR_PAIR(pair);
            painter->attributes[backdrop][ink] = attributes;
        }
    }
    paint_afresh();
}

struct painter paint_faded(struct painter painter)
{
    for (enum ink ink = 0; ink < INK_COUNT; ink++)
        painter.attributes[BACKDROP_PLAIN][ink] = painter.attributes[BACKDROP_PLAIN][INK_BORDER];
    return painter;
}

struct area paint_area(void)
{
    return (struct area){0, 0, COLS, LINES};
}

static void fill(const struct painter *painter, int x, int y, int width, enum backdrop backdrop)
{
    if (width > 0)
        mvhline(y, x, ' ' | (chtype)painter->attributes[backdrop][INK_TEXT], width);
}

void paint_begin(const struct painter *painter)
{
    for (int y = 0; y < LINES; y++)
        fill(painter, 0, y, COLS, BACKDROP_PLAIN);
}

static void put(int x, int y, const wchar_t *characters, unsigned long attributes)
{
    cchar_t cell;
    if (setcchar(&cell, characters, (attr_t)attributes & ~A_COLOR, (short)PAIR_NUMBER(attributes), NULL) ==
        OK)
        mvadd_wch(y, x, &cell);
}

static const char *stand_in(wchar_t character)
{
    for (size_t i = 0; character > 0x7F && i < COUNT_OF(stand_ins); i++)
        if (stand_ins[i].symbol == character)
            return stand_ins[i].ascii;
    return NULL;
}

/* A character that the locale lacks: its letter without the accent, if it has one. */
static wchar_t without_accent(const char *bytes, size_t size)
{
    struct buffer folded = {0};
    text_fold(&folded, bytes, size);
    char first = *buffer_text(&folded);
    buffer_dispose(&folded);
    return first >= 'a' && first <= 'z' ? (wchar_t)first : L'?';
}

/* Reads a character with the marks that combine with it, and returns its width. */
static int read_cell(const struct line *line, size_t *at, wchar_t cell[CCHARW_MAX + 1])
{
    size_t count = 0;
    int width = 0;
    while (*at < line->text.length) {
        int32_t character = 0;
        size_t size = text_decode(line->text.data + *at, line->text.length - *at, &character);
        if (count > 0 && character_width(character) > 0)
            break;
        bool lacking = character > 0x7F && wcwidth((wchar_t)character) < 0 && !stand_in((wchar_t)character);
        if (count < CCHARW_MAX)
            cell[count++] = lacking ? without_accent(line->text.data + *at, size) : (wchar_t)character;
        width += character_width(character);
        *at += size;
    }
    cell[count] = L'\0';
    return width;
}

void paint_line(const struct painter *painter, int x, int y, int width, struct line *line,
                enum backdrop backdrop)
{
    width = LESSER(width, COLS - x);
    if (y < 0 || y >= LINES || x < 0 || width <= 0)
        return;
    fill(painter, x, y, width, backdrop);
    line_clip(line, width);
    for (size_t at = 0; at < line->text.length;) {
        unsigned long attributes = painter->attributes[backdrop][(unsigned char)line->inks.data[at]];
        wchar_t cell[CCHARW_MAX + 1] = {0};
        int columns = read_cell(line, &at, cell);
        const char *ascii = painter->ascii ? stand_in(cell[0]) : NULL;
        if (columns > 0)
            put(x, y, ascii ? (wchar_t[]){(wchar_t)ascii[0], L'\0'} : cell, attributes);
        x += columns;
        if (ascii && ascii[1] && line->text.data[at] == ' ') {
            put(x++, y, (wchar_t[]){(wchar_t)ascii[1], L'\0'}, attributes);
            at++;
        }
    }
}

/* `parts` are the left corner, the rule and the right corner. */
static struct line edge(const char *const parts[3], enum ink ink, int width, struct line *label,
                        bool at_right)
{
    struct line line = {0};
    line_clip(label, width - 6);
    int rule = width - 2 - (label->width ? label->width + 2 : 0);
    line_add(&line, ink, parts[0]);
    line_repeat(&line, ink, parts[1], at_right ? rule - 1 : 1);
    if (label->width) {
        line_add(&line, INK_TEXT, " ");
        line_add_part(&line, label, 0, label->text.length);
        line_add(&line, INK_TEXT, " ");
    }
    line_repeat(&line, ink, parts[1], width - 1 - line.width);
    line_add(&line, ink, parts[2]);
    return line;
}

void paint_frame(const struct painter *painter, struct area area, bool focused, struct line *title,
                 struct line *corner)
{
    static const char *const parts[2][7] = {{"┌", "─", "┐", "└", "─", "┘", "│"},
                                            {"┏", "━", "┓", "┗", "━", "┛", "┃"}};
    enum ink ink = focused ? INK_FOCUS : INK_BORDER;
    struct line top = edge(parts[focused], ink, area.width, title, false);
    struct line bottom = edge(parts[focused] + 3, ink, area.width, corner, true);
    struct line side = {0};
    line_add(&side, ink, parts[focused][6]);
    paint_line(painter, area.x, area.y, area.width, &top, BACKDROP_PLAIN);
    for (int y = area.y + 1; y < area.y + area.height - 1; y++) {
        paint_line(painter, area.x, y, area.width, &side, BACKDROP_PLAIN);
        paint_line(painter, area.x + area.width - 1, y, 1, &side, BACKDROP_PLAIN);
    }
    paint_line(painter, area.x, area.y + area.height - 1, area.width, &bottom, BACKDROP_PLAIN);
    line_dispose(&top);
    line_dispose(&bottom);
    line_dispose(&side);
}

void paint_end(int cursor_x, int cursor_y)
{
    if (cursor_x < 0)
        curs_set(0);
    move(CLAMP(cursor_y, 0, LINES - 1), CLAMP(cursor_x, 0, COLS - 1));
    refresh();
    if (cursor_x >= 0)
        curs_set(1);
}

void paint_afresh(void)
{
    clearok(curscr, TRUE);
}
