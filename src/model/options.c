#include "options.h"

#include "headers.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/config.h"

#include <string.h>

enum {
    DEFAULT_CONCURRENCY = 16,
    LONGEST_TIMEOUT = 86400,
    SMALLEST_WINDOW = 256,
    LARGEST_WINDOW = 100000000,
};

static const char *const option_names[OPTION_COUNT] = {
    "provider",
    "base-url",
    "key-variable",
    "model",
    "proposer-model",
    "second-model",
    "embedding-provider",
    "embedding-base-url",
    "embedding-key-variable",
    "embedding-model",
    "reasoning-effort",
    "concurrency",
    "timeout",
    "context-window",
    "service-tier",
    "header",
    "embedding-header",
};

/* No message quotes the line, in case somebody has put a key there. */
static bool unknown_option(struct error *err)
{
    struct buffer names = {0};
    for (size_t i = 0; i < OPTION_COUNT; i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", option_names[i]);
    error_set(err, ERROR_INPUT, "write NAME = VALUE, where NAME is one of %s; keys belong in the environment",
              buffer_text(&names));
    buffer_dispose(&names);
    return false;
}

static char *unquote(char *value)
{
    size_t length = strlen(value);
    if (length < 2 || (*value != '"' && *value != '\'') || value[length - 1] != *value)
        return value;
    value[length - 1] = '\0';
    return value + 1;
}

static bool take_option(void *context, char *line, struct error *err)
{
    struct options *options = context;
    char *equals = strchr(line, '=');
    if (!equals)
        return unknown_option(err);
    *equals = '\0';
    int option = text_find(config_trim(line), option_names, OPTION_COUNT);
    const char *value = unquote(config_trim(equals + 1));
    if (option < 0)
        return unknown_option(err);
    if (option == CONCURRENCY && !config_number(value, 1, MOST_CONCURRENCY, &options->concurrency))
        return FAIL(err, ERROR_INPUT, "concurrency must be a number from 1 to %d", MOST_CONCURRENCY);
    if (option == TIMEOUT && !config_number(value, 0.01, LONGEST_TIMEOUT, &options->timeout))
        return FAIL(err, ERROR_INPUT, "timeout must be a number of seconds, up to %d", LONGEST_TIMEOUT);
    if (option == CONTEXT_WINDOW && !config_number(value, SMALLEST_WINDOW, LARGEST_WINDOW, &options->window))
        return FAIL(err, ERROR_INPUT, "context-window must be a number of tokens, at least %d",
                    SMALLEST_WINDOW);
    if (option == SERVICE_TIER && !text_equal(value, "flex") && !text_equal(value, "standard"))
        return FAIL(err, ERROR_INPUT, "service-tier must be flex or standard");
    if (option == HEADER || option == EMBEDDING_HEADER) {
        strings_add(option == HEADER ? &options->headers : &options->embedding_headers, value);
        return headers_check_line(value, err);
    }
    if ((option == KEY_VARIABLE || option == EMBEDDING_KEY_VARIABLE) &&
        value[strspn(value, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")])
        return FAIL(err, ERROR_INPUT,
                    "give the name of an environment variable, such as MY_API_KEY, and not the key itself");
    replace_string(&options->values[option], *value ? value : NULL);
    return true;
}

/* A header may hold a secret, so the file that gives it must also say where it goes. */
static bool check_headers(const struct options *options, struct error *err)
{
    char *const *values = options->values;
    if (options->headers.count && !values[PROVIDER] && !values[BASE_URL])
        return FAIL(err, ERROR_INPUT,
                    "a header goes only to the server that " MODEL_CONFIG_FILE
                    " names; give its provider or base-url there");
    if (options->embedding_headers.count && !values[EMBEDDING_PROVIDER] && !values[EMBEDDING_BASE_URL])
        return FAIL(err, ERROR_INPUT,
                    "an embedding-header goes only to the server that " MODEL_CONFIG_FILE
                    " names; give its embedding-provider or embedding-base-url there");
    return true;
}

bool options_read(struct options *options, struct error *err)
{
    *options = (struct options){.concurrency = DEFAULT_CONCURRENCY};
    return config_read_file(MODEL_CONFIG_FILE, (struct line_reader){options, take_option}, err) &&
           check_headers(options, err);
}

void options_dispose(struct options *options)
{
    for (size_t i = 0; i < OPTION_COUNT; i++)
        free(options->values[i]);
    strings_dispose(&options->headers);
    strings_dispose(&options->embedding_headers);
}
