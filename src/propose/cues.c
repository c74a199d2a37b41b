#include "cues.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/feature/scan.h"

#include <string.h>

#define JOINERS "-'"
#define NAME_WORD "\\p{Lu}[\\w'-]*"
#define WIDE_COLON "\uFF1A"
#define WIDE_STOPS "\uFF1B\u3002"

enum {
    MOST_CUES = 8,
    MOST_LABEL_WORDS = 3,
    FEWEST_ROWS = 4,
    SHORTEST_ARTICLE = 150, /* bytes */
    ROW_DIVISOR = 3,        /* a cue stands in at least one row in so many */
};

enum cue_kind {
    CUE_OPENING,
    CUE_LABEL,
    CUE_WORD,
};

struct tally {
    enum cue_kind kind;
    uint32_t text;
    uint32_t uses, hits; /* in all, and with a value after it */
    uint32_t rows, next_row;
};

struct tallies {
    struct dictionary texts;
    struct tally *items; /* by the number of the text */
    size_t count, capacity;
    uint32_t row;
};

/* A label keeps its colon, so texts of different kinds never coincide. */
static void note(struct tallies *tallies, enum cue_kind kind, const char *text, size_t length, bool hit)
{
    uint32_t number = dictionary_add(&tallies->texts, text, length);
    if (number == tallies->count)
        PUSH(tallies, (struct tally){.kind = kind, .text = number});
    struct tally *tally = &tallies->items[number];
    tally->uses++;
    tally->hits += hit;
    if (hit && tally->next_row <= tallies->row) {
        tally->rows++;
        tally->next_row = tallies->row + 1;
    }
}

static size_t colon_length(const char *text)
{
    if (strncmp(text, WIDE_COLON, strlen(WIDE_COLON)) == 0)
        return strlen(WIDE_COLON);
    return text[0] == ':' && (text[1] == ' ' || text[1] == '\t');
}

static void read_cell(struct tallies *tallies, const char *cell)
{
    struct word word;
    struct word next;
    if (!word_find(cell, 0, JOINERS, &word))
        return;
    size_t run_start = word.start; /* of the words with only spaces between them */
    size_t run_words = 1;
    for (bool first = true; word_find(cell, word.end, JOINERS, &next); word = next, first = false) {
        bool spaced = cell[word.end] == ' ' && next.start == word.end + 1;
        size_t colon = colon_length(cell + word.end);
        if (first)
            note(tallies, CUE_OPENING, "", 0,
                 word.capitalised && next.capitalised && next.lower > 0 && strlen(cell) >= SHORTEST_ARTICLE);
        if (colon > 0 && run_words <= MOST_LABEL_WORDS)
            note(tallies, CUE_LABEL, cell + run_start, word.end + colon - run_start, true);
        else if (word.lower > 0)
            note(tallies, CUE_WORD, cell + word.start, word.end - word.start, spaced && next.capitalised);
        if (spaced || next.start == word.end) {
            run_words++;
        } else {
            run_start = next.start;
            run_words = 1;
        }
    }
}

/* A cue holds only letters, digits, spaces, joiners and a colon, none of which a pattern has to escape. */
static struct cue cue_of(enum cue_kind kind, const char *text)
{
    if (kind == CUE_OPENING)
        return (struct cue){xstrdup("subject"), xstrdup("the opening name"),
                            xstrdup("^\\W*(" NAME_WORD "(?: " NAME_WORD ")*)")};
    if (kind == CUE_LABEL)
        return (struct cue){xstrdup(text), xformat("what follows \"%s\"", text),
                            xformat("\\b%s([^\\n;|%s]+)", text, strstr(text, WIDE_COLON) ? WIDE_STOPS : "")};
    return (struct cue){xstrdup(text), xformat("the name after \"%s\"", text),
                        xformat("\\b%s((?: " NAME_WORD ")+)", text)};
}

static int by_rows(const void *a, const void *b)
{
    const struct tally *first = a;
    const struct tally *second = b;
    return first->rows != second->rows ? ORDER(second->rows, first->rows) : ORDER(first->text, second->text);
}

struct cues cues_find(const struct table *table, size_t column)
{
    struct tallies tallies = {0};
    for (; tallies.row < table->row_count; tallies.row++)
        read_cell(&tallies, table_cell(table, tallies.row, column));
    sort_items(tallies.items, tallies.count, sizeof *tallies.items, by_rows);
    struct cues cues = {0};
    for (size_t i = 0; i < tallies.count && cues.count < MOST_CUES; i++) {
        const struct tally *tally = &tallies.items[i];
        /* Words such as "the" stand before many names, but more often before other words. */
        bool reliable = 4 * tally->hits >= 3 * tally->uses;
        if (reliable && tally->rows >= GREATER(FEWEST_ROWS, table->row_count / ROW_DIVISOR))
            PUSH(&cues, cue_of(tally->kind, dictionary_text(&tallies.texts, tally->text)));
    }
    dictionary_dispose(&tallies.texts);
    free(tallies.items);
    return cues;
}

void cues_dispose(struct cues *cues)
{
    for (size_t i = 0; i < cues->count; i++) {
        free(cues->items[i].name);
        free(cues->items[i].gloss);
        free(cues->items[i].pattern);
    }
    free(cues->items);
    *cues = (struct cues){0};
}
