/* One request to the proposer's model, repeated if it is too long or its reply is nonsense. */
#include "drafts.h"

#include "fdj/base/memory.h"

enum {
    MOST_NONSENSE = 2, /* replies */
    MOST_BREVITY = 3,
    OUTPUT_TOKENS = 2000,
};

struct exchange {
    struct briefing *briefing;
    const char *task;
    struct buffer schema;
    unsigned nonsense, cut_off;
    struct drafts *out;
    const char *failure;
};

static void build_request(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)index;
    (void)attempt;
    const struct exchange *exchange = context;
    briefing_add_text(&request->system, exchange->briefing);
    buffer_add_text(&request->user, exchange->task);
    if (exchange->nonsense > 0)
        buffer_add_text(&request->user,
                        "\nYour reply could not be used. Give only the JSON object, in that form.\n");
    request->schema = exchange->schema.data;
    request->output_tokens = (unsigned)OUTPUT_TOKENS << exchange->cut_off;
}

static enum chat_next take_reply(void *context, size_t index, unsigned attempt,
                                 const struct chat_reply *reply, struct error *err)
{
    (void)index;
    (void)attempt;
    (void)err;
    struct exchange *exchange = context;
    exchange->failure = NULL;
    if (reply->outcome == CHAT_ANSWERED && drafts_read(reply->text, exchange->briefing, exchange->out))
        return CHAT_DONE;
    if (reply->outcome == CHAT_TOO_LONG) {
        exchange->failure = "the examples do not fit the model's context";
        return exchange->briefing->brevity++ < MOST_BREVITY ? CHAT_ASK_AGAIN : CHAT_DONE;
    }
    exchange->cut_off += reply->outcome == CHAT_CUT_OFF;
    exchange->failure = "the model's reply was not a list of features";
    return ++exchange->nonsense < MOST_NONSENSE ? CHAT_ASK_AGAIN : CHAT_DONE;
}

bool ask_for_drafts(struct briefing *briefing, const char *task, struct drafts *out, const char **failure,
                    struct error *err)
{
    struct exchange exchange = {briefing, task, .out = out};
    briefing_add_schema(&exchange.schema, briefing);
    struct chat_batch batch = {.role = ROLE_PROPOSER,
                               .count = 1,
                               .remember = true,
                               .context = &exchange,
                               .build = build_request,
                               .take = take_reply};
    bool ok = model_chat(briefing->request->extract.client, &batch, err);
    *failure = exchange.failure;
    buffer_dispose(&exchange.schema);
    return ok;
}
