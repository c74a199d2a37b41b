/* `fdj LEFT [RIGHT]`, `fdj FILE.fdj` and `fdj demo`: into the workbench, and out again. */
#include "../session.h"
#include "../suggest.h"
#include "verbs.h"

#include "fdj/ui/workbench.h"
#include "fdj/workflow/view.h"

#include <stdlib.h>
#include <unistd.h>

/* The caller frees the result. */
static char *how_to_reopen(const struct options *options, const char *path)
{
    return suggest_continuing("Reopen it with: fdj", path, options);
}

static bool open_screen(const struct options *options, struct session *session, struct error *err)
{
    const char *script = options->values[OPTION_SCRIPT];
    const char *path = work_view(session->work)->path;
    if (path && session->created)
        strings_printf(&session->notices, "Keeping the work in %s", path);
    if (path) {
        char *next_step = how_to_reopen(options, path);
        session_set_memory_advice(next_step);
        free(next_step);
    }
    struct workbench_options screen = {.theme = options->values[OPTION_THEME],
                                       .script_name = script,
                                       .script = script ? buffer_text(&session->inputs.script) : NULL,
                                       .output = options->values[OPTION_OUTPUT],
                                       .notices = &session->notices,
                                       .ascii = options->values[OPTION_ASCII],
                                       .no_mouse = options->values[OPTION_NO_MOUSE],
                                       .is_new = session->created,
                                       .synthetic = options->verb == VERB_DEMO};
    return workbench_run(session->work, &screen, err);
}

/* Checks the file first, as it may have been deleted while the workbench stood idle. */
static bool tell_where_it_is_saved(const struct options *options, struct work *work, struct error *err)
{
    work_set_hooks(work, &(struct work_hooks){.notice = console_notice});
    if (!work_check_file(work, err))
        return false;
    const char *path = work_view(work)->path;
    if (path) {
        char *next_step = how_to_reopen(options, path);
        console_say("Everything is saved. %s", next_step);
        free(next_step);
    }
    return true;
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
    if (!refused)
        ok = tell_where_it_is_saved(options, session.work, &err) && ok;
    session_close(&session, refused);
    return ok ? STATUS_DONE : console_fail(&err);
}
