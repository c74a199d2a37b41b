/* What could come next on a line. */
#include "fdj/command/call.h"

#include "fdj/base/memory.h"
#include "fdj/feature/respell.h"
#include "fdj/report/export.h"
#include "grammar.h"

#include <string.h>
#include <strings.h>

enum {
    MOST_OFFERS = 2000,
};

struct offers {
    struct completion completion;
    const char *typed;
};

static void offer(struct offers *offers, const char *word)
{
    struct buffer quoted = {0};
    call_add_word(&quoted, word);
    const char *text = buffer_text(&quoted);
    bool opens_quote = *text == '"' && *offers->typed != '"';
    if (strncasecmp(text + opens_quote, offers->typed, strlen(offers->typed)) == 0)
        strings_add(&offers->completion.words, text);
    buffer_dispose(&quoted);
}

static void offer_choices(struct offers *offers, const char *choices)
{
    struct strings list = choices_split(choices);
    for (size_t i = 0; i < list.count; i++)
        offer(offers, list.items[i]);
    strings_dispose(&list);
}

static void offer_commands(struct offers *offers)
{
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        offer(offers, command_table[i].name);
}

static void offer_features(struct offers *offers, const struct view *view)
{
    for (size_t i = 0; i < view->feature_count; i++)
        offer(offers, view->features[i].name);
}

static void offer_ids(struct offers *offers, const struct table *table)
{
    for (uint32_t row = 0; row < table->row_count && offers->completion.words.count < MOST_OFFERS; row++)
        offer(offers, table_id(table, row));
}

static void offer_opening(struct offers *offers, const char *name)
{
    char *word = xformat("%s(", name);
    offer(offers, word);
    free(word);
}

/* The languages are many, so they are offered only once "stems-" is typed. */
static void offer_spellings(struct offers *offers)
{
    for (enum respelling kind = RESPELL_PLAIN; kind < RESPELLING_COUNT; kind++)
        offer(offers, respelling_name(kind));
    offer(offers, "stems");
    if (strncasecmp(offers->typed, "stems-", strlen("stems-")) != 0)
        return;
    for (const char *const *language = stem_languages(); *language; language++) {
        char *word = xformat("stems-%s", *language);
        offer(offers, word);
        free(word);
    }
}

/* A definition opens with a distance; within it stand extractors and columns. */
static void offer_definition(struct offers *offers, const struct view *view, bool opening)
{
    for (enum distance_kind kind = 0; opening && kind < DISTANCE_COUNT; kind++)
        offer_opening(offers, distance_name(kind));
    if (opening)
        return;
    for (enum extractor_kind kind = 0; kind < EXTRACTOR_COUNT; kind++)
        offer_opening(offers, extractor_name(kind));
    offer_choices(offers, "record|rank|rank-right|missing-passes");
    offer_spellings(offers);
    const struct strings *left = &view->tables.side[LEFT]->columns;
    const struct strings *right = &view->tables.side[RIGHT]->columns;
    for (size_t i = 0; i < left->count; i++)
        offer(offers, left->items[i]);
    for (size_t i = 0; i < right->count; i++)
        if (!strings_contain(left, right->items[i]))
            offer(offers, right->items[i]);
}

static void offer_setting(struct offers *offers, const struct setting *setting)
{
    if (setting == &setting_table[SETTING_JUDGE] && strncmp(offers->typed, "key:", 4) == 0) {
        offers->completion.start += 4;
        offers->completion.wants_file = true;
    } else if (setting) {
        offer_choices(offers, setting->words);
    }
}

/* Within a definition or an expression, only the part after the last separator is completed. */
static bool skip_to_last_part(struct offers *offers)
{
    size_t start = strlen(offers->typed);
    while (start > 0 && !strchr(" (),", offers->typed[start - 1]))
        start--;
    offers->typed += start;
    offers->completion.start += start;
    return start > 0;
}

static void offer_argument(struct offers *offers, const struct view *view, const struct parameter *parameter,
                           const char *previous)
{
    offers->completion.wants_file = parameter_is(parameter, "FILE");
    offers->completion.wants_theme = parameter_is(parameter, "THEME");
    if (parameter->choice) {
        offer_choices(offers, parameter->name);
    } else if (parameter_is(parameter, "FEATURE") ||
               offers->completion.command == &command_table[COMMAND_EDITOR]) {
        offer_features(offers, view);
    } else if (parameter_is(parameter, "LEFT_ID") || parameter_is(parameter, "RIGHT_ID")) {
        offer_ids(offers, view->tables.side[parameter_is(parameter, "LEFT_ID") ? LEFT : RIGHT]);
    } else if (parameter_is(parameter, "SETTING")) {
        for (size_t i = 0; i < setting_count; i++)
            offer(offers, setting_table[i].name);
    } else if (parameter_is(parameter, "VALUE")) {
        offer_setting(offers, setting_find(previous));
    } else if (parameter_is(parameter, "SHAPE")) {
        offer_choices(offers, EXPORT_SHAPES);
    } else if (parameter_is(parameter, "COMMAND")) {
        offer_commands(offers);
    } else if (parameter_is(parameter, "DEFINITION")) {
        offer_definition(offers, view, !skip_to_last_part(offers));
    } else if (parameter_is(parameter, "EXPRESSION")) {
        skip_to_last_part(offers);
        offer_features(offers, view);
        offer_choices(offers, "AND|OR");
    }
}

struct completion call_complete(const struct view *view, const char *line)
{
    struct offers offers = {.typed = line + strspn(line, BLANKS ":")};
    struct buffer previous = {0};
    struct parameter parameter = {0};
    bool known = true;
    size_t words = 0;
    for (const char *at = offers.typed; known && !parameter.rest; words++) {
        struct buffer word = {0};
        if (!word_read(&at, &word) || !*at) {
            buffer_dispose(&word);
            break;
        }
        if (words == 0) {
            buffer_truncate(&word, strcspn(buffer_text(&word), "!"));
            offers.completion.command = command_find(buffer_text(&word));
        }
        buffer_dispose(&previous);
        previous = word;
        offers.typed = at += strspn(at, BLANKS);
        known = offers.completion.command && parameter_at(offers.completion.command, words, &parameter);
    }
    offers.completion.start = (size_t)(offers.typed - line);
    if (words == 0)
        offer_commands(&offers);
    else if (known)
        offer_argument(&offers, view, &parameter, buffer_text(&previous));
    buffer_dispose(&previous);
    return offers.completion;
}
