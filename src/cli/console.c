#include "console.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool console_is_live(void)
{
    return isatty(STDERR_FILENO) && !text_equal(getenv("TERM"), "dumb");
}

void console_say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *line = text_vprintable(format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s%s\n", console_is_live() ? "\r\x1B[K" : "", line);
    free(line);
}

void console_notice(void *unused, const char *text)
{
    (void)unused;
    console_say("%s", text);
}

enum status console_fail(const struct error *err)
{
    console_say("fdj: %s", err->message);
    if (err->kind == ERROR_INPUT || err->kind == ERROR_CONSENT)
        return STATUS_BAD_INPUT;
    return err->kind == ERROR_STOPPED ? STATUS_STOPPED : STATUS_FAILED;
}

bool console_reader_left(const char *path)
{
    struct pollfd output = {STDOUT_FILENO, POLLOUT, 0};
    return (!path || text_equal(path, "-")) && poll(&output, 1, 0) == 1 && output.revents & POLLERR;
}

static bool divides_parts(const char *at)
{
    return (strchr(",; ", at[0]) && at[1] == ' ') || (at[0] == ' ' && (at[1] == '|' || at[1] == '['));
}

void console_shorten(struct buffer *line, size_t most)
{
    static const char mark[] = " ...";
    if (line->length <= most)
        return;
    size_t end = most - LESSER(most, strlen(mark));
    while (end > 0 && !divides_parts(line->data + end))
        end--;
    buffer_truncate(line, end);
    buffer_add_text(line, most >= strlen(mark) ? mark : "");
}
