/* A lookup: payments, each of which names a firm loosely, against a register of firms. Owners' names recur
 * in other trades and towns, and some payments go to firms that the register lacks. */
#include "generators/generators.h"
#include "generators/phrases.h"

#include <ctype.h>

enum {
    FIRMS = 330,
    REGISTERED = 300,
    MOST_PAYMENTS = 3,
};

struct firm {
    struct phrase owner, trade, town;
};

static void add_payment(struct phrases *book, struct draft *draft, uint32_t tag, const struct firm *firm)
{
    struct phrase owner = happens(book, 0.15) ? phrase_misspelt(book, firm->owner) : firm->owner;
    struct buffer payee = {0};
    phrases_add(book, &payee, "<payee>",
                (const char *[]){"owner", owner.text, "trade", firm->trade.text, NULL});
    bool in_capitals = happens(book, 0.3);
    for (size_t i = 0; in_capitals && i < payee.length; i++)
        payee.data[i] = (char)toupper((unsigned char)payee.data[i]);
    struct phrase amount = phrase_of(book, "<amount>");
    draft_add(draft, LEFT, tag, (const char *[]){payee.data, firm->town.text, amount.text});
    buffer_dispose(&payee);
}

static void add_firm(struct phrases *book, struct draft *draft, uint32_t tag, const struct firm *firm)
{
    struct buffer name = {0};
    buffer_printf(&name, "%s %s %s", firm->owner.text, firm->trade.text, phrase_of(book, "<form>").text);
    struct phrase address = phrase_of(book, "<nonzero><digit> <street>");
    draft_add(draft, RIGHT, tag, (const char *[]){name.data, address.text, firm->town.text});
    buffer_dispose(&name);
}

struct dataset make_suppliers(uint64_t seed)
{
    struct phrases book = phrases_open("suppliers", seed);
    struct draft draft = {.side = {{.id_prefix = "P", .columns = {"payee", "town", "amount"}},
                                   {.id_prefix = "F", .columns = {"name", "address", "town"}}}};
    struct strings places = {0}; /* no two firms share both an owner and a town */
    while (places.count < FIRMS) {
        struct firm firm = {.owner = phrase_of(&book, "<surname>")};
        firm.trade = phrase_of(&book, "<trade>");
        firm.town = phrase_of(&book, "<town>");
        struct buffer place = {0};
        buffer_printf(&place, "%s %s", firm.owner.text, firm.town.text);
        if (!strings_contain(&places, place.data)) {
            strings_add(&places, place.data);
            uint32_t tag = (uint32_t)places.count;
            if (tag <= REGISTERED)
                add_firm(&book, &draft, tag, &firm);
            for (unsigned payments = between(&book, 0, MOST_PAYMENTS); payments > 0; payments--)
                add_payment(&book, &draft, tag, &firm);
        }
        buffer_dispose(&place);
    }
    struct dataset set = draft_finish(&draft, &book.random);
    strings_dispose(&places);
    phrases_close(&book);
    return set;
}
