/* `fdj try`: the judge's verdicts on a few pairs, before a join is paid for. */
#include "../commands.h"
#include "../session.h"
#include "../suggest.h"
#include "../watch.h"
#include "verbs.h"

#include "fdj/base/memory.h"
#include "fdj/report/audit.h"

#include <string.h>

#define LONGEST_RECORD 300 /* bytes */

/* Marks each number of a list such as "3,7". */
static bool mark_all(struct work *work, const char *numbers, const char *mark, struct error *err)
{
    bool ok = true;
    for (const char *at = numbers; ok && at && *(at += strspn(at, ", ")); at += strcspn(at, ", ")) {
        char *number = xstrndup(at, strcspn(at, ", "));
        ok = command_perform(work, COMMAND_MARK, (const char *[]){number, mark, NULL}, false, err);
        free(number);
    }
    return ok;
}

static void add_line(struct buffer *out, const char *label, const char *text, size_t longest)
{
    char *start = xstrndup(text, text_prefix_length(text, longest));
    buffer_add_text(out, "    ");
    text_add_printable(out, label);
    buffer_add_text(out, ": ");
    text_add_printable(out, start);
    buffer_add_text(out, strlen(text) > longest ? "...\n" : "\n");
    free(start);
}

static void add_pair(struct buffer *out, struct tables tables, size_t number, const struct tried_pair *tried)
{
    struct figure remark = tried_pair_remark(tried);
    buffer_printf(out, *remark.text ? "%2zu. %s (%s)\n" : "%2zu. %s%s\n", number, answer_word(tried->verdict),
                  remark.text);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct buffer record = {0};
        table_add_record(&record, tables.side[side], pair_row(tried->pair, side));
        add_line(out, table_id(tables.side[side], pair_row(tried->pair, side)), buffer_text(&record),
                 LONGEST_RECORD);
        buffer_dispose(&record);
    }
    if (tried->reason)
        add_line(out, "Reason", tried->reason, strlen(tried->reason));
    buffer_add_char(out, '\n');
}

static bool print_preview(struct work *work, struct error *err)
{
    struct preview preview;
    struct buffer text = {0};
    bool ok = preview_read(work, &preview, err);
    for (size_t i = 0; i < preview.count; i++)
        add_pair(&text, work_view(work)->tables, i + 1, &preview.items[i]);
    preview_tell(&text, &preview);
    if (ok)
        puts(text.data);
    fflush(stdout);
    buffer_dispose(&text);
    preview_dispose(&preview);
    return ok;
}

/* The sweep costs least, so it is suggested unless the user has asked for another method or begun with one.
 */
static void say_next(const struct options *options, const struct view *view)
{
    bool suggests_sweep = view->settings->method == METHOD_LADDER && !options_method(options) &&
                          !view->attempt.number && view->stage == STAGE_SAMPLE;
    char *again = suggest_continuing("fdj try", view->path, options);
    char *join = suggest_continuing("fdj join", view->path, options);
    console_say("To mark verdicts and reword: %s --wrong 3,7 --on \"A better condition.\"", again);
    console_say("To join, with these verdicts reused: %s%s", join, suggests_sweep ? " --method sweep" : "");
    free(again);
    free(join);
}

/* The marks are about the verdicts last shown, so they go in before a new wording is tried. */
static bool try_condition(const struct options *options, struct work *work, struct error *err)
{
    struct watch *watch = watch_start(work);
    bool ok = mark_all(work, options->values[OPTION_WRONG], "wrong", err) &&
              mark_all(work, options->values[OPTION_RIGHT], "right", err);
    watch_in_background(watch);
    ok = ok && command_run_job(work, COMMAND_TRY, err);
    watch_stop(watch);
    return ok && print_preview(work, err);
}

enum status run_try(const struct options *options)
{
    struct error err;
    struct session session;
    bool ok = session_open(options, &session, &err);
    for (size_t i = 0; ok && i < session.notices.count; i++)
        console_say("%s", session.notices.items[i]);
    ok = ok &&
         (work_view(session.work)->settings->condition ||
          FAIL(&err, ERROR_INPUT,
               "give the condition to try, as in --on \"The two describe the same product.\"")) &&
         try_condition(options, session.work, &err);
    if (ok && work_view(session.work)->path)
        say_next(options, work_view(session.work));
    session_close(&session, !ok);
    return ok ? STATUS_DONE : console_fail(&err);
}
