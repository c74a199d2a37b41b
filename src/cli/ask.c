#include "ask.h"

#include "console.h"

#include "fdj/base/memory.h"
#include "fdj/workflow/view.h"

#include <ctype.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

enum {
    GLANCE_MILLISECONDS = 100
};

static void show_pair(struct work *work, pair_id pair, const char *number)
{
    work_mutex_lock(work);
    const struct view *view = work_view(work);
    fputc('\n', stderr);
    console_say("Pair %s: %s", number, view->settings->condition);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct table *table = view->tables.side[side];
        uint32_t row = pair_row(pair, side);
        console_say("  %s %s", side == LEFT ? "left " : "right", table_id(table, row));
        for (size_t i = 0; i < table->columns.count; i++)
            if (*table_cell(table, row, i))
                console_say("    %s: %s", table->columns.items[i], table_cell(table, row, i));
    }
    work_mutex_unlock(work);
}

/* Byte by byte, as stdio could neither see a cancel nor tell poll what it has buffered. */
static bool read_answer(const struct progress *progress, struct buffer *answer)
{
    buffer_truncate(answer, 0);
    for (char byte = 0; byte != '\n';) {
        if (progress_cancelled(progress))
            return false;
        if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, GLANCE_MILLISECONDS) <= 0)
            continue;
        if (read(STDIN_FILENO, &byte, 1) != 1)
            return answer->length > 0;
        if (!isspace((unsigned char)byte))
            buffer_add_char(answer, (char)tolower((unsigned char)byte));
    }
    return true;
}

/* `third` is how the prompt offers the reply USER_SKIP, whose letter is s. */
static enum user_reply read_reply(struct work *work, const char *third, bool can_undo)
{
    static const char *const words[] = {[USER_YES] = "yes",
                                        [USER_NO] = "no",
                                        [USER_SKIP] = "skip",
                                        [USER_UNDO] = "undo",
                                        [USER_STOP] = "quit"};
    struct buffer answer = {0};
    int reply = -1;
    while (reply < 0 || (reply == USER_UNDO && !can_undo)) {
        fprintf(stderr, "A match? [y]es, [n]o, %s, %s[q]uit for now: ", third, can_undo ? "[u]ndo, " : "");
        bool answered = read_answer(work_progress(work), &answer);
        if (!answered || !isatty(STDIN_FILENO))
            fputc('\n', stderr);
        reply = answered ? text_find(buffer_text(&answer), words, COUNT_OF(words)) : USER_STOP;
        for (size_t i = 0; answered && answer.length == 1 && i < COUNT_OF(words); i++)
            if (*answer.data == *words[i])
                reply = (int)i;
    }
    buffer_dispose(&answer);
    return (enum user_reply)reply;
}

enum user_reply ask_user(struct work *work, pair_id pair, bool can_undo)
{
    work_mutex_lock(work);
    struct figure number = figure_count((double)work_view(work)->judge_calls + 1);
    work_mutex_unlock(work);
    show_pair(work, pair, number.text);
    return read_reply(work, "[s]kip", can_undo);
}

enum user_reply ask_blind(struct work *work, const struct spot_check *check)
{
    struct figure number;
    snprintf(number.text, sizeof number.text, "%zu of %zu", check->answered + 1, check->pairs.count);
    show_pair(work, check->pairs.items[check->next], number.text);
    return read_reply(work, "[s]kip as unsure", check->can_undo);
}
