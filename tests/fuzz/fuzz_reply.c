/* Everything that reads a model server's bytes: errors, every chat protocol, embeddings and verdicts. */
#include "../../src/model/style.h"

#include "fdj/base/memory.h"
#include "fdj/judge/judge.h"
#include "fdj/model/prompt.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void read_words(const char *text)
{
    struct buffer visible = {0}, data = {0};
    reply_add_visible(&visible, text);
    const char *words = buffer_text(&visible);
    enum answer answer = judge_read_reply(words);
    /* JSON may spell a word with escapes. */
    require(answer != ANSWER_YES || strcasestr(words, "yes") || strcasestr(words, "true") ||
            strchr(words, '\\'));
    cJSON_Delete(reply_json(words));

    prompt_add_data(&data, "left", text, strlen(text) % 97);
    require(strcmp(strchr(data.data + 1, '<'), "</left>\n") == 0);
    buffer_dispose(&visible);
    buffer_dispose(&data);
}

static void read_fault(const struct http_reply *reply, const cJSON *json)
{
    char key[] = "sk-A1b2C3d4";
    struct fault fault = fault_read(&(struct server){.key = key}, reply, json);
    require(!strstr(fault.text, key));
    require(fault.wait >= 0);
    /* Adapting must come to an end, whatever the server goes on saying. */
    struct style_search search = {.style = {.effort = "none",
                                            .efforts = openai_provider.efforts,
                                            .most_tokens = 4096,
                                            .temperature = true,
                                            .system_role = true,
                                            .base64 = true}};
    for (unsigned steps = 0;
         style_search_adapt(&search, &fault, (struct demand){search.style.most_tokens, true}); steps++)
        require(steps < 100);
}

static void read_embeddings(const struct provider *provider, const cJSON *json)
{
    struct embeddings embeddings;
    struct usage usage;
    require(provider->read_embed(json, 2, &embeddings, &usage) == (embeddings.values != NULL));
    require(usage.usd >= 0);
    free(embeddings.values);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct http_reply reply = {.status = size % 2 ? 200 : 400};
    buffer_add(&reply.body, data, size);
    cJSON *json = cJSON_ParseWithLength(reply.body.data, size);
    read_words(reply.body.data);
    read_fault(&reply, json);

    const struct provider *providers[] = {&openai_provider, &anthropic_provider, &ollama_provider};
    for (size_t i = 0; i < COUNT_OF(providers); i++) {
        struct chat_completion completion = {0};
        providers[i]->read_chat(json, &completion);
        require(completion.usage.input >= -1 && completion.usage.output >= -1);
        read_words(buffer_text(&completion.text));
        buffer_dispose(&completion.text);
        if (providers[i]->read_embed)
            read_embeddings(providers[i], json);
    }
    cJSON_Delete(json);
    buffer_dispose(&reply.body);
    return 0;
}
