/* A command line and the config files are refused with a message, or give settings that can be saved and read
 * back. The input has four parts, each ended by a form feed: the arguments, one a line, then models.conf,
 * prices.conf and settings.conf. No job runs, so no server is asked anything. */
#include "../../src/cli/commands.h"
#include "../../src/cli/configure.h"
#include "../../src/workflow/data/settings.h"
#include "fuzz/scratch.h"

#include "fdj/base/text.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_refusal(bool ok, const struct error *err)
{
    assert(ok || (err->kind == ERROR_INPUT && *err->message));
}

/* Cuts the next part off `rest`. */
static struct buffer take_part(const char **rest, const char *end)
{
    const char *stop = memchr(*rest, '\f', (size_t)(end - *rest));
    struct buffer part = {0};
    buffer_add(&part, *rest, (size_t)((stop ? stop : end) - *rest));
    *rest = stop ? stop + 1 : end;
    return part;
}

/* The parser looks at the files that operands name, so none may lie outside the scratch folder. */
static struct strings split_arguments(const char *text)
{
    struct strings arguments = {0};
    strings_add(&arguments, "fdj");
    while (*text) {
        char *line = xstrndup(text, strcspn(text, "\n"));
        text += strlen(line);
        text += *text == '\n';
        if (*line != '/' && !strstr(line, "../"))
            strings_add(&arguments, line);
        free(line);
    }
    return arguments;
}

static void check_reading(const struct options *options, enum side side)
{
    static const char text[] = "id,name,price,day\na,Oak desk,\"1,5\",01/02/2024\nb,Lamp,2.25,03/04/2024\n";
    struct read_options reading = options_reading(options, side);
    struct error err = {0};
    struct table *table = table_parse("input.csv", text, strlen(text), &reading, &err);
    check_refusal(table, &err);
    table_free(table);
}

static void check_models(const struct model_flags *flags)
{
    struct error err = {0};
    struct model_settings *models = model_settings_load(flags, &err);
    check_refusal(models, &err);
    for (enum model_role role = 0; role < ROLE_COUNT; role++) {
        double price = model_settings_price(models, role, 1000, 10);
        assert(isnan(price) || (isfinite(price) && price >= 0));
        assert(!model_settings_name(models, role) || *model_settings_host(models, role));
    }
    model_settings_free(models);
}

static void check_round_trip(const struct settings *settings)
{
    struct settings again = settings_default();
    struct error err;
    cJSON *saved = settings_to_json(settings);
    assert(settings_from_json(&again, saved, false, &err));
    cJSON *saved_again = settings_to_json(&again);
    assert(cJSON_Compare(saved, saved_again, true));
    cJSON_Delete(saved_again);
    cJSON_Delete(saved);
    settings_dispose(&again);
}

static void check_setting_flags(const struct options *options)
{
    struct settings settings = settings_default();
    for (size_t i = 0; i < setting_count; i++) {
        const char *value = options->values[option_of_setting(i).id];
        struct error err = {0};
        check_refusal(!value || settings_set(&settings, setting_table[i].name, value, &err), &err);
    }
    check_round_trip(&settings);
    settings_dispose(&settings);
}

/* For the flags that hand their value to a workbench command. */
static void check_command(struct work *work, enum command_id command, const char *value, const char *more)
{
    struct error err = {0};
    assert(!value || command_perform(work, command, (const char *[]){value, more, NULL}, false, &err) ||
           *err.message);
}

static void check_configuring(const struct options *options)
{
    struct table *table = table_new("records", (const char *[]){"name"}, 1);
    table_add_row(table, "a", (const char *[]){"Oak desk"});
    table_add_row(table, "b", (const char *[]){"Lamp"});
    struct error err = {0};
    struct session session = {.work = work_create(NULL, table, NULL, &err), .created = true};
    assert(session.work);
    check_refusal(configure(options, &session, &err), &err);
    check_round_trip(work_view(session.work)->settings);
    struct export_options export = options_export(options);
    check_refusal(export_check(session.work, &export, &err), &err);
    check_refusal(export_check_extension(options->values[OPTION_OUTPUT], &export, &err), &err);
    check_command(session.work, COMMAND_SPOT_CHECK, options->values[OPTION_SIZE], NULL);
    check_command(session.work, COMMAND_MARK, options->values[OPTION_WRONG], "wrong");
    session_close(&session, false);
}

static void check_arguments(const struct strings *arguments)
{
    struct options options;
    struct error err = {0};
    bool ok = options_parse((int)arguments->count, arguments->items, &options, &err);
    check_refusal(ok, &err);
    if (!ok)
        options = (struct options){.verb = VERB_JOIN}; /* the files are still worth reading */
    if (options_key_path(&options))
        options.values[OPTION_JUDGE] = "key:absent.csv";
    check_reading(&options, LEFT);
    check_reading(&options, RIGHT);
    check_models(&options.models);
    check_setting_flags(&options);
    /* A session is far slower than the rest, so only inputs with all four parts get one. */
    if (access("fdj/settings.conf", F_OK) == 0)
        check_configuring(&options);
}

/* Hides the user's own files, keys and programs. The folder always has the same name here, since setenv keeps
 * every value that it was ever given. */
static void set_environment(void)
{
    const char *folder = "/proc/self/cwd";
    clearenv();
    setenv("HOME", folder, true);
    setenv("XDG_CONFIG_HOME", folder, true);
    setenv("PATH", folder, true);
    setenv("FDJ_THREADS", "1", true);
    setenv("MY_TOKEN", "not-a-real-token", true);
}

static void check_input(const char *rest, const char *end)
{
    static const char *const files[] = {"fdj/models.conf", "fdj/prices.conf", "fdj/settings.conf"};
    struct buffer line = take_part(&rest, end);
    assert(mkdir("fdj", 0700) == 0);
    for (size_t i = 0; i < COUNT_OF(files) && rest < end; i++) {
        struct buffer part = take_part(&rest, end);
        scratch_write(files[i], buffer_text(&part), part.length);
        buffer_dispose(&part);
    }
    struct strings arguments = split_arguments(buffer_text(&line));
    check_arguments(&arguments);
    strings_dispose(&arguments);
    buffer_dispose(&line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *folder = scratch_make();
    int start = open(".", O_RDONLY | O_CLOEXEC);
    assert(start >= 0 && chdir(folder) == 0);
    set_environment();
    check_input((const char *)data, (const char *)data + size);
    assert(fchdir(start) == 0 && close(start) == 0);
    scratch_remove(folder);
    return 0;
}
