/* Lines of text, measured in columns, with an ink (a role in the theme) for each byte. Control characters are
 * replaced as text is added, so whatever a line holds may go to the terminal. Both types start as `{0}`. */
#ifndef FDJ_UI_LINE_H
#define FDJ_UI_LINE_H

#include "fdj/ui/theme.h"

#include <stdint.h>

struct line {
    struct buffer text;
    struct buffer inks; /* one for each byte of the text */
    int width;
    bool runs_on; /* it was wrapped, and the next line has the rest */
    bool selectable;
    size_t item; /* the pane's number for the thing that this line shows */
};

struct lines {
    struct line *items;
    size_t count, capacity;
};

/* 0, 1 or 2. A character that the locale cannot show takes one column, as a stand-in. */
int character_width(int32_t character);

void line_add_bytes(struct line *line, enum ink ink, const char *text, size_t length);
void line_add(struct line *line, enum ink ink, const char *text);
void line_printf(struct line *line, enum ink ink, const char *format, ...) PRINTF_LIKE(3, 4);

/* For our own prose, where `this` is a key or a command. */
void line_add_marked(struct line *line, enum ink ink, const char *text);
void line_repeat(struct line *line, enum ink ink, const char *glyph, int count);

/* Adds spaces up to `column`. */
void line_pad(struct line *line, int column);

/* Each takes exactly `width` columns, cutting the text short if it must. */
void line_add_left(struct line *line, enum ink ink, const char *text, int width);
void line_add_right(struct line *line, enum ink ink, const char *text, int width);

/* Bytes `from` to `to` of another line. */
void line_add_part(struct line *line, const struct line *other, size_t from, size_t to);

/* Appends `other` and disposes of it. */
void line_take(struct line *line, struct line *other);

/* The same, ending at column `width`; `line` is cut short to make room. */
void line_take_right(struct line *line, struct line *other, int width);

/* Cuts the line to `width` columns, marking the cut. */
void line_clip(struct line *line, int width);

/* Ends a line whose rest is not shown with "…", within `width`. Figures at its end go too, as their units may
 * be in the rest. */
void line_break_off(struct line *line, int width);

/* Where the text that fits in `width` columns from byte `from` ends. */
size_t line_fit(const struct line *line, size_t from, int width);

/* A heading, with a rule on to column `width`. */
void line_add_heading(struct line *line, const char *text, int width);

/* Gives `ink` to each occurrence of `folded`, whatever its case and accents. True if there is one. */
bool line_mark(struct line *line, const char *folded, enum ink ink);

/* Shortens the line to about `budget` bytes, keeping what surrounds its evidence, differences and search
 * hits. */
void line_condense(struct line *line, size_t budget);
void line_dispose(struct line *line);

/* A new empty line at the end, valid until the next is added. */
struct line *lines_add(struct lines *lines) __attribute__((returns_nonnull));
struct line *lines_add_item(struct lines *lines, size_t item) __attribute__((returns_nonnull));

/* Breaks `line` at spaces, indenting all but the first part, and disposes of it. */
void lines_wrap(struct lines *lines, struct line *line, int width, int indent);

/* Wraps each line of `text`. */
void lines_add_text(struct lines *lines, enum ink ink, const char *text, int width);

/* The same for our own prose, with `keys` marked. */
void lines_add_prose(struct lines *lines, enum ink ink, const char *text, int width);
void lines_add_copy(struct lines *lines, const struct lines *others);
void lines_dispose(struct lines *lines);

#endif
