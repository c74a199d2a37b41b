/* Readline's callback interface, with its own terminal handling switched off. It is fed one whole key at a
 * time, because it may ask for the rest of a key within one call, and it draws nothing. */
#include "editing.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>
#include <string.h>

#include <readline/history.h>
#include <readline/readline.h>

static struct {
    const char *unread;
    size_t unread_length;
    enum editing_result result;
    char *entered;
    FILE *nowhere;
} editing;

static int next_byte(FILE *stream)
{
    (void)stream;
    if (!editing.unread_length)
        return '\a'; /* aborts whatever wants more than the key held */
    editing.unread_length--;
    return (unsigned char)*editing.unread++;
}

static int has_bytes(void)
{
    return editing.unread_length > 0;
}

static void draw_nothing(void)
{
}

static void on_line(char *line)
{
    editing.result = line ? EDITING_ENTERED : EDITING_CANCELLED;
    free(editing.entered);
    editing.entered = line;
    editing.unread_length = 0;
}

void editing_start(void)
{
    editing.nowhere = fopen("/dev/null", "r+e");
    rl_readline_name = "fdj";
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_instream = rl_outstream = editing.nowhere;
    rl_getc_function = next_byte;
    rl_input_available_hook = has_bytes;
    rl_redisplay_function = draw_nothing;
    rl_inhibit_completion = 1;
    /* These come before the user's inputrc, which may change them. */
    rl_bind_keyseq("\\e[3~", rl_delete);
    rl_bind_key(0x7F, rl_rubout);
    rl_initialize();
    rl_variable_bind("blink-matching-paren", "off");
    rl_variable_bind("bell-style", "none");
    rl_variable_bind("convert-meta", "off");
}

void editing_stop(void)
{
    clear_history();
    replace_string(&editing.entered, NULL);
    rl_instream = rl_outstream = NULL;
    if (editing.nowhere)
        fclose(editing.nowhere);
}

void editing_begin(const char *text, const struct strings *history)
{
    for (size_t i = 0; i < history->count; i++)
        add_history(history->items[i]);
    editing.result = EDITING_GOES_ON;
    rl_callback_handler_install("", on_line);
    rl_insert_text(text);
}

/* Also leaves a search or a half-typed sequence, which would otherwise take the next line's keys. */
void editing_end(void)
{
    rl_callback_sigcleanup();
    rl_free_line_state();
    rl_free_undo_list();
    rl_clear_pending_input();
    rl_callback_handler_remove();
    rl_clear_history();
    /* That leaves the freed entries listed, where a search of an empty history would read them. */
    if (history_list())
        history_list()[0] = NULL;
}

static void type_bytes(const struct buffer *bytes)
{
    editing.unread = bytes->data;
    editing.unread_length = bytes->length;
    while (editing.unread_length)
        rl_callback_read_char();
}

static void insert_pasted(const char *text)
{
    struct buffer line = {0};
    text_add_printable(&line, text);
    while (strpbrk(text, "\r\n") && line.length && line.data[line.length - 1] == ' ')
        buffer_truncate(&line, line.length - 1);
    if (RL_ISSTATE(RL_STATE_ISEARCH)) /* the text sought is not in the line */
        type_bytes(&line);
    else
        rl_insert_text(buffer_text(&line));
    buffer_dispose(&line);
}

enum editing_result editing_feed(const struct input *input)
{
    bool inserting_in_vi = rl_get_keymap() == vi_insertion_keymap;
    if (text_equal(input->name, "^C") || (text_equal(input->name, "Esc") && !inserting_in_vi) ||
        (text_equal(input->name, "Bksp") && rl_end == 0 && !*editing_question()))
        return EDITING_CANCELLED;
    if (input->kind == INPUT_PASTE) {
        insert_pasted(buffer_text(&input->bytes));
        return EDITING_GOES_ON;
    }
    type_bytes(&input->bytes);
    return editing.result;
}

const char *editing_text(void)
{
    return editing.result == EDITING_ENTERED ? editing.entered : rl_line_buffer;
}

size_t editing_cursor(void)
{
    return (size_t)CLAMP(rl_point, 0, (int)strlen(rl_line_buffer));
}

const char *editing_question(void)
{
    return rl_display_prompt ? rl_display_prompt : "";
}

void editing_replace(size_t start, const char *text)
{
    rl_delete_text((int)start, rl_point);
    rl_point = (int)start;
    rl_insert_text(text);
}
