/* Reading the picks from the reply to a lineup. A wrong pick only costs a single question, but a pick that
 * goes unread loses a match. So labels that could pair up in several ways pair up in all of them, a label
 * that fits no pair makes the reply unreadable, and a reply without picks must say that there are none.
 *
 * A JSON list is first rewritten as lines, one for each item. A line is read as some words, a run of labels,
 * and a comment. */
#include "unwrap.h"

#include "fdj/base/memory.h"
#include "fdj/judge/lineup.h"
#include "fdj/model/prompt.h"

#include <cJSON.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>

/* What stands between two labels. The widest gaps of a run divide it into groups: "A1 B2, A3 B4". */
enum gap {
    GAP_SPACE,
    GAP_COMMA,
    GAP_CLOSED, /* a semicolon or a closing bracket */
};

struct label {
    enum side side;
    size_t number; /* from 1 */
    enum gap gap_before;
    const char *end;
};

struct run {
    struct label *items;
    size_t count, capacity;
};

struct reading {
    const size_t *labels;
    struct pair_list *picks;
    bool says_none;
};

static bool is_letter_or_digit(char byte)
{
    return (unsigned char)byte < 0x80 && isalnum((unsigned char)byte);
}

static const char *next_word(const char *text)
{
    while (*text && !is_letter_or_digit(*text))
        text++;
    return text;
}

static const char *word_end(const char *text)
{
    while (is_letter_or_digit(*text))
        text++;
    return text;
}

/* `words` has a space on both sides of each. */
static bool word_is_among(const char *word, const char *words)
{
    size_t length = (size_t)(word_end(word) - word);
    for (const char *space = words; space[1]; space = strchr(space + 1, ' '))
        if (strncasecmp(space + 1, word, length) == 0 && space[1 + length] == ' ')
            return true;
    return false;
}

static bool starts_like_label(const char *text)
{
    return *text && strchr("ABab", *text) && isdigit((unsigned char)text[1]);
}

/* A label is a word of its own, or runs into the next: "A3B7". */
static bool read_label(const char *text, struct label *label)
{
    if (!starts_like_label(text))
        return false;
    char *end = NULL;
    size_t number = strtoul(text + 1, &end, 10);
    *label = (struct label){*text == 'A' || *text == 'a' ? LEFT : RIGHT, number, GAP_SPACE, end};
    return !is_letter_or_digit(*end) || starts_like_label(end);
}

static bool find_label(const char *text, struct label *label)
{
    for (text = next_word(text); *text; text = next_word(word_end(text)))
        if (read_label(text, label))
            return true;
    return false;
}

static size_t count_labels(const char *text)
{
    size_t count = 0;
    for (struct label label; find_label(text, &label); text = label.end)
        count++;
    return count;
}

static bool was_shown(const struct reading *reading, const struct label *label)
{
    return label->number >= 1 && label->number <= reading->labels[label->side];
}

static bool spans_any(const char *start, const char *end, const char *bytes)
{
    return strcspn(start, bytes) < (size_t)(end - start);
}

/* The label that follows `previous` with only punctuation and joining words between them. */
static bool read_next_label(const struct label *previous, struct label *label)
{
    const char *text = next_word(previous->end);
    while (*text && word_is_among(text, " and with matches match to vs x left right "))
        text = next_word(word_end(text));
    if (!read_label(text, label))
        return false;
    label->gap_before = spans_any(previous->end, text, ";)]}") ? GAP_CLOSED
                        : spans_any(previous->end, text, ",")  ? GAP_COMMA
                                                               : GAP_SPACE;
    return true;
}

/* "B2-B5" names labels that it does not spell out. */
static bool is_range(const struct reading *reading, const struct label *previous, const struct label *label)
{
    return reading->labels[RIGHT] && previous->side == label->side &&
           !spans_any(previous->end, label->end, ",;") &&
           (spans_any(previous->end, label->end, "-.\u2013") ||
            word_is_among(next_word(previous->end), " to "));
}

/* True if the first sentence of `text` is "none", "There are no matching pairs" or the like. */
static bool says_none(const char *text)
{
    static const char fillers[] = " there are is were of the these records found meet meets satisfy satisfies"
                                  " condition answer final result that which for holds so ";
    bool none = false, no = false, noun = false;
    const char *word = next_word(text), *end = word + strcspn(word, ".!\n");
    for (; word < end; word = next_word(word_end(word))) {
        if (word_is_among(word, " none "))
            none = true;
        else if (word_is_among(word, " no "))
            no = true;
        else if (word_is_among(word, " pair pairs match matches matching "))
            noun = noun || no;
        else if (!word_is_among(word, fillers))
            return false;
    }
    return (none || noun) && !spans_any(text, end, "?");
}

/* Picks every pair that the labels can form; false if they form none. */
static bool pick_group(struct reading *reading, const struct label *labels, size_t count)
{
    size_t before = reading->picks->count;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count; j++) {
            const struct label *a = &labels[i], *b = &labels[j];
            if (reading->labels[RIGHT] ? a->side == LEFT && b->side == RIGHT : a->number < b->number)
                PUSH(reading->picks, pair_of((uint32_t)a->number - 1, (uint32_t)b->number - 1));
        }
    }
    return reading->picks->count > before;
}

/* Reads the run group by group where each group holds a pair, and otherwise as one group: "A1: B2, B3". */
static bool pick_run(struct reading *reading, const struct run *run)
{
    enum gap widest = GAP_SPACE;
    for (size_t i = 1; i < run->count; i++)
        widest = GREATER(widest, run->items[i].gap_before);
    for (size_t start = 0, end = 1; end <= run->count; end++) {
        if (end < run->count && run->items[end].gap_before < widest)
            continue;
        if (!pick_group(reading, run->items + start, end - start))
            return pick_group(reading, run->items, run->count);
        start = end;
    }
    return true;
}

/* False if the comment may hold a further pick: "A1 B2, 3" or "A1 B2 (same), A3 B4". */
static bool is_mere_comment(const struct reading *reading, const struct run *run, const char *comment)
{
    if (isdigit((unsigned char)comment[strspn(comment, " ,&")]))
        return false;
    for (struct label label; find_label(comment, &label); comment = label.end) {
        bool repeated = false;
        for (size_t i = 0; i < run->count; i++)
            repeated = repeated || (run->items[i].side == label.side && run->items[i].number == label.number);
        if (!repeated && was_shown(reading, &label))
            return false;
    }
    return true;
}

static bool read_line(struct reading *reading, const char *line)
{
    struct label label;
    if (!find_label(line, &label))
        return true;
    struct run run = {0};
    bool ok = was_shown(reading, &label);
    PUSH(&run, label);
    while (ok && read_next_label(&run.items[run.count - 1], &label)) {
        ok = was_shown(reading, &label) && !is_range(reading, &run.items[run.count - 1], &label);
        PUSH(&run, label);
    }
    const char *comment = run.items[run.count - 1].end;
    ok = ok && is_mere_comment(reading, &run, comment);
    if (ok && run.count == 1 && says_none(comment))
        reading->says_none = true;
    else
        ok = ok && pick_run(reading, &run);
    free(run.items);
    return ok;
}

static const char *last_sentence(const char *text)
{
    const char *last = text;
    for (; *(text = next_word(text)); text += strcspn(text, ".!\n"))
        last = text;
    return last;
}

static bool read_lines(struct reading *reading, const char *text)
{
    reading->says_none = says_none(text) || says_none(last_sentence(text));
    bool ok = true;
    while (ok && *text) {
        size_t length = strcspn(text, "\n");
        char *line = xstrndup(text, length);
        ok = read_line(reading, line);
        free(line);
        text += length + (text[length] != '\0');
    }
    return ok && (reading->picks->count || reading->says_none);
}

/* A bare number is a label of the side that its key names, or else of the side that its place gives. */
static void add_json_value(struct buffer *line, const cJSON *value, bool second, bool one_list)
{
    const char *key = value->string ? value->string : "";
    bool right = *key ? word_is_among(next_word(key), " right b ") : second;
    if (*key && !right && !word_is_among(next_word(key), " left a first second pair "))
        return;
    if (cJSON_IsNumber(value))
        buffer_printf(line, "%c%d ", right && !one_list ? 'B' : 'A',
                      value->valuedouble == value->valueint ? value->valueint : 0);
    else if (cJSON_IsString(value))
        buffer_printf(line, "%s ", value->valuestring);
    else
        buffer_add_text(line, "A0 "); /* never shown, so the reply is unreadable */
}

/* Rewrites [["A1", "B2"]], ["A1 B2"] or {"pairs": [{"left": 1, "right": 2}]}; false for other shapes. */
static bool add_json_lines(struct buffer *lines, const cJSON *json, bool one_list)
{
    const cJSON *list = json;
    if (cJSON_IsObject(json) && cJSON_GetArraySize(json) == 1 &&
        word_is_among(next_word(json->child->string), " pairs matches matching answer result results "))
        list = json->child;
    if (!cJSON_IsArray(list))
        return false;
    for (const cJSON *item = list->child; item; item = item->next) {
        size_t start = lines->length;
        if (cJSON_IsString(item))
            add_json_value(lines, item, false, one_list);
        for (const cJSON *value = item->child; value; value = value->next)
            add_json_value(lines, value, value != item->child, one_list);
        if (count_labels(buffer_text(lines) + start) < 2)
            return false;
        buffer_add_char(lines, '\n');
    }
    return true;
}

/* True if the reply is one JSON list of pairs. Words may stand around it, but no label. An empty list counts
 * only at the start, as brackets turn up in other text too. */
static bool rewrite_json(struct buffer *lines, const char *text, bool one_list)
{
    cJSON *json = reply_json(text);
    char *printed = cJSON_PrintUnformatted(json);
    bool ok = printed && add_json_lines(lines, json, one_list) && count_labels(text) == count_labels(printed);
    if (ok && !lines->length) {
        ok = *text == '[' || *text == '{';
        buffer_add_text(lines, "none");
    }
    cJSON_free(printed);
    cJSON_Delete(json);
    return ok;
}

static const char *after_fence(const char *text)
{
    static const char *const openings[] = {"```json", "```text", "```plaintext", "```"};
    text += strspn(text, " \n");
    for (size_t i = 0; i < COUNT_OF(openings); i++)
        if (strncasecmp(text, openings[i], strlen(openings[i])) == 0)
            return text + strlen(openings[i]) + strspn(text + strlen(openings[i]), " \r\n");
    return text;
}

bool lineup_read_reply(const char *text, const size_t labels[2], struct pair_list *picks)
{
    struct reading reading = {labels, picks, false};
    struct buffer lines = {0};
    char *unwrapped = reply_unwrapped(after_fence(text));
    text = unwrapped + strspn(unwrapped, " \n");
    picks->count = 0;
    bool ok = read_lines(&reading, rewrite_json(&lines, text, !labels[RIGHT]) ? buffer_text(&lines) : text);
    buffer_dispose(&lines);
    free(unwrapped);
    if (!ok)
        picks->count = 0;
    pair_list_sort(picks);
    return ok;
}
