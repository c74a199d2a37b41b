/* The manual against the product: its commands run, and its links and make targets exist. */
#include "support/model_server.h"
#include "support/shell.h"
#include "support/workbook.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <ctype.h>
#include <glob.h>
#include <regex.h>
#include <string.h>
#include <unistd.h>

#define ROWS 12
#define TEXT_CELL "<c t=\"inlineStr\"><is><t>%s</t></is></c>"

static struct model_server server;
static struct shell shell;
static glob_t pages;
static char root[4096];

static void write_supplier(void)
{
    struct buffer sheet = {0};
    buffer_printf(&sheet, "<row>" TEXT_CELL TEXT_CELL "</row>", "id", "name");
    for (unsigned row = 0; row < ROWS; row++) {
        char name[32];
        snprintf(name, sizeof name, "Boxed item %u.", row);
        buffer_printf(&sheet, "<row><c><v>%u</v></c>" TEXT_CELL "</row>", row, name);
    }
    struct buffer file = workbook_zip((struct workbook_parts){.sheets = {sheet.data}});
    FILE *out = fopen(scratch_path("supplier.xlsx").text, "wb");
    assert_non_null(out);
    assert_int_equal(fwrite(file.data, 1, file.length, out), file.length);
    assert_int_equal(fclose(out), 0);
    buffer_dispose(&file);
    buffer_dispose(&sheet);
}

/* The files that the pages speak of, in a new folder. The README makes its own session. */
static void lay_out_files(const char *page)
{
    shell_run(&shell, 0,
              "rm -rf page && mkdir -p page/reports && cd page && ln -s '%s/sessions' . && "
              "cp ../left.csv shop.csv && cp ../supplier.xlsx . && "
              "for n in 1 2 3 4; do echo \"Report $n on item $((n / 2)).\" >reports/$n.txt; done",
              root);
    if (strcmp(page, "README.md") != 0)
        shell_run(&shell, 0, "cp work.fdj page");
}

static void run_page(const char *folder, const char *page)
{
    shell_run(&shell, 0, "cd page && OPENAI_API_KEY=test python3 -B '%s/tests/docs/run_page.py' '%s/%s' %s",
              root, folder, page, server.url);
}

static int write_inputs(void **state)
{
    (void)state;
    write_listings(ROWS, ROWS);
    write_supplier();
    shell_run(&shell, 0,
              "fdj join left.csv right.csv --on 'One item.' --judge key:key.csv --session work.fdj");
    return 0;
}

TEST(every_documented_command_runs)
{
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        lay_out_files(pages.gl_pathv[i]);
        run_page(root, pages.gl_pathv[i]);
    }
    assert_true(model_server_count(&server, "llama3.2") > 0);
}

TEST(the_examples_of_the_man_page_run)
{
    lay_out_files("docs/fdj.1.in");
    run_page(root, "docs/fdj.1.in");
    shell_run(&shell, 0, "test -s page/audit.html && test -s page/priced.csv");
}

/* Each example stands alone: it either begins the session s.fdj, or finds a finished one. */
TEST(the_examples_of_the_help_run)
{
    lay_out_files("help.md");
    shell_run(&shell, 0,
              "cd page && cp shop.csv a.csv && cp shop.csv reports.csv && cp ../right.csv b.csv && "
              "cp supplier.xlsx b.xlsx && cp ../key.csv true.csv && "
              "(echo '```sh' && fdj --help | sed -n '/^Examples/,/^$/ s/^  //p' | "
              "sed '/--session/ s/^/rm -f s.fdj; /; /--session/! s/^/cp work.fdj s.fdj; /' && echo '```') "
              ">help.md");
    run_page(".", "help.md");
    shell_run(&shell, 0, "test -s page/audit.html");
}

/* Calls `check` with each page and the first group of each match in it. Returns how many there were. */
static size_t for_each_mention(const char *pattern, void (*check)(const char *page, const char *mention))
{
    regex_t regex;
    assert_int_equal(regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE), 0);
    size_t count = 0;
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        struct buffer text = {0};
        struct error err;
        assert_ok(file_read(pages.gl_pathv[i], SIZE_MAX, &text, &err), &err);
        regmatch_t found[2];
        for (const char *at = text.data; regexec(&regex, at, 2, found, 0) == 0;
             at += found[0].rm_eo, count++) {
            char *mention = xstrndup(at + found[1].rm_so, (size_t)(found[1].rm_eo - found[1].rm_so));
            check(pages.gl_pathv[i], mention);
            free(mention);
        }
        buffer_dispose(&text);
    }
    regfree(&regex);
    return count;
}

/* Whether a heading of the page has this anchor: its words in lower case, without punctuation, joined by
 * dashes. */
static bool has_anchor(const char *page, const char *anchor)
{
    struct buffer text = {0};
    struct error err;
    assert_ok(file_read(page, SIZE_MAX, &text, &err), &err);
    bool found = false;
    for (const char *at = strstr(text.data, "\n#"); at && !found; at = strstr(at, "\n#")) {
        struct buffer made = {0};
        for (at += 1 + strspn(at + 1, "# "); *at && *at != '\n'; at++)
            if (isalnum((unsigned char)*at) || *at == ' ' || *at == '-')
                buffer_add_char(&made, (char)(*at == ' ' ? '-' : tolower((unsigned char)*at)));
        found = strcmp(buffer_text(&made), anchor) == 0;
        buffer_dispose(&made);
    }
    buffer_dispose(&text);
    return found;
}

static void check_link(const char *page, const char *link)
{
    int length = (int)strcspn(link, "#");
    char *path = length ? xformat("%s%.*s", strchr(page, '/') ? "docs/" : "", length, link) : xstrdup(page);
    if (access(path, F_OK) != 0 || (link[length] && !has_anchor(path, link + length + 1)))
        fail_msg("%s links to %s, which is missing", page, link);
    free(path);
}

TEST(every_link_leads_somewhere)
{
    assert_true(for_each_mention("\\]\\(([A-Za-z0-9./_#-]+)\\)", check_link) > 0);
}

static void check_target(const char *page, const char *target)
{
    shell_run(&shell, 0,
              "cd '%s' && cat Makefile tests/*.mk tests/*/*.mk | grep -Eq '^([a-z-]+ )*%s[ :]' && : %s", root,
              target, page);
}

TEST(every_make_target_exists)
{
    assert_true(for_each_mention("`make ([a-z-]+)[ `]", check_target) > 0);
    assert_true(for_each_mention("^make ([a-z-]+)", check_target) > 0);
}

int main(void)
{
    if (!getcwd(root, sizeof root) || glob("README.md", 0, NULL, &pages) != 0 ||
        glob("docs/*.md", GLOB_APPEND, NULL, &pages) != 0)
        return EXIT_FAILURE;
    server = model_server_start("{'same': 'item [0-9]+[.]|Paris'}");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_documented_command_runs), cmocka_unit_test(the_examples_of_the_man_page_run),
        cmocka_unit_test(the_examples_of_the_help_run),  cmocka_unit_test(every_link_leads_somewhere),
        cmocka_unit_test(every_make_target_exists),
    };
    int failures = cmocka_run_group_tests(tests, write_inputs, NULL);
    model_server_stop(&server);
    shell_dispose(&shell);
    globfree(&pages);
    return failures;
}
