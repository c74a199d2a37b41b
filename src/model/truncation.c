/* In OpenAI's dialect, Ollama cuts a prompt that overflows to its window or to half of it, without an error.
 * Only the count of tokens gives that away. A count far too low for the text is enough. One that is just too
 * low is enough if it is also the size to which Ollama cuts. */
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
    /* Windows are nearly always powers of two. */
    bool cut_size = is_near(counted_tokens, exp2(round(log2(counted_tokens)))) ||
                    is_near(counted_tokens, window) || is_near(counted_tokens, window / 2.0);
    return size.letters > most_bytes_in_token[LETTER] * counted_tokens ||
           (cut_size && size.fewest_tokens > counted_tokens);
}
