#include "columns.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "names.h"

#include <string.h>

enum use {
    USE_NONE,
    USE_JUDGED,
    USE_CARRIED,
};

struct choice {
    const struct strings *names;
    size_t most_parts; /* between commas, in any name */
    enum use *uses;    /* of each column */
};

static size_t count_parts(const char *name)
{
    size_t parts = 1;
    for (; *name; name++)
        parts += *name == ',';
    return parts;
}

/* The longest run of comma-separated parts that names a column, as a name may hold commas itself. */
static bool take_column(const struct choice *choice, const char **list, size_t *column, struct error *err)
{
    size_t length = strcspn(*list, ",");
    for (size_t parts = 1; parts < choice->most_parts && (*list)[length]; parts++)
        length += 1 + strcspn(*list + length + 1, ",");
    for (;; length--) {
        if ((*list)[length] != ',' && (*list)[length] != '\0')
            continue;
        char *name = xstrndup(*list, length);
        bool last_try = !strchr(name, ','), found = names_require(choice->names, "column", name, column, err);
        free(name);
        if (found)
            *list += length + ((*list)[length] == ',');
        if (found || last_try)
            return found;
    }
}

static bool take_list(struct choice *choice, const char *list, enum use use, struct indexes *out,
                      struct error *err)
{
    while (list && *list) {
        size_t column = 0;
        if (!take_column(choice, &list, &column, err))
            return false;
        if (choice->uses[column] && choice->uses[column] != use)
            return FAIL(
                err, ERROR_INPUT,
                "column %s is in both --columns, which the judge sees, and --carry, which it does not; "
                "leave it out of one",
                excerpt_of(choice->names->items[column]).text);
        if (!choice->uses[column])
            PUSH(out, column);
        choice->uses[column] = use;
    }
    return true;
}

/* The id is in the output anyway, and makes the record only if there is nothing else. */
static void take_rest(struct choice *choice, size_t id, enum use use, struct indexes *out)
{
    for (size_t column = 0; column < choice->names->count; column++) {
        if (choice->uses[column] || (column == id && choice->names->count > 1))
            continue;
        PUSH(out, column);
        choice->uses[column] = use;
    }
}

bool columns_choose(const struct source *source, const struct strings *names, size_t id,
                    struct chosen_columns *chosen, struct error *err)
{
    struct choice choice = {.names = names, .uses = xcalloc(names->count, sizeof *choice.uses)};
    for (size_t i = 0; i < names->count; i++)
        choice.most_parts = GREATER(choice.most_parts, count_parts(names->items[i]));
    const char *carry = source->options->carry;
    bool rest = text_equal(carry, "rest") && !strings_contain(names, "rest");
    bool ok = take_list(&choice, source->options->columns, USE_JUDGED, &chosen->judged, err) &&
              take_list(&choice, rest ? NULL : carry, USE_CARRIED, &chosen->carried, err);
    if (chosen->judged.count == 0)
        take_rest(&choice, id, USE_JUDGED, &chosen->judged);
    if (rest)
        take_rest(&choice, id, USE_CARRIED, &chosen->carried);
    free(choice.uses);
    return ok && (chosen->judged.count > 0 ||
                  FAIL(err, ERROR_INPUT, "--carry leaves no column for the judge to see; carry fewer"));
}
