#include "line.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>
#include <wchar.h>

#define ELLIPSIS "…"

int character_width(int32_t character)
{
    int width = character < 0x7F ? 1 : wcwidth((wchar_t)character);
    return width < 0 ? 1 : width;
}

/* Joiners, variation selectors and skin tones: terminals disagree on the width of what they form. */
static bool upsets_widths(int32_t character)
{
    return (character >= 0xFE00 && character <= 0xFE0F) || (character >= 0x1F3FB && character <= 0x1F3FF) ||
           (character >= 0xAD && utf8proc_category(character) == UTF8PROC_CATEGORY_CF);
}

static void ink_the_rest(struct line *line, enum ink ink)
{
    while (line->inks.length < line->text.length)
        buffer_add_char(&line->inks, (char)ink);
}

void line_add_bytes(struct line *line, enum ink ink, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        int32_t character = 0;
        at += text_decode(text + at, length - at, &character);
        if (character >= '\t' && character <= '\r')
            character = ' ';
        else if (text_is_unsafe(character))
            character = 0xFFFD;
        else if (upsets_widths(character))
            continue;
        text_add_character(&line->text, character);
        line->width += character_width(character);
    }
    ink_the_rest(line, ink);
}

void line_add(struct line *line, enum ink ink, const char *text)
{
    line_add_bytes(line, ink, text, strlen(text));
}

void line_printf(struct line *line, enum ink ink, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = xvformat(format, arguments);
    va_end(arguments);
    line_add(line, ink, text);
    free(text);
}

void line_add_marked(struct line *line, enum ink ink, const char *text)
{
    for (bool key = false; *text; key = !key) {
        size_t length = strcspn(text, "`");
        line_add_bytes(line, key ? INK_KEY : ink, text, length);
        text += length + (text[length] == '`');
    }
}

void line_repeat(struct line *line, enum ink ink, const char *glyph, int count)
{
    for (int i = 0; i < count; i++)
        line_add(line, ink, glyph);
}

void line_pad(struct line *line, int column)
{
    line_repeat(line, INK_TEXT, " ", column - line->width);
}

/* Reads no more of a long text than could show. */
static struct line clipped(enum ink ink, const char *text, int width)
{
    struct line cell = {0};
    line_add_bytes(&cell, ink, text, text_prefix_length(text, 8 * (size_t)GREATER(width + 1, 0)));
    line_clip(&cell, width);
    return cell;
}

void line_add_left(struct line *line, enum ink ink, const char *text, int width)
{
    struct line cell = clipped(ink, text, width);
    line_pad(&cell, width);
    line_take(line, &cell);
}

void line_add_right(struct line *line, enum ink ink, const char *text, int width)
{
    struct line cell = clipped(ink, text, width);
    line_pad(line, line->width + width - cell.width);
    line_take(line, &cell);
}

static int width_at(const struct line *line, size_t *at)
{
    int32_t character = 0;
    *at += text_decode(line->text.data + *at, line->text.length - *at, &character);
    return character_width(character);
}

void line_add_part(struct line *line, const struct line *other, size_t from, size_t to)
{
    if (from >= to)
        return;
    buffer_add(&line->text, other->text.data + from, to - from);
    buffer_add(&line->inks, other->inks.data + from, to - from);
    while (from < to)
        line->width += width_at(other, &from);
}

void line_take(struct line *line, struct line *other)
{
    line_add_part(line, other, 0, other->text.length);
    line_dispose(other);
}

void line_take_right(struct line *line, struct line *other, int width)
{
    line_clip(other, width);
    line_clip(line, width - other->width - (other->width > 0));
    line_pad(line, width - other->width);
    line_take(line, other);
}

size_t line_fit(const struct line *line, size_t from, int width)
{
    for (size_t next = from; from < line->text.length; from = next)
        if ((width -= width_at(line, &next)) < 0)
            break;
    return from;
}

static void replace_text(struct line *line, struct line *with)
{
    with->selectable = line->selectable;
    with->item = line->item;
    line_dispose(line);
    *line = *with;
}

void line_clip(struct line *line, int width)
{
    if (line->width <= GREATER(width, 0))
        return;
    struct line kept = {0};
    if (width > 0) {
        line_add_part(&kept, line, 0, line_fit(line, 0, width - 1));
        line_add(&kept, INK_FAINT, ELLIPSIS);
    }
    replace_text(line, &kept);
}

static size_t skip_spaces_before(const struct line *line, size_t at)
{
    while (at > 0 && line->text.data[at - 1] == ' ')
        at--;
    return at;
}

static size_t word_start(const struct line *line, size_t end)
{
    while (end > 0 && line->text.data[end - 1] != ' ')
        end--;
    return end;
}

void line_break_off(struct line *line, int width)
{
    size_t fitting = line_fit(line, 0, width - 2), end = skip_spaces_before(line, line->text.length);
    while (end > 0 && (end > fitting || strchr("0123456789$", line->text.data[word_start(line, end)])))
        end = skip_spaces_before(line, word_start(line, end));
    struct line kept = {0};
    line_add_part(&kept, line, 0, end ? end : fitting); /* some scripts have no spaces to cut at */
    line_add(&kept, INK_FAINT, end ? " " ELLIPSIS : ELLIPSIS);
    replace_text(line, &kept);
}

void line_add_heading(struct line *line, const char *text, int width)
{
    line_add(line, INK_TITLE, text);
    line_pad(line, LESSER(line->width + 1, width));
    line_repeat(line, INK_BORDER, "─", width - line->width);
}

bool line_mark(struct line *line, const char *folded, enum ink ink)
{
    if (!folded || !*folded || !line->text.length)
        return false;
    struct buffer plain = {0};
    struct {
        size_t *items;
        size_t count, capacity;
    } origins = {0};
    for (size_t at = 0, next = 0; at < line->text.length; at = next) {
        width_at(line, &next);
        text_fold(&plain, line->text.data + at, next - at);
        while (origins.count < plain.length)
            PUSH(&origins, at);
    }
    PUSH(&origins, line->text.length);
    const char *text = buffer_text(&plain);
    bool found = false;
    for (const char *hit = strstr(text, folded); hit; hit = strstr(hit + strlen(folded), folded)) {
        size_t from = origins.items[hit - text], to = origins.items[(size_t)(hit - text) + strlen(folded)];
        memset(line->inks.data + from, (int)ink, to - from);
        found = true;
    }
    free(origins.items);
    buffer_dispose(&plain);
    return found;
}

static bool is_marked(const struct line *line, size_t at)
{
    return line->inks.data[at] == INK_EVIDENCE || line->inks.data[at] == INK_FOUND ||
           line->inks.data[at] == INK_DIFFERENT;
}

/* Moves `at` to a space a little way off, or failing that to the start of a character. */
static size_t snap(const struct line *line, size_t at, int direction)
{
    enum {
        REACH = 12
    };
    for (size_t near = at, steps = 0; steps < REACH; steps++, near += (size_t)direction)
        if (near == 0 || near >= line->text.length || line->text.data[near] == ' ')
            return near;
    return text_prefix_length(line->text.data, at);
}

static struct line excerpt(const struct line *line, size_t radius)
{
    struct line kept = {0};
    size_t done = 0, length = line->text.length;
    for (size_t at = 0; at < length; at++) {
        if (!is_marked(line, at))
            continue;
        size_t from = snap(line, at > radius ? at - radius : 0, -1);
        while (at < length && is_marked(line, at))
            at++;
        size_t to = snap(line, LESSER(at + radius, length), 1);
        if (from > done)
            line_add(&kept, INK_FAINT, done ? " " ELLIPSIS : ELLIPSIS);
        line_add_part(&kept, line, GREATER(from, done), to);
        done = GREATER(to, done);
    }
    if (done > 0 && done < length)
        line_add(&kept, INK_FAINT, " " ELLIPSIS);
    return kept;
}

void line_condense(struct line *line, size_t budget)
{
    if (line->text.length <= budget)
        return;
    struct line kept = {0};
    for (size_t radius = budget;; radius = radius * 2 / 3) {
        kept = excerpt(line, radius);
        if (kept.text.length <= budget || radius == 0)
            break;
        line_dispose(&kept);
    }
    if (kept.text.length)
        replace_text(line, &kept);
    else
        line_dispose(&kept);
    line_clip(line, (int)budget);
}

void line_dispose(struct line *line)
{
    buffer_dispose(&line->text);
    buffer_dispose(&line->inks);
    *line = (struct line){0};
}

struct line *lines_add(struct lines *lines)
{
    PUSH(lines, (struct line){0});
    return &lines->items[lines->count - 1];
}

struct line *lines_add_item(struct lines *lines, size_t item)
{
    struct line *line = lines_add(lines);
    line->selectable = true;
    line->item = item;
    return line;
}

/* Breaks at the last space, unless that would leave most of the row empty, as in text without spaces. */
static size_t break_after(const struct line *line, size_t from, int width)
{
    size_t end = line_fit(line, from, GREATER(width, 2));
    for (size_t at = end; end < line->text.length && at > from + (end - from) / 3; at--)
        if (line->text.data[at] == ' ')
            return at;
    return end;
}

void lines_wrap(struct lines *lines, struct line *line, int width, int indent)
{
    size_t from = 0;
    do {
        struct line *part = lines_add(lines);
        part->selectable = line->selectable;
        part->item = line->item;
        line_pad(part, from ? LESSER(indent, width / 2) : 0);
        size_t to = break_after(line, from, width - part->width);
        line_add_part(part, line, from, to);
        for (from = to; from < line->text.length && line->text.data[from] == ' ';)
            from++;
        part->runs_on = from < line->text.length;
    } while (from < line->text.length);
    line_dispose(line);
}

static void add_paragraphs(struct lines *lines, enum ink ink, const char *text, int width,
                           void (*add)(struct line *, enum ink, const char *))
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        char *paragraph = xstrndup(text, length);
        struct line line = {0};
        add(&line, ink, paragraph);
        lines_wrap(lines, &line, width, (int)strspn(paragraph, " "));
        free(paragraph);
        text += length + (text[length] == '\n');
    }
}

void lines_add_text(struct lines *lines, enum ink ink, const char *text, int width)
{
    add_paragraphs(lines, ink, text, width, line_add);
}

void lines_add_prose(struct lines *lines, enum ink ink, const char *text, int width)
{
    add_paragraphs(lines, ink, text, width, line_add_marked);
}

void lines_add_copy(struct lines *lines, const struct lines *others)
{
    for (size_t i = 0; i < others->count; i++)
        line_add_part(lines_add(lines), &others->items[i], 0, others->items[i].text.length);
}

void lines_dispose(struct lines *lines)
{
    for (size_t i = 0; i < lines->count; i++)
        line_dispose(&lines->items[i]);
    free(lines->items);
    *lines = (struct lines){0};
}
