/* Requests start with every option that saves money or improves a reply, and lose only what the server
 * refuses. A refusal is free. If it names an option, that one goes. If it names none, the options are left
 * out one at a time, and last all together. */
#include "style.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <limits.h>
#include <string.h>

enum {
    FEWEST_TOKENS = 256,
};

/* In the order in which they are tried. Each changes one thing in the style from before the first. */
enum guess {
    NEXT_EFFORT,
    SECOND_NEXT_EFFORT,
    THIRD_NEXT_EFFORT,
    NO_TEMPERATURE,
    NO_CACHE_OPTIONS,
    NO_BASE64,
    NEXT_SCHEMA_DIALECT,
    SCHEMA_AS_TEXT,
    NO_OPTIONS,
    GUESS_COUNT,
};

/* Other servers either cache a prompt's start by themselves and for nothing, or not at all. */
static enum cache_mark cache_mark_of(const struct route *route)
{
    const struct server *server = route->server;
    bool routed = server_is(server, "openrouter");
    if (server_is(server, "anthropic") || (routed && strstr(route->model, "anthropic/")))
        return MARK_CONTROL;
    if (server_is(server, "azure") || (server_is(server, "openai") && server->official) ||
        (routed && strstr(route->model, "openai/")))
        return MARK_BREAKPOINT;
    return MARK_NONE;
}

static struct style first_chat_style(const struct model_settings *settings, enum model_role role)
{
    const struct route *route = &settings->routes[role];
    const struct server *server = route->server;
    /* The proposer is asked a few times and gains from thought; the others are asked thousands of times. */
    bool thinks = role == ROLE_PROPOSER || (settings->effort && !text_equal(settings->effort, "none"));
    const char *effort = settings->effort ? settings->effort : "none";
    enum cache_mark mark = cache_mark_of(route);
    return (struct style){
        .effort = role == ROLE_PROPOSER ? NULL : effort,
        .efforts = server->provider->efforts,
        .most_tokens = UINT_MAX,
        .temperature = !thinks,
        .system_role = true,
        .new_token_field = server->service->new_token_field && (server->official || !server->service->url),
        .cache_mark = mark,
        .template_switch =
            !thinks && server_is(server, "openai") && !server->official ? SWITCH_READY : SWITCH_NONE,
        .explicit_cache = mark == MARK_BREAKPOINT,
        .forbid_compression = server_is(server, "openrouter"),
        .flex = route->flex,
        .thinks = thinks};
}

struct style_search style_search_start(const struct model_settings *settings, enum model_role role)
{
    return (struct style_search){.style = role == ROLE_EMBEDDER ? (struct style){.base64 = true}
                                                                : first_chat_style(settings, role)};
}

/* After the provider's last effort, or one that the user chose, the model is left to its own. */
static bool raise_effort(struct style *style)
{
    if (!style->effort)
        return false;
    const char *const *effort = style->efforts;
    while (*effort && !text_equal(*effort, style->effort))
        effort++;
    style->effort = *effort ? effort[1] : NULL;
    return true;
}

static bool turn_off(bool *option)
{
    bool was_on = *option;
    *option = false;
    return was_on;
}

static bool drop_cache_options(struct style *style)
{
    bool changes = style->cache_mark != MARK_NONE;
    style->cache_mark = MARK_NONE;
    style->explicit_cache = false;
    return changes;
}

static bool next_schema_dialect(struct style *style)
{
    if (style->schema == SCHEMA_IN_PROMPT)
        return false;
    style->schema++;
    return true;
}

static bool adapt_tokens(struct style *style, const struct fault *fault, unsigned asked)
{
    if (fault->kind != FAULT_REJECTED || !mentions(fault->text, "max_tokens|max_completion_tokens"))
        return false;
    if (mentions(fault->text, "too large|at most|maximum|less than")) {
        style->most_tokens = GREATER(asked / 2, FEWEST_TOKENS);
        return asked > FEWEST_TOKENS;
    }
    if (style->token_field_swapped)
        return false;
    style->new_token_field = !style->new_token_field;
    style->token_field_swapped = true;
    return true;
}

/* The words seldom tell a refused effort from a refused parameter, so the efforts are tried in turn. */
static bool give_up_named(struct style_search *search, const struct fault *fault, struct demand demand)
{
    struct style *style = &search->style;
    const char *text = fault->text;
    /* Thinking is paid for in every later reply, so a passing failure must not undo an accepted effort. */
    bool effort_in_doubt = fault->kind == FAULT_REJECTED || !search->proven;
    return (mentions(text, "prompt_cache|cache_control") && drop_cache_options(style)) ||
           (mentions(text, "temperature") && turn_off(&style->temperature)) ||
           (mentions(text, "encoding_format|base64") && turn_off(&style->base64)) ||
           (mentions(text, "system role|'system'|developer instruction|roles must alternate") &&
            turn_off(&style->system_role)) ||
           (effort_in_doubt && mentions(text, "reasoning|think|effort") && raise_effort(style)) ||
           (demand.schema && mentions(text, "response_format|output_config|schema|structured") &&
            next_schema_dialect(style)) ||
           adapt_tokens(style, fault, demand.output_tokens);
}

/* False unless that leaves out more than any one guess did. */
static bool drop_all_options(struct style *style, bool schema)
{
    int dropped = (style->effort != NULL) + turn_off(&style->temperature) + drop_cache_options(style) +
                  turn_off(&style->base64) + (schema && style->schema != SCHEMA_IN_PROMPT);
    style->effort = NULL;
    style->schema = schema ? SCHEMA_IN_PROMPT : style->schema;
    return dropped > 1;
}

/* False if the guess changes nothing new. `schema` says whether the schema is in doubt. */
static bool apply_guess(struct style *style, enum guess guess, bool schema)
{
    switch (guess) {
    case NEXT_EFFORT:
    case SECOND_NEXT_EFFORT:
    case THIRD_NEXT_EFFORT:
        for (enum guess earlier = NEXT_EFFORT; earlier < guess; earlier++)
            raise_effort(style);
        return raise_effort(style);
    case NO_TEMPERATURE:
        return turn_off(&style->temperature);
    case NO_CACHE_OPTIONS:
        return drop_cache_options(style);
    case NO_BASE64:
        return turn_off(&style->base64);
    case NEXT_SCHEMA_DIALECT:
        return schema && next_schema_dialect(style);
    case SCHEMA_AS_TEXT:
        next_schema_dialect(style);
        return schema && next_schema_dialect(style);
    default:
        return drop_all_options(style, schema);
    }
}

static bool guess_again(struct style_search *search, struct demand demand)
{
    bool schema = demand.schema && !search->schema_proven;
    if (search->proven && !schema)
        return false;
    if (!search->guesses)
        search->before_guessing = search->style;
    while (search->guesses < GUESS_COUNT) {
        enum guess guess = search->guesses++;
        struct style style = search->before_guessing;
        bool in_doubt = !search->proven || guess == NEXT_SCHEMA_DIALECT || guess == SCHEMA_AS_TEXT;
        if (in_doubt && apply_guess(&style, guess, schema)) {
            search->style = style;
            return true;
        }
    }
    return false;
}

bool style_search_adapt(struct style_search *search, const struct fault *fault, struct demand demand)
{
    if (search->style.template_switch == SWITCH_TRIED) {
        search->style.template_switch = SWITCH_NONE;
        return true;
    }
    if (give_up_named(search, fault, demand)) {
        /* A new complaint shows that the last guess got past the old one, so that guess stays. */
        search->guesses = 0;
        return true;
    }
    return fault->kind == FAULT_REJECTED && guess_again(search, demand);
}

void style_search_succeed(struct style_search *search, bool schema_proven)
{
    search->guesses = 0;
    search->proven = true;
    if (search->style.template_switch == SWITCH_TRIED)
        search->style.template_switch = SWITCH_ACCEPTED;
    search->schema_proven = search->schema_proven || schema_proven;
}

bool style_search_saw_thinking(struct style_search *search)
{
    struct style *style = &search->style;
    style->thinks = true;
    if (style->template_switch != SWITCH_READY)
        return false;
    style->template_switch = SWITCH_TRIED;
    return true;
}

void style_search_undo_guesses(struct style_search *search)
{
    if (search->guesses)
        search->style = search->before_guessing;
    search->guesses = 0;
}
