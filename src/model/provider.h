/* The protocols that model servers speak. A provider turns requests into JSON and JSON into replies. */
#ifndef FDJ_MODEL_PROVIDER_H
#define FDJ_MODEL_PROVIDER_H

#include "route.h"

#include "fdj/model/client.h"

#include <cJSON.h>

enum schema_dialect {
    SCHEMA_NATIVE,
    SCHEMA_IN_JSON_OBJECT, /* llama-cpp-python's */
    SCHEMA_IN_PROMPT,
};

/* How the end of a prompt's shared start is marked, where a server caches only what is marked. */
enum cache_mark {
    MARK_NONE,
    MARK_BREAKPOINT, /* OpenAI's */
    MARK_CONTROL,    /* Anthropic's */
};

/* llama.cpp and vLLM may ignore an effort of "none", and turn thinking off only through the chat template. */
enum template_switch {
    SWITCH_NONE,
    SWITCH_READY, /* to be tried if the model turns out to think */
    SWITCH_TRIED,
    SWITCH_ACCEPTED,
};

/* How requests to one model are put. It starts with every option, and loses those that are refused. */
struct style {
    const char *effort;         /* NULL leaves it to the model */
    const char *const *efforts; /* the provider's */
    enum schema_dialect schema;
    enum cache_mark cache_mark;
    enum template_switch template_switch;
    unsigned most_tokens;
    bool temperature, system_role, base64;
    bool new_token_field, token_field_swapped;
    bool explicit_cache, forbid_compression, flex;
    bool thinks;
};

struct chat_call {
    const char *model, *system, *user, *schema;
    unsigned tokens;
    unsigned window;       /* for a provider that chooses it */
    const char *cache_key; /* names the prompt's shared start; NULL if nothing is to be cached */
    size_t shared_bytes;   /* of `user`, which follow `system` in that start */
};

/* Tokens, negative where the server did not say. `cached` and `written` are parts of `input`. */
struct usage {
    double input, cached, written, output;
    bool charged; /* the server said that the request cost `usd` */
    double usd;
    bool flex; /* it was served at the flex tier */
};

struct chat_completion {
    enum chat_outcome outcome;
    struct buffer text;
    struct usage usage;
    bool thought;
    bool from_ollama; /* the reply, in OpenAI's dialect, names Ollama as its server */
};

struct provider {
    const char *chat_path;
    const char *embed_path;     /* NULL where the protocol has no embeddings */
    const char *header;         /* sent with every request, or NULL */
    const char *const *efforts; /* from no thinking upward, as far as is worth asking for; NULL at the end */
    bool chooses_window;        /* each request says how large a window to load the model with */

    cJSON *(*write_chat)(const struct chat_call *call, const struct style *style);

    /* False if this is no chat reply at all, or one that the server broke off. */
    bool (*read_chat)(const cJSON *reply, struct chat_completion *completion);

    cJSON *(*write_embed)(const char *model, const struct strings *texts, const struct style *style);

    /* False unless the reply has a vector for each of `count` texts. Sets `usage` either way. */
    bool (*read_embed)(const cJSON *reply, size_t count, struct embeddings *out, struct usage *usage);
};

extern const struct provider openai_provider, anthropic_provider, ollama_provider;

/* The member at a path such as "usage.input_tokens", or NULL. An array stands for its first item. */
const cJSON *json_at(const cJSON *json, const char *path);

/* "" if it is not a string. */
const char *json_text_at(const cJSON *json, const char *path);

/* `fallback` if it is not a plausible count. */
double json_count_at(const cJSON *json, const char *path, double fallback);

void json_add_message(cJSON *messages, const char *role, cJSON *content);

/* Adds `messages`, with the system text as one of them. */
void json_add_messages(cJSON *body, const struct chat_call *call, const struct style *style);

cJSON *json_embed_request(const char *model, const struct strings *texts);

/* A message's content. The cache mark goes on the system text only if none of the user's text is shared. */
cJSON *json_system_content(const struct chat_call *call, const struct style *style);
cJSON *json_user_content(const struct chat_call *call, const struct style *style);

/* Reads `content`, which is a string or a list of typed blocks. */
void completion_add_content(struct chat_completion *completion, const cJSON *content);

#endif
