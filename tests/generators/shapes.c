/* Three joins shaped unlike the public benchmark sets, to show whether anything is tuned to those. */
#include "generators/generators.h"
#include "generators/phrases.h"

#include "fdj/base/memory.h"

#include <stdio.h>

/* Donors against company directors: 100 people are in both lists of 1,000. */
struct dataset make_few_matches(uint64_t seed)
{
    struct phrases book = phrases_open("shapes", seed);
    struct draft draft = {
        {{.columns = {"donor", "address", "amount"}}, {.columns = {"company", "director", "registered_at"}}}};
    struct strings people = {0};
    for (uint32_t tag = 1; tag <= 1900; tag++) {
        struct phrase person = phrase_fresh(&book, "<person>", &people);
        struct phrase address = phrase_of(&book, "<address>");
        struct phrase amount = phrase_of(&book, "<amount>");
        struct phrase company = phrase_of(&book, "<company>");
        if (tag <= 1000)
            draft_add(&draft, LEFT, tag, (const char *[]){person.text, address.text, amount.text});
        if (happens(&book, 0.2))
            person = phrase_misspelt(&book, person);
        if (happens(&book, 0.4))
            address = phrase_of(&book, "<address>");
        if (tag > 900)
            draft_add(&draft, RIGHT, tag, (const char *[]){company.text, person.text, address.text});
    }
    struct dataset set = draft_finish(&draft, &book.random);
    strings_dispose(&people);
    phrases_close(&book);
    return set;
}

static void add_story(struct phrases *book, struct draft *draft, uint32_t tag, unsigned posts)
{
    struct phrase person = phrase_of(book, "<person>");
    struct phrase company = phrase_of(book, "<company>");
    struct phrase town = phrase_of(book, "<surname>");
    struct phrase event = phrase_of(book, "<event>");
    for (unsigned i = 0; i < posts; i++) {
        struct buffer text = {0};
        struct phrase spelt = happens(book, 0.1) ? phrase_misspelt(book, person) : person;
        phrases_add(book, &text, "<post>",
                    (const char *[]){"person", spelt.text, "company", company.text, "town", town.text,
                                     "event", event.text, NULL});
        draft_add(draft, LEFT, tag, (const char *[]){text.data});
        buffer_dispose(&text);
    }
}

/* Posts about news stories. The story in place i has 200 / i posts, so most matches are in a few. */
struct dataset make_big_clusters(uint64_t seed)
{
    struct phrases book = phrases_open("shapes", seed);
    struct draft draft = {.side[LEFT].columns = {"post"}};
    for (uint32_t story = 1; story <= 400; story++)
        add_story(&book, &draft, story, GREATER(200 / story, 1));
    struct dataset set = draft_finish(&draft, &book.random);
    phrases_close(&book);
    return set;
}

/* A log reports up to three faults. It also names sound parts, which must not match. */
static void add_log(struct phrases *book, struct draft *draft, const struct strings *parts)
{
    struct buffer text = {0};
    uint32_t faults[MOST_TAGS] = {0};
    size_t fault_count = 0;
    for (unsigned lines = between(book, 25, 45); lines > 0; lines--) {
        uint32_t part = between(book, 0, (unsigned)parts->count - 1);
        bool faulty = fault_count < 3 && happens(book, 0.06);
        struct phrase name = phrase_of(book, parts->items[part]);
        if (happens(book, 0.1))
            name = phrase_misspelt(book, name);
        if (faulty)
            faults[fault_count++] = part + 1;
        const char *line = faulty ? "<fault>\\n" : happens(book, 0.08) ? "<sound>\\n" : "<routine>\\n";
        phrases_add(book, &text, line, (const char *[]){"part", name.text, NULL});
    }
    struct draft_row *row = draft_add(draft, LEFT, 0, (const char *[]){text.data});
    for (size_t i = 0; i < fault_count; i++)
        row->tags[i] = faults[i];
    buffer_dispose(&text);
}

/* Maintenance logs of about 400 words against names of parts: which does each log report as faulty? */
struct dataset make_long_documents(uint64_t seed)
{
    struct phrases book = phrases_open("shapes", seed);
    struct draft draft = {{{.columns = {"log"}}, {.columns = {"part"}}}};
    struct strings parts = {0};
    for (uint32_t tag = 1; tag <= 400; tag++)
        draft_add(&draft, RIGHT, tag, (const char *[]){phrase_fresh(&book, "<part>", &parts).text});
    for (int log = 0; log < 1000; log++)
        add_log(&book, &draft, &parts);
    struct dataset set = draft_finish(&draft, &book.random);
    strings_dispose(&parts);
    phrases_close(&book);
    return set;
}
