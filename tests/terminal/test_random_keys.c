/* Seeded random keys, commands, pastes, clicks and resizes on a bare pseudo-terminal. The workbench must
 * take them all, end cleanly whenever one of them quits it, and leave a session that still finishes.
 * Half of the events begin on the ladder and half on the sweep. `test_random_keys SEED EVENTS` goes further.
 */
#include "support/cases.h"
#include "support/shell.h"

#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"
#include "fdj/base/random.h"

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <sqlite3.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define PATIENCE_SECONDS 180
#define PICK(random, items) (items)[random_below(random, COUNT_OF(items))]

/* Readline loses a few bytes of its own to abandoned searches and undo lists. */
#define LAUNCH                                                                                               \
    "cd \"$TMPDIR/play\" && echo leak:libreadline >../leaks && LSAN_OPTIONS=suppressions=../leaks "          \
    "TERM=xterm-256color EDITOR='sed -i s/grams/words/' exec \"$FDJ\" ../work.fdj 2>../stderr"

struct player {
    int outer, inner; /* the two ends of the terminal */
    pid_t process;    /* 0 once it has ended */
    bool sweeps;
    struct random random;
    struct shell shell;
};

static uint64_t seed = 1, events = 2000;

/* No slash, dot or tilde is ever typed, so whatever gets exported stays in its folder. */
static const char letters[] = "aaAvVe++--pPEdUmb[]oOiwFfsYcCruuSxXRRHtzMTnNyyyyq?:1122334gGjjjkkhl 059(\"\\!";
static const char *const keys[] = {
    "\r",     "\r",     "\r",     "\r",         "\t",      "\t",       "\033",      "\033",
    "\003",   "\003",   "\003",   "\177",       "\022",    "\014",     "\032",      "\004",
    "\025",   "\027",   "\031",   "\001",       "\037",    "\033[A",   "\033[B",    "\033[B",
    "\033[C", "\033[D", "\033[Z", "\033[6~",    "\033[3~", "\033OP",   "\033[1;5C", "\033[99",
    "\033b",  "é",      "漢",     "\U0001F600", "\xFF",    "\xE2\x80",
};
static const char *const commands[] = {
    "add code exact(pattern(\"CR-\\d+\"))",
    "add day date(dates())",
    "add none exact(pattern(\"zzz\")) rank",
    "add broken words(script([[error()]]))",
    "edit day date(dates()) missing-passes",
    "scaffold code OR day",
    "scaffold code AND day",
    "place day 1",
    "place code",
    "remove day",
    "threshold day 3 days",
    "nudge day -9",
    "nudge code 50",
    "veto code",
    "accept code",
    "why L1 R2",
    "find nunez",
    "search road",
    "filter is:yes",
    "filter is:unreviewed",
    "sort doubt",
    "review",
    "review whole",
    "overrule L1 R2 yes why not",
    "set recall 80%",
    "set precision 90%",
    "set precision 1",
    "set method paper",
    "set method ladder",
    "set condition Another",
    "set max-calls 900",
    "set max-calls none",
    "set seed 2",
    "list misses",
    "help edit",
    "run!",
    "calibrate!",
    "join",
    "undo!",
    "redo!",
    "report! report",
    "journal! journal",
};

static const char *const sweep_commands[] = {
    "task",
    "task",
    "task lookup",
    "task one-to-one",
    "task all",
    "task duplicates",
    "list unmatched",
    "list unmatched\rR",
    "list hits",
    "list contested",
    "filter is:disputed",
    "explain on",
    "explain on\rlllll\rl\rl\r",
    "step next\rllll",
    "set lineup off",
    "set lineup auto",
    "set method sweep",
    "run!",
    "figures",
};

/* With no shell above it to resume it, Ctrl-Z does not stop it. */
static void launch(struct player *player)
{
    tcflush(player->inner, TCIOFLUSH);
    player->process = fork();
    assert_true(player->process >= 0);
    if (player->process > 0)
        return;
    setsid();
    ioctl(player->inner, TIOCSCTTY, 0);
    dup2(player->inner, STDIN_FILENO);
    dup2(player->inner, STDOUT_FILENO);
    execl("/bin/sh", "sh", "-c", LAUNCH, (char *)NULL);
    _exit(127);
}

/* Takes what the workbench has drawn, and notices if it has ended. */
static void attend(struct player *player, double since, int milliseconds)
{
    char bytes[1 << 14];
    poll(&(struct pollfd){.fd = player->outer, .events = POLLIN}, 1, milliseconds);
    while (read(player->outer, bytes, sizeof bytes) > 0)
        continue;
    int status = 0;
    if (waitpid(player->process, &status, WNOHANG) == player->process)
        player->process = 0;
    if (status != 0)
        fail_msg("seed %ju: status %#x\n%s", (uintmax_t)seed, status, shell_file(&player->shell, "stderr"));
    if (clock_seconds() - since > PATIENCE_SECONDS)
        fail_msg("seed %ju: the workbench hangs", (uintmax_t)seed);
}

/* Returns once the workbench has read it, or has ended. */
static void type(struct player *player, const char *text)
{
    assert_int_equal(write(player->outer, text, strlen(text)), strlen(text));
    double since = clock_seconds();
    do
        attend(player, since, 1);
    while (player->process && poll(&(struct pollfd){.fd = player->inner, .events = POLLIN}, 1, 0) > 0);
}

static void resize(struct player *player)
{
    static const unsigned short widths[] = {1, 2, 23, 24, 25, 40, 63, 64, 80, 80, 109, 110, 140, 200};
    static const unsigned short heights[] = {1, 2, 8, 9, 10, 16, 17, 24, 24, 40, 60};
    struct winsize size = {.ws_col = PICK(&player->random, widths)};
    size.ws_row = PICK(&player->random, heights);
    assert_int_equal(ioctl(player->outer, TIOCSWINSZ, &size), 0);
}

static void add_key(struct buffer *out, struct random *random)
{
    if (random_below(random, 3))
        buffer_add_char(out, letters[random_below(random, strlen(letters))]);
    else
        buffer_add_text(out, PICK(random, keys));
}

static void play_event(struct player *player)
{
    struct random *random = &player->random;
    struct buffer text = {0};
    uint64_t kind = random_below(random, 100);
    if (kind < 3) {
        resize(player);
    } else if (kind < 6) {
        buffer_add_text(&text, "\033[200~");
        for (uint64_t left = random_below(random, 300); left > 0; left--)
            add_key(&text, random);
        buffer_add_text(&text, "\033[201~");
    } else if (kind < 12) {
        static const int buttons[] = {0, 0, 2, 64, 65};
        int button = PICK(random, buttons), x = 1 + (int)random_below(random, 90);
        buffer_printf(&text, "\033[<%d;%d;%dM", button, x, 1 + (int)random_below(random, 26));
    } else if (kind < 17) {
        buffer_printf(&text, "\003:%s\r", PICK(random, commands));
    } else if (kind < 22 && player->sweeps) {
        buffer_printf(&text, "\003:%s\r", PICK(random, sweep_commands));
    } else {
        add_key(&text, random);
    }
    type(player, buffer_text(&text));
    buffer_dispose(&text);
}

static void assert_session_is_sound(struct shell *shell)
{
    sqlite3 *file = NULL;
    sqlite3_stmt *check = NULL;
    sqlite3_open(scratch_path("work.fdj").text, &file);
    assert_int_equal(sqlite3_prepare_v2(file, "PRAGMA integrity_check", -1, &check, NULL), SQLITE_OK);
    assert_int_equal(sqlite3_step(check), SQLITE_ROW);
    assert_string_equal(sqlite3_column_text(check, 0), "ok");
    sqlite3_finalize(check);
    sqlite3_close(file);
    shell_run(shell, 0,
              "fdj join work.fdj --recall 1 --precision 1 --max-calls none --yes -o all.csv && fdj verify "
              "work.fdj");
}

static void play_a_session(struct player *player)
{
    write_cases();
    scratch_file("script", "quit");
    shell_run(&player->shell, 0,
              "rm -rf play work.fdj* && mkdir play && fdj join left.csv right.csv --on 'The same case.' "
              "--judge key:key.csv --seed 1 "
              "--script script --session work.fdj --method %s || [ $? = 4 ]",
              player->sweeps ? "sweep" : "ladder");
    for (uint64_t i = 0; i < events / 2; i++) {
        if (!player->process)
            launch(player);
        play_event(player);
    }
    for (double since = clock_seconds(); player->process; attend(player, since, 100))
        type(player, "\003\003:quit!\r");
}

static void random_input_neither_crashes_nor_hangs_nor_damages_the_session(void **state)
{
    struct player *player = *state;
    play_a_session(player);
    assert_session_is_sound(&player->shell);
    shell_run(&player->shell, 0, "grep -q ^L89,R59, all.csv");
}

static void the_same_holds_under_the_sweep(void **state)
{
    struct player *player = *state;
    player->sweeps = true;
    play_a_session(player);
    /* A one-to-one lookup may rightly end uncertified, so it is made a plain one. That is refused, and not
     * needed, if rounds have begun outside a lookup. */
    scratch_file("plain", "set! lookup yes\nset! one-to-one no\nquit\n");
    shell_run(&player->shell, 0, "fdj join work.fdj --script plain || true");
    assert_session_is_sound(&player->shell);
    shell_run(&player->shell, 0, "grep -q ^L89,R all.csv");
}

/* The terminal is raw from the start, so keys that arrive between two runs raise no signal. */
static int open_terminal(void **state)
{
    struct player *player = xcalloc(1, sizeof *player);
    struct termios modes = {.c_cflag = CREAD};
    cfmakeraw(&modes);
    cfsetspeed(&modes, B38400);
    player->random = random_stream(seed, "keys", 0);
    *state = player;
    return openpty(&player->outer, &player->inner, NULL, &modes,
                   &(struct winsize){.ws_row = 24, .ws_col = 80}) ||
           fcntl(player->outer, F_SETFL, O_NONBLOCK) || fcntl(player->outer, F_SETFD, FD_CLOEXEC);
}

static int close_terminal(void **state)
{
    struct player *player = *state;
    if (player->process > 0 && kill(player->process, SIGKILL) == 0)
        waitpid(player->process, NULL, 0);
    close(player->outer);
    close(player->inner);
    shell_dispose(&player->shell);
    free(player);
    return 0;
}

int main(int count, char **arguments)
{
    seed = count > 1 ? strtoull(arguments[1], NULL, 10) : seed;
    events = count > 2 ? strtoull(arguments[2], NULL, 10) : events;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(random_input_neither_crashes_nor_hangs_nor_damages_the_session,
                                        open_terminal, close_terminal),
        cmocka_unit_test_setup_teardown(the_same_holds_under_the_sweep, open_terminal, close_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
