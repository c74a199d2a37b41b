/* What the workbench owes the terminal and its user: the prompt, the editor, the mouse, suspension, plain
 * locales, and a layout that no data can break. */
#include "support/cases.h"
#include "support/screen.h"
#include "support/shell.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <unistd.h>
#include <wchar.h>

#define CASES "\"$FDJ\" left.csv right.csv --on 'The same case.' --seed 1 --session work.fdj"

enum {
    WHEEL_DOWN = 65,
};

static struct shell shell;

/* Opens a copy of a session that has a feature `filed` as its scaffold. */
static void open_designed(int width, int height, const char *environment)
{
    shell_run(&shell, 0, "rm -f work.fdj*; cp designed.fdj work.fdj");
    screen_open(width, height);
    screen_run("%s \"$FDJ\" work.fdj", environment);
    screen_wait("Forecast");
    screen_wait("Next: ");
}

static void quit(void)
{
    screen_enter(":quit");
    screen_expect_exit();
}

TEST(the_prompt_completes_remembers_and_hands_back_a_slip)
{
    open_designed(80, 24, "");
    screen_press(": v e Tab f i l Tab");
    screen_wait("^:veto filed$");
    screen_press("Escape");
    screen_wait("Next: ");

    screen_enter(":add day date(dates(txet))");
    screen_wait("✗ .*txet");
    screen_wait("^:add day date\\(dates\\(txet\\)\\)$");
    screen_press("Left Left BSpace BSpace BSpace e x t Enter");
    screen_wait("▸ ✓ day +[·▁▂▃▄▅▆▇]");

    screen_press(":");
    screen_tmux("set-buffer \"note L1 R1 one\\nquit\\n\"\npaste-buffer -p");
    screen_wait("^:note L1 R1 one quit$");
    screen_press("M-3 x M-B M-2 y");
    screen_wait("^:note L1 R1 one yyquitxxx$");
    char *overlong = xformat("%70000s", "x");
    screen_tmux("load-buffer %s\npaste-buffer -p", scratch_file("overlong", overlong).text);
    free(overlong);
    screen_wait("over 64 KB was left out");
    screen_wait("^:note L1 R1 one yyquitxxx$");
    screen_press("C-c");
    screen_wait("Next: ");
    quit();

    screen_run("\"$FDJ\" work.fdj");
    screen_wait("Forecast");
    screen_press(": C-r d a");
    screen_tmux("set-buffer tes\npaste-buffer -p");
    screen_wait("`dates': ");
    screen_wait("add day date\\(dates\\(text\\)\\)$");
    screen_press("C-c");
    screen_wait("Next: ");
    screen_press("/ C-r x Enter C-c");
    screen_wait("No job is running");
    screen_press("u");
    screen_wait("Undid: add day");
    screen_press("C-r");
    screen_wait("Redid: add day");
    quit();
}

TEST(a_definition_that_the_editor_spoils_is_kept)
{
    scratch_file("editor", "if grep -q oops \"$1\"; then sed -i 's/oops/missing-passes/' \"$1\"; "
                           "else echo oops >>\"$1\"; fi\n"
                           "sed -i '1s/^/\uFEFF/; s/$/\\r/' \"$1\" # as Notepad saves it\n");
    open_designed(80, 24, "EDITOR='sh editor'");
    screen_enter(":editor filed");
    screen_wait("Your text is kept");
    screen_press("y");
    screen_wait("Redefined filed|Measured");
    screen_press("2 G");
    screen_wait("missing-passes");
    quit();
}

/* In whichever encoding the workbench has asked for. */
static void use_mouse(int button, int x, int y)
{
    if (text_equal(screen_tmux("display -p '#{mouse_sgr_flag}'"), "1\n"))
        screen_tmux("send-keys -l '\033[<%d;%d;%dM'", button, x, y);
    else
        screen_tmux("send-keys -H 1b 5b 4d %x %x %x", ' ' + button, ' ' + x, ' ' + y);
}

TEST(a_bar_opens_as_its_pairs_and_the_mouse_selects)
{
    open_designed(140, 40, "");
    screen_press("2 G Enter");
    double count = screen_number(screen_wait("▸ .*■ ([0-9]+)"));
    screen_press("Enter");
    screen_wait("Pairs · cover .* under filed");
    screen_wait(" 1 of %.0f ", count);
    use_mouse(0, 10, 7);
    screen_wait(" 3 of %.0f ", count);
    use_mouse(WHEEL_DOWN, 10, 7);
    screen_wait(" 6 of %.0f ", count);
    quit();
}

TEST(suspending_and_shrinking_keep_what_was_typed)
{
    open_designed(80, 24, "");
    screen_press(": w h y Space L 1");
    screen_wait("^:why L1$");
    screen_press("C-z");
    screen_wait("^ended 148|Stopped");
    assert_string_equal(screen_tmux("display -p '#{alternate_on}#{mouse_any_flag}'"), "00\n");
    screen_enter("printf '\\033[H\\033[2J'; fg; echo \"ended $?\"");
    screen_wait_gone("^ended");
    screen_wait("^:why L1$");
    screen_resize(1, 1);
    screen_resize(12, 3);
    screen_wait("Too small");
    screen_resize(200, 60);
    screen_wait("^:why L1$");
    screen_enter(" R2");
    screen_wait("L1 and R2");
    quit();
}

TEST(a_plain_terminal_gets_neither_colours_nor_symbols)
{
    open_designed(80, 24, "LC_ALL=C NO_COLOR=1");
    screen_enter(":why L3 R3");
    screen_wait("Dara Nunez");
    const char *shown = screen_tmux("capture-pane -p -e");
    for (const char *at = shown; *at; at++)
        assert_true((unsigned char)*at < 0x80);
    assert_contains(shown, "\033[1m");
    assert_null(strstr(shown, "38;5"));
    assert_null(strstr(shown, "48;5"));
    quit();
}

TEST(the_user_can_judge_take_an_answer_back_and_stop)
{
    shell_run(&shell, 0, "rm -f work.fdj*");
    screen_open(80, 24);
    screen_run(CASES " --judge me");
    screen_wait("answers from you");
    screen_press("y");
    screen_wait("a guarantee takes at least [0-9,]+ answers");
    static const char *const steps[][2] = {{"y", "1 answered · 1 match "},
                                           {"n", "2 answered · 1 match "},
                                           {"u", "1 answered · 1 match "},
                                           {"y", "2 answered · 2 matches"}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        screen_wait("Next: y if this pair");
        screen_press(steps[i][0]);
        screen_wait("%s", steps[i][1]);
    }
    screen_press("q");
    screen_wait("your answers so far are kept");
    screen_enter(":export mine.csv");
    screen_wait("Wrote 2 matches .* they are not certified");
    quit();
}

TEST(a_script_runs_on_the_screen_and_a_signal_restores_the_terminal)
{
    scratch_file("steps", "run\nwhy L0 R30\n");
    shell_run(&shell, 0, "rm -f work.fdj*; cp designed.fdj work.fdj");
    screen_open(80, 24);
    screen_run("sh -c 'echo $$ >pid; exec \"$FDJ\" work.fdj --script steps'");
    screen_wait("L0 and R30");
    screen_wait("Guarantee: ✓ certified");
    shell_run(&shell, 0, "kill -TERM $(cat pid)");
    screen_expect_exit();
    shell_run(&shell, 0, "fdj verify work.fdj");
}

TEST(closing_the_terminal_leaves_the_session_whole_in_one_file)
{
    open_designed(80, 24, "");
    screen_enter(":note L1 R1 ask the clerk");
    screen_wait("Noted");
    assert_int_equal(screen_close(NULL), 0);
    assert_int_not_equal(access(scratch_path("work.fdj-wal").text, F_OK), 0);
    scratch_file("steps", "journal kept.txt\nquit\n");
    shell_run(&shell, 4, "fdj join work.fdj --script steps");
    assert_contains(shell_file(&shell, "kept.txt"), "ask the clerk");
}

static const char *const hostile[] = {
    "東京都渋谷区で発生した事故の報告書です。担当者は山田太郎でした。",
    "\U0001F468\u200D\U0001F469\u200D\U0001F467 \U0001F44D\U0001F3FD \u2764\uFE0F \U0001F600\U0001F600",
    "\033[2J\033[31mred \033]2;hijacked\a \033[?1049l \xC2\x9B"
    "5A",
    "e\u0301\u0301\u0301\u0301\u0301\u0301\u0301\u0301 \u0301a\tb\bc\rd\n\n\ne \xE2\x80\xAEtxet\xE2\x80\xAC "
    "%s%n `q`",
};

static void write_hostile_table(void)
{
    struct buffer table = {0}, key = {0};
    buffer_printf(&table, "id,\"名前\033[1m\",text\n");
    buffer_add_text(&key, "left_id,right_id\n");
    for (unsigned row = 0; row < 120; row++) {
        buffer_printf(&table, "番%u,\"%s\",\"case K-%u %s", row, hostile[row / 6 % COUNT_OF(hostile)],
                      100 + row / 6, hostile[row % COUNT_OF(hostile)]);
        for (size_t i = 0; row == 0 && i < (1 << 20) / strlen("漢x"); i++)
            buffer_add_text(&table, "漢x");
        buffer_add_text(&table, "\"\n");
        for (unsigned other = row / 6 * 6; other < row; other++)
            buffer_printf(&key, "番%u,番%u\n", other, row);
    }
    scratch_file("hostile.csv", table.data);
    scratch_file("hostile-key.csv", key.data);
    buffer_dispose(&table);
    buffer_dispose(&key);
}

/* Every row of the panes runs from a frame at the left edge to one at the right edge. */
static bool frames_are_whole(const char *text, int width, int height)
{
    for (int y = 0; y < height - 3 && *text; y++) {
        int32_t first = 0, last = 0;
        int columns = 0;
        size_t length = strcspn(text, "\n");
        for (size_t at = 0; at < length; columns += wcwidth((wchar_t)last)) {
            at += text_decode(text + at, length - at, &last);
            first = first ? first : last;
        }
        if (y >= 2 &&
            (columns != width || !wcschr(L"│┃┌┏└┗", (wchar_t)first) || !wcschr(L"│┃┐┓┘┛█", (wchar_t)last)))
            return false;
        text += length + 1;
    }
    return true;
}

static void assert_whole(const char *keys, const char *pattern, int width, int height)
{
    screen_press(keys);
    screen_wait("%s", pattern);
    /* A capture may catch a frame half written; a broken layout stays broken. */
    for (int tries = 0; !frames_are_whole(screen_text(), width, height); tries++)
        if (tries == 200)
            fail_msg("after %s:\n%s", keys, screen_text());
    screen_wait("^ fdj .*judge: answer key");
}

TEST(hostile_text_leaves_the_layout_whole)
{
    static const int sizes[][2] = {{80, 24}, {141, 40}};
    write_hostile_table();
    screen_open(80, 24);
    screen_run("\"$FDJ\" hostile.csv --on '同じ事件' --judge key:hostile-key.csv --seed 1");
    screen_wait("Next: decide");
    screen_press("r");
    screen_wait("Done: ");
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        int width = sizes[i][0], height = sizes[i][1];
        screen_resize(width, height);
        assert_whole("1 g", "番0 and 番1", width, height);
        assert_whole("Enter G", "the cell has 1,0|^┃ +1,048,[0-9]+", width, height);
        assert_whole("1 j", "番0 and 番2", width, height);
        assert_whole("j j j j j", "番1 and 番3", width, height);
        assert_whole("G Enter", "�\\[2J", width, height);
        assert_whole("2 Enter G", "Values|easiest", width, height);
        assert_whole("S G", "名前", width, height);
        assert_whole("Escape", "easiest", width, height);
    }
    assert_null(strstr(screen_tmux("display -p '#{pane_title}'"), "hijacked"));
    quit();
}

static int design(void **state)
{
    (void)state;
    write_cases();
    scratch_file("script", "add filed exact(pattern(\"CR-\\d+\"))\nscaffold filed\naccept\nquit\n");
    shell_run(
        &shell, 0,
        "fdj join left.csv right.csv --on 'The same case.' --judge key:key.csv --seed 1 --script script "
        "--session designed.fdj || [ $? = 4 ]");
    return 0;
}

static int clean_up(void **state)
{
    (void)state;
    shell_dispose(&shell);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCREEN_TEST(the_prompt_completes_remembers_and_hands_back_a_slip),
        SCREEN_TEST(a_definition_that_the_editor_spoils_is_kept),
        SCREEN_TEST(a_bar_opens_as_its_pairs_and_the_mouse_selects),
        SCREEN_TEST(suspending_and_shrinking_keep_what_was_typed),
        SCREEN_TEST(a_plain_terminal_gets_neither_colours_nor_symbols),
        SCREEN_TEST(the_user_can_judge_take_an_answer_back_and_stop),
        SCREEN_TEST(a_script_runs_on_the_screen_and_a_signal_restores_the_terminal),
        SCREEN_TEST(closing_the_terminal_leaves_the_session_whole_in_one_file),
        SCREEN_TEST(hostile_text_leaves_the_layout_whole),
    };
    return cmocka_run_group_tests(tests, design, clean_up);
}
