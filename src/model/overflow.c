#include "overflow.h"

#include "fdj/base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The words that stand just before each size. The most exact come first. */
static const char *const before_prompt[] = {
    " tokens (",            /* vLLM, OpenRouter: "you requested 5128 tokens (5000 in the messages, ..." */
    "resulted in ",         /* OpenAI */
    "your request has ",    /* vLLM */
    "prompt (length ",      /* vLLM */
    "prompt is too long: ", /* Anthropic */
    "context limit: ",      /* Anthropic: "178959 + 64000 > 200000", the prompt and the room for the reply */
    "input token count (",  /* Gemini */
    "Requested ",           /* a request larger than a minute's allowance */
};

static const char *const before_limit[] = {
    "maximum context length is ", "maximum model length of ",
    "configured limit of ",       " > ",
    "tokens allowed (",           "Limit ",
};

static double number_after(const char *text, const char *const *phrases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *found = strstr(text, phrases[i]);
        const char *digits = found ? found + strlen(phrases[i]) : "";
        unsigned long number = isdigit((unsigned char)*digits) ? strtoul(digits, NULL, 10) : 0;
        if (number > 0 && number <= 1000000000)
            return (double)number;
    }
    return 0;
}

struct overflow overflow_read(const cJSON *error, const char *words)
{
    /* llama.cpp gives both as members. */
    double prompt =
        json_count_at(error, "n_prompt_tokens", number_after(words, before_prompt, COUNT_OF(before_prompt)));
    double limit = json_count_at(error, "n_ctx", number_after(words, before_limit, COUNT_OF(before_limit)));
    return (struct overflow){.prompt_tokens = (unsigned)prompt, .limit_tokens = (unsigned)limit};
}
