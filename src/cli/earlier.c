#include "earlier.h"

#include "configure.h"
#include "suggest.h"

#include "fdj/base/memory.h"
#include "fdj/command/call.h"
#include "fdj/workflow/reuse.h"

#include <string.h>
#include <unistd.h>

static bool add_known(const struct options *options, struct session *session, struct error *err)
{
    const char *path = options->values[OPTION_KNOWN];
    if (!path)
        return true;
    if (!options_check_method(options, "known", "sweep", err))
        return false;
    struct call call = {.command = &command_table[COMMAND_KNOWN], .consent = options->values[OPTION_YES]};
    strings_add(&call.arguments, path);
    struct performance performance = {0};
    bool ok = call_perform(session->work, &call, &performance, err);
    if (ok)
        strings_add(&session->notices, buffer_text(&performance.said));
    buffer_dispose(&performance.said);
    call_dispose(&call);
    return ok || fail_for_flag("known", err);
}

/* Takes the earlier session's condition, judge and models, wherever the command line gives none. */
static struct options inherit_question(const struct options *given, const struct view *earlier)
{
    struct options options = *given;
    const struct settings *settings = earlier->settings;
    if (!options.values[OPTION_ON])
        options.values[OPTION_ON] = settings->condition;
    if (!options.values[OPTION_JUDGE] && !options.models.model && settings->judge == JUDGE_USER)
        options.values[OPTION_JUDGE] = judge_kind_name(JUDGE_USER);
    if (settings->judge != JUDGE_MODEL ||
        (options.values[OPTION_JUDGE] && !text_equal(options.values[OPTION_JUDGE], "model")))
        return options;
    if (!options.models.model)
        options.models.model = settings->judge_name;
    if (!options.models.second_model && text_equal(options.models.model, settings->judge_name))
        options.models.second_model = earlier->sweep.second.model;
    return options;
}

static bool note_reuse(struct session *session, const char *path, struct error *err)
{
    struct reuse_counts counts = work_reuse_summary(session->work).counts;
    strings_printf(&session->notices, "Reusing %s, %s and %s from %s. The certificate is earned afresh.",
                   figure_counted((double)counts.verdicts, "verdict", "verdicts").text,
                   figure_counted((double)counts.labels, "label", "labels").text,
                   figure_counted((double)counts.features, "feature", "features").text, path);
    char *entry = xformat("# --reuse %s", file_name(path));
    bool ok = work_add_journal(session->work, entry, err);
    free(entry);
    return ok;
}

static bool configure_and_reuse(const struct options *given, struct session *session, struct error *err)
{
    const char *path = given->values[OPTION_REUSE];
    if (file_same(path, work_view(session->work)->path))
        return FAIL(err, ERROR_INPUT,
                    "--reuse starts a new session from an earlier one, so the two must be different files; "
                    "choose another name for --session");
    struct work *earlier = work_open(path, true, err);
    if (!earlier)
        return fail_for_flag("reuse", err);
    struct options options = session->created ? inherit_question(given, work_view(earlier)) : *given;
    bool ok = configure(&options, session, err) &&
              (work_reuse(session->work, earlier, options.values[OPTION_YES], err) ||
               fail_for_flag("reuse", err)) &&
              note_reuse(session, path, err);
    work_close(earlier);
    return ok;
}

bool configure_from_earlier(const struct options *options, struct session *session, struct error *err)
{
    /* Repeating a command resumes it. */
    const char *path = options->values[OPTION_REUSE];
    bool reuses = path && !text_equal(file_name(path), work_reuse_summary(session->work).name);
    return (reuses ? configure_and_reuse : configure)(options, session, err) &&
           add_known(options, session, err);
}

/* For work.fdj, the first of work-2.fdj, work-3.fdj... that is free. The caller frees it. */
static char *next_name(const char *path)
{
    int length = (int)(strlen(path) - (file_has_extension(path, ".fdj") ? strlen(".fdj") : 0));
    for (unsigned number = 2;; number++) {
        char *name = xformat("%.*s-%u.fdj", length, path, number);
        if (access(name, F_OK) != 0)
            return name;
        free(name);
    }
}

void suggest_reuse(const struct options *options, struct error *err)
{
    char *name = next_name(options->values[OPTION_SESSION]);
    struct buffer flags = {0};
    buffer_add_text(&flags, " --session");
    suggest_add_word(&flags, name);
    buffer_add_text(&flags, " --reuse");
    suggest_add_word(&flags, options->values[OPTION_SESSION]);
    struct buffer command = {0};
    buffer_printf(&command, "run: fdj%s%s", options->verb == VERB_OPEN ? "" : " ",
                  verb_table[options->verb].name);
    for (size_t i = 0; i < options->operand_count; i++)
        suggest_add_word(&command, options->operands[i]);
    suggest_add_options_for_new_session(&command, options);
    struct error cause = *err;
    static const char lead[] = ". To start it from the verdicts already paid for, ";
    bool fits = strlen(cause.message) + sizeof lead + command.length + flags.length < sizeof cause.message;
    error_set(err, ERROR_INPUT, "%s%s%s%s", cause.message, lead, fits ? command.data : "add", flags.data);
    buffer_dispose(&command);
    buffer_dispose(&flags);
    free(name);
}
