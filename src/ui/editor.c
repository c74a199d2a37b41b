/* Editing a feature's definition in $VISUAL or $EDITOR. */
#include "fdj/base/file.h"
#include "state.h"
#include "terminal.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define SUFFIX ".txt"
#define PREFACE                                                                                              \
    "# Write the feature's definition below, then save and quit. To change nothing, leave it as it is.\n"

enum {
    LARGEST_DEFINITION = 1 << 20,
};

static bool through_editor(struct workbench *bench, const char *text, struct buffer *edited,
                           struct error *err)
{
    const char *folder = getenv("TMPDIR");
    char *path = xformat("%s/fdj-feature-XXXXXX" SUFFIX, folder && *folder ? folder : "/tmp");
    int file = mkstemps(path, (int)strlen(SUFFIX));
    bool ok = (file >= 0 && dprintf(file, PREFACE "%s\n", text) > 0) ||
              FAIL(err, ERROR_FAILED, "cannot write %s: %s; check $TMPDIR", path, strerror(errno));
    if (file >= 0)
        close(file);
    work_mutex_unlock(bench->work);
    ok = ok && terminal_run_editor(path, err) && file_read_text(path, LARGEST_DEFINITION, edited, err);
    work_mutex_lock(bench->work);
    refresh_view(bench);
    if (file >= 0)
        unlink(path);
    free(path);
    return ok;
}

/* Drops the comment lines at the top. Further down, a # may be part of a script, and stays. */
static char *definition_in(const char *text)
{
    while (*(text += strspn(text, " \t\r\n")) == '#')
        text += strcspn(text, "\n");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\r\n", text[length - 1]))
        length--;
    return xstrndup(text, length);
}

bool editor_is_needed(const struct view *view, const struct call *call)
{
    struct error ignored;
    const char *name = command_id(call->command) == COMMAND_EDIT ? call_argument(call, 0) : NULL;
    const struct feature_view *feature = name ? feature_named(view, name, &ignored) : NULL;
    return feature && strchr(feature->definition, '\n');
}

bool editor_open(struct workbench *bench, const char *name, struct pending_call *edit, struct error *err)
{
    struct error ignored;
    const struct feature_view *feature = feature_named(bench->view, name, &ignored);
    struct pending_call pending = {.call.command = &command_table[feature ? COMMAND_EDIT : COMMAND_ADD],
                                   .source = FROM_EDITOR};
    char *present = xstrdup(feature ? feature->definition : "");
    struct buffer edited = {0};
    bool resumed = bench->draft_name && text_equal(bench->draft_name, name);
    bool ok = through_editor(bench, resumed ? bench->draft : present, &edited, err);
    char *definition = definition_in(buffer_text(&edited));
    if (ok && (!*definition || text_equal(definition, present))) {
        replace_string(&bench->draft_name, NULL);
        say(bench, INK_TEXT, "The definition is unchanged.");
    } else if (ok) {
        replace_string(&bench->draft_name, name);
        replace_string(&bench->draft, definition);
        strings_add(&pending.call.arguments, name);
        strings_add(&pending.call.arguments, definition);
        *edit = pending;
    }
    free(definition);
    free(present);
    buffer_dispose(&edited);
    return ok;
}
