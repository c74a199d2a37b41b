/* The terminal's bytes as whole keys, pastes and mouse events. */
#ifndef FDJ_UI_INPUT_H
#define FDJ_UI_INPUT_H

#include "fdj/base/buffer.h"

enum input_kind {
    INPUT_KEY,
    INPUT_PASTE,
    INPUT_OVERLONG_PASTE,
    INPUT_CLICK,
    INPUT_WHEEL_UP,
    INPUT_WHEEL_DOWN,
};

struct input {
    enum input_kind kind;
    char name[8];        /* of a key, as the command table spells it; "" if it has none */
    struct buffer bytes; /* a key's sequence, for readline, or the pasted text */
    int x, y;
};

void input_start(void);

/* Never waits for a key to begin. The caller disposes of the bytes. With `meta`, Esc and a key at once are
 * one Alt key; without, they are two keys. */
bool input_read(struct input *input, bool meta);

#endif
