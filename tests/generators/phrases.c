#include "generators/phrases.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <string.h>

static _Noreturn void give_up(const char *problem, const char *detail)
{
    fprintf(stderr, "%s: %s\n", problem, detail);
    exit(EXIT_FAILURE);
}

static void add_section(struct phrases *book, const char *heading)
{
    strings_printf(&book->names, "%.*s", (int)strcspn(heading, ",]"), heading);
    book->sections = xrealloc(book->sections, book->names.count, sizeof *book->sections);
    book->sections[book->names.count - 1] = (struct strings){0};
}

static void add_alternatives(struct strings *section, char *line, const char *separators)
{
    char *rest = NULL;
    for (char *item = strtok_r(line, separators, &rest); item; item = strtok_r(NULL, separators, &rest)) {
        item += strspn(item, " ");
        strings_add(section, strcmp(item, "-") == 0 ? "" : item);
    }
}

static void read_book(struct phrases *book, const char *name)
{
    char *path = xformat("tests/generators/phrases/%s.txt", name), *rest = NULL;
    struct buffer text = {0};
    struct error err;
    if (!file_read(path, 1 << 20, &text, &err))
        give_up("run this from the project's root", err.message);
    const char *separators = "";
    for (char *line = strtok_r(text.data, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        if (line[0] == '[') {
            add_section(book, line + 1);
            separators = strchr(line, ',') ? "," : "";
        } else if (line[0] != '#' && book->sections) {
            add_alternatives(&book->sections[book->names.count - 1], line, separators);
        }
    }
    buffer_dispose(&text);
    free(path);
}

struct phrases phrases_open(const char *name, uint64_t seed)
{
    struct phrases book = {.random = random_stream(seed, name, 0)};
    read_book(&book, "common");
    read_book(&book, name);
    return book;
}

void phrases_close(struct phrases *book)
{
    for (size_t i = 0; i < book->names.count; i++)
        strings_dispose(&book->sections[i]);
    free(book->sections);
    strings_dispose(&book->names);
}

const struct strings *phrases_section(const struct phrases *book, const char *name)
{
    for (size_t i = 0; i < book->names.count; i++)
        if (strcmp(book->names.items[i], name) == 0)
            return &book->sections[i];
    give_up("the phrase book has no such section", name);
}

static void expand(struct phrases *book, struct buffer *out, const char *pattern)
{
    for (const char *at = pattern; *at; at++) {
        if (*at == '<') {
            char *name = xstrndup(at + 1, strcspn(at + 1, ">"));
            const struct strings *section = phrases_section(book, name);
            expand(book, out, section->items[random_below(&book->random, section->count)]);
            at += strlen(name) + 1;
            free(name);
        } else if (at[0] == '\\' && at[1] == 'n') {
            buffer_add_char(out, '\n');
            at++;
        } else {
            buffer_add_char(out, *at);
        }
    }
}

void phrases_add(struct phrases *book, struct buffer *out, const char *pattern, const char *const *fields)
{
    struct buffer expanded = {0}, filled = {0};
    expand(book, &expanded, pattern);
    template_fill(&filled, buffer_text(&expanded), fields);
    /* An empty alternative or field leaves a stray space. */
    for (const char *at = buffer_text(&filled); *at; at++) {
        bool line_start = out->length == 0 || out->data[out->length - 1] == '\n';
        if (*at != ' ' || !(line_start || strchr(" \n", at[1])))
            buffer_add_char(out, *at);
    }
    buffer_dispose(&expanded);
    buffer_dispose(&filled);
}

struct phrase phrase_of(struct phrases *book, const char *pattern)
{
    struct buffer text = {0};
    struct phrase phrase;
    expand(book, &text, pattern);
    snprintf(phrase.text, sizeof phrase.text, "%s", buffer_text(&text));
    buffer_dispose(&text);
    return phrase;
}

struct phrase phrase_fresh(struct phrases *book, const char *pattern, struct strings *used)
{
    for (int attempt = 0; attempt < 1000; attempt++) {
        struct phrase phrase = phrase_of(book, pattern);
        if (!strings_contain(used, phrase.text)) {
            strings_add(used, phrase.text);
            return phrase;
        }
    }
    give_up("the phrase book has too few alternatives", pattern);
}

struct phrase phrase_misspelt(struct phrases *book, struct phrase phrase)
{
    char *space = strrchr(phrase.text, ' '), *word = space ? space + 1 : phrase.text;
    size_t length = strlen(word);
    if (length < 4 || strlen(phrase.text) + 1 >= sizeof phrase.text)
        return phrase;
    char *at = word + between(book, 1, (unsigned)length - 2), letter = *at;
    switch (between(book, 0, 2)) {
    case 0:
        memmove(at, at + 1, strlen(at));
        break;
    case 1:
        memmove(at + 1, at, strlen(at) + 1);
        break;
    default:
        at[0] = at[1];
        at[1] = letter;
    }
    return phrase;
}

bool happens(struct phrases *book, double chance)
{
    return random_unit(&book->random) < chance;
}

unsigned between(struct phrases *book, unsigned lowest, unsigned highest)
{
    return lowest + (unsigned)random_below(&book->random, highest - lowest + 1);
}
