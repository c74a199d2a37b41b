/* The subcommands that only read a session: export, report and verify. */
#include "../certificate.h"
#include "../paths.h"
#include "../results.h"
#include "verbs.h"

#include "fdj/base/memory.h"
#include "fdj/workflow/view.h"

#include <unistd.h>

#define MARGIN 13

static enum status with_session(const struct options *options,
                                bool (*use)(const struct options *options, struct work *work,
                                            struct error *err))
{
    struct error err;
    struct work *work = paths_check(options, &err) ? work_open(options->operands[0], true, &err) : NULL;
    if (!work)
        return console_fail(&err);
    work_set_hooks(work, &(struct work_hooks){.notice = console_notice});
    bool ok = use(options, work, &err);
    work_close(work);
    return ok ? STATUS_DONE : console_fail(&err);
}

static bool write_rows(const struct options *options, struct work *work, struct error *err)
{
    struct export_options export = options_export(options);
    if (!export_check(work, &export, err))
        return false;
    if (options->values[OPTION_SUMMARY])
        results_measure(work);
    if (!results_write(options, work, err))
        return false;
    results_tell_guarantee(work);
    return true;
}

static bool write_report(const struct options *options, struct work *work, struct error *err)
{
    const char *path = options->values[OPTION_OUTPUT];
    if (!path && isatty(STDOUT_FILENO))
        return FAIL(err, ERROR_INPUT, "name the report's file, as in -o report.html");
    if (!export_check_path(work, path, err))
        return false;
    results_measure(work);
    if (!export_report(work, path, err) && !console_reader_left(path))
        return false;
    results_tell_guarantee(work);
    return true;
}

static void print_findings(const char *label, const struct strings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        char *line = text_printable(findings->items[i]);
        printf("%-*s%s\n", MARGIN, label, line);
        free(line);
    }
}

static void print_certificate(const struct view *view)
{
    struct strings lines = {0};
    certificate_note_judge(view, MARGIN, &lines);
    certificate_lines(view, "Verified", MARGIN, "", &lines);
    for (size_t i = 0; i < lines.count; i++)
        puts(lines.items[i]);
    strings_dispose(&lines);
}

static bool verify(const struct options *options, struct work *work, struct error *err)
{
    struct strings checked = {0};
    struct strings limits = {0};
    bool ok = work_verify(work, &checked, &limits, err);
    print_findings("Checked", &checked);
    if (ok) {
        print_findings("Cannot check", &limits);
        print_certificate(work_view(work));
    } else {
        error_prefix(err, "%s does not verify", options->operands[0]);
    }
    fflush(stdout);
    strings_dispose(&checked);
    strings_dispose(&limits);
    return ok;
}

enum status run_export(const struct options *options)
{
    return with_session(options, write_rows);
}

enum status run_report(const struct options *options)
{
    return with_session(options, write_report);
}

enum status run_verify(const struct options *options)
{
    return with_session(options, verify);
}
