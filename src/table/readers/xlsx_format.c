#include "xlsx_format.h"

#include "../source.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    DAY_SECONDS = 86400,
    SERIAL_OF_1970 = 25569,
    SERIAL_OF_1904 = 1462,
    SERIAL_OF_10000 = 2958466,
    FALSE_LEAP_DAY = 60, /* spreadsheets count a 29 February 1900 */
};

/* One section of a format. Each byte of `text` is shown as it is unless `is_code` says otherwise. */
struct section {
    char text[LONGEST_FORMAT + 1];
    bool is_code[LONGEST_FORMAT + 1];
    size_t length;
    bool elapsed; /* [h]:mm */
    bool unmet;   /* the value fails a condition such as [<=9999999] */
};

const char *format_built_in(unsigned long number)
{
    static const char *const formats[] = {[1] = "0",
                                          [2] = "0.00",
                                          [3] = "#,##0",
                                          [4] = "#,##0.00",
                                          [5] = "$#,##0",
                                          [6] = "$#,##0",
                                          [7] = "$#,##0.00",
                                          [8] = "$#,##0.00",
                                          [9] = "0%",
                                          [10] = "0.00%",
                                          [18] = "h:mm",
                                          [19] = "h:mm:ss",
                                          [20] = "h:mm",
                                          [21] = "h:mm:ss",
                                          [22] = "d h:mm",
                                          [32] = "h:mm",
                                          [33] = "h:mm:ss",
                                          [37] = "#,##0",
                                          [38] = "#,##0",
                                          [39] = "#,##0.00",
                                          [40] = "#,##0.00",
                                          [41] = "#,##0",
                                          [42] = "$#,##0",
                                          [43] = "#,##0.00",
                                          [44] = "$#,##0.00",
                                          [45] = "mm:ss",
                                          [46] = "[h]:mm:ss",
                                          [47] = "mm:ss",
                                          /* Thai */
                                          [59] = "0",
                                          [60] = "0.00",
                                          [61] = "#,##0",
                                          [62] = "#,##0.00",
                                          [67] = "0%",
                                          [68] = "0.00%",
                                          [75] = "h:mm",
                                          [76] = "h:mm:ss",
                                          [77] = "d h:mm",
                                          [78] = "mm:ss",
                                          [79] = "[h]:mm:ss",
                                          [80] = "mm:ss"};
    if (number < COUNT_OF(formats) && formats[number])
        return formats[number];
    bool date = (number >= 14 && number <= 17) || (number >= 27 && number <= 36) ||
                (number >= 50 && number <= 58) || (number >= 71 && number <= 81);
    return date ? "d" : "General";
}

static void append(struct section *section, const char *text, size_t length, bool is_code)
{
    for (size_t i = 0; i < length && section->length < LONGEST_FORMAT; i++) {
        section->is_code[section->length] = is_code;
        section->text[section->length++] = text[i];
    }
}

static bool fails_condition(const char *condition, double value)
{
    size_t length = strspn(condition, "<=>");
    double bound = strtod(condition + length, NULL);
    return length > 0 && !memchr(condition, value < bound ? '<' : value > bound ? '>' : '=', length);
}

/* Returns where the section ends. */
static const char *read_section(const char *at, double value, struct section *section)
{
    *section = (struct section){0};
    while (*at && *at != ';') {
        char mark = *at++;
        size_t length = 0;
        if (mark == '"' || mark == '[') {
            length = strcspn(at, mark == '"' ? "\"" : "]");
            if (mark == '"')
                append(section, at, length, false);
            else if (*at == '$') /* a currency and a country: [$€-407] */
                append(section, at + 1, strcspn(at + 1, "-]"), false);
            section->unmet |= mark == '[' && fails_condition(at, value);
            section->elapsed |= mark == '[' && length && strspn(at, "hHmMsS") == length;
            length += at[length] != '\0';
        } else if (*at && strchr("\\_*", mark)) { /* a literal, a gap as wide as it, or a filling of it */
            int32_t character = 0;
            length = text_decode(at, strnlen(at, 4), &character);
            append(section, at, mark == '\\' ? length : 0, false);
        } else {
            append(section, &mark, 1, true);
        }
        at += length;
    }
    return at;
}

static size_t count_codes(const struct section *section, const char *codes, size_t from, size_t to)
{
    size_t count = 0;
    for (size_t i = from; i < to; i++)
        count += section->is_code[i] && strchr(codes, section->text[i]);
    return count;
}

static size_t find_code(const struct section *section, const char *codes)
{
    size_t at = 0;
    while (at < section->length && !count_codes(section, codes, at, at + 1))
        at++;
    return at;
}

static bool has_code(const struct section *section, const char *codes)
{
    return find_code(section, codes) < section->length;
}

static void add_date(struct buffer *out, const struct section *section, double serial, bool days_from_1904)
{
    long long seconds = llround(serial * DAY_SECONDS),
              clock = section->elapsed ? seconds : seconds % DAY_SECONDS;
    bool has_time = section->elapsed || has_code(section, "hHsS");
    if (!has_time || has_code(section, "dDyY")) {
        long long day = seconds / DAY_SECONDS;
        day += days_from_1904 ? SERIAL_OF_1904 : day < FALSE_LEAP_DAY;
        time_t moment = (time_t)((day - SERIAL_OF_1970) * DAY_SECONDS);
        struct tm date = {0};
        gmtime_r(&moment, &date);
        buffer_printf(out, "%04d-%02d-%02d%s", date.tm_year + 1900, date.tm_mon + 1, date.tm_mday,
                      has_time ? " " : "");
    }
    if (has_time)
        buffer_printf(out, "%02lld:%02lld", clock / 3600, clock / 60 % 60);
    if (has_code(section, "sS"))
        buffer_printf(out, ":%02lld", clock % 60);
}

/* Deals the digits out to the placeholders from the right, so that 000-0000 keeps its dash. */
static void add_whole_part(struct buffer *out, const struct section *section, size_t point,
                           const char *digits)
{
    size_t places = count_codes(section, "0#?", 0, point), count = strlen(digits), shown = 0;
    bool grouped = false;
    for (size_t i = 0; i < point; i++)
        grouped |= count_codes(section, ",", i, i + 1) && count_codes(section, "0#?", i, point);
    for (size_t i = 0; i < point; i++) {
        if (!count_codes(section, "0#?,", i, i + 1)) {
            buffer_add_char(out, section->text[i]);
        } else if (section->text[i] != ',') {
            if (--places >= count && section->text[i] == '0')
                buffer_add_char(out, '0');
            for (; shown + places < count; shown++)
                buffer_printf(out, "%s%c", grouped && shown && (count - shown) % 3 == 0 ? "," : "",
                              digits[shown]);
        }
    }
    buffer_add_text(out, digits + shown);
}

static void add_fraction(struct buffer *out, const struct section *section, size_t point, char *digits)
{
    size_t count = strlen(digits), required = count_codes(section, "0", point, section->length);
    while (count > required && digits[count - 1] == '0')
        digits[--count] = '\0';
    if (count)
        buffer_printf(out, ".%s", digits);
    for (size_t i = point; i < section->length; i++)
        if (!count_codes(section, "0#?,.", i, i + 1))
            buffer_add_char(out, section->text[i]);
}

/* Each comma after the last digit shows the value in thousands, as in 0.0,,"M". */
static double scale_of(const struct section *section)
{
    size_t end = section->length;
    while (!count_codes(section, "0#?", end - 1, end))
        end--;
    double scale = has_code(section, "%") ? 100 : 1;
    for (; end < section->length && count_codes(section, ",", end, end + 1); end++)
        scale /= 1000;
    return scale;
}

static void add_number(struct buffer *out, const struct section *section, double value)
{
    size_t point = find_code(section, ".");
    int decimals = (int)LESSER(count_codes(section, "0#?", point, section->length), 30);
    /* Spreadsheets round a decimal half away from zero; printf rounds the binary value to even. */
    double scaled = fabs(value) * scale_of(section) * (1 + 0x1p-52);
    char digits[64];
    snprintf(digits, sizeof digits, "%.*f", decimals, scaled);
    size_t whole = strspn(digits, "0123456789");
    char *fraction = digits + whole + strcspn(digits + whole, "0123456789");
    if (value < 0 && strpbrk(digits, "123456789"))
        buffer_add_char(out, '-');
    digits[whole] = '\0';
    add_whole_part(out, section, point, digits);
    add_fraction(out, section, point, fraction);
}

static void add_general(struct buffer *out, const struct section *section, const char *word, double value)
{
    buffer_add(out, section->text, (size_t)(word - section->text));
    buffer_printf(out, "%s%s", number_text(value).text, word + strlen("General"));
}

/* The first section whose condition holds is used, so a negative amount has a minus sign rather than brackets
 * or a colour. Fractions and scientific notation would hide digits, and are written in full. */
void format_apply(struct buffer *out, const char *format, double value, bool days_from_1904)
{
    struct section section;
    format = read_section(format, value, &section);
    while (section.unmet && *format)
        format = read_section(format + 1, value, &section);
    const char *general = strcasestr(section.text, "General");
    /* Letters after the digits are a unit, as in 0.00 USD; a fraction of a second comes after its letters. */
    size_t digits_at = find_code(&section, "0#");
    bool date = section.elapsed || find_code(&section, "dDmMyYhHsS") < digits_at;
    bool scientific = strcasestr(section.text, "E+") || strcasestr(section.text, "E-");
    if (general)
        add_general(out, &section, general, value);
    else if (date && value >= 0 && value < SERIAL_OF_10000)
        add_date(out, &section, value, days_from_1904);
    else if (!date && digits_at < section.length && !scientific && !has_code(&section, "/") &&
             fabs(value) < 1e15)
        add_number(out, &section, value);
    else
        buffer_add_text(out, number_text(value).text);
}
