/* Signal handlers only set a flag and write to a pipe; the work is done in terminal_wait. The exception is
 * a crash, which restores the terminal from bytes prepared in advance. */
#include "terminal.h"

#include "fdj/base/memory.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#define PASTE_ON "\033[?2004h"
#define PASTE_OFF "\033[?2004l"
#define MOUSE_OFF "\033[?1006;1000l"

enum {
    ESCAPE_DELAY_MS = 25,
};

static const int handled[] = {SIGWINCH, SIGTSTP, SIGCONT, SIGINT, SIGQUIT, SIGTERM,
                              SIGHUP,   SIGSEGV, SIGBUS,  SIGFPE, SIGILL,  SIGABRT};

static struct {
    SCREEN *screen;
    int wake[2];
    bool mouse, gone;
    struct termios modes;
    char restoring[256]; /* the bytes that put the terminal back as it was */
    struct sigaction before[COUNT_OF(handled)];
    atomic_bool resized, suspended, continued, ended, lent;
} terminal;

static void send_text(const char *text)
{
    ssize_t written = write(STDOUT_FILENO, text, strlen(text));
    (void)written; /* a terminal that is gone shows up in terminal_wait */
}

void terminal_wake(void)
{
    ssize_t written = write(terminal.wake[1], "", 1);
    (void)written; /* a full pipe wakes it just as well */
}

static void restore_handlers(void)
{
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        sigaction(handled[i], &terminal.before[i], NULL);
}

/* For a crash or a lack of memory, so it allocates nothing and calls no curses. */
static void restore_at_once(void)
{
    send_text(terminal.restoring);
    tcsetattr(STDOUT_FILENO, TCSANOW, &terminal.modes);
}

static void on_signal(int number)
{
    int saved = errno;
    if (number == SIGWINCH) {
        terminal.resized = true;
    } else if (number == SIGTSTP) {
        terminal.suspended = true;
    } else if (number == SIGCONT) {
        terminal.continued = true;
    } else if (number == SIGINT || number == SIGQUIT) {
        terminal.ended = terminal.ended || !terminal.lent; /* while the editor runs, these are meant for it */
    } else if (number == SIGTERM || number == SIGHUP) {
        terminal.ended = true;
    } else {
        restore_at_once();
        restore_handlers();
        raise(number);
    }
    terminal_wake();
    errno = saved;
}

static void install_handlers(struct sigaction *before)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        sigaction(handled[i], &action, before ? &before[i] : NULL);
}

static const char *capability(const char *name)
{
    const char *text = tigetstr(name);
    return text && (intptr_t)text != -1 ? text : "";
}

static void follow_size(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0)
        resizeterm(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
}

static void take_over(void)
{
    terminal.lent = false;
    reset_prog_mode();
    refresh();
    follow_size();
    terminal_use_mouse(terminal.mouse);
    send_text(PASTE_ON);
}

static void give_back(void)
{
    mousemask(0, NULL);
    endwin();
    send_text(PASTE_OFF);
    terminal.lent = true;
}

static bool start_curses(struct error *err)
{
    /* Our handlers go in first, so that curses installs none of its own. */
    install_handlers(terminal.before);
    terminal.screen = newterm(NULL, stdout, stdin);
    if (!terminal.screen || !*capability("cup"))
        return FAIL(err, ERROR_INPUT,
                    "the terminal type \"%s\" cannot show the workbench; set TERM, or use fdj join",
                    getenv("TERM") ? getenv("TERM") : "");
    snprintf(terminal.restoring, sizeof terminal.restoring, MOUSE_OFF PASTE_OFF "%s%s%s%s",
             capability("sgr0"), capability("cnorm"), capability("rmkx"), capability("rmcup"));
    memory_set_cleanup(restore_at_once);
    raw();
    noecho();
    nonl();
    keypad(stdscr, TRUE);
    typeahead(-1);
    set_escdelay(ESCAPE_DELAY_MS);
    if (has_colors()) {
        start_color();
        use_default_colors();
    }
    def_prog_mode();
    take_over();
    return true;
}

bool terminal_open(struct error *err)
{
    memset(&terminal, 0, sizeof terminal);
    if (tcgetattr(STDOUT_FILENO, &terminal.modes) != 0)
        return FAIL(err, ERROR_INPUT, "the workbench needs a terminal; to run without one, use fdj join");
    /* Standard input may have carried a table. */
    if (!isatty(STDIN_FILENO) && !freopen("/dev/tty", "r", stdin))
        return FAIL(err, ERROR_INPUT, "the workbench needs a keyboard; use fdj join to run unattended");
    if (pipe2(terminal.wake, O_CLOEXEC | O_NONBLOCK) != 0)
        return FAIL(err, ERROR_FAILED, "cannot start the workbench: %s", strerror(errno));
    setlocale(LC_CTYPE, "");
    if (start_curses(err))
        return true;
    terminal_close();
    return false;
}

void terminal_close(void)
{
    memory_set_cleanup(NULL);
    if (terminal.screen) {
        give_back();
        delscreen(terminal.screen);
    }
    restore_handlers();
    close(terminal.wake[0]);
    close(terminal.wake[1]);
}

bool terminal_is_utf8(void)
{
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

void terminal_use_mouse(bool on)
{
    terminal.mouse = on;
    mouseinterval(0);
    mousemask(on ? BUTTON1_PRESSED | BUTTON1_RELEASED | BUTTON4_PRESSED | BUTTON5_PRESSED : 0, NULL);
}

bool terminal_wait(double seconds)
{
    struct pollfd watched[] = {{.fd = terminal.wake[0], .events = POLLIN},
                               {.fd = terminal.gone ? -1 : STDIN_FILENO, .events = POLLIN}};
    poll(watched, COUNT_OF(watched), seconds < 0 ? -1 : (int)(seconds * 1000) + 1);
    for (char bytes[64]; read(terminal.wake[0], bytes, sizeof bytes) > 0;)
        continue;
    terminal.gone = terminal.gone || watched[1].revents & (POLLHUP | POLLERR | POLLNVAL);
    if (atomic_exchange(&terminal.suspended, false))
        terminal_suspend();
    if (atomic_exchange(&terminal.continued, false))
        take_over();
    if (atomic_exchange(&terminal.resized, false))
        follow_size();
    return !terminal.ended && !terminal.gone;
}

void terminal_suspend(void)
{
    give_back();
    signal(SIGTSTP, SIG_DFL);
    kill(0, SIGTSTP);
    install_handlers(NULL);
    take_over();
}

static const char *editor_command(void)
{
    static const char *const variables[] = {"VISUAL", "EDITOR"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *command = getenv(variables[i]);
        if (command && *command)
            return command;
    }
    return "vi";
}

bool terminal_run_editor(const char *path, struct error *err)
{
    /* The shell splits the user's own setting into words; the path goes separately, as "$1". */
    char *words[] = {xstrdup("sh"), xstrdup("-c"), xformat("%s \"$1\"", editor_command()),
                     xstrdup("sh"), xstrdup(path), NULL};
    give_back();
    signal(SIGTSTP, SIG_DFL); /* if the editor is suspended, so are we */
    pid_t child = 0;
    int status = -1;
    if (posix_spawn(&child, "/bin/sh", NULL, NULL, words, environ) == 0)
        while (waitpid(child, &status, 0) < 0 && errno == EINTR)
            continue;
    install_handlers(NULL);
    take_over();
    for (size_t i = 0; words[i]; i++)
        free(words[i]);
    return status == 0 ||
           FAIL(err, ERROR_FAILED, "the editor (%s) failed, so nothing changed; check $VISUAL and $EDITOR",
                editor_command());
}
