/* The workbench in a private tmux, used as a person would: by keys, and by reading the screen. Every wait
 * is for something to show, and fails with the screen's contents if it never does. */
#ifndef FDJ_TESTS_SCREEN_H
#define FDJ_TESTS_SCREEN_H

#include "support/test.h"

#include "fdj/base/buffer.h"

/* Lists a test so that its tmux is ended however it ends. */
#define SCREEN_TEST(name) cmocka_unit_test_teardown(name, screen_close)

/* Starts a shell with job control in the scratch folder, where `$FDJ` is the program. */
void screen_open(int width, int height);
int screen_close(void **state);

/* Has the shell run `command`, with its standard error in the scratch file "stderr". */
void screen_run(const char *format, ...) PRINTF_LIKE(1, 2);

/* Waits for that command to succeed and to have left the terminal as it found it. */
void screen_expect_exit(void);

/* Runs commands of tmux's own, one a line. Returns what they print, borrowed until the next call here. */
const char *screen_tmux(const char *format, ...) PRINTF_LIKE(1, 2);

/* tmux's key names, with spaces between. */
void screen_press(const char *keys);

/* Types the text, and Enter. */
void screen_enter(const char *format, ...) PRINTF_LIKE(1, 2);
void screen_resize(int width, int height);

/* The screen now, borrowed until the next call here. */
const char *screen_text(void);

/* Waits for a POSIX extended pattern, in which ^ and $ are a row's ends. Returns its first group, if it has
 * one, borrowed until the next call here. */
#define screen_wait(...) screen_wait_at(__FILE__, __LINE__, true, __VA_ARGS__)
#define screen_wait_gone(...) screen_wait_at(__FILE__, __LINE__, false, __VA_ARGS__)
const char *screen_wait_at(const char *file, int line, bool present, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* A figure as the screen writes it, such as 12,345. */
double screen_number(const char *figure);

#endif
