/* `fdj LEFT [RIGHT]`, `fdj FILE.fdj` and `fdj demo`: into the workbench, and out again. */
#include "session.h"
#include "verbs.h"

#include "fdj/ui/workbench.h"
#include "fdj/workflow/view.h"

#include <unistd.h>

static bool open_screen(const struct options *options, struct session *session, struct error *err)
{
    const char *script = options->values[OPTION_SCRIPT];
    const char *path = work_view(session->work)->path;
    if (path && session->created)
        strings_printf(&session->notices, "Keeping the work in %s", path);
    struct workbench_options screen = {.theme = options->values[OPTION_THEME],
                                       .script_name = script,
                                       .script = script ? buffer_text(&session->inputs.script) : NULL,
                                       .output = options->values[OPTION_OUTPUT],
                                       .notices = &session->notices,
                                       .ascii = options->values[OPTION_ASCII],
                                       .no_mouse = options->values[OPTION_NO_MOUSE],
                                       .synthetic = options->verb == VERB_DEMO};
    return workbench_run(session->work, &screen, err);
}

static void tell_how_to_reopen(const char *path)
{
    struct buffer command = {0};
    console_add_word(&command, path);
    console_say("Everything is saved. Reopen it with: fdj%s", command.data);
    buffer_dispose(&command);
}

enum status run_workbench(const struct options *options)
{
    bool terminal = isatty(STDOUT_FILENO);
    if (!terminal && options->verb == VERB_DEMO)
        return run_join(options);
    struct error err;
    struct session session;
    const char *summary = options->values[OPTION_SUMMARY];
    bool ready = session_open(options, &session, &err) &&
                 (terminal ||
                  FAIL(&err, ERROR_INPUT, "the workbench needs a terminal; use fdj join to run unattended"));
    uint64_t revision = ready ? work_view(session.work)->revision : 0;
    bool ok = ready && open_screen(options, &session, &err) &&
              (!summary || export_summary(session.work, summary, &err));
    bool refused = !ready || (!ok && work_view(session.work)->revision == revision);
    if (!refused && work_view(session.work)->path)
        tell_how_to_reopen(work_view(session.work)->path);
    session_close(&session, refused);
    return ok ? STATUS_DONE : console_fail(&err);
}
