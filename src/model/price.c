#include "route.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/model/config.h"

#include <math.h>
#include <string.h>

struct search {
    const char *model;
    struct price price;
    bool exact;
};

/* OpenRouter writes claude-haiku-5.5 for claude-haiku-5-5. */
static bool is_same_letter(char a, char b)
{
    return (a == '.' ? '-' : a) == (b == '.' ? '-' : b);
}

/* "openai/gpt-4o-mini-2024-07-18" costs what "gpt-4o-mini" does, but "gpt-4o-mini-audio" does not. */
static bool is_release_of(const char *model, const char *name)
{
    const char *slash = strrchr(model, '/');
    const char *date = slash ? slash + 1 : model;
    for (; *name; name++, date++)
        if (!is_same_letter(*name, *date))
            return false;
    return !*date ||
           (strncmp(date, "-20", 3) == 0 && strlen(date) >= 9 && !date[strspn(date, "-0123456789")]);
}

/* A line as it is read, word by word. */
struct words {
    const char *next; /* NULL at the end */
    char *rest;
};

static void advance(struct words *words)
{
    words->next = strtok_r(NULL, " \t", &words->rest);
}

static bool take_number(struct words *words, double most, double *number)
{
    bool ok = words->next && config_number(words->next, 0, most, number);
    if (ok)
        advance(words);
    return ok;
}

static bool take_rates(struct words *words, struct rates *rates)
{
    if (!take_number(words, 1e6, &rates->input) || !take_number(words, 1e6, &rates->output))
        return false;
    if (!take_number(words, 1e6, &rates->cached))
        rates->cached = rates->input;
    return true;
}

static bool take_long_prompt_rates(struct words *words, struct price *price)
{
    if (!words->next || strcmp(words->next, "above") != 0)
        return true;
    advance(words);
    return take_number(words, 1e9, &price->long_above) && take_rates(words, &price->long_prompt);
}

static bool take_price(void *context, char *line, struct error *err)
{
    struct search *search = context;
    struct words words = {0};
    const char *name = strtok_r(line, " \t", &words.rest);
    advance(&words);
    struct price price = {.long_above = INFINITY};
    if (!take_rates(&words, &price.usual) || !take_long_prompt_rates(&words, &price) || words.next)
        return FAIL(err, ERROR_INPUT,
                    "write a model's name, then the dollars for a million input and output tokens, as in "
                    "\"my-model 0.15 0.60\" or \"my-model 0.15 0.60 above 100000 0.30 1.20\"");
    bool exact = strcmp(name, search->model) == 0;
    if (exact || (!search->exact && is_release_of(search->model, name))) {
        search->price = price;
        search->exact = exact;
    }
    return true;
}

bool price_find(const char *model, struct price *price, struct error *err)
{
    struct search search = {.model = model, .price = {.usual = {NAN, NAN, NAN}, .long_above = INFINITY}};
    struct line_reader reader = {&search, take_price};
    bool ok = config_read_file(MODEL_PRICE_FILE, reader, err) &&
              (!isnan(search.price.usual.input) ||
               config_read_text("built-in prices", asset_text("src/model/assets/prices.conf"), reader, err));
    *price = search.price;
    return ok;
}
