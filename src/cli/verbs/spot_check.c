/* `fdj spot-check`: the blind check of a session's judge, at the terminal or through a spreadsheet. */
#include "../ask.h"
#include "../commands.h"
#include "../paths.h"
#include "../results.h"
#include "../suggest.h"
#include "verbs.h"

#include "fdj/base/memory.h"
#include "fdj/report/audit.h"

static bool answer_pair(struct work *work, pair_id pair, const char *word, struct error *err)
{
    struct tables tables = work_view(work)->tables;
    return command_perform(work, COMMAND_SPOT_ANSWER,
                           (const char *[]){table_id(tables.side[LEFT], pair_row(pair, LEFT)),
                                            table_id(tables.side[RIGHT], pair_row(pair, RIGHT)), word, NULL},
                           false, err);
}

/* Goes on until the pairs or the user's answers run out. */
static bool ask_the_rest(struct work *work, struct error *err)
{
    static const char *const words[] = {
        [USER_YES] = "yes", [USER_NO] = "no", [USER_SKIP] = "unsure", [USER_UNDO] = "none"};
    bool ok = true;
    for (enum user_reply reply = USER_YES; ok && reply != USER_STOP;) {
        struct spot_check check;
        ok = spot_check_read(work, &check, err);
        reply = ok && check.next < check.pairs.count ? ask_blind(work, &check) : USER_STOP;
        if (reply != USER_STOP)
            ok = answer_pair(work, reply == USER_UNDO ? check.latest : check.pairs.items[check.next],
                             words[reply], err);
        spot_check_dispose(&check);
    }
    return ok;
}

static void print_result(struct work *work, const struct spot_check *check)
{
    const struct spot_result *result = &check->result;
    struct buffer text = {0};
    spot_check_tell_precision(&text, result);
    buffer_add_text(&text, "\n\n");
    spot_check_tell_near_misses(&text, result);
    buffer_add_text(&text, result->halving_size ? "\n\n" : "");
    spot_check_tell_narrowing(&text, result);
    buffer_add_text(&text, result->disagreements.count ? "\n\nThe person and the judge disagree on:" : "");
    for (size_t i = 0; i < result->disagreements.count; i++) {
        pair_id pair = result->disagreements.items[i];
        for (enum side side = LEFT; side <= RIGHT; side++) {
            buffer_add_text(&text, side == LEFT ? "\n  " : " and ");
            text_add_printable(&text, table_id(work_view(work)->tables.side[side], pair_row(pair, side)));
        }
        buffer_printf(&text, ": the person said %s", answer_word(spot_check_answer_of(check, pair)));
    }
    puts(buffer_text(&text));
    fflush(stdout);
    buffer_dispose(&text);
}

static void say_next(struct work *work, const char *what, const char *flags)
{
    struct buffer command = {0};
    suggest_add_word(&command, work_view(work)->path);
    console_say("%s: fdj spot-check%s%s", what, command.data, flags);
    buffer_dispose(&command);
}

static enum status conclude(const struct options *options, struct work *work, const struct spot_check *check)
{
    if (options->values[OPTION_OUTPUT]) {
        say_next(work, "Once its column \"answer\" is filled in", " --answers FILE");
        return STATUS_DONE;
    }
    if (check->answered < check->pairs.count) {
        console_say("%zu of %zu pairs are answered and saved. The result comes with the last.",
                    check->answered, check->pairs.count);
        say_next(work, "Resume with", "");
        return STATUS_STOPPED;
    }
    print_result(work, check);
    if (check->result.unapplied)
        say_next(work, "To make the output follow the person on these", " --apply");
    return STATUS_DONE;
}

static bool perform_flag(const struct options *options, enum option_id flag, struct work *work,
                         enum command_id command, struct error *err)
{
    const char *value = options->values[flag];
    return !value ||
           command_perform(work, command, (const char *[]){option_table[flag].value ? value : NULL, NULL},
                           true, err);
}

static bool run(const struct options *options, struct work *work, struct error *err)
{
    bool asks = !options->values[OPTION_OUTPUT] && !options->values[OPTION_ANSWERS];
    results_measure(work);
    return command_perform(work, COMMAND_SPOT_CHECK, (const char *[]){options->values[OPTION_SIZE], NULL},
                           false, err) &&
           perform_flag(options, OPTION_ANSWERS, work, COMMAND_SPOT_IMPORT, err) &&
           perform_flag(options, OPTION_OUTPUT, work, COMMAND_SPOT_EXPORT, err) &&
           (!asks || ask_the_rest(work, err)) &&
           perform_flag(options, OPTION_APPLY, work, COMMAND_SPOT_APPLY, err);
}

static bool check_sheet_is_new(const struct options *options, struct error *err)
{
    const char *path = options->values[OPTION_OUTPUT];
    return !path || !spot_sheet_may_hold_answers(path) ||
           FAIL(err, ERROR_INPUT,
                "%s exists and may hold answers; read it with --answers, or choose another name", path);
}

enum status run_spot_check(const struct options *options)
{
    struct error err;
    bool ready = paths_check(options, &err) && check_sheet_is_new(options, &err);
    struct work *work = ready ? work_open(options->operands[0], false, &err) : NULL;
    if (!work)
        return console_fail(&err);
    work_set_hooks(work, &(struct work_hooks){.notice = console_notice});
    struct spot_check check = {0};
    bool ok = run(options, work, &err) && spot_check_read(work, &check, &err);
    enum status status = ok ? conclude(options, work, &check) : console_fail(&err);
    spot_check_dispose(&check);
    work_close(work);
    return status;
}
