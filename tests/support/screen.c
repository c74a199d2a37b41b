#include "support/screen.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"

#include <locale.h>
#include <regex.h>
#include <string.h>

#define PATIENCE_SECONDS 180
#define LONGEST_PAUSE 0.1
#define TMUX "tmux -u -S \"$TMPDIR/tmux\" -f /dev/null "
/* Locked by the shell and by all that it starts, for as long as any of them lives. */
#define IN_USE "\"$TMPDIR/screen-in-use\""

static struct buffer output;

#define FORMAT_INTO(buffer, format)                                                                          \
    do {                                                                                                     \
        va_list arguments;                                                                                   \
        va_start(arguments, format);                                                                         \
        buffer_vprintf(buffer, format, arguments);                                                           \
        va_end(arguments);                                                                                   \
    } while (0)

static int capture(const char *command)
{
    FILE *pipe = popen(command, "r");
    assert_non_null(pipe);
    buffer_truncate(&output, 0);
    char bytes[4096];
    for (size_t count = 0; (count = fread(bytes, 1, sizeof bytes, pipe)) > 0;)
        buffer_add(&output, bytes, count);
    return pclose(pipe);
}

void screen_open(int width, int height)
{
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    char *command = xformat("cd \"$TMPDIR\" && " TMUX "new-session -d -x %d -y %d "
                            "flock --shared --no-fork " IN_USE " env PS1='ready$ ' sh -i",
                            width, height);
    assert_int_equal(capture(command), 0);
    free(command);
    screen_tmux("set status off\nset -s escape-time 0");
    screen_resize(width, height);
    screen_wait("^ready");
}

/* tmux does not wait for what it hangs up on, and the workbench saves its session on the way out. */
int screen_close(void **state)
{
    (void)state;
    char *command =
        xformat(TMUX "kill-server 2>&1; flock --verbose --timeout %d " IN_USE " rm -f \"$TMPDIR/tmux\"",
                PATIENCE_SECONDS);
    int status = capture(command);
    free(command);
    buffer_dispose(&output);
    return status;
}

const char *screen_tmux(const char *format, ...)
{
    struct buffer commands = {0};
    FORMAT_INTO(&commands, format);
    buffer_add_char(&commands, '\n');
    scratch_file("tmux-commands", commands.data);
    buffer_dispose(&commands);
    assert_int_equal(capture(TMUX "source-file \"$TMPDIR/tmux-commands\""), 0);
    return buffer_text(&output);
}

void screen_press(const char *keys)
{
    screen_tmux("send-keys -- %s", keys);
}

void screen_enter(const char *format, ...)
{
    struct buffer text = {0}, hex = {0};
    FORMAT_INTO(&text, format);
    for (size_t i = 0; i < text.length; i++)
        buffer_printf(&hex, " %02x", (unsigned char)text.data[i]);
    screen_tmux("send-keys -H%s 0d", buffer_text(&hex));
    buffer_dispose(&text);
    buffer_dispose(&hex);
}

void screen_run(const char *format, ...)
{
    struct buffer command = {0};
    FORMAT_INTO(&command, format);
    screen_enter("printf '\\033[H\\033[2J'; modes=$(stty -g); %s 2>stderr; "
                 "status=$?; [ \"$modes\" = \"$(stty -g)\" ] && echo \"ended $status\"",
                 buffer_text(&command));
    buffer_dispose(&command);
}

void screen_expect_exit(void)
{
    if (strcmp(screen_wait("^ended ([0-9]+)"), "0") != 0) {
        capture("cat \"$TMPDIR/stderr\"");
        test_failed(__FILE__, __LINE__, buffer_text(&output));
    }
    assert_string_equal(
        screen_tmux("display -p '#{alternate_on}#{mouse_any_flag}#{keypad_cursor_flag}#{cursor_flag}'"),
        "0001\n");
    screen_enter("printf '\\033[H\\033[2J'");
    screen_wait_gone("^ended");
}

void screen_resize(int width, int height)
{
    screen_tmux("resize-window -x %d -y %d", width, height);
}

const char *screen_text(void)
{
    assert_int_equal(capture("exec " TMUX "capture-pane -p"), 0);
    return buffer_text(&output);
}

const char *screen_wait_at(const char *file, int line, bool present, const char *format, ...)
{
    static char group[256];
    struct buffer pattern = {0};
    FORMAT_INTO(&pattern, format);
    regex_t regex;
    assert_int_equal(regcomp(&regex, pattern.data, REG_EXTENDED | REG_NEWLINE), 0);
    regmatch_t found[2] = {{0}};
    double start = clock_seconds();
    bool met = false;
    while (!(met = (regexec(&regex, screen_text(), 2, found, 0) == 0) == present)) {
        double waited = clock_seconds() - start;
        if (waited > PATIENCE_SECONDS ||
            (!strstr(pattern.data, "ended") && strstr(buffer_text(&output), "\nended ")))
            break;
        clock_sleep(LESSER(waited / 2, LONGEST_PAUSE));
    }
    regfree(&regex);
    if (!met) {
        fprintf(stderr, "%s\nwaited for %s to %s\n", buffer_text(&output), pattern.data,
                present ? "show" : "go");
        capture("cat \"$TMPDIR/stderr\"");
        buffer_dispose(&pattern);
        test_failed(file, line, buffer_text(&output));
    }
    buffer_dispose(&pattern);
    snprintf(group, sizeof group, "%.*s", found[1].rm_eo - found[1].rm_so,
             buffer_text(&output) + GREATER(found[1].rm_so, 0));
    return group;
}

double screen_number(const char *figure)
{
    char digits[32] = "";
    for (size_t count = 0; *figure && count + 1 < sizeof digits; figure++)
        if (*figure != ',')
            digits[count++] = *figure;
    return strtod(digits, NULL);
}
