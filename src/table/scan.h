/* What the date and number parsers share. Each `scan_` function moves `*at` only if it succeeds. */
#ifndef FDJ_TABLE_SCAN_H
#define FDJ_TABLE_SCAN_H

#include "fdj/table/notation.h"

#include <string.h>

static inline bool is_ascii_letter(char byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static inline bool is_ascii_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

/* An ASCII, full-width, Arabic-Indic, Persian or Devanagari digit. */
static inline bool scan_digit(const char **at, int *digit)
{
    static const char *const zeros[] = {"0", "０", "٠", "۰", "०"};
    size_t scripts = (unsigned char)**at < 0x80 ? 1 : sizeof zeros / sizeof *zeros;
    for (size_t i = 0; i < scripts; i++) {
        size_t last = i ? strlen(zeros[i]) - 1 : 0;
        if (last && strncmp(*at, zeros[i], last) != 0)
            continue;
        *digit = (unsigned char)(*at)[last] - (unsigned char)zeros[i][last];
        if (*digit >= 0 && *digit <= 9) {
            *at += last + 1;
            return true;
        }
    }
    return false;
}

static inline bool starts_with_digit(const char *text)
{
    int digit = 0;
    return scan_digit(&text, &digit);
}

static inline bool follows_digit(const char *text, const char *at)
{
    if (at == text)
        return false;
    while (at > text && ((unsigned char)*--at & 0xC0) == 0x80)
        continue;
    return starts_with_digit(at);
}

/* The first of `choices` that stands here, in any ASCII letter case. The list ends in NULL. */
static inline bool scan_choice(const char **at, const char *const *choices)
{
    for (; *choices; choices++) {
        if (((**at ^ **choices) & ~0x20) == 0 && strncasecmp(*at, *choices, strlen(*choices)) == 0) {
            *at += strlen(*choices);
            return true;
        }
    }
    return false;
}

#define SCAN_ANY(at, ...) scan_choice((at), (const char *const[]){__VA_ARGS__, NULL})

/* What one value says about the notation of its column. */
enum clue {
    CLUE_NONE,      /* it reads the same in both */
    CLUE_AMBIGUOUS, /* it reads differently in each */
    CLUE_FOR,       /* it needs the day first, or a decimal comma */
    CLUE_AGAINST,
    CLUE_COUNT,
};

/* Each finds the first value at or after `from`, in whichever notation. */
bool date_find_clue(const char *text, size_t from, struct span *span, enum clue *clue);
bool number_find_clue(const char *text, size_t from, struct span *span, enum clue *clue);

/* True if the text is a date, or a number with at most a sign, currency or percent mark around it. */
bool text_is_value(const char *text);

#endif
