/* Random text from a phrase book, a file in tests/generators/phrases/. A book has sections, each headed
 * "[name]", with one alternative a line; in a section headed "[name,]" commas separate them too. In an
 * alternative, <name> is a random alternative of that section, {{name}} is a field that the generator
 * supplies, "\n" is a line break, and a lone "-" is nothing. Lines that start with "#" are comments. */
#ifndef FDJ_TESTS_PHRASES_H
#define FDJ_TESTS_PHRASES_H

#include "fdj/base/buffer.h"
#include "fdj/base/random.h"

/* A book, with the random stream from which its generator draws everything. */
struct phrases {
    struct random random;
    struct strings names;
    struct strings *sections; /* parallel to `names` */
};

/* Reads the named book and the common one, relative to the project's root. Exits if it cannot. */
struct phrases phrases_open(const char *name, uint64_t seed);
void phrases_close(struct phrases *book);

const struct strings *phrases_section(const struct phrases *book, const char *name);

struct phrase {
    char text[200];
};

/* Each expands `pattern`. `fields` is as for template_fill. */
void phrases_add(struct phrases *book, struct buffer *out, const char *pattern, const char *const *fields);
struct phrase phrase_of(struct phrases *book, const char *pattern);

/* An expansion that is not in `used`, to which it is added. */
struct phrase phrase_fresh(struct phrases *book, const char *pattern, struct strings *used);

/* Drops, doubles or swaps a letter of the last word, but not its first. */
struct phrase phrase_misspelt(struct phrases *book, struct phrase phrase);

/* C leaves the order of arguments and initialisers open, so call at most one function of this file in any
 * one expression, or the output would depend on the compiler. */
bool happens(struct phrases *book, double chance);
unsigned between(struct phrases *book, unsigned lowest, unsigned highest);

#endif
