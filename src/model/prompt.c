#include "fdj/model/prompt.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <cJSON.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>

static void add_escaped(struct buffer *out, const char *text, size_t length)
{
    for (const char *end = text + length; text < end;) {
        const char *bracket = memchr(text, '<', (size_t)(end - text));
        text_add_valid(out, text, (size_t)((bracket ? bracket : end) - text));
        if (!bracket)
            break;
        buffer_add_text(out, "&lt;");
        text = bracket + 1;
    }
}

bool prompt_add_data(struct buffer *out, const char *tag, const char *text, size_t limit)
{
    size_t length = strlen(text);
    bool shortened = length > limit;
    buffer_printf(out, "<%s>\n", tag);
    if (shortened) {
        /* A document usually says at its start what it is about, so the start gets the larger share. */
        size_t head = text_prefix_length(text, limit - limit / 4), tail = length - limit / 4;
        while (((unsigned char)text[tail] & 0xC0) == 0x80)
            tail++;
        add_escaped(out, text, head);
        buffer_printf(out, "\n[... %zu bytes left out ...]\n", tail - head);
        add_escaped(out, text + tail, length - tail);
    } else {
        add_escaped(out, text, length);
    }
    buffer_printf(out, "%s</%s>\n", out->data[out->length - 1] == '\n' ? "" : "\n", tag);
    return shortened;
}

static const char *skip_space(const char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    return text;
}

/* Where the reply goes on after a thinking block at its start; NULL if there is none. */
static const char *after_thinking(const char *text)
{
    static const char *const marks[][2] = {{"<think>", "</think>"},
                                           {"<thinking>", "</thinking>"},
                                           {"<thought>", "</thought>"},
                                           {"<reasoning>", "</reasoning>"},
                                           {"[THINK]", "[/THINK]"}};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (strncasecmp(text, marks[i][0], strlen(marks[i][0])) != 0)
            continue;
        const char *end = strcasestr(text, marks[i][1]);
        return end ? end + strlen(marks[i][1]) : text + strlen(text);
    }
    return NULL;
}

bool reply_add_visible(struct buffer *out, const char *text)
{
    const char *start = skip_space(text);
    text = start;
    /* Some chat templates open the block themselves, so that the reply only closes it. */
    const char *close = after_thinking(text) || *text == '{' ? NULL : strstr(text, "</think>");
    if (close)
        text = skip_space(close + strlen("</think>"));
    for (const char *rest = NULL; (rest = after_thinking(text));)
        text = skip_space(rest);
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    text_add_valid(out, text, length);
    return text != start;
}

/* Past the bracket that closes the one at `text`; NULL if none does. */
static const char *after_brackets(const char *text)
{
    size_t depth = 0;
    for (bool quoted = false; *text; text++) {
        if (quoted && *text == '\\' && text[1])
            text++;
        else if (*text == '"')
            quoted = !quoted;
        else if (!quoted && (*text == '{' || *text == '['))
            depth++;
        else if (!quoted && (*text == '}' || *text == ']') && --depth == 0)
            return text + 1;
    }
    return NULL;
}

/* The longest value wins, as chatter has brackets too. The pieces of a broken value are never taken for one.
 */
static cJSON *longest_json(const char *text)
{
    cJSON *best = NULL;
    size_t best_length = 0;
    for (const char *end = NULL; (text = strpbrk(text, "{[")) && (end = after_brackets(text)); text = end) {
        size_t length = (size_t)(end - text);
        cJSON *json = length > best_length ? cJSON_ParseWithLength(text, length) : NULL;
        if (json) {
            cJSON_Delete(best);
            best = json;
            best_length = length;
        }
    }
    return best;
}

cJSON *reply_json(const char *text)
{
    cJSON *json = longest_json(text);
    const char *fence = json ? NULL : strstr(text, "```json");
    return fence ? longest_json(fence) : json;
}
