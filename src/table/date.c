/* Dates in running text. Each spelling is a function that reads a year, month and day at one position. */
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "scan.h"

enum {
    CENTURY_PIVOT = 50, /* a two-digit year below this is in the 2000s */
    LONGEST_MONTH = 16,
};

struct date {
    int year, month, day;
    bool swappable; /* written in digits with the year last; `month` holds the first number */
};

/* Folded. English, German, French, Spanish, Italian, Portuguese, Dutch, Scandinavian, Polish and Russian. */
static const char *const month_names[12] = {
    " jan january januar janner janv janvier ene enero gen gennaio janeiro januari stycznia января ",
    " feb febr february februar fev fevr fevrier febrero febbraio fevereiro februari lutego февраля ",
    " mar march marz mrz maerz mars marzo marco maart mrt marts marca марта ",
    " apr april avr avril abr abril aprile kwietnia апреля ",
    " may mai mayo mag maggio maio mei maj maja мая ",
    " jun june juni juin junio giu giugno junho czerwca июня ",
    " jul july juli juil juillet julio lug luglio julho lipca июля ",
    " aug august aout ago agosto augustus augusti sierpnia августа ",
    " sep sept september septembre septiembre settembre setembro wrzesnia сентября ",
    " oct october okt oktober octobre octubre ott ottobre outubro pazdziernika октября ",
    " nov november novembre noviembre novembro listopada ноября ",
    " dec december dez dezember decembre dic diciembre dicembre dezembro desember grudnia декабря ",
};

/* A whole run of `fewest` to `most` digits. */
static bool scan_integer(const char **at, int fewest, int most, int *value)
{
    const char *end = *at;
    int count = 0;
    *value = 0;
    for (int digit = 0; count <= most && scan_digit(&end, &digit); count++)
        *value = *value * 10 + digit;
    if (count < fewest || count > most)
        return false;
    *at = end;
    return true;
}

static bool scan_year(const char **at, bool may_be_short, int *year)
{
    if (scan_integer(at, 4, 4, year))
        return true;
    if (!may_be_short || !scan_integer(at, 2, 2, year))
        return false;
    *year += *year < CENTURY_PIVOT ? 2000 : 1900;
    return true;
}

static void skip_spaces(const char **at)
{
    for (int count = 0; count < 3 && SCAN_ANY(at, " ", "\n", "\u00A0", "\u202F"); count++)
        continue;
}

/* What may stand beside a month's name. True if it holds the parts together, as in 2-Jan-24. */
static bool skip_gap(const char **at)
{
    const char *start = *at;
    if (SCAN_ANY(at, "-", "/", ".-"))
        return true;
    SCAN_ANY(at, ".");
    skip_spaces(at);
    SCAN_ANY(at, ",");
    skip_spaces(at);
    SCAN_ANY(at, "day of ", "of ", "de ", "del ", "the ");
    return *at == start || SCAN_ANY(at, "'", "’");
}

/* The first of the two bytes of an accented Latin or a Cyrillic letter. */
static bool starts_wide_letter(const char *at)
{
    return *at && strchr("\xC3\xC4\xC5\xD0\xD1", *at) && at[1];
}

static bool scan_month_name(const char **at, int *month)
{
    size_t length = 0;
    while (length <= LONGEST_MONTH && (is_ascii_letter((*at)[length]) || starts_wide_letter(*at + length)))
        length += is_ascii_letter((*at)[length]) ? 1 : 2;
    if (length < 3 || length > LONGEST_MONTH)
        return false;
    struct buffer word = {0};
    buffer_add_char(&word, ' ');
    text_fold(&word, *at, length);
    buffer_add_char(&word, ' ');
    for (*month = 12; *month > 0 && !strstr(month_names[*month - 1], word.data);)
        --*month;
    buffer_dispose(&word);
    *at += *month ? length : 0;
    return *month != 0;
}

static bool scan_day(const char **at, int *day)
{
    if (!scan_integer(at, 1, 2, day))
        return false;
    SCAN_ANY(at, "st", "nd", "rd", "th", "er", "º");
    return true;
}

/* 2024-01-02, 2024/1/2, 2024. 1. 2, 2024年1月2日, 2024-Jan-02 */
static bool scan_year_first(const char **at, struct date *date)
{
    if (!scan_year(at, false, &date->year))
        return false;
    if (SCAN_ANY(at, "年 ", "年", "년 ", "년"))
        return scan_integer(at, 1, 2, &date->month) && SCAN_ANY(at, "月 ", "月", "월 ", "월") &&
               scan_integer(at, 1, 2, &date->day) && SCAN_ANY(at, "日", "일", "号");
    const char *mark = *at;
    if (!SCAN_ANY(at, "-", "/", ". ", ".", "–", "‑", "／", "－", "．"))
        return false;
    size_t length = (size_t)(*at - mark);
    if (!(scan_integer(at, 1, 2, &date->month) || scan_month_name(at, &date->month)) ||
        strncmp(*at, mark, length) != 0)
        return false;
    *at += length;
    return scan_integer(at, 1, 2, &date->day);
}

/* 01/02/2024, 1-2-24, 1. 2. 2024. A short year after points needs 01.02.24, as 1.2.24 is a version. */
static bool scan_year_last(const char **at, struct date *date)
{
    const char *start = *at;
    if (!scan_integer(at, 1, 2, &date->month))
        return false;
    const char *mark = *at;
    if (!SCAN_ANY(at, "/", "-", ". ", ".", "／", "－"))
        return false;
    size_t length = (size_t)(*at - mark);
    if (!scan_integer(at, 1, 2, &date->day) || strncmp(*at, mark, length) != 0)
        return false;
    *at += length;
    date->swappable = true;
    return scan_year(at, *mark != '.' || (length == 1 && *at - start == 6), &date->year);
}

/* 2 January 2024, 2nd of Jan., 2024, 02-Jan-24, 02JAN2024, 2 de enero de 2024 */
static bool scan_day_then_name(const char **at, struct date *date)
{
    if (!scan_day(at, &date->day))
        return false;
    skip_gap(at);
    if (!scan_month_name(at, &date->month))
        return false;
    bool tight = skip_gap(at);
    bool ends_text = strnlen(*at, 3) == 2;
    return scan_year(at, tight || ends_text, &date->year);
}

/* January 2, 2024, Jan. 2nd 2024, Jan-02-24, Tue Jan 2 10:00:00 UTC 2024 */
static bool scan_name_then_day(const char **at, struct date *date)
{
    if (!scan_month_name(at, &date->month))
        return false;
    skip_gap(at);
    if (!scan_day(at, &date->day))
        return false;
    bool tight = skip_gap(at);
    if (strspn(*at, "0123456789:") == 8 && (*at)[2] == ':') {
        *at += 8;
        skip_spaces(at);
        *at += **at == '+' || **at == '-' ? strspn(*at, "+-0123456789") : strspn(*at, "ABCDEGHIJKMNPSTUWZ");
        skip_spaces(at);
    }
    return scan_year(at, tight, &date->year);
}

/* 20240102, alone or before a time: within a text, eight digits are more often a reference. */
static bool scan_compact(const char **at, struct date *date)
{
    int digits = 0;
    if (!scan_integer(at, 8, 8, &digits) || (**at && **at != 'T'))
        return false;
    *date = (struct date){digits / 10000, digits / 100 % 100, digits % 100, false};
    return date->year >= 1900 && date->year < 2100;
}

static bool is_valid(struct date date)
{
    static const int lengths[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
    return date.year >= 1000 && date.year < 3000 && date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= lengths[date.month - 1] + (date.month == 2 && leap);
}

static struct date swapped(struct date date)
{
    return date.swappable ? (struct date){date.year, date.day, date.month, true} : date;
}

/* Counts in years that start on 1 March, so that a leap day comes last. */
static int32_t days_since_1970(struct date date)
{
    int year = date.year - (date.month < 3);
    int day_of_year = (153 * ((date.month + 9) % 12) + 2) / 5 + date.day - 1;
    return year * 365 + year / 4 - year / 100 + year / 400 + day_of_year - 719468;
}

static bool may_start(const char *text, const char *at)
{
    if (!is_ascii_letter(*at) && !starts_with_digit(at))
        return false;
    return at == text || !(is_ascii_letter(at[-1]) || follows_digit(text, at));
}

/* True for part of a longer code, such as 10.11.12.13 or 4-10-11-12. A range of dates is not one. */
static bool is_within_code(const char *text, const char *start, const char *end, struct date date)
{
    char mark = start[strspn(start, "0123456789")];
    return date.swappable && ((start - text > 1 && start[-1] == mark && is_ascii_digit(start[-2])) ||
                              (*end == mark && is_ascii_digit(end[1])));
}

/* No month's name is followed by more than this before its day's first digit. */
static bool digit_is_near(const char *at)
{
    for (size_t i = 0; i < LONGEST_MONTH + 2 && at[i]; i++)
        if (is_ascii_digit(at[i]))
            return true;
    return false;
}

static bool find(const char *text, size_t from, struct span *span, struct date *date)
{
    static bool (*const spellings[])(const char **, struct date *) = {
        scan_year_first, scan_year_last, scan_day_then_name, scan_name_then_day, scan_compact};
    for (const char *start = text + from; *start; start++) {
        if (!may_start(text, start) || (is_ascii_letter(*start) && !digit_is_near(start)))
            continue;
        for (size_t i = 0; i < COUNT_OF(spellings) - (start != text); i++) {
            const char *end = start;
            *date = (struct date){0};
            if (spellings[i](&end, date) && (is_valid(*date) || is_valid(swapped(*date))) &&
                !is_within_code(text, start, end, *date)) {
                *span = (struct span){(size_t)(start - text), (size_t)(end - start)};
                return true;
            }
        }
    }
    return false;
}

bool date_find(const char *text, size_t from, struct notation notation, struct span *span, int32_t *day)
{
    struct date date;
    if (!find(text, from, span, &date))
        return false;
    if (notation.day_first)
        date = swapped(date);
    /* 25/03/2024 has one reading, whatever its column's order. */
    *day = days_since_1970(is_valid(date) ? date : swapped(date));
    return true;
}

bool date_find_clue(const char *text, size_t from, struct span *span, enum clue *clue)
{
    struct date date;
    if (!find(text, from, span, &date))
        return false;
    if (!date.swappable || date.day == date.month)
        *clue = CLUE_NONE;
    else if (!is_valid(date))
        *clue = CLUE_FOR;
    else
        *clue = is_valid(swapped(date)) ? CLUE_AMBIGUOUS : CLUE_AGAINST;
    return true;
}
