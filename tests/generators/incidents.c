/* Police paperwork: two to five documents about each incident.
 *
 * No one clue is enough. Five incidents happen a day, a small roster of officers attends them all, and
 * offences, streets and subjects recur, so a date or a name alone admits tens of thousands of pairs. All of
 * a day's papers bear the same two signatures, so it does not help to lump the names together either. The
 * documents of an open case all name its lead officer, but few quote the case number; those of a sealed case
 * all quote the number, but most withhold every name. So it takes: date AND (name OR case number). */
#include "generators/generators.h"
#include "generators/phrases.h"

#include "fdj/base/memory.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    DOCUMENTS = 1000,
    OFFICERS = 24,
    STAFF = 30,
    STREETS = 40,
    SUBJECTS = 90,
    DAYS = 56,
    FIRST_DAY = 19786, /* 4 March 2024 */
};

struct town {
    struct phrases book;
    struct strings officers, staff, streets, subjects, case_numbers;
};

struct incident {
    unsigned day;
    bool sealed;
    const char *offence;
    struct phrase officer, street, subject, case_number;
};

static struct phrase pick(struct phrases *book, const struct strings *list)
{
    return phrase_of(book, list->items[random_below(&book->random, list->count)]);
}

static struct incident new_incident(struct town *town, const struct incident *previous)
{
    struct phrases *book = &town->book;
    const struct strings *offences = phrases_section(book, "offence");
    struct incident incident = {.day = between(book, 0, DAYS - 1)};
    incident.sealed = happens(book, 0.3);
    incident.offence = offences->items[random_below(&book->random, offences->count)];
    incident.officer = phrase_of(book, town->officers.items[town->case_numbers.count % OFFICERS]);
    incident.street = pick(book, &town->streets);
    incident.subject = pick(book, &town->subjects);
    incident.case_number = phrase_fresh(book, "<case number>", &town->case_numbers);
    if (previous && happens(book, 0.25)) {
        /* A look-alike: the same person does the same thing in the same place, on another day. */
        incident.day = (previous->day + between(book, 5, DAYS - 5)) % DAYS;
        incident.offence = previous->offence;
        incident.street = previous->street;
        incident.subject = previous->subject;
    }
    return incident;
}

static struct phrase spell_date(struct phrases *book, unsigned day)
{
    time_t seconds = (time_t)(FIRST_DAY + day) * 86400;
    struct tm date;
    gmtime_r(&seconds, &date);
    const char *month = phrases_section(book, "month")->items[date.tm_mon];
    int year = date.tm_year + 1900;
    struct phrase out;
    switch (between(book, 0, 4)) {
    case 0:
        snprintf(out.text, sizeof out.text, "%d-%02d-%02d", year, date.tm_mon + 1, date.tm_mday);
        break;
    case 1:
        snprintf(out.text, sizeof out.text, "%02d/%02d/%d", date.tm_mon + 1, date.tm_mday, year);
        break;
    case 2:
        snprintf(out.text, sizeof out.text, "%d %s %d", date.tm_mday, month, year);
        break;
    case 3:
        snprintf(out.text, sizeof out.text, "%.3s %d, %d", month, date.tm_mday, year);
        break;
    default:
        snprintf(out.text, sizeof out.text, "%s %d, %d", month, date.tm_mday, year);
    }
    return out;
}

/* The name as one document has it: right, misspelt, or replaced by an alternative of `otherwise`. */
static struct phrase mention(struct phrases *book, struct phrase name, double chance, const char *otherwise)
{
    if (!happens(book, chance))
        return phrase_of(book, otherwise);
    return happens(book, 0.12) ? phrase_misspelt(book, name) : name;
}

static void sign(struct town *town, unsigned day, struct buffer *out)
{
    char *const *staff = town->staff.items;
    phrases_add(
        &town->book, out, "<signatures>",
        (const char *[]){"clerk", staff[2 * day % STAFF], "commander", staff[(2 * day + 1) % STAFF], NULL});
}

static void write_document(struct town *town, const struct incident *incident, const char *kind,
                           struct buffer *out)
{
    struct phrases *book = &town->book;
    bool named = !incident->sealed || happens(book, 0.3);
    bool numbered = incident->sealed || happens(book, 0.3);
    unsigned days_late = strcmp(kind, "<report>") == 0 || happens(book, 0.5) ? 0 : between(book, 1, 2);
    struct phrase date = spell_date(book, incident->day + days_late);
    struct phrase officer = mention(book, incident->officer, named, "<withheld>");
    struct phrase subject = mention(book, incident->subject, named ? 0.45 : 0, "<unnamed subject>");
    struct phrase street = mention(book, incident->street, named ? 0.5 : 0, "<unnamed street>");
    struct phrase number = numbered ? incident->case_number : phrase_of(book, "<no number>");
    char section[64];
    snprintf(section, sizeof section, "<%s>", incident->offence);
    struct phrase offence = phrase_of(book, section);
    snprintf(section, sizeof section, "<%s detail>", incident->offence);
    struct phrase detail = phrase_of(book, section);
    struct phrase seal = phrase_of(book, named ? "" : "<seal>");
    phrases_add(book, out, kind,
                (const char *[]){"date", date.text, "officer", officer.text, "subject", subject.text,
                                 "street", street.text, "case", number.text, "offence", offence.text,
                                 "detail", detail.text, "seal", seal.text, NULL});
    sign(town, incident->day + days_late, out);
}

/* Every incident has its report; the other kinds of document come in any order, each at most once. */
static void file_documents(struct town *town, const struct incident *incident, uint32_t tag, size_t count,
                           struct draft *draft)
{
    struct phrases *book = &town->book;
    const struct strings *kinds = phrases_section(book, "follow-up");
    uint32_t *order = random_permutation(&book->random, kinds->count);
    for (size_t i = 0; i < count; i++) {
        struct buffer text = {0};
        write_document(town, incident, i == 0 ? "<report>" : kinds->items[order[i]], &text);
        draft_add(draft, LEFT, tag, (const char *[]){text.data});
        buffer_dispose(&text);
    }
    free(order);
}

struct dataset make_incidents(uint64_t seed)
{
    struct town town = {.book = phrases_open("incidents", seed)};
    struct phrases *book = &town.book;
    while (town.officers.count < OFFICERS)
        phrase_fresh(book, "<person>", &town.officers);
    while (town.staff.count < STAFF)
        phrase_fresh(book, "<person>", &town.staff);
    while (town.streets.count < STREETS)
        phrase_fresh(book, "<street>", &town.streets);
    while (town.subjects.count < SUBJECTS)
        phrase_fresh(book, "<person>", &town.subjects);

    struct draft draft = {.side[LEFT] = {.id_prefix = "D", .columns = {"text"}}};
    struct incident incident;
    for (uint32_t tag = 1; draft.side[LEFT].count < DOCUMENTS; tag++) {
        size_t room = DOCUMENTS - draft.side[LEFT].count;
        incident = new_incident(&town, tag > 1 ? &incident : NULL);
        size_t count = room <= 5 ? room : between(book, 2, room == 6 ? 4 : 5);
        file_documents(&town, &incident, tag, count, &draft);
    }
    struct dataset set = draft_finish(&draft, &book->random);
    strings_dispose(&town.officers);
    strings_dispose(&town.staff);
    strings_dispose(&town.streets);
    strings_dispose(&town.subjects);
    strings_dispose(&town.case_numbers);
    phrases_close(book);
    return set;
}
