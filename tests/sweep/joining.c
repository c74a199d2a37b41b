#include "sweep/joining.h"

#include "fdj/base/memory.h"

#include <string.h>

static void apply_settings(struct work *work, const char *settings)
{
    char *copy = xstrdup(settings ? settings : ""), *rest = NULL;
    for (char *name = strtok_r(copy, "=", &rest); name; name = strtok_r(NULL, "=", &rest))
        trial_set(work, name, strtok_r(NULL, " ", &rest));
    free(copy);
}

static void connect_work(struct joining *joining)
{
    trial_keep_notices(joining->work, &joining->notices);
    if (joining->server)
        trial_use_server(joining->work, unreliable_url(joining->server));
}

struct joining *joining_start(struct joining_options options)
{
    struct joining *joining = xcalloc(1, sizeof *joining);
    options.join.visible = options.join.visible ? options.join.visible : 60;
    options.join.spare = options.join.spare ? options.join.spare : 30;
    joining->set = make_hidden_join(options.join);
    if (options.file)
        joining->file = scratch_path(options.file);
    joining->work =
        trial_start_at(options.file ? joining->file.text : NULL, &joining->set, METHOD_SWEEP, options.seed);
    if (options.model)
        joining->server =
            unreliable_start(dataset_tables(&joining->set), &joining->set.matches, *options.model);
    connect_work(joining);
    trial_set(joining->work, "recall", "0.6");
    trial_set(joining->work, "max-cost", "none");
    apply_settings(joining->work, options.settings);
    design_hidden_join(joining->work);
    return joining;
}

void joining_end(struct joining *joining)
{
    work_close(joining->work);
    if (joining->server)
        unreliable_stop(joining->server);
    dataset_dispose(&joining->set);
    buffer_dispose(&joining->notices);
    free(joining);
}

static void open_file(struct joining *joining)
{
    struct error err;
    assert_ok(joining->work = work_open(joining->file.text, false, &err), &err);
    connect_work(joining);
}

void joining_reopen(struct joining *joining)
{
    work_close(joining->work);
    open_file(joining);
}

int joining_run_program(struct joining *joining)
{
    const char *const words[] = {getenv("FDJ"),
                                 "join",
                                 joining->file.text,
                                 "--base-url",
                                 unreliable_url(joining->server),
                                 "--model",
                                 SIMULATED_MODEL_NAME,
                                 "--concurrency",
                                 "4"};
    char *arguments[COUNT_OF(words) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        arguments[i] = xstrdup(words[i]);
    work_close(joining->work);
    int status = unreliable_run(joining->server, arguments);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        free(arguments[i]);
    open_file(joining);
    return status;
}

void joining_stop_in_round(struct joining *joining)
{
    for (uint64_t cap = work_view(joining->work)->spent.calls + 1; !sweep_of(joining)->round_open;) {
        assert_false(trial_run_until(joining->work, cap));
        cap += work_view(joining->work)->settings->lineup == LINEUP_OFF ? 50 : 2;
    }
}

bool joining_verifies(struct joining *joining, struct error *err)
{
    struct strings checked = {0}, limits = {0};
    bool ok = work_verify(joining->work, &checked, &limits, err);
    strings_dispose(&checked);
    strings_dispose(&limits);
    return ok;
}

struct outcome joining_finish(struct joining *joining)
{
    struct error err;
    assert_ok(work_run(joining->work, &(struct job){.kind = JOB_FINISH}, &err), &err);
    struct outcome outcome = trial_outcome(joining->work, &joining->set);
    const struct view *view = work_view(joining->work);
    if (!outcome.certified)
        fail_msg("not certified: %s", view->guarantee.reason);
    assert_int_equal(view->stage, STAGE_DONE);
    assert_false(falls_short(outcome.recall, view->settings->recall));
    assert_ok(joining_verifies(joining, &err), &err);
    return outcome;
}
