#include "suggest.h"

#include "fdj/base/memory.h"

#include <string.h>

void suggest_add_word(struct buffer *command, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:,+@%=";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    buffer_printf(command, " %s", quote);
    for (; *word; word++)
        buffer_printf(command, *word == '\'' ? "'\\%c'" : "%c", *word);
    buffer_add_text(command, quote);
}

/* Adds nothing if `value` is NULL. */
static void add_option(struct buffer *command, const char *side, const struct option_spec *spec,
                       const char *value)
{
    if (value)
        buffer_printf(command, " --%s%s", side, spec->name);
    if (value && spec->value)
        suggest_add_word(command, value);
}

void suggest_add_options_for_new_session(struct buffer *command, const struct options *options)
{
    struct option_list all = option_list();
    for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++) {
        if (spec->id == OPTION_SESSION || spec->id == OPTION_REUSE)
            continue;
        add_option(command, "", spec, options->values[spec->id]);
        add_option(command, "left-", spec, options->sided[LEFT][spec->id]);
        add_option(command, "right-", spec, options->sided[RIGHT][spec->id]);
    }
}

char *suggest_continuing(const char *opening, const char *path, const struct options *options)
{
    static const enum option_id repeated[] = {OPTION_BASE_URL,     OPTION_PROPOSER_MODEL,
                                              OPTION_SECOND_MODEL, OPTION_EMBEDDING_MODEL,
                                              OPTION_CONCURRENCY,  OPTION_TIMEOUT,
                                              OPTION_OUTPUT,       OPTION_SHAPE,
                                              OPTION_WITH,         OPTION_OUTPUT_FORMAT,
                                              OPTION_RAW,          OPTION_SUMMARY,
                                              OPTION_MODEL,        OPTION_BOM};
    struct buffer command = {0};
    buffer_add_text(&command, opening);
    suggest_add_word(&command, path);
    for (size_t i = 0; i < COUNT_OF(repeated); i++)
        add_option(&command, "", &option_table[repeated[i]], options->values[repeated[i]]);
    return buffer_take(&command);
}
