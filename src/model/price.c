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

/* "openai/gpt-4o-mini-2024-07-18" costs what "gpt-4o-mini" does, but "gpt-4o-mini-audio" does not. */
static bool is_release_of(const char *model, const char *name)
{
    const char *slash = strrchr(model, '/');
    model = slash ? slash + 1 : model;
    if (strncmp(model, name, strlen(name)) != 0)
        return false;
    const char *date = model + strlen(name);
    return !*date ||
           (strncmp(date, "-20", 3) == 0 && strlen(date) >= 9 && !date[strspn(date, "-0123456789")]);
}

static bool take_price(void *context, char *line, struct error *err)
{
    struct search *search = context;
    char *rest = NULL;
    const char *name = strtok_r(line, " \t", &rest);
    double figures[3];
    size_t count = 0;
    const char *word = NULL;
    while ((word = strtok_r(NULL, " \t", &rest)) && count < COUNT_OF(figures) &&
           config_number(word, 0, 1e6, &figures[count]))
        count++;
    if (word || count < 2)
        return FAIL(err, ERROR_INPUT,
                    "write a model's name, then the dollars for a million input and output tokens, as in "
                    "\"my-model 0.15 0.60\"");
    bool exact = strcmp(name, search->model) == 0;
    if (exact || (!search->exact && is_release_of(search->model, name))) {
        search->price = (struct price){figures[0], figures[count == 3 ? 2 : 0], figures[1]};
        search->exact = exact;
    }
    return true;
}

bool price_find(const char *model, struct price *price, struct error *err)
{
    struct search search = {model, {NAN, NAN, NAN}, false};
    struct line_reader reader = {&search, take_price};
    bool ok = config_read_file(MODEL_PRICE_FILE, reader, err) &&
              (!isnan(search.price.input) ||
               config_read_text("built-in prices", asset_text("src/model/assets/prices.conf"), reader, err));
    *price = search.price;
    return ok;
}
