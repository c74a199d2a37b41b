/* Asking the model why it gave a verdict. */
#include "pair_prompt.h"
#include "stored_reply.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

enum {
    REASON_TOKENS = 400,
};

struct inquiry {
    struct shown_pair shown;
    struct buffer instructions;
    char *reason;
};

static void build_reason(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)index, (void)attempt;
    const struct inquiry *inquiry = context;
    buffer_add_text(&request->system, buffer_text(&inquiry->instructions));
    shown_pair_add(&request->user, &inquiry->shown);
    request->output_tokens = REASON_TOKENS;
}

static enum chat_next take_reason(void *context, size_t index, unsigned attempt,
                                  const struct chat_reply *reply, struct error *err)
{
    (void)index, (void)attempt;
    struct inquiry *inquiry = context;
    if (reply->outcome == CHAT_TOO_LONG &&
        shown_pair_shorten(&inquiry->shown, reply->overflow, inquiry->instructions.length, REASON_TOKENS))
        return CHAT_ASK_AGAIN;
    char *words = stored_reply(reply, shown_pair_cut(&inquiry->shown), false);
    if (reply->outcome == CHAT_TOO_LONG || reply->outcome == CHAT_REFUSED || !*reply->text) {
        error_set(err, ERROR_FAILED, "the model gave no reason: %.200s; try again", words);
        free(words);
        return CHAT_FAIL;
    }
    inquiry->reason = words;
    return CHAT_DONE;
}

char *judge_reason(struct model_client *client, const struct question *question, pair_id pair,
                   enum answer answer, struct error *err)
{
    struct inquiry inquiry = {.shown = {client, ROLE_JUDGE, question, pair, 0}};
    const char *verdict = answer == ANSWER_YES ? "yes" : answer == ANSWER_NO ? "no" : "undecided";
    template_fill(&inquiry.instructions, asset_text("src/judge/assets/reason.txt"),
                  (const char *[]){"verdict", verdict, NULL});
    struct chat_batch batch = {.role = ROLE_JUDGE,
                               .count = 1,
                               .remember = true,
                               .context = &inquiry,
                               .build = build_reason,
                               .take = take_reason};
    if (!model_chat(client, &batch, err))
        replace_string(&inquiry.reason, NULL);
    buffer_dispose(&inquiry.instructions);
    return inquiry.reason;
}
