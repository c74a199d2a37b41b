/* One setting's value as text, and back. */
#include "setting_value.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* The index of `text` among the setting's words, or -1. */
static int find_word(const struct setting *setting, const char *text)
{
    const char *word = setting->words;
    for (int index = 0; word && *word; index++) {
        size_t length = strcspn(word, "|");
        if (length == strlen(text) && strncmp(word, text, length) == 0)
            return index;
        word += length + (word[length] == '|');
    }
    return -1;
}

/* False if the setting has fewer words than that. */
static bool add_word(struct buffer *out, const struct setting *setting, uint64_t index)
{
    const char *word = setting->words;
    for (; word && index > 0; index--)
        word = strchr(word, '|') ? strchr(word, '|') + 1 : NULL;
    if (word)
        buffer_add(out, word, strcspn(word, "|"));
    return word != NULL;
}

static bool parse_text(const struct setting *setting, const char *text, char **value)
{
    if (text[strspn(text, " \t\r\n")] == '\0' || (double)strlen(text) > setting->most)
        return false;
    replace_string(value, text);
    return true;
}

/* Also reads a percentage, and a dollar sign before a cap. */
static bool parse_number(const struct setting *setting, const char *text, double *value)
{
    text += setting->traits & SETTING_CAP && *text == '$';
    char *end = NULL;
    double number = strtod(text, &end);
    bool percent = text_equal(end, "%");
    number /= percent ? 100 : 1;
    if (end == text || (*end && !percent) || !(number >= setting->least && number <= setting->most) ||
        (setting->allows && !setting->allows(number)))
        return false;
    *value = number;
    return true;
}

static bool parse_whole(const struct setting *setting, const char *text, uint64_t *value)
{
    char *end = NULL;
    errno = 0;
    uint64_t number = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || errno || (double)number < setting->least ||
        (setting->most > 0 && (double)number > setting->most))
        return false;
    *value = number;
    return true;
}

bool setting_parse(const struct setting *setting, const char *text, struct settings *settings)
{
    void *value = (char *)settings + setting->offset;
    int word = find_word(setting, text);
    switch (setting->type) {
    case SETTING_TEXT:
        return parse_text(setting, text, value);
    case SETTING_SWITCH:
        if (word >= 0)
            *(bool *)value = text_equal(text, "yes");
        return word >= 0;
    case SETTING_CHOICE:
        if (word >= 0)
            memcpy(value, &word, sizeof word);
        return word >= 0;
    case SETTING_NUMBER:
        if (word >= 0)
            *(double *)value = INFINITY;
        return word >= 0 || parse_number(setting, text, value);
    case SETTING_WHOLE:
        if (word >= 0)
            *(uint64_t *)value = SETTING_WORD((uint64_t)word);
        return word >= 0 || parse_whole(setting, text, value);
    case SETTING_WHO:
        break;
    }
    return false;
}

/* Adds the shortest text that reads back as the same number. */
static void add_exactly(struct buffer *out, double number)
{
    char text[32];
    for (int digits = 6; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    buffer_add_text(out, text);
}

static void add_number(struct buffer *out, const struct setting *setting, double number, bool exact)
{
    if (isinf(number))
        add_word(out, setting, 0);
    else if (exact)
        add_exactly(out, number);
    else
        buffer_printf(out, "%.15g", number);
}

const char *judge_kind_name(enum judge_kind judge)
{
    static const char *const names[] = {[JUDGE_MODEL] = "model", [JUDGE_KEY] = "key", [JUDGE_USER] = "me"};
    return names[judge];
}

void setting_format(const struct setting *setting, const struct settings *settings, bool stored,
                    struct buffer *out)
{
    const void *value = (const char *)settings + setting->offset;
    unsigned choice = 0;
    switch (setting->type) {
    case SETTING_TEXT:
        buffer_add_text(out, *(char *const *)value ? *(char *const *)value : "");
        break;
    case SETTING_SWITCH:
        buffer_add_text(out, *(const bool *)value ? "yes" : "no");
        break;
    case SETTING_CHOICE:
        memcpy(&choice, value, sizeof choice);
        add_word(out, setting, choice);
        break;
    case SETTING_NUMBER:
        add_number(out, setting, *(const double *)value, stored);
        break;
    case SETTING_WHOLE:
        if (!add_word(out, setting, UINT64_MAX - *(const uint64_t *)value))
            buffer_printf(out, "%" PRIu64, *(const uint64_t *)value);
        break;
    case SETTING_WHO:
        buffer_add_text(out, judge_kind_name(settings->judge));
        if (settings->judge == JUDGE_KEY && !stored)
            buffer_printf(out, ":%s", settings->judge_name ? settings->judge_name : "");
        break;
    }
}
