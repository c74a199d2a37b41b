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

void console_add_word(struct buffer *command, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:,+@%=";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    buffer_printf(command, " %s", quote);
    for (; *word; word++)
        buffer_printf(command, *word == '\'' ? "'\\%c'" : "%c", *word);
    buffer_add_text(command, quote);
}
