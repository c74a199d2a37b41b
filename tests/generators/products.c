/* Two shops' catalogues. Products come in families that differ only in model number, size and colour; the
 * second shop words its titles freely, and mangles or omits some model numbers. */
#include "generators/generators.h"
#include "generators/phrases.h"

#include "fdj/base/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    PRODUCTS = 900,
};

struct product {
    struct phrase brand, line, series, model, size, colour;
    const char *kind;
    unsigned dollars;
};

static struct phrase of_kind(struct phrases *book, const struct product *product, const char *aspect)
{
    char section[64];
    snprintf(section, sizeof section, "<%s %s>", product->kind, aspect);
    return phrase_of(book, section);
}

static struct product new_family(struct phrases *book)
{
    const struct strings *kinds = phrases_section(book, "kind");
    struct product product = {.kind = kinds->items[random_below(&book->random, kinds->count)]};
    product.brand = phrase_of(book, "<brand>");
    product.line = phrase_of(book, "<line>");
    product.series = phrase_of(book, "<letter><letter>-<digit>");
    return product;
}

static void next_sibling(struct phrases *book, struct product *product, struct strings *models)
{
    char pattern[64];
    snprintf(pattern, sizeof pattern, "%.8s<digit><digit><model suffix>", product->series.text);
    product->model = phrase_fresh(book, pattern, models);
    product->size = of_kind(book, product, "size");
    product->colour = phrase_of(book, "<colour>");
    product->dollars = between(book, 25, 400);
}

/* As in "kt410b" for "KT-410B". */
static struct phrase squeezed(struct phrase model, bool lower)
{
    struct phrase out = {0};
    size_t length = 0;
    for (const char *at = model.text; *at; at++)
        if (*at != '-')
            out.text[length++] = (char)(lower ? tolower(*at) : *at);
    return out;
}

static void list_product(struct phrases *book, const struct product *product, enum side side, uint32_t tag,
                         struct draft *draft)
{
    struct phrase model = product->model, brand = product->brand;
    unsigned dollars = product->dollars;
    if (side == RIGHT) {
        if (happens(book, 0.15))
            model.text[0] = '\0';
        else if (happens(book, 0.5))
            model = squeezed(model, happens(book, 0.4));
        if (happens(book, 0.08))
            brand = phrase_misspelt(book, brand);
        dollars = dollars * between(book, 85, 110) / 100;
    }
    struct phrase noun = of_kind(book, product, "noun");
    struct phrase feature = of_kind(book, product, "feature");
    const char *fields[] = {"brand",   brand.text,           "line", product->line.text,
                            "model",   model.text,           "noun", noun.text,
                            "colour",  product->colour.text, "size", product->size.text,
                            "feature", feature.text,         NULL};
    struct buffer title = {0}, description = {0};
    char price[16] = "";
    phrases_add(book, &title, side == LEFT ? "<catalogue name>" : "<listing title>", fields);
    phrases_add(book, &description, side == LEFT ? "<catalogue text>" : "<listing text>", fields);
    if (side == LEFT || happens(book, 0.8))
        snprintf(price, sizeof price, side == LEFT ? "%u.00" : "$%u.99", dollars);
    draft_add(draft, side, tag, (const char *[]){title.data, buffer_text(&description), price});
    buffer_dispose(&title);
    buffer_dispose(&description);
}

struct dataset make_products(uint64_t seed)
{
    struct phrases book = phrases_open("products", seed);
    struct draft draft = {{{.id_prefix = "A", .columns = {"name", "description", "price"}},
                           {.id_prefix = "B", .columns = {"title", "details", "our_price"}}}};
    struct strings models = {0};
    struct product product;
    for (uint32_t tag = 1; tag <= PRODUCTS; tag++) {
        if (tag == 1 || happens(&book, 0.3))
            product = new_family(&book);
        next_sibling(&book, &product, &models);
        unsigned shops = between(&book, 0, 9);
        if (shops != 0)
            list_product(&book, &product, LEFT, tag, &draft);
        if (shops != 1)
            list_product(&book, &product, RIGHT, tag, &draft);
        if (shops == 2)
            list_product(&book, &product, RIGHT, tag, &draft);
    }
    struct dataset set = draft_finish(&draft, &book.random);
    strings_dispose(&models);
    phrases_close(&book);
    return set;
}
