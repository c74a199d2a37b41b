#include "bench/options.h"

#include "bench/trial.h"
#include "fdj/base/memory.h"

#include <string.h>

#define SEPARATORS ", "

static bool take_option(struct options *options, const char *argument, struct error *err)
{
    enum {
        DATA,
        SET,
        METHOD,
        SEEDS,
        EACH
    };
    static const char *const names[] = {"DATA", "SET", "METHOD", "SEEDS", "EACH"};
    size_t length = strcspn(argument, "=");
    char *name = xstrndup(argument, length), *end;
    int option = text_find(name, names, COUNT_OF(names));
    free(name);
    if (option < 0 || !argument[length])
        return FAIL(err, ERROR_INPUT, "%s is none of DATA=, SET=, METHOD=, SEEDS= and EACH=", argument);
    const char *value = argument + length + 1;
    if (!*value)
        return true;
    switch (option) {
    case DATA:
        options->data = value;
        return true;
    case SET:
        options->set = value;
        return true;
    case METHOD:
        options->method = value;
        return true;
    case SEEDS: {
        long seeds = strtol(value, &end, 10);
        options->seeds = (unsigned)seeds;
        return (!*end && seeds >= 1 && seeds <= 1000000) ||
               FAIL(err, ERROR_INPUT, "SEEDS must be a number from 1 to 1000000");
    }
    default:
        options->each = strcmp(value, "0") != 0;
        return true;
    }
}

struct options options_parse(int argc, char **argv, unsigned default_seeds)
{
    struct options options = {.data = ".", .seeds = default_seeds};
    struct error err;
    for (int i = 1; i < argc; i++)
        must(take_option(&options, argv[i], &err), &err);
    return options;
}

bool is_chosen(const char *choice, const char *name)
{
    if (!choice)
        return true;
    for (size_t length; *choice; choice += length + strspn(choice + length, SEPARATORS)) {
        length = strcspn(choice, SEPARATORS);
        if (length == strlen(name) && strncmp(choice, name, length) == 0)
            return true;
    }
    return false;
}
