/* Lines onto the curses screen, in a theme's looks. */
#ifndef FDJ_UI_PAINT_H
#define FDJ_UI_PAINT_H

#include "line.h"

struct area {
    int x, y, width, height;
};

/* The background on which a line is drawn. */
enum backdrop {
    BACKDROP_PLAIN,
    BACKDROP_SELECTED,
    BACKDROP_HEADER,
    BACKDROP_COUNT,
};

struct painter {
    bool ascii; /* draw our own symbols with ASCII stand-ins */
    unsigned long attributes[BACKDROP_COUNT][INK_COUNT];
};

/* True if the terminal has colours. */
bool paint_has_colours(void);
void paint_use_theme(struct painter *painter, const struct theme *theme);

/* A painter that dims everything, for the panes behind a dialog. */
struct painter paint_faded(struct painter painter);

/* The whole screen. */
struct area paint_area(void);
void paint_begin(const struct painter *painter);

/* Fills `width` columns, cutting the line short if it must. Anything off the screen is left out. */
void paint_line(const struct painter *painter, int x, int y, int width, struct line *line,
                enum backdrop backdrop);

/* A frame with its inside cleared. The labels stand in its top and bottom edges. */
void paint_frame(const struct painter *painter, struct area area, bool focused, struct line *title,
                 struct line *corner);

/* Shows the frame; the cursor is hidden if `cursor_x` is negative. */
void paint_end(int cursor_x, int cursor_y);

/* Makes the next frame rewrite every cell. */
void paint_afresh(void);

#endif
