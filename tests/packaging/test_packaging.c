/* What `make` installs on a new machine, with a mock package manager; the man page and bash completion;
 * the check for cycles. */
#include "support/shell.h"

#include "fdj/base/memory.h"

#include <string.h>
#include <unistd.h>

/* A new machine. The second make and the program only say that they ran. */
#define NEW_MACHINE                                                                                          \
    "rm -rf installed calls out; touch calls; mkdir out; ln -s /bin/echo out/fdj; "                          \
    "export PATH=\"$ROOT/tests/packaging/mocks:$PATH\"; "
#define MAKE "make -s -C \"$ROOT\" BUILD=\"$TMPDIR/out\" MAKE='echo built' "

TEST(demo_and_test_install_what_each_lacks_and_then_build)
{
    struct shell shell = {0};
    shell_run(&shell, 0, NEW_MACHINE MAKE "demo");
    assert_contains(shell.out.data, "Installing: libcjson-dev\nbuilt");
    assert_contains(shell.out.data, " all\ndemo\n");
    assert_contains(shell_file(&shell, "calls"), "update\napt-get");
    assert_contains(shell.file.data, "install -y --no-install-recommends libcjson-dev\n");
    assert_null(strstr(shell.file.data, "sudo"));

    shell_run(&shell, 0, NEW_MACHINE "USER_ID=1000 " MAKE "test");
    assert_contains(shell.out.data, "Installing: libcjson-dev libcmocka-dev\nbuilt");
    assert_contains(shell_file(&shell, "calls"), "sudo -n\napt-get");

    shell_run(&shell, 0, NEW_MACHINE "touch installed; " MAKE "test");
    assert_string_equal(shell_file(&shell, "calls"), "");
    shell_dispose(&shell);
}

TEST(plain_make_installs_nothing_and_says_what_is_missing)
{
    struct shell shell = {0};
    shell_run(&shell, 2, NEW_MACHINE MAKE);
    assert_contains(shell.err.data, "Missing: cJSON.");
    assert_contains(shell.err.data, "sudo apt-get install libcjson-dev\n");
    assert_string_equal(shell_file(&shell, "calls"), "");
    shell_dispose(&shell);
}

TEST(a_failed_installation_stops_the_build_with_the_remedy)
{
    struct shell shell = {0};
    shell_run(&shell, 2, NEW_MACHINE "USER_ID=1000 SUDO_FAILS=1 " MAKE "demo");
    assert_contains(shell.err.data, "needs root");
    assert_null(strstr(shell_file(&shell, "calls"), "apt-get"));
    shell_run(&shell, 2, NEW_MACHINE "APT_FAILS=1 " MAKE "demo");
    assert_contains(shell.err.data, "try it by hand");
    assert_null(strstr(shell.out.data, "built"));
    shell_run(&shell, 1, "PATH=/nowhere /bin/sh \"$ROOT/.ci/packages\" install build");
    assert_contains(shell.err.data, "GNU readline, libcurl");
    assert_contains(shell.err.data, "your system's package manager");
    shell_dispose(&shell);
}

/* The line is split as bash would. Returns the offers, each between spaces. */
static const char *complete(struct shell *shell, const char *line)
{
    shell_run(
        shell, 0,
        "bash -c '. \"$FDJ.bash\"; COMP_WORDS=(fdj \"$@\"); COMP_CWORD=$#; "
        "_fdj fdj \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo \"\" \"${COMPREPLY[@]}\" \"\"' - %s",
        line);
    return buffer_text(&shell->out);
}

TEST(bash_completes_commands_options_values_and_files)
{
    struct shell shell = {0};
    scratch_file("my table.csv", "");
    assert_string_equal(complete(&shell, "ver"), " verify \n");
    assert_string_equal(complete(&shell, "demo inc"), " incidents \n");
    assert_string_equal(complete(&shell, "join my"), " my table.csv \n");
    assert_string_equal(complete(&shell, "join --left-he"), " --left-header-row \n");
    assert_string_equal(complete(&shell, "verify --"), " --help --version \n");
    assert_string_equal(complete(&shell, "join --method ''"), " sweep ladder paper \n");
    assert_string_equal(complete(&shell, "join --method = p"), " paper \n");
    assert_string_equal(complete(&shell, "join --judge key : my"), " my table.csv \n");
    assert_string_equal(complete(&shell, "export -o my"), " my table.csv \n");
    assert_string_equal(complete(&shell, "join --max-cost ''"), " \n");
    shell_dispose(&shell);
}

TEST(the_man_page_has_every_option_that_help_lists)
{
    struct shell shell = {0};
    shell_run(&shell, 0,
              "fdj --help | sed -n 's/^  \\(-., \\)\\{0,1\\}\\(--[a-z-]*\\).*/\\2/p' >listed && "
              "sed -n '/^.SH OPTIONS/,/^.SH EXIT/ { s/\\\\-/-/g; s/.*\\\\fB\\(--[a-z-]*\\).*/\\1/p; }' "
              "\"$FDJ.1\" | "
              "diff listed - >&2 && grep -x -e --recall listed");
    shell_dispose(&shell);
}

TEST(the_cycle_check_names_the_uses_that_close_a_cycle)
{
    struct shell shell = {0};
    scratch_file("top.c", "int a(void); int top(void) { return a(); }\n");
    scratch_file("a.c", "int b(void); int a(void) { return b(); }\n");
    scratch_file("b.c", "extern int (*table)(void); int b(void) { return table(); }\n");
    scratch_file("table.c", "int a(void); int (*table)(void) = a;\n");
    shell_run(&shell, 0, "cc -c top.c a.c b.c table.c && \"$ROOT/.ci/cycles\" top.o a.o b.o");
    shell_run(&shell, 1, "\"$ROOT/.ci/cycles\" top.o a.o b.o table.o");
    assert_contains(shell.out.data, "  a uses b of b\n  b uses table of table\n  table uses a of a\n");
    assert_null(strstr(shell.out.data, "top"));
    shell_run(&shell, 1, "\"$ROOT/.ci/cycles\" top.o missing.o");
    shell_dispose(&shell);
}

static int remember_root(void **state)
{
    (void)state;
    char *root = getcwd(NULL, 0);
    int result = setenv("ROOT", root, true);
    free(root);
    return result;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(demo_and_test_install_what_each_lacks_and_then_build),
        cmocka_unit_test(plain_make_installs_nothing_and_says_what_is_missing),
        cmocka_unit_test(a_failed_installation_stops_the_build_with_the_remedy),
        cmocka_unit_test(bash_completes_commands_options_values_and_files),
        cmocka_unit_test(the_man_page_has_every_option_that_help_lists),
        cmocka_unit_test(the_cycle_check_names_the_uses_that_close_a_cycle),
    };
    return cmocka_run_group_tests(tests, remember_root, NULL);
}
