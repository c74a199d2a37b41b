#include "fdj/judge/judge.h"

#include "fdj/base/memory.h"

/* The pairs still owed are a ring. Answered ones are a stack, from which undo returns them to the front. */
struct interview {
    pair_id *ring;
    size_t size, front, owed;
    struct pair_list answered;
    size_t unseen;  /* the owed pairs that were never skipped, which stand first */
    size_t skipped; /* pairs skipped again since the last answer */
};

static pair_id take_front(struct interview *interview)
{
    pair_id pair = interview->ring[interview->front];
    interview->front = (interview->front + 1) % interview->size;
    interview->owed--;
    interview->unseen -= interview->unseen > 0;
    return pair;
}

static bool skip(struct interview *interview, struct error *err)
{
    interview->skipped += interview->unseen == 0;
    pair_id pair = take_front(interview);
    interview->ring[(interview->front + interview->owed++) % interview->size] = pair;
    return interview->skipped < interview->owed ||
           FAIL(err, ERROR_STOPPED,
                "only skipped pairs are left; they need a yes or a no before the work can go on");
}

static struct verdict answer(struct interview *interview, enum answer given)
{
    pair_id pair = take_front(interview);
    PUSH(&interview->answered, pair);
    interview->skipped = 0;
    return (struct verdict){pair, given, NULL};
}

static struct verdict undo(struct interview *interview)
{
    pair_id pair = interview->answered.items[--interview->answered.count];
    interview->front = (interview->front + interview->size - 1) % interview->size;
    interview->ring[interview->front] = pair;
    interview->owed++;
    interview->unseen++;
    interview->skipped = 0;
    return (struct verdict){pair, ANSWER_NONE, NULL};
}

static bool ask_user(const struct judge *judge, const struct question *question, const pair_id *pairs,
                     size_t count, const struct verdict_sink *sink, struct error *err)
{
    (void)question;
    if (!count)
        return true;
    if (!judge->prompt.ask)
        return FAIL(err, ERROR_INPUT,
                    "--judge me needs a terminal to ask at; run fdj in one, or choose another judge");
    struct interview interview = {
        .ring = xmemdup(pairs, count, sizeof *pairs), .size = count, .owed = count, .unseen = count};
    bool ok = true;
    while (ok && interview.owed) {
        bool can_undo = interview.answered.count > 0;
        enum user_reply reply =
            judge->prompt.ask(judge->prompt.context, interview.ring[interview.front], can_undo);
        if (reply == USER_STOP) {
            ok = FAIL(err, ERROR_STOPPED, "stopped; your answers so far are kept");
        } else if (reply == USER_SKIP) {
            ok = skip(&interview, err);
        } else if (reply != USER_UNDO || can_undo) {
            struct verdict verdict = reply == USER_UNDO
                                         ? undo(&interview)
                                         : answer(&interview, reply == USER_YES ? ANSWER_YES : ANSWER_NO);
            ok = sink->take(sink->context, &verdict, 1, err);
        }
    }
    free(interview.ring);
    pair_list_dispose(&interview.answered);
    return ok;
}

struct judge judge_by_user(struct user_prompt prompt)
{
    return (struct judge){.ask = ask_user, .prompt = prompt};
}
