#include "settings.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define LONGEST_CONDITION 20000

static const char *const judge_names[] = {[JUDGE_MODEL] = "model", [JUDGE_KEY] = "key", [JUDGE_USER] = "me"};
static const char *const method_names[] = {[METHOD_LADDER] = "ladder", [METHOD_PAPER] = "paper"};
static const char *const proposer_names[] = {
    [PROPOSER_AUTO] = "auto", [PROPOSER_BUILTIN] = "builtin", [PROPOSER_MODEL] = "model"};
static const char *const flag_names[] = {"no", "yes"};

const char *judge_kind_name(enum judge_kind judge)
{
    return judge_names[judge];
}

const char *proposer_kind_name(enum proposer_kind kind)
{
    return proposer_names[kind];
}

const char *method_name(enum method method)
{
    return method_names[method];
}

struct settings settings_default(void)
{
    return (struct settings){
        .recall = 0.9, .precision = 1, .delta = 0.1, .seed = random_fresh_seed(), .caps = {5, UINT64_MAX}};
}

struct settings settings_copy(const struct settings *settings)
{
    struct settings copy = *settings;
    copy.condition = xstrdup(settings->condition);
    copy.judge_name = xstrdup(settings->judge_name);
    return copy;
}

void settings_dispose(struct settings *settings)
{
    replace_string(&settings->condition, NULL);
    replace_string(&settings->judge_name, NULL);
}

double recall_delta(const struct settings *settings)
{
    return settings->precision < 1 ? settings->delta / 2 : settings->delta;
}

/* Also reads a percentage. */
static bool read_number(const char *text, double low, double high, double *number)
{
    char *end = NULL;
    double value = strtod(text, &end);
    bool percent = strcmp(end, "%") == 0;
    value /= percent ? 100 : 1;
    if (end == text || (*end && !percent) || !(value >= low && value <= high))
        return false;
    *number = value;
    return true;
}

static bool read_whole(const char *text, uint64_t *number)
{
    char *end = NULL;
    errno = 0;
    uint64_t value = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || errno)
        return false;
    *number = value;
    return true;
}

static bool set_condition(struct settings *settings, const char *text)
{
    if (text[strspn(text, " \t\r\n")] == '\0' || strlen(text) > LONGEST_CONDITION)
        return false;
    replace_string(&settings->condition, text);
    return true;
}

static bool set_recall(struct settings *settings, const char *text)
{
    return read_number(text, 0.01, 0.999, &settings->recall) || read_number(text, 1, 1, &settings->recall);
}

static bool set_precision(struct settings *settings, const char *text)
{
    return read_number(text, 0.01, 1, &settings->precision);
}

static bool set_delta(struct settings *settings, const char *text)
{
    return read_number(text, 1e-6, 0.99, &settings->delta);
}

static bool set_method(struct settings *settings, const char *text)
{
    int choice = text_find(text, method_names, COUNT_OF(method_names));
    if (choice >= 0)
        settings->method = (enum method)choice;
    return choice >= 0;
}

static bool set_proposer(struct settings *settings, const char *text)
{
    int choice = text_find(text, proposer_names, COUNT_OF(proposer_names));
    if (choice >= 0)
        settings->proposer = (enum proposer_kind)choice;
    return choice >= 0;
}

static bool set_allow_undecided(struct settings *settings, const char *text)
{
    int choice = text_find(text, flag_names, COUNT_OF(flag_names));
    if (choice >= 0)
        settings->allow_undecided = choice;
    return choice >= 0;
}

static bool set_seed(struct settings *settings, const char *text)
{
    return read_whole(text, &settings->seed);
}

static bool set_max_cost(struct settings *settings, const char *text)
{
    return read_number(text_equal(text, "none") ? "inf" : text + (*text == '$'), 0, INFINITY,
                       &settings->caps.usd);
}

static bool set_max_calls(struct settings *settings, const char *text)
{
    if (!text_equal(text, "none"))
        return read_whole(text, &settings->caps.calls);
    settings->caps.calls = UINT64_MAX;
    return true;
}

static const struct setting_rule {
    const char *name, *wanted;
    bool (*set)(struct settings *settings, const char *text);
    bool undoable;
} rules[] = {
    {"condition", "a sentence of up to 20,000 bytes that says when two records match", set_condition, false},
    {"recall", "a number from 0.01 to 0.999, or 1 to judge every pair", set_recall, true},
    {"precision", "a number from 0.01 to 1", set_precision, true},
    {"delta", "a number from 0.000001 to 0.99", set_delta, true},
    {"method", "ladder or paper", set_method, true},
    {"proposer", "model, builtin or auto", set_proposer, true},
    {"allow-undecided", "yes or no", set_allow_undecided, true},
    {"seed", "a whole number, 0 or more", set_seed, false},
    {"max-cost", "an amount in dollars, or none", set_max_cost, false},
    {"max-calls", "a whole number, or none", set_max_calls, false},
};

static const struct setting_rule *find_rule(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (text_equal(name, rules[i].name))
            return &rules[i];
    return NULL;
}

bool setting_is_undoable(const char *name)
{
    const struct setting_rule *setting = find_rule(name);
    return setting && setting->undoable;
}

bool settings_set(struct settings *settings, const char *name, const char *text, struct error *err)
{
    const struct setting_rule *setting = find_rule(name);
    text = text ? text : "";
    if (setting)
        return setting->set(settings, text) ||
               FAIL(err, ERROR_INPUT, "%s cannot be \"%.60s\"; give %s", name, text, setting->wanted);
    struct buffer names = {0};
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        buffer_printf(&names, ", %s", rules[i].name);
    error_set(err, ERROR_INPUT, "there is no setting \"%.60s\"; the settings are judge%s", name ? name : "",
              buffer_text(&names));
    buffer_dispose(&names);
    return false;
}

/* The shortest text that reads back as the same number. */
static void add_number(cJSON *json, const char *name, double number)
{
    char text[32] = "none";
    for (int digits = 6; isfinite(number) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    json_add_text(json, name, text);
}

static void add_whole(cJSON *json, const char *name, uint64_t number)
{
    char text[32];
    snprintf(text, sizeof text, "%" PRIu64, number);
    json_add_text(json, name, text);
}

cJSON *settings_to_json(const struct settings *settings)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "condition", settings->condition);
    json_add_text(json, "judge", judge_names[settings->judge]);
    json_add_text(json, "judge_name", settings->judge_name);
    add_number(json, "recall", settings->recall);
    add_number(json, "precision", settings->precision);
    add_number(json, "delta", settings->delta);
    json_add_text(json, "method", method_names[settings->method]);
    json_add_text(json, "proposer", proposer_names[settings->proposer]);
    json_add_text(json, "allow-undecided", flag_names[settings->allow_undecided]);
    add_whole(json, "seed", settings->seed);
    add_number(json, "max-cost", settings->caps.usd);
    if (settings->caps.calls == UINT64_MAX)
        json_add_text(json, "max-calls", "none");
    else
        add_whole(json, "max-calls", settings->caps.calls);
    return json;
}

bool settings_from_json(struct settings *settings, const cJSON *json, bool undoable_only, struct error *err)
{
    bool sound = true;
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        const struct setting_rule *setting = &rules[i];
        const char *text = json_text(json, setting->name);
        if (text && (setting->undoable || !undoable_only))
            sound &= setting->set(settings, text);
    }
    if (!undoable_only) {
        settings->judge =
            (enum judge_kind)json_choice(json, "judge", judge_names, COUNT_OF(judge_names), &sound);
        replace_string(&settings->judge_name, json_text(json, "judge_name"));
    }
    return sound || json_damaged("settings", err);
}
