#include "audit.h"

#include "fdj/report/audit.h"
#include "files.h"

#include <stdlib.h>

static bool read_count(const char *word, unsigned *count, struct error *err)
{
    char *end = NULL;
    long value = strtol(word, &end, 10);
    *count = (unsigned)value;
    return (!*end && value >= 1 && value <= INT32_MAX) ||
           FAIL(err, ERROR_INPUT, "\"%.80s\" is no whole number above 0; give one such as 20", word);
}

static bool mark(struct work *work, const struct call *call, struct buffer *said, struct error *err)
{
    unsigned number = 0;
    enum mark mark = (enum mark)call_choice(call, 1);
    if (!read_count(call_argument(call, 0), &number, err) || !preview_mark(work, number, mark, err))
        return false;
    buffer_printf(said, "The verdict on pair %u is %s%s.", number,
                  mark == MARK_NONE ? "unmarked" : "marked as ",
                  mark == MARK_NONE ? "" : call_argument(call, 1));
    return true;
}

static bool say_standing(struct work *work, struct buffer *said, struct error *err)
{
    struct spot_check check;
    bool ok = spot_check_read(work, &check, err);
    if (ok && check.answered < check.pairs.count)
        buffer_printf(said, "The spot check has %zu of its %zu answers.", check.answered, check.pairs.count);
    else if (ok)
        buffer_printf(said, "The spot check is finished: the judge's precision is %s, at %s confidence.",
                      figure_interval(check.result.matches.meets).text,
                      figure_promise(1 - SPOT_CHECK_RISK).text);
    spot_check_dispose(&check);
    return ok;
}

static bool begin(struct work *work, const struct call *call, struct error *err)
{
    unsigned size = 0;
    return (!call_argument(call, 0) || read_count(call_argument(call, 0), &size, err)) &&
           spot_check_begin(work, size, err);
}

static bool answer(struct work *work, const struct call *call, struct error *err)
{
    static const enum answer answers[] = {ANSWER_YES, ANSWER_NO, ANSWER_UNDECIDED, ANSWER_NONE};
    struct verdict given = {.answer = answers[call_choice(call, 2)]};
    return call_pair(work_view(work), call, &given.pair, err) && spot_check_answer(work, &given, 1, err);
}

static bool import(struct work *work, const struct call *call, struct buffer *said, struct error *err)
{
    char *path = path_from_user(call_argument(call, 0));
    size_t taken = 0;
    bool ok = text_equal(path, "-") ? FAIL(err, ERROR_INPUT, "name the file that holds the answers")
                                    : spot_sheet_read(work, path, &taken, err);
    buffer_printf(said, "Took %s. ", figure_counted((double)taken, "answer", "answers").text);
    free(path);
    return ok;
}

static bool apply(struct work *work, struct buffer *said, struct error *err)
{
    size_t applied = 0;
    bool ok = spot_check_apply(work, &applied, err);
    buffer_printf(said, "Overruled %s, as answered in the spot check.",
                  figure_counted((double)applied, "pair", "pairs").text);
    return ok;
}

bool perform_audit(struct work *work, const struct call *call, struct buffer *said, struct error *err)
{
    switch (command_id(call->command)) {
    case COMMAND_MARK:
        return mark(work, call, said, err);
    case COMMAND_SPOT_CHECK:
        return begin(work, call, err) && say_standing(work, said, err);
    case COMMAND_SPOT_ANSWER:
        return answer(work, call, err) && say_standing(work, said, err);
    case COMMAND_SPOT_IMPORT:
        return import(work, call, said, err) && say_standing(work, said, err);
    default:
        return apply(work, said, err);
    }
}
