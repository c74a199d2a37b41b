#include "input.h"

#include "fdj/base/memory.h"

#include <curses.h>

enum {
    ESCAPE = 0x1B,
    PASTE_BEGINS = KEY_MAX + 1000,
    PASTE_ENDS,
    LONGEST_PASTE = 1 << 16,
    LONGEST_SEQUENCE = 32,
    REST_OF_KEY_MS = 50,
    REST_OF_PASTE_MS = 1000,
};

/* Each key comes with its usual sequence, which some terminals send whatever their terminfo says. */
static const struct {
    int code;
    const char *name, *sequence;
} named_keys[] = {
    {KEY_UP, "Up", "\033[A"},
    {KEY_DOWN, "Down", "\033[B"},
    {KEY_RIGHT, "Right", "\033[C"},
    {KEY_LEFT, "Left", "\033[D"},
    {KEY_HOME, "Home", "\033[H"},
    {KEY_END, "End", "\033[F"},
    {KEY_PPAGE, "PgUp", "\033[5~"},
    {KEY_NPAGE, "PgDn", "\033[6~"},
    {KEY_BTAB, "S-Tab", "\033[Z"},
    {KEY_DC, "Del", "\033[3~"},
    {KEY_F(1), "F1", "\033OP"},
    {KEY_BACKSPACE, "Bksp", "\177"},
    {KEY_ENTER, "Enter", "\r"},
    {'\r', "Enter", "\r"},
    {'\n', "Enter", "\r"},
    {'\t', "Tab", "\t"},
    {' ', "Space", " "},
    {ESCAPE, "Esc", "\033"},
};

void input_start(void)
{
    define_key("\033[200~", PASTE_BEGINS);
    define_key("\033[201~", PASTE_ENDS);
    for (size_t i = 0; i < COUNT_OF(named_keys); i++)
        if (named_keys[i].sequence[0] == ESCAPE && named_keys[i].sequence[1] &&
            !key_defined(named_keys[i].sequence))
            define_key(named_keys[i].sequence, named_keys[i].code);
}

static int next_code(int milliseconds)
{
    timeout(milliseconds);
    int code = getch();
    while (code == KEY_RESIZE)
        code = getch();
    return code;
}

/* Adds the next byte if it lies between `low` and `high`. */
static bool take_byte(struct input *input, int low, int high, int milliseconds)
{
    int code = next_code(milliseconds);
    if (code >= low && code <= high) {
        buffer_add_char(&input->bytes, (char)code);
        return true;
    }
    if (code != ERR)
        ungetch(code);
    return false;
}

static void read_paste(struct input *input)
{
    for (int code = 0; (code = next_code(REST_OF_PASTE_MS)) != ERR && code != PASTE_ENDS;)
        if (code > 0 && code <= 0xFF && input->bytes.length <= LONGEST_PASTE)
            buffer_add_char(&input->bytes, (char)code);
    input->kind = input->bytes.length > LONGEST_PASTE ? INPUT_OVERLONG_PASTE : INPUT_PASTE;
}

static void read_mouse(struct input *input)
{
    MEVENT event;
    if (getmouse(&event) != OK)
        return;
    input->x = event.x;
    input->y = event.y;
    input->kind = event.bstate & BUTTON4_PRESSED   ? INPUT_WHEEL_UP
                  : event.bstate & BUTTON5_PRESSED ? INPUT_WHEEL_DOWN
                  : event.bstate & BUTTON1_PRESSED ? INPUT_CLICK
                                                   : INPUT_KEY;
}

/* Takes the character after Esc as an Alt key, except a colon: Esc and then `:` begins a new command. */
static bool take_alt_character(struct input *input)
{
    return take_byte(input, ' ', ':' - 1, 0) || take_byte(input, ':' + 1, 0x7F, 0);
}

/* A sequence that terminfo lacks is swallowed whole, or its letters would be taken for keys. */
static void read_after_escape(struct input *input, bool meta)
{
    if (take_byte(input, '[', '[', 0)) {
        while (input->bytes.length < LONGEST_SEQUENCE && take_byte(input, ' ', '?', REST_OF_KEY_MS))
            continue;
        take_byte(input, '@', '~', REST_OF_KEY_MS);
    } else if (meta && !take_alt_character(input)) {
        take_byte(input, KEY_BACKSPACE, KEY_BACKSPACE, 0);
        if (input->bytes.length > 1)
            input->bytes.data[1] = 0x7F;
    }
    if (input->bytes.length > 1)
        input->name[0] = '\0';
}

static void read_key(struct input *input, int code)
{
    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        if (named_keys[i].code == code) {
            snprintf(input->name, sizeof input->name, "%s", named_keys[i].name);
            buffer_add_text(&input->bytes, named_keys[i].sequence);
            return;
        }
    }
    if (code > 0xFF) {
        char *sequence = keybound(code, 0);
        buffer_add_text(&input->bytes, sequence ? sequence : "");
        free(sequence);
        return;
    }
    buffer_add_char(&input->bytes, (char)code);
    if (code < 0x7F)
        snprintf(input->name, sizeof input->name, code < ' ' ? "^%c" : "%c", code < ' ' ? code + '@' : code);
    size_t size = code >= 0xF0 ? 4 : code >= 0xE0 ? 3 : code >= 0xC0 ? 2 : 1;
    while (input->bytes.length < size && take_byte(input, 0x80, 0xBF, REST_OF_KEY_MS))
        continue;
}

bool input_read(struct input *input, bool meta)
{
    *input = (struct input){0};
    int code = next_code(0);
    if (code == PASTE_BEGINS)
        read_paste(input);
    else if (code == KEY_MOUSE)
        read_mouse(input);
    else if (code != ERR && code != PASTE_ENDS)
        read_key(input, code);
    if (code == ESCAPE)
        read_after_escape(input, meta);
    return code != ERR;
}
