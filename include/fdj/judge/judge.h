/* Judges say yes or no to one pair at a time. */
#ifndef FDJ_JUDGE_JUDGE_H
#define FDJ_JUDGE_JUDGE_H

#include "fdj/model/client.h"
#include "fdj/table/table.h"

enum judge_kind {
    JUDGE_MODEL,
    JUDGE_KEY,
    JUDGE_USER,
};

struct question {
    struct tables tables;
    const char *condition;
};

/* Receives verdicts as they arrive, in any order, and has stored them when it returns true. */
struct verdict_sink {
    void *context;
    bool (*take)(void *context, const struct verdict *verdicts, size_t count, struct error *err);
};

enum user_reply {
    USER_YES,
    USER_NO,
    USER_SKIP,
    USER_UNDO,
    USER_STOP,
};

/* Blocks until the user has replied. */
struct user_prompt {
    void *context;
    enum user_reply (*ask)(void *context, pair_id pair, bool can_undo);
};

/* What a model judge carries from one call of `ask` to the next. It starts as `{0}`. */
struct judge_memory {
    unsigned unreadable_run; /* replies since the last readable one */
    bool has_warned;         /* of records too long for the model */
    bool has_quoted;         /* an unreadable reply */
};

struct judge {
    /* True once every pair has a verdict. Pairs left without one after a failure are still owed. */
    bool (*ask)(const struct judge *judge, const struct question *question, const pair_id *pairs,
                size_t count, const struct verdict_sink *sink, struct error *err);

    /* Each kind borrows one of these. */
    struct model_client *client;
    const struct pair_list *key;
    struct user_prompt prompt;

    /* The caller may set these for a model. */
    bool allow_shortened;        /* a no about shortened records is a no, and not ANSWER_UNDECIDED */
    struct judge_memory *memory; /* borrowed; without it each call starts afresh, and gives no warning */
};

/* Asking ends with ERROR_STOPPED once it is clear that the model's replies cannot be read. */
struct judge judge_by_model(struct model_client *client);

/* The same, but asks ROLE_SECOND_JUDGE, for its reasons and then a verdict. */
struct judge judge_second_opinion(struct model_client *client);

struct judge judge_by_key(const struct pair_list *sorted_matches);

/* A skipped pair comes back after the others; once only skipped pairs are left and all are skipped again,
 * asking ends with ERROR_STOPPED. Undo withdraws the last answer by sending ANSWER_NONE for its pair. */
struct judge judge_by_user(struct user_prompt prompt);

/* The model judge's instructions for this condition, without any records. The caller frees them. */
char *judge_instructions(const char *condition);
char *second_opinion_instructions(const char *condition);

/* The yes or no that a model's reply plainly gives; otherwise ANSWER_UNDECIDED. */
enum answer judge_read_reply(const char *text);

/* The same for a reply that reasons first: a closing yes or no outweighs whatever came before it. */
enum answer judge_read_conclusion(const char *text);

/* A stored reply holds this if its records were shortened. Saved sessions depend on the words. */
#define SHORTENED_NOTE "[records shortened to "

/* True if the model said no about shortened records, whether that was stored as a no or as undecided. */
bool verdict_is_shortened_no(const struct verdict *verdict);

/* Expected tokens of one question to the model judge, for forecasts. */
struct token_estimate {
    double input, output;
};

struct token_estimate judge_token_estimate(const struct question *question);

/* Asks the model to explain the verdict that it gave. The caller frees the text. */
char *judge_reason(struct model_client *client, const struct question *question, pair_id pair,
                   enum answer answer, struct error *err);

#endif
