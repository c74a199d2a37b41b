/* Themes: text files that give each role on the screen its look, one a line.
 *
 *     ROLE = [COLOUR] [on COLOUR] [bold] [dim] [underline] [reverse]
 *
 * A colour is `default`, a name such as `red` or `bright-red`, a number from 0 to 255, or #rrggbb. */
#ifndef FDJ_UI_THEME_H
#define FDJ_UI_THEME_H

#include "fdj/base/buffer.h"

enum ink {
    INK_TEXT,
    INK_FAINT,
    INK_STRONG,
    INK_TITLE,
    INK_BORDER,
    INK_FOCUS,
    INK_SELECTION,
    INK_HEADER,
    INK_KEY,
    INK_GOOD,
    INK_BAD,
    INK_WARNING,
    INK_ACCENT,
    INK_CHART,
    INK_CHART_SECOND,
    INK_EVIDENCE,
    INK_FOUND,
    INK_DIFFERENT,
    INK_COUNT,
};

/* The terminal's own colour, or that of whatever lies beneath. */
#define COLOUR_DEFAULT (-1)

struct look {
    int foreground, background; /* in the 256-colour palette */
    bool bold, dim, underline, reverse;
};

struct theme {
    char name[64];
    struct look looks[INK_COUNT];
};

/* Roles that the text leaves out keep the monochrome look, which suits any background. */
bool theme_parse(const char *name, const char *text, struct theme *theme, struct error *err);

/* From the user's themes folder, else from those built in. A name with a slash is a path. */
bool theme_load(const char *name, struct theme *theme, struct error *err);

/* The user's and the built-in ones, sorted. */
struct strings theme_names(void);

/* The nearest colour among the palette's first `count`. */
int colour_within(int colour, int count);

#endif
