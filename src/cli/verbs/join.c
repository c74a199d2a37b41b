/* `fdj join`: the five stages, unattended. */
#include "../commands.h"
#include "../results.h"
#include "../session.h"
#include "../suggest.h"
#include "../watch.h"
#include "verbs.h"

#include "fdj/base/memory.h"
#include "fdj/command/script.h"
#include "fdj/workflow/view.h"

#include <string.h>

/* Says what is missing before anything is spent. A script may still supply it. */
static bool check_ready(const struct options *options, struct work *work, struct error *err)
{
    const struct view *view = work_view(work);
    if (options->values[OPTION_SCRIPT] ||
        (view->stage == STAGE_DONE && !options->values[OPTION_RETRY_UNDECIDED]))
        return true;
    if (!view->settings->condition)
        return FAIL(err, ERROR_INPUT,
                    "say when two records match, as in --on \"The two describe the same product.\"");
    if (view->settings->judge == JUDGE_MODEL && !model_settings_name(view->models, ROLE_JUDGE)) {
        fprintf(stderr, "%s\n", model_setup_advice());
        return FAIL(err, ERROR_INPUT, "no model is set up to judge the pairs; see above");
    }
    return true;
}

static bool run_stages(const struct options *options, struct session *session, struct error *err)
{
    struct work *work = session->work;
    struct watch *watch = watch_start(work);
    const char *script = options->values[OPTION_SCRIPT];
    bool quit = false;
    bool ok = !script || script_run(work, script, buffer_text(&session->inputs.script), stderr, &quit, err);
    bool retry = options->values[OPTION_RETRY_UNDECIDED] && work_view(work)->undecided > 0;
    bool finish = retry || work_view(work)->stage != STAGE_DONE;
    if (ok && !quit) {
        watch_in_background(watch);
        ok = (!retry || command_run_job(work, COMMAND_RETRY, err)) &&
             (!finish || command_run_job(work, COMMAND_RUN, err));
    }
    watch_stop(watch);
    if (ok && work_view(work)->sample_matches == 0)
        results_measure(work);
    return ok;
}

/* The caller frees the result. */
static char *how_to_resume(const struct options *options, const char *path)
{
    return suggest_continuing("Resume with: fdj join", path, options);
}

static enum status conclude(const struct options *options, struct work *work, const struct error *failure)
{
    /* After a failure an earlier, complete output is worth more than a partial one, so it is left alone. */
    struct error err;
    struct error loss;
    bool saved = work_check_file(work, &loss);
    bool has_results = !failure || failure->kind == ERROR_STOPPED;
    bool written = !has_results || results_write(options, work, &err);
    if (has_results)
        results_tell(work);
    enum status status =
        work_view(work)->guarantee.state == GUARANTEE_CERTIFIED ? STATUS_DONE : STATUS_UNCERTIFIED;
    if (failure)
        status = console_fail(failure);
    if (!written) {
        console_fail(&err);
        status = STATUS_FAILED;
    }
    if (!saved && !(failure && strstr(failure->message, loss.message)))
        status = console_fail(&loss);
    if ((status == STATUS_STOPPED || status == STATUS_FAILED) && work_view(work)->path) {
        char *next_step = how_to_resume(options, work_view(work)->path);
        console_say("%s", next_step);
        free(next_step);
    }
    return status;
}

static void announce_file(const struct options *options, const struct session *session)
{
    const char *path = work_view(session->work)->path;
    if (!path)
        return;
    console_say(session->created ? "Keeping the work in %s" : "Resuming %s", path);
    char *next_step = how_to_resume(options, path);
    session_set_memory_advice(next_step);
    free(next_step);
}

enum status run_join(const struct options *options)
{
    struct error err;
    struct session session;
    if (session_open(options, &session, &err) && check_ready(options, session.work, &err)) {
        if (options->verb == VERB_DEMO)
            console_say("There is no terminal for the workbench, so the example runs unattended.");
        for (size_t i = 0; i < session.notices.count; i++)
            console_say("%s", session.notices.items[i]);
        announce_file(options, &session);
        enum status status =
            conclude(options, session.work, run_stages(options, &session, &err) ? NULL : &err);
        session_close(&session, status == STATUS_BAD_INPUT);
        return status;
    }
    session_close(&session, true);
    return console_fail(&err);
}
