#include "files.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/report/audit.h"
#include "fdj/report/export.h"

#include <string.h>
#include <unistd.h>

char *path_from_user(const char *path)
{
    const char *home = getenv("HOME");
    return home && strncmp(path, "~/", 2) == 0 ? xformat("%s%s", home, path + 1) : xformat("%s", path);
}

static bool journal_sets(const struct strings *commands, const struct setting *setting)
{
    bool found = false;
    for (size_t i = 0; i < commands->count && !found; i++) {
        struct call call;
        struct error ignored;
        found = call_parse(commands->items[i], &call, &ignored) &&
                call.command == &command_table[COMMAND_SET] &&
                setting_find(call_argument(&call, 0)) == setting;
        call_dispose(&call);
    }
    return found;
}

/* Settings that came from flags or defaults, which the journal never saw. The judge is left to whoever
 * replays it: a key's file may have moved, and a script should not choose to pay a model. */
static void add_unjournalled_settings(struct buffer *out, const struct settings *settings,
                                      const struct strings *commands)
{
    for (size_t id = 0; id < setting_count; id++) {
        if (journal_sets(commands, &setting_table[id]) || !setting_applies(settings, &setting_table[id]) ||
            (text_equal(setting_table[id].name, "proposer") && settings->proposer == PROPOSER_AUTO))
            continue;
        struct buffer value = {0};
        setting_add_value(&value, settings, &setting_table[id]);
        struct call call = {.command = &command_table[COMMAND_SET]};
        strings_add(&call.arguments, setting_table[id].name);
        strings_add(&call.arguments, buffer_text(&value));
        char *line = call_format(&call);
        if (value.length)
            buffer_printf(out, "%s%s\n", id == SETTING_JUDGE ? "# " : "", line);
        free(line);
        call_dispose(&call);
        buffer_dispose(&value);
    }
}

static bool write_journal(struct work *work, const char *path, struct error *err)
{
    struct strings times = {0}, commands = {0};
    struct buffer script = {0};
    bool ok = work_get_journal(work, &times, &commands, err);
    buffer_add_text(&script, "# Replay with --script, on the same tables and with the same judge.\n");
    add_unjournalled_settings(&script, work_view(work)->settings, &commands);
    for (size_t i = 0; i < commands.count; i++) {
        text_add_printable(&script, commands.items[i]);
        buffer_add_char(&script, '\n');
    }
    ok = ok && file_write(path, script.data, script.length, err);
    buffer_dispose(&script);
    strings_dispose(&times);
    strings_dispose(&commands);
    return ok;
}

static struct export_options export_options_of(const struct call *call)
{
    const char *shape = call_argument(call, 1);
    bool only_raw = text_equal(shape, "raw");
    return (struct export_options){.shape = only_raw ? NULL : shape,
                                   .raw = only_raw || call_argument(call, 2)};
}

static bool write_rows(struct work *work, const struct call *call, const char *path, struct buffer *said,
                       struct error *err)
{
    struct export_options options = export_options_of(call);
    if (!export_rows(work, path, &options, err))
        return false;
    const struct view *view = work_view(work);
    buffer_printf(said, "Wrote %s%s%s%s to %s%s", options.shape ? "the " : "",
                  options.shape ? options.shape : "", options.shape ? " rows for " : "",
                  figure_counted((double)view->matches, "match", "matches").text, path,
                  view->guarantee.state == GUARANTEE_CERTIFIED ? "." : "; they are not certified.");
    return true;
}

static bool write_spot_sheet(struct work *work, const char *path, struct buffer *said, struct error *err)
{
    size_t written = 0;
    bool ok = spot_check_begin(work, 0, err) && spot_sheet_write(work, path, &written, err);
    buffer_printf(said, "Wrote %s to answer to %s.", figure_counted((double)written, "pair", "pairs").text,
                  path);
    return ok;
}

static bool check_path(struct work *work, const struct call *call, const char *path, bool on_screen,
                       struct error *err)
{
    if (!*path || (on_screen && text_equal(path, "-")))
        return FAIL(err, ERROR_INPUT, "name a file to write: %s FILE", call->command->name);
    if (file_same(path, work_view(work)->path))
        return FAIL(err, ERROR_INPUT, "%s is this session's own file; choose another name", path);
    if (!export_check_path(work, path, err))
        return false;
    if (on_screen && !call->consent && access(path, F_OK) == 0)
        return FAIL(err, ERROR_CONSENT, "%s exists. Replace it?", path);
    if (command_id(call->command) == COMMAND_SPOT_EXPORT && !call->consent &&
        spot_sheet_may_hold_answers(path))
        return FAIL(err, ERROR_CONSENT, "%s exists and may hold answers. Replace it?", path);
    return true;
}

static bool write_file(struct work *work, const struct call *call, const char *path, struct buffer *said,
                       struct error *err)
{
    enum command_id id = command_id(call->command);
    if (id == COMMAND_EXPORT)
        return write_rows(work, call, path, said, err);
    if (id == COMMAND_SPOT_EXPORT)
        return write_spot_sheet(work, path, said, err);
    buffer_printf(said, "Wrote the %s to %s.", call->command->name, path);
    if (id == COMMAND_JOURNAL)
        return write_journal(work, path, err);
    return id == COMMAND_REPORT ? export_report(work, path, err) : export_summary(work, path, err);
}

bool perform_file(struct work *work, const struct call *call, struct performance *performance,
                  struct error *err)
{
    const char *named = call->arguments.count ? call_argument(call, 0) : performance->output;
    char *path = path_from_user(named ? named : "");
    bool ok = check_path(work, call, path, performance->on_screen, err) &&
              write_file(work, call, path, &performance->said, err);
    free(path);
    return ok;
}
