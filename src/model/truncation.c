/* In OpenAI's dialect, Ollama cuts a prompt that overflows to its window or to half of it, without an error.
 * Only the count of tokens gives that away. Where the window is known, a count of just that size is enough,
 * and so is one of half that size if the text may overflow. Elsewhere the count must be far too low for the
 * text, or too low and of a usual window's size. */
#include "truncation.h"

#include <ctype.h>
#include <math.h>
#include <stddef.h>

enum {
    SMALLEST_WINDOW = 1000, /* tokens */
    CUT_SLACK = 8,          /* tokens; Ollama keeps a few from the prompt's start */
};

enum byte_class {
    LETTER,
    DIGIT,
    NOT_ASCII,
    OTHER,
};

/* Generous limits: English has under four letters a token, and no common tokenizer joins over three digits.
 */
static const double most_bytes_in_token[] = {[LETTER] = 6, [DIGIT] = 3, [NOT_ASCII] = 14};
static const double fewest_bytes_in_token[] = {[LETTER] = 3, [DIGIT] = 1, [NOT_ASCII] = 1, [OTHER] = 1};

static enum byte_class class_of(char byte)
{
    unsigned char value = (unsigned char)byte;
    return value >= 0x80 ? NOT_ASCII : isalpha(value) ? LETTER : isdigit(value) ? DIGIT : OTHER;
}

void text_size_add(struct text_size *size, const char *text)
{
    while (*text) {
        enum byte_class class = class_of(*text);
        size_t length = 1;
        while (text[length] && class_of(text[length]) == class)
            length++;
        /* A space before a word is part of its token. */
        bool free_space = length == 1 && *text == ' ' && class_of(text[1]) == LETTER;
        size->most_tokens += free_space ? 0 : ceil((double)length / fewest_bytes_in_token[class]);
        text += length;
        if (class == OTHER)
            continue;
        /* Tokenizers split between words and numbers, but an accented letter may stand inside a token. */
        double tokens = (double)length / most_bytes_in_token[class];
        size->fewest_tokens += class == NOT_ASCII || class_of(*text) == NOT_ASCII ? tokens : fmax(tokens, 1);
        size->letters += class == NOT_ASCII ? 0 : (double)length;
    }
}

static bool is_near(double tokens, double size)
{
    return fabs(tokens - size) <= CUT_SLACK;
}

bool was_truncated(struct text_size size, double counted_tokens, unsigned window)
{
    if (counted_tokens < SMALLEST_WINDOW)
        return false;
    if (is_near(counted_tokens, window) ||
        (is_near(counted_tokens, window / 2.0) && size.most_tokens > window))
        return true;
    /* Windows are nearly always powers of two. */
    bool usual_size = is_near(counted_tokens, exp2(round(log2(counted_tokens))));
    return size.letters > most_bytes_in_token[LETTER] * counted_tokens ||
           (usual_size && size.fewest_tokens > counted_tokens);
}
