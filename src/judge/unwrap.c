#include "unwrap.h"

#include "fdj/base/buffer.h"
#include "fdj/base/memory.h"

#include <string.h>
#include <strings.h>

/* The length of whichever of `starts` opens the text, or 0. */
static size_t length_of_any(const char *text, const char *const *starts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strncasecmp(text, starts[i], strlen(starts[i])) == 0)
            return strlen(starts[i]);
    return 0;
}

static bool ends_turn(const char *text)
{
    static const char *const tokens[] = {"<|im_end|>", "<|eot_id|>",    "<|end|>", "<|endoftext|>",  "</s>",
                                         "<|return|>", "<end_of_turn>", "<eos>",   "<|end_of_text|>"};
    return *text == '<' && length_of_any(text, tokens, COUNT_OF(tokens));
}

/* The length of an opening or closing tag that sets an answer apart, or 0. */
static size_t answer_tag_length(const char *text)
{
    static const char *const names[] = {"answer>",   "final_answer>", "verdict>", "result>", "response>",
                                        "decision>", "output>",       "match>",   "pairs>",  "p>"};
    if (*text != '<')
        return 0;
    size_t opening = text[1] == '/' ? 2 : 1, name = length_of_any(text + opening, names, COUNT_OF(names));
    return name ? opening + name : 0;
}

static size_t typesetting_length(const char *text)
{
    static const char *const marks[] = {"\\boxed{", "\\text{", "\\textbf{", "\\mathrm{",
                                        "\\(",      "\\)",     "\\[",       "\\]",
                                        "<b>",      "</b>",    "<strong>",  "</strong>"};
    return *text == '\\' || *text == '<' ? length_of_any(text, marks, COUNT_OF(marks)) : 0;
}

static void add_without_marks(struct buffer *out, const char *text)
{
    while (*text && !ends_turn(text)) {
        size_t tag = answer_tag_length(text), mark = typesetting_length(text);
        buffer_add(out, tag ? "\n" : mark ? " " : text, 1);
        text += GREATER(tag + mark, 1);
    }
}

/* Copies a string in either kind of quotes, and returns what follows it. */
static const char *add_as_json_string(struct buffer *out, const char *text)
{
    char quote = *text++;
    buffer_add_char(out, '"');
    for (; *text && *text != quote; text++) {
        bool escaped = *text == '\\' && text[1];
        text += escaped;
        if (*text == '"' || (escaped && *text != '\''))
            buffer_add_char(out, '\\');
        buffer_add_char(out, *text);
    }
    buffer_add_text(out, *text ? "\"" : "");
    return *text ? text + 1 : text;
}

/* JSON itself passes unchanged. */
static void add_dictionary_as_json(struct buffer *out, const char *text)
{
    static const char *const words[][2] = {{"True", "true"}, {"False", "false"}, {"None", "null"}};
    for (size_t depth = 0; *text && !ends_turn(text);) {
        if (depth && (*text == '\'' || *text == '"')) {
            text = add_as_json_string(out, text);
            continue;
        }
        depth = depth + (*text == '{') - (depth && *text == '}');
        size_t word = 0;
        while (word < COUNT_OF(words) && strncmp(text, words[word][0], strlen(words[word][0])) != 0)
            word++;
        size_t length = word < COUNT_OF(words) ? strlen(words[word][0]) : 1;
        buffer_add(out, depth && word < COUNT_OF(words) ? words[word][1] : text, length);
        text += length;
    }
}

char *reply_unwrapped(const char *text)
{
    struct buffer out = {0};
    const char *start = text + strspn(text, " \r\n");
    if (*start == '{')
        add_dictionary_as_json(&out, start);
    else
        add_without_marks(&out, text);
    return buffer_take(&out);
}
