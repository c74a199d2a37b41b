/* Numbers in running text. Spellings that are common in a cell but mean something else in a sentence, such
 * as "(12)", "12-" and "1 200", count only when the number is all that the text holds. */
#include "fdj/base/memory.h"
#include "scan.h"

#include <math.h>
#include <stdio.h>

enum {
    KEPT_DIGITS = 40,
    LONGEST_CELL_NUMBER = 64,
    LARGEST_EXPONENT = 999,
};

/* The value is digits × 10^exponent, a form that strtod reads alike in every locale. */
struct decimal {
    char digits[KEPT_DIGITS + 1];
    size_t count;
    long exponent;
};

static bool scan_currency(const char **at)
{
    return SCAN_ANY(at, "$", "€", "£", "¥", "￥", "₹", "₩", "₽", "R$", "US$", "USD", "EUR", "GBP", "CHF",
                    "JPY", "CAD", "AUD", "INR", "CNY", "kr", "zł", "円", "元");
}

static bool scan_minus(const char **at)
{
    return SCAN_ANY(at, "-", "−", "–", "－");
}

static bool scan_fixed_space(const char **at)
{
    return SCAN_ANY(at, "\u00A0", "\u202F", "\u2009");
}

/* True if the text holds digits, and beside them only marks that go with an amount. */
static bool is_bare_amount(const char *text)
{
    bool has_digit = false;
    if (strnlen(text, LONGEST_CELL_NUMBER) == LONGEST_CELL_NUMBER)
        return false;
    for (int digit = 0; *text;) {
        if (scan_digit(&text, &digit))
            has_digit = true;
        else if (!scan_currency(&text) && !scan_minus(&text) && !scan_fixed_space(&text) &&
                 !SCAN_ANY(&text, " ", ".", ",", "'", "’", "+", "%", "(", ")", "．", "，", "٫", "٬") &&
                 !(has_digit && SCAN_ANY(&text, "e")))
            return false;
    }
    return has_digit;
}

static size_t count_digits(const char **at)
{
    size_t count = 0;
    for (int digit = 0; scan_digit(at, &digit);)
        count++;
    return count;
}

static size_t take_digits(const char **at, struct decimal *decimal, bool fraction)
{
    size_t count = 0;
    for (int digit = 0; scan_digit(at, &digit); count++) {
        if (decimal->count == KEPT_DIGITS)
            decimal->exponent++;
        else if (digit || decimal->count)
            decimal->digits[decimal->count++] = (char)('0' + digit);
        decimal->exponent -= fraction;
    }
    return count;
}

/* A mark before a group of three digits, or of two on the way to one, as in 1,23,456. */
static bool scan_group_mark(const char **at, struct notation notation, bool bare)
{
    const char *group = *at;
    if (!SCAN_ANY(&group, notation.decimal_comma ? "." : ",", "'", "’", "٬") && !scan_fixed_space(&group) &&
        !(bare && SCAN_ANY(&group, " ", "，")))
        return false;
    const char *end = group;
    size_t count = count_digits(&end);
    for (int pairs = 0; count == 2 && pairs < 8 && **at == ',' && SCAN_ANY(&end, ","); pairs++)
        count = count_digits(&end);
    if (count == 3)
        *at = group;
    return count == 3;
}

/* Within a text, 1E5 is more often a code, so the exponent needs its sign. */
static void take_exponent(const char **at, struct decimal *decimal, bool bare)
{
    const char *sign = *at + 1;
    if ((**at | 0x20) != 'e')
        return;
    bool has_sign = *sign == '+' || *sign == '-';
    if (!(has_sign || bare) || !is_ascii_digit(sign[has_sign]))
        return;
    char *end = NULL;
    long exponent = strtol(sign, &end, 10);
    if (exponent >= -LARGEST_EXPONENT && exponent <= LARGEST_EXPONENT && !is_ascii_letter(*end)) {
        decimal->exponent += exponent;
        *at = end;
    }
}

/* 1.5 million and $1.5M. Without a currency, 4K and 5m are more often a screen and a length. */
static void take_scale(const char **at, struct decimal *decimal, bool money)
{
    static const struct {
        const char *word;
        int exponent;
        bool needs_currency;
    } scales[] = {{" thousand", 3, false},  {" million", 6, false}, {" billion", 9, false},
                  {" trillion", 12, false}, {"k", 3, true},         {"m", 6, true},
                  {"mn", 6, true},          {"b", 9, true},         {"bn", 9, true}};
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        const char *end = *at;
        if ((money || !scales[i].needs_currency) && SCAN_ANY(&end, scales[i].word) &&
            !is_ascii_letter(*end) && !is_ascii_digit(*end)) {
            decimal->exponent += scales[i].exponent;
            *at = end;
            return;
        }
    }
}

static bool follows_currency(const char *text, const char *at)
{
    for (size_t back = 1; back <= LESSER((size_t)(at - text), 3); back++) {
        const char *end = at - back;
        if (scan_currency(&end) && end == at)
            return true;
    }
    return false;
}

static double take_magnitude(const char **at, struct notation notation, bool bare, bool money)
{
    struct decimal decimal = {0};
    size_t leading = take_digits(at, &decimal, false);
    while (leading <= 3 && decimal.count > 0 && scan_group_mark(at, notation, bare))
        take_digits(at, &decimal, false);
    const char *fraction = *at;
    if (SCAN_ANY(&fraction, notation.decimal_comma ? "," : ".", "．", "٫") && starts_with_digit(fraction)) {
        *at = fraction;
        take_digits(at, &decimal, true);
    }
    take_exponent(at, &decimal, bare);
    take_scale(at, &decimal, money);
    char text[KEPT_DIGITS + 32];
    snprintf(text, sizeof text, "0%se%ld", decimal.digits, decimal.exponent);
    return strtod(text, NULL);
}

static bool follows_word(const char *text, const char *at)
{
    return at > text && (is_ascii_letter(at[-1]) || follows_digit(text, at));
}

/* Moves to the first digit, or the decimal mark of ".5", if a number starts here. */
static bool scan_opening(const char *text, const char **at, struct notation notation, bool bare,
                         bool *negative)
{
    const char *start = *at, *end = *at;
    if (is_ascii_letter(*start) || *start == ' ')
        return false;
    *negative = scan_minus(&end);
    if (*negative && (scan_currency(&end) || bare))
        SCAN_ANY(&end, " ", "\u00A0");
    bool at_mark = *end == (notation.decimal_comma ? ',' : '.') && (bare || *end == '.');
    if (!starts_with_digit(end + at_mark) || (at_mark && start > text && start[-1] == '.'))
        return false;
    if (follows_word(text, start) && !(bare && !follows_digit(text, start)))
        return false;
    *at = end;
    return true;
}

/* (12.50) and 12.50-, as in accounts. */
static bool is_debit(const char *text, const char *start, const char *end)
{
    return strcmp(end, "-") == 0 || (memchr(text, '(', (size_t)(start - text)) &&
                                     text[strlen(text) - 1] == ')' && !strpbrk(end, "0123456789"));
}

bool number_find(const char *text, size_t from, struct notation notation, struct span *span, double *number)
{
    if (strcmp(text, "#DIV/0!") == 0) /* the one spreadsheet error with a digit */
        return false;
    bool bare = from < LONGEST_CELL_NUMBER && is_bare_amount(text);
    for (const char *start = text + from; *start;) {
        const char *end = start;
        bool negative = false;
        if (!scan_opening(text, &end, notation, bare, &negative)) {
            start++;
            continue;
        }
        double magnitude = take_magnitude(&end, notation, bare, follows_currency(text, end));
        if (isfinite(magnitude)) {
            negative = negative || (bare && is_debit(text, start, end));
            *number = negative && magnitude > 0 ? -magnitude : magnitude;
            *span = (struct span){(size_t)(start - text), (size_t)(end - start)};
            return true;
        }
        start = end;
    }
    return false;
}

/* A notation is right for a number if it takes in more of it: "1,5" is 1 with a point, but 1.5 with a comma.
 * Neither is right for 1.2.3, which both leave unfinished. */
bool number_find_clue(const char *text, size_t from, struct span *span, enum clue *clue)
{
    double with_point = 0;
    if (!number_find(text, from, (struct notation){0}, span, &with_point))
        return false;
    struct span other = {0};
    double with_comma = 0;
    number_find(text, span->start, (struct notation){.decimal_comma = true}, &other, &with_comma);
    size_t point_end = span->start + span->length, comma_end = other.start + other.length;
    size_t end = GREATER(point_end, comma_end);
    *clue = CLUE_NONE;
    if ((text[end] == '.' || text[end] == ',') && starts_with_digit(text + end + 1))
        end += strspn(text + end, "0123456789.,");
    else if (point_end != comma_end)
        *clue = comma_end > point_end ? CLUE_FOR : CLUE_AGAINST;
    else if (with_point != with_comma && other.start == span->start)
        *clue = CLUE_AMBIGUOUS;
    span->length = end - span->start;
    return true;
}

bool text_is_value(const char *text)
{
    struct span span;
    enum clue clue = CLUE_NONE;
    return is_bare_amount(text) || (strnlen(text, LONGEST_CELL_NUMBER) < LONGEST_CELL_NUMBER &&
                                    date_find_clue(text, 0, &span, &clue) && span.start == 0);
}
