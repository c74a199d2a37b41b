/* The bottom row while the user types: a whole command after `:`, or the last argument of one call. */
#ifndef FDJ_UI_PROMPT_H
#define FDJ_UI_PROMPT_H

#include "fdj/command/call.h"
#include "input.h"

struct workbench;

struct prompt {
    bool open;
    struct call call;               /* the call that lacks its last argument; empty for a whole command */
    char *entered;                  /* the last line entered */
    struct strings commands, texts; /* the two histories; commands are kept between runs */
    int cursor_x;
};

void prompt_start(struct prompt *prompt);
void prompt_stop(struct prompt *prompt);
void prompt_open(struct workbench *bench, const char *text);

/* Takes over an incomplete call, and asks for the rest. */
void prompt_ask(struct workbench *bench, struct call call);

/* Opens the prompt with the line that was entered last, so that it can be corrected. */
void prompt_reopen(struct workbench *bench);

/* True once a line has been entered; it is then in `entered`. */
bool prompt_feed(struct workbench *bench, const struct input *input);

/* Draws the line, and a box of guidance that ends above row `y`. */
void prompt_draw(struct workbench *bench, int y);

#endif
