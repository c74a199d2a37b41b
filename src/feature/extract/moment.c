/* date_find reads the date. The time of day is then looked for after it, inside it and before it. */
#include "fdj/feature/moment.h"

#include "fdj/base/memory.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <unicode/ucal.h>
#include <unicode/ustring.h>

#define DIGITS "0123456789"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define ZONE_LETTERS CAPITALS "abcdefghijklmnopqrstuvwxyz/_"

enum {
    MINUTE = 60,
    HOUR = 3600,
    DAY = 86400,
    LARGEST_OFFSET_HOURS = 14,
    UNIX_DIGITS = 10,
    LONGEST_ZONE_NAME = 40,
    LONGEST_CLOCK = 32, /* bytes from the start of a time to the date that follows it */
};

/* Listed here, as ICU reads an abbreviation only in the locales that use it. Where one has several meanings,
 * as CST and IST have, this is the commonest in English text. */
static const struct {
    const char *name;
    int minutes;
} abbreviations[] = {
    {"Z", 0},      {"UT", 0},     {"UTC", 0},     {"GMT", 0},     {"WET", 0},    {"WEST", 60},  {"BST", 60},
    {"CET", 60},   {"MEZ", 60},   {"WAT", 60},    {"CEST", 120},  {"MESZ", 120}, {"EET", 120},  {"SAST", 120},
    {"EEST", 180}, {"MSK", 180},  {"EAT", 180},   {"PKT", 300},   {"IST", 330},  {"ICT", 420},  {"WIB", 420},
    {"HKT", 480},  {"SGT", 480},  {"AWST", 480},  {"JST", 540},   {"KST", 540},  {"ACST", 570}, {"AEST", 600},
    {"ACDT", 630}, {"AEDT", 660}, {"NZST", 720},  {"NZDT", 780},  {"BRT", -180}, {"ART", -180}, {"ADT", -180},
    {"AST", -240}, {"EDT", -240}, {"EST", -300},  {"CDT", -300},  {"CST", -360}, {"MDT", -360}, {"MST", -420},
    {"PDT", -420}, {"PST", -480}, {"AKDT", -480}, {"AKST", -540}, {"HST", -600},
};

static bool take(const char **at, const char *word)
{
    bool found = strncasecmp(*at, word, strlen(word)) == 0;
    *at += found ? strlen(word) : 0;
    return found;
}

static void skip_spaces(const char **at)
{
    while (take(at, " ") || take(at, "\u00A0") || take(at, "\u202F"))
        continue;
}

/* Takes two digits, or one if `fewest` allows it, that make a number below `limit`. */
static bool take_number(const char **at, size_t fewest, int limit, int *number)
{
    size_t count = 0;
    int value = 0;
    for (; count < 2 && isdigit((unsigned char)(*at)[count]); count++)
        value = 10 * value + (*at)[count] - '0';
    if (count < fewest || value >= limit)
        return false;
    *at += count;
    *number = value;
    return true;
}

/* Takes "AM" or "p.m.", and puts `hour` on the 24-hour clock. */
static bool take_half_of_day(const char **at, int *hour)
{
    const char *end = *at;
    skip_spaces(&end);
    bool afternoon = take(&end, "pm") || take(&end, "p.m.");
    if (!(afternoon || take(&end, "am") || take(&end, "a.m.")) || isalpha((unsigned char)*end) || *hour > 12)
        return false;
    *hour = *hour % 12 + (afternoon ? 12 : 0);
    *at = end;
    return true;
}

/* 9:05, 09:05:30.250, 9h05, 9.05, 9時05分, 9 PM; and 090530 if `compact`. */
static bool take_clock(const char **at, bool compact, int *seconds)
{
    const char *end = *at;
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!take_number(&end, 1, 25, &hour))
        return false;
    bool marked =
        take(&end, ":") || take(&end, "h") || take(&end, ".") || take(&end, "時") || take(&end, "时");
    bool has_minute = (marked || compact) && take_number(&end, 2, MINUTE, &minute);
    take(&end, "分");
    const char *rest = end + (*end == ':' || *end == '.');
    if (has_minute && take_number(&rest, 2, MINUTE + 1, &second)) {
        end = rest;
        if ((*end == '.' || *end == ',') && isdigit((unsigned char)end[1]))
            end += 1 + strspn(end + 1, DIGITS);
        take(&end, "秒");
    }
    if ((!take_half_of_day(&end, &hour) && !has_minute) || isdigit((unsigned char)*end))
        return false;
    *seconds = hour * HOUR + minute * MINUTE + second;
    *at = end;
    return true;
}

/* +09:00, -0800, +5 */
static bool take_offset(const char **at, int *offset)
{
    const char *end = *at;
    bool behind = take(&end, "-") || take(&end, "\u2212");
    int hours = 0;
    int minutes = 0;
    if (!(behind || take(&end, "+")) || !take_number(&end, 1, LARGEST_OFFSET_HOURS + 1, &hours))
        return false;
    const char *rest = end + (*end == ':');
    if (take_number(&rest, 2, MINUTE, &minutes))
        end = rest;
    *offset = (behind ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
    *at = end;
    return true;
}

static bool take_abbreviation(const char **at, int *offset)
{
    size_t length = strspn(*at, CAPITALS);
    for (size_t i = 0; !isalpha((unsigned char)(*at)[length]) && i < COUNT_OF(abbreviations); i++) {
        if (strlen(abbreviations[i].name) == length && take(at, abbreviations[i].name)) {
            *offset = abbreviations[i].minutes * MINUTE;
            return true;
        }
    }
    return false;
}

/* A zone such as Europe/Berlin, spelt in `characters`, whose offset depends on the `local` time. */
static bool take_zone_name(const char **at, const char *characters, int64_t local, int *offset)
{
    size_t length = strspn(*at, characters);
    if (length >= LONGEST_ZONE_NAME || !memchr(*at, '/', length))
        return false;
    UChar name[LONGEST_ZONE_NAME] = {0};
    UChar canonical[LONGEST_ZONE_NAME];
    u_charsToUChars(*at, name, (int32_t)length);
    UErrorCode status = U_ZERO_ERROR;
    ucal_getCanonicalTimeZoneID(name, -1, canonical, LONGEST_ZONE_NAME, &(UBool){0}, &status);
    UCalendar *calendar = ucal_open(name, -1, "", UCAL_GREGORIAN, &status);
    int32_t standard = 0;
    int32_t summer = 0;
    if (U_SUCCESS(status)) {
        ucal_setMillis(calendar, 1000 * (double)local, &status);
        ucal_getTimeZoneOffsetFromLocal(calendar, UCAL_TZ_LOCAL_FORMER, UCAL_TZ_LOCAL_FORMER, &standard,
                                        &summer, &status);
        *offset = (standard + summer) / 1000;
        *at += length;
    }
    ucal_close(calendar);
    return U_SUCCESS(status);
}

/* Returns how many seconds the zone is ahead of UTC; 0 if none is named. */
static int take_zone(const char **at, int64_t local)
{
    const char *end = *at;
    int offset = 0;
    skip_spaces(&end);
    end += *end == '(' || *end == '[';
    /* Signs and digits belong to a few names, such as America/Port-au-Prince and Etc/GMT+5. */
    bool named = take_zone_name(&end, ZONE_LETTERS DIGITS "+-", local, &offset) ||
                 take_zone_name(&end, ZONE_LETTERS, local, &offset) || take_abbreviation(&end, &offset);
    if ((offset == 0 && take_offset(&end, &offset)) || named)
        *at = end;
    return offset;
}

static bool take_time(const char **at, bool compact, int32_t day, int64_t *seconds)
{
    int clock = 0;
    if (!take_clock(at, compact, &clock))
        return false;
    int64_t local = (int64_t)day * DAY + clock;
    *seconds = local - take_zone(at, local);
    return true;
}

/* What may stand between a date and its time: marks, and one short word such as "at", "um" or a weekday. */
static const char *after_link(const char *at)
{
    static const char *const words[] = {"at ", "on ", "um ", "à ",  "a las ", "às ", "alle ", "om ", "kl. ",
                                        "в ",  "mon", "tue", "wed", "thu",    "fri", "sat",   "sun"};
    at += strspn(at, " ,:_@-");
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (take(&at, words[i]) && at[-1] != ' ')
            at += strspn(at, "adeinrstuy");
    at += strspn(at, " ,");
    skip_spaces(&at);
    return at;
}

static bool find_time_after(const char *text, int32_t day, struct span *span, int64_t *seconds)
{
    const char *at = text + span->start + span->length;
    bool compact = *at == 'T';
    at = compact ? at + 1 : after_link(at);
    if (!take_time(&at, compact, day, seconds))
        return false;
    span->length = (size_t)(at - text) - span->start;
    return true;
}

/* "Jan 2 10:00:00 UTC 2024" has its time inside the date, and "10:00 on 2 January 2024" before it. */
static bool find_time_earlier(const char *text, size_t from, int32_t day, struct span *span, int64_t *seconds)
{
    size_t end = span->start + span->length;
    for (size_t start = GREATER(span->start, from + LONGEST_CLOCK) - LONGEST_CLOCK; start < end; start++) {
        const char *at = text + start;
        bool inside = start >= span->start;
        if ((start > 0 && isalnum((unsigned char)at[-1])) || (inside && !memchr(at, ':', end - start)) ||
            !take_time(&at, false, day, seconds) || !(inside || after_link(at) == text + span->start))
            continue;
        span->start = LESSER(span->start, start);
        span->length = end - span->start;
        return true;
    }
    return false;
}

/* The years 2001 to 2033 begin with a 1, in seconds, milliseconds, microseconds or nanoseconds. */
static bool read_unix_time(const char *text, struct span *span, int64_t *seconds)
{
    size_t digits = strspn(text, DIGITS);
    size_t length = digits + (text[digits] == '.' ? 1 + strspn(text + digits + 1, DIGITS) : 0);
    if (*text != '1' || text[length] || digits < UNIX_DIGITS || digits > UNIX_DIGITS + 9 ||
        (digits - UNIX_DIGITS) % 3 != 0)
        return false;
    *seconds = 0;
    for (size_t i = 0; i < UNIX_DIGITS; i++)
        *seconds = 10 * *seconds + text[i] - '0';
    *span = (struct span){0, length};
    return true;
}

bool moment_find(const char *text, size_t from, struct notation notation, struct span *span, int64_t *seconds)
{
    if (from == 0 && read_unix_time(text, span, seconds))
        return true;
    for (int32_t day = 0; date_find(text, from, notation, span, &day); from = span->start + span->length)
        if (find_time_after(text, day, span, seconds) || find_time_earlier(text, from, day, span, seconds))
            return true;
    return false;
}
