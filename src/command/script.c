#include "fdj/command/script.h"

#include "fdj/base/memory.h"
#include "fdj/command/call.h"
#include "fdj/command/wording.h"

#include <string.h>

/* Prints the text, if any, and empties it. */
static void say(FILE *log, struct buffer *text)
{
    char *line = text_printable(buffer_text(text));
    if (log && *line)
        fprintf(log, "%s\n", line);
    free(line);
    buffer_dispose(text);
}

static bool say_why(struct work *work, const struct call *call, FILE *log, struct error *err)
{
    const struct view *view = work_view(work);
    pair_id id = 0;
    if (!call_pair(view, call, &id, err))
        return false;
    struct pair_view pair = work_pair(work, id);
    struct explanation explanation = {0};
    work_explain(work, id, &explanation);
    struct buffer text = {0};
    buffer_printf(&text, "%s and %s. ", call_argument(call, 0), call_argument(call, 1));
    wording_pair(&text, view, &pair, &explanation);
    say(log, &text);
    for (size_t c = 0; c < view->clause_count; c++) {
        for (size_t p = 0; p < view->clauses[c].count; p++) {
            const struct predicate_view *predicate = &view->clauses[c].predicates[p];
            buffer_printf(&text, "  %-4s%s %s: %s, %s",
                          p   ? " OR"
                          : c ? "AND"
                              : "",
                          view->features[predicate->feature].name, wording_threshold(predicate).text,
                          wording_distance(view, predicate, explanation.clauses[c].values[p]).text,
                          explanation.clauses[c].predicate_passes[p] ? "passes" : "fails");
            say(log, &text);
        }
    }
    explanation_dispose(&explanation);
    return true;
}

/* A job that must run before a line can, such as the design, says first what it will cost. */
static bool run_prerequisite(struct work *work, const struct job *job, FILE *log, struct error *err)
{
    struct quote quote;
    work_mutex_lock(work);
    bool ok = work_quote(work, job, &quote, err);
    work_mutex_unlock(work);
    struct buffer text = {0};
    if (ok && quote.confirm)
        buffer_add_text(&text, quote.text);
    say(log, &text);
    return ok && work_run(work, job, err);
}

static bool run_job(struct work *work, const struct call *call, const struct job *job, FILE *log,
                    struct error *err)
{
    struct error ignored;
    if (!work_run(work, job, err)) {
        call_record(work, call, false, &ignored);
        return false;
    }
    struct buffer said = {0};
    wording_job(&said, work, job);
    say(log, &said);
    return call_record(work, call, true, err);
}

static bool run_call(struct work *work, const struct call *call, FILE *log, struct error *err)
{
    struct job first;
    if (call_prerequisite(work_view(work), call, &first) && !run_prerequisite(work, &first, log, err))
        return false;
    if (command_id(call->command) == COMMAND_WHY)
        return say_why(work, call, log, err);
    if (call->command->kind == KIND_SCREEN)
        return true;
    struct performance performance = {0};
    bool ok = call_perform(work, call, &performance, err);
    if (!ok && err->kind == ERROR_CONSENT) {
        struct error question = *err;
        error_set(err, ERROR_INPUT, "%s To agree, write %s! in the script", question.message,
                  call->command->name);
    }
    if (ok)
        say(log, &performance.said);
    buffer_dispose(&performance.said);
    return ok && (!performance.has_job || run_job(work, call, &performance.job, log, err));
}

static bool is_runnable(const struct call *call, struct error *err)
{
    return !call->command || call->command->kind == KIND_SCREEN || call_check_complete(call, err);
}

bool script_parse(const char *name, const char *text, struct script *script, struct error *err)
{
    *script = (struct script){0};
    while (*text) {
        size_t length = strcspn(text, "\r\n");
        char *line = xstrndup(text, length);
        text += length;
        text += strncmp(text, "\r\n", 2) == 0 ? 2 : *text != '\0';
        struct call call;
        bool ok = call_parse(line, &call, err) && is_runnable(&call, err);
        free(line);
        PUSH(script, call);
        if (!ok) {
            error_prefix(err, "%s, line %zu", name, script->count);
            script_dispose(script);
            return false;
        }
    }
    return true;
}

void script_dispose(struct script *script)
{
    for (size_t i = 0; i < script->count; i++)
        call_dispose(&script->items[i]);
    free(script->items);
    *script = (struct script){0};
}

bool script_run(struct work *work, const char *name, const char *text, FILE *log, bool *quit,
                struct error *err)
{
    struct script script;
    bool ok = script_parse(name, text, &script, err);
    *quit = false;
    for (size_t i = 0; ok && !*quit && i < script.count; i++) {
        const struct call *call = &script.items[i];
        *quit = call->command == &command_table[COMMAND_QUIT];
        if (call->command && !(ok = run_call(work, call, log, err)))
            error_prefix(err, "%s, line %zu", name, i + 1);
        if (!ok && log && err->kind == ERROR_STOPPED)
            fprintf(log,
                    "The script has not run from line %zu on; give those lines with --script to resume it.\n",
                    i + 1);
    }
    script_dispose(&script);
    return ok;
}
