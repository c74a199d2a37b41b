#include "session.h"

#include "earlier.h"
#include "paths.h"

#include "fdj/base/memory.h"
#include "fdj/store/store.h"
#include "fdj/workflow/view.h"

#include <ctype.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    LONGEST_STEM = 40
};

/* The table's name without its extension, in characters that need no quoting. */
static void add_stem(struct buffer *out, const struct table *table)
{
    const char *dot = strrchr(table->name, '.');
    size_t length = text_prefix_length(table->name, dot ? LESSER((size_t)(dot - table->name), LONGEST_STEM)
                                                        : LONGEST_STEM);
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)table->name[i];
        if (isalnum(byte) || byte == '_' || byte >= 0x80)
            buffer_add_char(out, (char)byte);
        else if (out->length && out->data[out->length - 1] != '-')
            buffer_add_char(out, '-');
    }
}

/* left-right.fdj, or else left-right-2.fdj and so on. The caller frees it. */
static char *unused_name(struct table *const tables[2])
{
    struct buffer stem = {0};
    add_stem(&stem, tables[LEFT]);
    if (stem.length == 0)
        buffer_add_text(&stem, "session");
    if (tables[RIGHT]) {
        buffer_add_char(&stem, '-');
        add_stem(&stem, tables[RIGHT]);
    }
    char *name = xformat("%s.fdj", stem.data);
    for (unsigned number = 2; access(name, F_OK) == 0; number++) {
        free(name);
        name = xformat("%s-%u.fdj", stem.data, number);
    }
    buffer_dispose(&stem);
    return name;
}

static bool create_at(const char *path, struct session *session, struct error *err)
{
    struct table **tables = session->inputs.tables;
    session->work = work_create(path, tables[LEFT], tables[RIGHT], err);
    tables[LEFT] = tables[RIGHT] = NULL;
    session->created = session->work;
    return session->created;
}

static bool create_here(struct session *session, struct error *err)
{
    /* Runs started together in one folder take turns, or they would all choose the same name. */
    int folder = open(".", O_RDONLY | O_CLOEXEC);
    if (folder >= 0)
        flock(folder, LOCK_EX);
    char *name = unused_name(session->inputs.tables);
    bool ok = create_at(name, session, err);
    free(name);
    if (folder >= 0)
        close(folder);
    return ok;
}

/* True if `saved` is what fdj 1.0 read from the same folder. The session then keeps those records, so the
 * notes on today's reading are replaced by one that says so. */
static bool resumes_first_release(const struct options *options, enum side side, const struct table *saved,
                                  struct table *given)
{
    struct read_options reading = options_reading(options, side);
    if (reading.carry || !table_is_first_release_of(saved, given, options->operands[side], &reading))
        return false;
    strings_dispose(&given->notes);
    strings_printf(
        &given->notes,
        "%s: keeping the records that fdj 1.0 read, from .txt, .md and .pdf files without OCR; to join "
        "all that can now be read, choose another name for --session",
        saved->name);
    return true;
}

static bool check_same_table(const struct options *options, enum side side, const struct table *saved,
                             struct table *given, struct error *err)
{
    const char *path = options->values[OPTION_SESSION];
    bool both = saved && given;
    if (both ? text_equal(table_digest(saved).hex, table_digest(given).hex) : saved == given)
        return true;
    if (both && options->verb != VERB_DEMO && resumes_first_release(options, side, saved, given))
        return true;
    if (both && text_equal(saved->checksum.hex, given->checksum.hex))
        return FAIL(
            err, ERROR_INPUT,
            "%s holds a join of other records, read from the same %s with other options or by an earlier "
            "fdj; go on with `fdj join %s`, or choose another name for --session",
            path, given->name, path);
    error_set(err, ERROR_INPUT, "%s holds a join of other records; choose another name for --session", path);
    if (both && options->verb != VERB_DEMO)
        suggest_reuse(options, err);
    return false;
}

static void add_notes(struct session *session)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct table *table = session->inputs.tables[side];
        for (size_t i = 0; table && i < table->notes.count; i++)
            strings_add(&session->notices, table->notes.items[i]);
    }
}

/* This only reads the file, since opening it for work would migrate an older format, and a refused command
 * must leave it as it was. */
static bool check_same_tables(const struct options *options, struct table *const given[2], struct error *err)
{
    struct store *store = store_open(options->values[OPTION_SESSION], true, err);
    bool ok = store;
    for (enum side side = LEFT; ok && side <= RIGHT; side++) {
        struct table *saved = NULL;
        ok = store_load_table(store, side, &saved, err) &&
             check_same_table(options, side, saved, given[side], err);
        table_free(saved);
    }
    store_close(store);
    return ok;
}

/* Repeating a command resumes it. A session on other records or another condition is refused. */
static bool reopen_named(const struct options *options, struct session *session, struct error *err)
{
    const char *path = options->values[OPTION_SESSION];
    struct table **given = session->inputs.tables;
    session->work = check_same_tables(options, given, err) ? work_open(path, false, err) : NULL;
    if (!session->work)
        return false;
    const struct view *view = work_view(session->work);
    const char *condition = options->values[OPTION_ON];
    if (condition && view->settings->condition && !text_equal(condition, view->settings->condition))
        return FAIL(err, ERROR_INPUT,
                    "%s holds a join on another condition, \"%.200s\"; choose another name for --session",
                    path, view->settings->condition);
    add_notes(session);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        if (!work_take_carried(session->work, side, given[side], err))
            return false;
        table_free(given[side]);
        given[side] = NULL;
    }
    return true;
}

static bool open_work(const struct options *options, struct session *session, struct error *err)
{
    const char *named = options->values[OPTION_SESSION];
    if (options_session_operand(options)) {
        session->work = work_open(options->operands[0], false, err);
        return session->work;
    }
    if (named && access(named, F_OK) == 0)
        return reopen_named(options, session, err);
    add_notes(session);
    return named || options->verb == VERB_DEMO ? create_at(named, session, err) : create_here(session, err);
}

bool session_open(const struct options *options, struct session *session, struct error *err)
{
    *session = (struct session){0};
    struct export_options export = options_export(options);
    if (!paths_check(options, err) || !inputs_read(options, &session->inputs, err))
        return false;
    return open_work(options, session, err) && export_check(session->work, &export, err) &&
           export_check_path(session->work, options->values[OPTION_OUTPUT], err) &&
           export_check_path(session->work, options->values[OPTION_SUMMARY], err) &&
           configure_from_earlier(options, session, err);
}

void session_set_memory_advice(const char *next_step)
{
    char *line = text_printable(next_step);
    char *advice = xformat(
        "the session file holds all work so far, so free some memory or use a machine with more\n%s\n", line);
    memory_set_advice(advice);
    free(advice);
    free(line);
}

void session_close(struct session *session, bool refused)
{
    if (session->work) {
        const struct view *view = work_view(session->work);
        char *unwanted = refused && session->created && view->spent.calls == 0 && view->judge_calls == 0
                             ? xstrdup(view->path)
                             : NULL;
        work_close(session->work);
        if (unwanted)
            unlink(unwanted);
        free(unwanted);
    }
    inputs_dispose(&session->inputs);
    strings_dispose(&session->notices);
}
