#include "settings.h"

#include "setting_value.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>

const struct setting *setting_find(const char *name)
{
    for (size_t i = 0; i < setting_count; i++)
        if (text_equal(setting_table[i].name, name))
            return &setting_table[i];
    return NULL;
}

bool setting_is_undoable(const char *name)
{
    const struct setting *setting = setting_find(name);
    return setting && setting->traits & SETTING_UNDOABLE;
}

void setting_add_value(struct buffer *out, const struct settings *settings, const struct setting *setting)
{
    setting_format(setting, settings, false, out);
}

/* The caller frees it. */
static char *stored_text(const struct settings *settings, const struct setting *setting)
{
    struct buffer text = {0};
    setting_format(setting, settings, true, &text);
    return buffer_take(&text);
}

static bool has_value(const struct settings *settings, const struct setting *setting, const char *text)
{
    char *present = stored_text(settings, setting);
    bool same = text_equal(present, text);
    free(present);
    return same;
}

struct figure settings_word(const struct settings *settings, const char *name)
{
    struct figure word;
    char *text = stored_text(settings, setting_find(name));
    snprintf(word.text, sizeof word.text, "%s", text);
    free(text);
    return word;
}

bool setting_applies(const struct settings *settings, const struct setting *setting)
{
    return !setting->method || has_value(settings, setting_find("method"), setting->method);
}

struct settings settings_default(void)
{
    struct settings settings = {.seed = random_fresh_seed()};
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++)
        if (setting->initial)
            setting_parse(setting, setting->initial, &settings);
    return settings;
}

static char **text_member(struct settings *settings, const struct setting *setting)
{
    return (char **)(void *)((char *)settings + setting->offset);
}

struct settings settings_copy(const struct settings *settings)
{
    struct settings copy = *settings;
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++)
        if (setting->type == SETTING_TEXT)
            *text_member(&copy, setting) = xstrdup(*text_member(&copy, setting));
    copy.judge_name = xstrdup(settings->judge_name);
    return copy;
}

void settings_dispose(struct settings *settings)
{
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++)
        if (setting->type == SETTING_TEXT)
            replace_string(text_member(settings, setting), NULL);
    replace_string(&settings->judge_name, NULL);
}

double recall_delta(const struct settings *settings)
{
    return settings->precision < 1 ? settings->delta / 2 : settings->delta;
}

static bool is_switched(const struct settings *settings, const struct setting *setting, const char *state)
{
    return setting->type == SETTING_SWITCH && has_value(settings, setting, state);
}

static bool setting_set(const struct setting *setting, const char *text, struct settings *settings,
                        struct error *err)
{
    if (!setting_parse(setting, text, settings))
        return FAIL(err, ERROR_INPUT, "%s cannot be \"%.60s\"; give %s", setting->name, text,
                    setting->wanted);
    if (setting->method && !is_switched(settings, setting, "no"))
        setting_parse(setting_find("method"), setting->method, settings);
    return true;
}

bool settings_set(struct settings *settings, const char *name, const char *text, struct error *err)
{
    if (setting_find(name))
        return setting_set(setting_find(name), text ? text : "", settings, err);
    struct buffer names = {0};
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++)
        buffer_printf(&names, "%s%s", names.length ? ", " : "", setting->name);
    error_set(err, ERROR_INPUT, "there is no setting \"%.60s\"; the settings are %s", name ? name : "",
              buffer_text(&names));
    buffer_dispose(&names);
    return false;
}

bool settings_suit_method(const struct settings *settings, struct error *err)
{
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++)
        if (!setting_applies(settings, setting) && is_switched(settings, setting, "yes"))
            return FAIL(err, ERROR_INPUT, "%s works only under method %s; set %s to no first", setting->name,
                        setting->method, setting->name);
    return true;
}

cJSON *settings_to_json(const struct settings *settings)
{
    cJSON *json = cJSON_CreateObject();
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++) {
        char *text = stored_text(settings, setting);
        json_add_text(json, setting->name, *text ? text : NULL);
        if (setting->type == SETTING_WHO)
            json_add_text(json, "judge_name", settings->judge_name);
        free(text);
    }
    return json;
}

static bool judge_from_json(struct settings *settings, const cJSON *json)
{
    const char *const names[] = {[JUDGE_MODEL] = judge_kind_name(JUDGE_MODEL),
                                 [JUDGE_KEY] = judge_kind_name(JUDGE_KEY),
                                 [JUDGE_USER] = judge_kind_name(JUDGE_USER)};
    bool sound = true;
    settings->judge = (enum judge_kind)json_choice(json, "judge", names, COUNT_OF(names), &sound);
    replace_string(&settings->judge_name, json_text(json, "judge_name"));
    return sound;
}

/* A setting that is missing was saved before it existed, and so had its initial value. */
static bool setting_from_json(const struct setting *setting, struct settings *settings, const cJSON *json)
{
    const char *text = json_text(json, setting->name);
    text = text ? text : setting->initial;
    if (setting->type == SETTING_WHO)
        return judge_from_json(settings, json);
    if (!text && setting->type == SETTING_TEXT)
        replace_string(text_member(settings, setting), NULL);
    return !text || setting_parse(setting, text, settings);
}

bool settings_from_json(struct settings *settings, const cJSON *json, bool undoable_only, struct error *err)
{
    bool sound = true;
    for (const struct setting *setting = setting_table; setting < setting_table + setting_count; setting++)
        if (!undoable_only || setting->traits & SETTING_UNDOABLE)
            sound &= setting_from_json(setting, settings, json);
    return sound || json_damaged("settings", err);
}
