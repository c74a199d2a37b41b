/* The manual against the product: its commands run, and its links and make targets exist. */
#include "support/model_server.h"
#include "support/shell.h"
#include "support/workbook.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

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

TEST(every_documented_command_runs)
{
    write_listings(ROWS, ROWS);
    write_supplier();
    shell_run(&shell, 0,
              "fdj join left.csv right.csv --on 'One item.' --judge key:key.csv --session work.fdj");
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        const char *page = pages.gl_pathv[i];
        lay_out_files(page);
        shell_run(&shell, 0,
                  "cd page && OPENAI_API_KEY=test python3 -B '%s/tests/docs/run_page.py' '%s/%s' %s", root,
                  root, page, server.url);
    }
    assert_true(model_server_count(&server, "llama3.2") > 0);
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

static void check_link(const char *page, const char *link)
{
    char *path = xformat("%s%s", strchr(page, '/') ? "docs/" : "", link);
    if (access(path, F_OK) != 0)
        fail_msg("%s links to %s, which is missing", page, link);
    free(path);
}

TEST(every_link_leads_somewhere)
{
    assert_true(for_each_mention("\\]\\(([A-Za-z0-9./_-]+)[#)]", check_link) > 0);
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
        cmocka_unit_test(every_documented_command_runs),
        cmocka_unit_test(every_link_leads_somewhere),
        cmocka_unit_test(every_make_target_exists),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    shell_dispose(&shell);
    globfree(&pages);
    return failures;
}
