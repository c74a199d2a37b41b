#include "configure.h"

#include "fdj/base/memory.h"
#include "fdj/command/script.h"
#include "fdj/model/config.h"

#include <string.h>
#include <unistd.h>

#define SETTINGS_FILE "settings.conf"

/* Writes `set NAME VALUE` in the journal. The judge goes in as a comment, since it is for whoever replays
 * the journal to choose: a key's file may have moved, and a script should not decide to pay a model. */
static bool record(struct work *work, const struct setting *setting, const char *value, bool consent,
                   struct error *err)
{
    struct call call = {.command = &command_table[COMMAND_SET], .consent = consent};
    strings_add(&call.arguments, setting->name);
    strings_add(&call.arguments, value);
    bool ok = call_record(work, &call, setting->type != SETTING_WHO, err);
    call_dispose(&call);
    return ok;
}

static char *present_value(struct work *work, const struct setting *setting)
{
    struct buffer value = {0};
    setting_add_value(&value, work_view(work)->settings, setting);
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

/* `label` is what undo will call the change. */
static bool apply(const struct options *options, struct session *session, const struct setting *setting,
                  const char *value, const char *label, struct error *err)
{
    struct edit edit = {.kind = EDIT_SET,
                        .name = setting->name,
                        .text = value,
                        .label = label,
                        .consent = options->values[OPTION_YES]};
    char *before = present_value(session->work, setting);
    bool ok = setting->type == SETTING_WHO && options_key_path(options)
                  ? use_key(options, session, edit.consent, err)
                  : work_edit(session->work, &edit, err);
    char *after = present_value(session->work, setting);
    if (ok && (session->created || !text_equal(before, after)))
        ok = record(session->work, setting, after, edit.consent, err);
    free(before);
    free(after);
    return ok;
}

static bool apply_flag(const struct options *options, struct session *session, size_t index,
                       struct error *err)
{
    const struct setting *setting = &setting_table[index];
    struct option_spec spec = option_of_setting(index);
    if (!options->values[spec.id])
        return true;
    if (setting->method && !options_check_method(options, spec.name, setting->method, err))
        return false;
    char *label = xformat("--%s", spec.name);
    bool ok = apply(options, session, setting, options->values[spec.id], label, err);
    free(label);
    return ok || fail_for_flag(spec.name, err);
}

/* Only the sweep asks for second opinions, so --second-model chooses that method. */
static bool imply_sweep(const struct options *options, struct session *session, struct error *err)
{
    const char *flag = option_table[OPTION_SECOND_MODEL].name;
    if (!options->values[OPTION_SECOND_MODEL])
        return true;
    if (options_method(options))
        return options_check_method(options, flag, "sweep", err);
    return apply(options, session, setting_find("method"), "sweep", "--method", err) ||
           fail_for_flag(flag, err);
}

struct settings_file {
    const struct options *options;
    struct session *session;
};

/* One line of NAME = VALUE. No message quotes an unknown line, in case somebody has put a key there. */
static bool apply_line(void *context, char *line, struct error *err)
{
    const struct settings_file *file = context;
    char *equals = strchr(line, '=');
    if (equals)
        *equals = '\0';
    const struct setting *setting = equals ? setting_find(config_trim(line)) : NULL;
    if (!setting || setting - setting_table <= SETTING_JUDGE)
        return FAIL(
            err, ERROR_INPUT,
            "write NAME = VALUE, as in method = paper, for any setting but the condition and the judge");
    if (file->options->values[option_of_setting((size_t)(setting - setting_table)).id])
        return true;
    char *value = config_trim(equals + 1);
    size_t length = strlen(value);
    if (length >= 2 && strchr("\"'", *value) && value[length - 1] == *value) {
        value[length - 1] = '\0';
        value++;
    }
    strings_printf(&file->session->notices, SETTINGS_FILE " sets %s to %s", setting->name, value);
    return apply(file->options, file->session, setting, value, SETTINGS_FILE, err);
}

/* A new session on the screen starts with the sweep. Scripts and unattended runs were written for the ladder,
 * and keep it unless they choose otherwise. */
static bool choose_default_method(const struct options *options, struct session *session, struct error *err)
{
    const struct setting *method = setting_find("method");
    bool on_screen = options->verb == VERB_OPEN || (options->verb == VERB_DEMO && isatty(STDOUT_FILENO));
    if (!session->created || !on_screen || options->values[OPTION_SCRIPT] || options_method(options))
        return true;
    struct edit edit = {.kind = EDIT_SET, .name = method->name, .text = "sweep", .is_default = true};
    return work_edit(session->work, &edit, err) && record(session->work, method, edit.text, false, err);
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
    if (!flags.second_model && text_equal(flags.model, settings->judge_name))
        flags.second_model = work_view(session->work)->sweep.second.model;
    struct model_settings *models = model_settings_load(&flags, err);
    if (!models)
        return false;
    return work_use_models(session->work, models, options->values[OPTION_YES], err) ||
           fail_for_flag("model", err);
}

bool configure(const struct options *options, struct session *session, struct error *err)
{
    if (!choose_default_method(options, session, err))
        return false;
    if (session->inputs.example && session->created && !start_example(options, session, err))
        return false;
    /* A saved session has its own settings, and an example is the same for everybody. */
    struct line_reader reader = {&(struct settings_file){options, session}, apply_line};
    if (session->created && !session->inputs.example && !config_read_file(SETTINGS_FILE, reader, err))
        return false;
    for (size_t i = 0; i < setting_count; i++)
        if (!apply_flag(options, session, i, err))
            return false;
    return imply_sweep(options, session, err) && use_models(options, session, err);
}
