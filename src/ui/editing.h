/* One line of input, edited by readline while curses keeps the terminal. */
#ifndef FDJ_UI_EDITING_H
#define FDJ_UI_EDITING_H

#include "input.h"

enum editing_result {
    EDITING_GOES_ON,
    EDITING_ENTERED,
    EDITING_CANCELLED,
};

void editing_start(void);
void editing_stop(void);

/* Begins a line, with `history` behind it. */
void editing_begin(const char *text, const struct strings *history);
void editing_end(void);
enum editing_result editing_feed(const struct input *input);

/* Borrowed until the next call here. */
const char *editing_text(void);
size_t editing_cursor(void);

/* What readline is asking, as in a history search; else "". */
const char *editing_question(void);

/* Replaces the bytes from `start` to the cursor. */
void editing_replace(size_t start, const char *text);

#endif
