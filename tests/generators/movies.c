/* The task of the paper's section 8.4: which two rows name the same person? Each row has one person who is
 * in exactly one other row, and any further people are in no other, so the number of matches stays the same
 * as people are added. Each movie is in two rows as well, as a decoy. */
#include "generators/generators.h"
#include "generators/phrases.h"

#include "fdj/base/memory.h"

static void add_people(struct phrases *book, struct buffer *out, const char *shared, unsigned count,
                       struct strings *used)
{
    unsigned place = between(book, 0, count - 1);
    for (unsigned i = 0; i < count; i++) {
        buffer_add_text(out, i == 0 ? "" : i + 1 < count ? ", " : " and ");
        buffer_add_text(out, i == place ? shared : phrase_fresh(book, "<person>", used).text);
    }
}

/* As in the paper, there are two passages of each length for each side of the sentence. */
static void add_filler(struct phrases *book, struct buffer *out, const char *side, unsigned count)
{
    char *name = xformat("%s %u", side, between(book, 1, 2));
    const struct strings *sentences = phrases_section(book, name);
    for (size_t i = 0; i < count && i < sentences->count; i++)
        buffer_printf(out, "%s%s", out->length ? " " : "", sentences->items[i]);
    free(name);
}

struct dataset make_movies(uint64_t seed, struct movie_options options)
{
    struct phrases book = phrases_open("movies", seed);
    struct draft draft = {.side[LEFT] = {.id_prefix = "S", .columns = {"text"}}};
    struct strings people = {0}, titles = {0};
    while (titles.count < options.rows / 2) {
        phrase_fresh(&book, "<title>", &titles);
        phrase_fresh(&book, "<person>", &people);
    }
    for (uint32_t row = 0; row < titles.count * 2; row++) {
        struct buffer text = {0};
        add_filler(&book, &text, "before", options.filler);
        buffer_add_text(&text, options.filler ? " For example, " : "");
        add_people(&book, &text, people.items[row / 2], options.people, &people);
        buffer_printf(&text, " like%s the movie %s.", options.people == 1 ? "s" : "",
                      titles.items[(row + 1) / 2 % titles.count]);
        add_filler(&book, &text, "after", options.filler);
        draft_add(&draft, LEFT, row / 2 + 1, (const char *[]){text.data});
        buffer_dispose(&text);
    }
    struct dataset set = draft_finish(&draft, &book.random);
    strings_dispose(&people);
    strings_dispose(&titles);
    phrases_close(&book);
    return set;
}
