/* A classification: messages to a shop, against a short list of categories whose words they seldom use. */
#include "generators/generators.h"
#include "generators/phrases.h"

enum {
    TICKETS = 300,
};

static void add_ticket(struct phrases *book, struct draft *draft, uint32_t tag, const struct strings *section)
{
    struct buffer text = {0};
    phrases_add(book, &text, "<greeting>", NULL);
    buffer_add_text(&text, text.length ? " " : "");
    phrases_add(book, &text, section->items[between(book, 1, (unsigned)section->count - 1)], NULL);
    phrases_add(book, &text, " <closing>", NULL);
    draft_add(draft, LEFT, tag, (const char *[]){text.data});
    buffer_dispose(&text);
}

struct dataset make_tickets(uint64_t seed)
{
    struct phrases book = phrases_open("tickets", seed);
    struct draft draft = {.side = {{.id_prefix = "T", .columns = {"message"}},
                                   {.id_prefix = "C", .columns = {"category", "description"}}}};
    const struct strings *categories = phrases_section(&book, "categories");
    for (uint32_t i = 0; i < categories->count; i++) {
        const char *description = phrases_section(&book, categories->items[i])->items[0];
        draft_add(&draft, RIGHT, i + 1, (const char *[]){categories->items[i], description});
    }
    for (unsigned ticket = 0; ticket < TICKETS; ticket++) {
        unsigned category = between(&book, 0, (unsigned)categories->count - 1);
        add_ticket(&book, &draft, category + 1, phrases_section(&book, categories->items[category]));
    }
    struct dataset set = draft_finish(&draft, &book.random);
    phrases_close(&book);
    return set;
}
