/* What the user reads on standard error while no workbench is open. */
#ifndef FDJ_CLI_CONSOLE_H
#define FDJ_CLI_CONSOLE_H

#include "fdj/base/buffer.h"

enum status {
    STATUS_DONE,
    STATUS_FAILED,
    STATUS_BAD_INPUT,
    STATUS_STOPPED,
    STATUS_UNCERTIFIED,
};

/* True if standard error is a terminal that can redraw a line. */
bool console_is_live(void);

/* One printable line, in place of any progress bar. Any thread may call it. */
void console_say(const char *format, ...) PRINTF_LIKE(1, 2);

/* The same, in the form of a work's hook for notices. */
void console_notice(void *unused, const char *text);

/* Says the error, and returns its exit status. */
enum status console_fail(const struct error *err);

/* True if `path` is standard output, and that a pipe whose reader, such as `head`, has seen enough. */
bool console_reader_left(const char *path);

/* Cuts a line to `most` bytes, ending it with "...". The cut falls between the line's parts, as at a comma or
 * a semicolon, so that no figure loses its last digits, its unit or its condition. */
void console_shorten(struct buffer *line, size_t most);

#endif
