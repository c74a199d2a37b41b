#include "configure.h"

#include "fdj/base/memory.h"
#include "fdj/command/script.h"

/* Passes on a failure in terms of the flag that caused it. */
static bool blame(const char *flag, struct error *err)
{
    struct error cause = *err;
    if (cause.kind == ERROR_CONSENT)
        error_set(err, ERROR_INPUT, "%s To agree, add --yes", cause.message);
    error_prefix(err, "--%s", flag);
    return false;
}

/* Writes `set NAME VALUE` in the journal. The judge goes in as a comment, since it is for whoever replays
 * the journal to choose: a key's file may have moved, and a script should not decide to pay a model. */
static bool record(struct work *work, enum option_id id, const char *value, bool consent, struct error *err)
{
    struct call call = {.command = &command_table[COMMAND_SET], .consent = consent};
    strings_add(&call.arguments, option_table[id].setting);
    strings_add(&call.arguments, value);
    bool ok = call_record(work, &call, id != OPTION_JUDGE, err);
    call_dispose(&call);
    return ok;
}

static char *present_value(struct work *work, enum option_id id)
{
    struct buffer value = {0};
    setting_add_value(&value, work_view(work)->settings,
                      (enum setting_id)(setting_find(option_table[id].setting) - setting_table));
    return buffer_take(&value);
}

static bool use_key(const struct options *options, struct session *session, bool consent, struct error *err)
{
    const char *path = options_key_path(options);
    struct tables tables = work_view(session->work)->tables;
    struct pair_list matches = {0};
    bool ok = false;
    if (path) {
        ok = *path ? key_read(path, tables, &matches, &session->notices, err)
                   : FAIL(err, ERROR_INPUT, "name the answer key's file, as in key:matches.csv");
    } else {
        const struct asset *key = inputs_example_file(&session->inputs, "matches.csv");
        path = key->path;
        ok = key_parse(path, key->data, key->length, tables, &matches, &session->notices, err);
    }
    ok = ok && work_use_key(session->work, file_name(path), &matches, consent, err);
    pair_list_dispose(&matches);
    return ok;
}

static bool apply(const struct options *options, struct session *session, enum option_id id,
                  struct error *err)
{
    const char *setting = option_table[id].setting;
    char *label = xformat("--%s", option_table[id].name);
    struct edit edit = {.kind = EDIT_SET,
                        .name = setting,
                        .text = options->values[id],
                        .label = label,
                        .consent = options->values[OPTION_YES]};
    char *before = present_value(session->work, id);
    bool ok = id == OPTION_JUDGE && options_key_path(options) ? use_key(options, session, edit.consent, err)
                                                              : work_edit(session->work, &edit, err);
    char *after = present_value(session->work, id);
    if (ok && (session->created || !text_equal(before, after)))
        ok = record(session->work, id, after, edit.consent, err);
    free(before);
    free(after);
    free(label);
    return ok || blame(option_table[id].name, err);
}

static bool start_example(const struct options *options, struct session *session, struct error *err)
{
    const struct asset *script = inputs_example_file(&session->inputs, "script.txt");
    bool quit = false;
    return (options->values[OPTION_JUDGE] || use_key(options, session, false, err)) &&
           script_run(session->work, script->path, script->data, NULL, &quit, err);
}

/* A session names its model, so that resuming asks the same one; it never gives an address or a key. */
static bool use_models(const struct options *options, struct session *session, struct error *err)
{
    const struct settings *settings = work_view(session->work)->settings;
    struct model_flags flags = options->models;
    /* An example uses no model unless asked to, whatever the environment has set up. */
    if (options->verb == VERB_DEMO && settings->judge != JUDGE_MODEL &&
        settings->proposer != PROPOSER_MODEL && !flags.base_url && !flags.model && !flags.proposer_model &&
        !flags.embedding_model)
        return true;
    if (!flags.model && settings->judge == JUDGE_MODEL)
        flags.model = settings->judge_name;
    struct model_settings *models = model_settings_load(&flags, err);
    if (!models)
        return false;
    return work_use_models(session->work, models, options->values[OPTION_YES], err) || blame("model", err);
}

bool configure(const struct options *options, struct session *session, struct error *err)
{
    if (session->inputs.example && session->created && !start_example(options, session, err))
        return false;
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (option_table[id].setting && options->values[id] && !apply(options, session, id, err))
            return false;
    return use_models(options, session, err);
}
