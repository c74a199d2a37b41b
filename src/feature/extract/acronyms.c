/* The acronyms extractor. "Bureau of Land Management" gives BLM and BOLM, and "B.L.M." gives BLM, so a name
 * and its acronym share a value. */
#include "extractor.h"

#include "fdj/base/text.h"
#include "fdj/feature/scan.h"

#include <string.h>

enum {
    SHORTEST_ACRONYM = 2,
    LONGEST_ACRONYM = 10,
    LONGEST_MINOR_WORD = 3, /* "of", "and", "für" */
};

/* Acronyms differ in which words of the name they keep. */
enum keeping {
    KEEP_ALL,
    KEEP_CAPITALISED,
    KEEP_LONG,
    KEEPING_COUNT,
};

struct initials {
    struct buffer letters;
    size_t count;
};

static void add_initial(struct initials *initials, const char *word)
{
    buffer_add(&initials->letters, word, text_decode(word, strnlen(word, 4), &(int32_t){0}));
    initials->count++;
}

static void offer(const struct initials *initials, struct sink *sink)
{
    if (initials->count < SHORTEST_ACRONYM || initials->count > LONGEST_ACRONYM)
        return;
    struct buffer folded = {0};
    text_fold(&folded, initials->letters.data, initials->letters.length);
    sink_add(sink, buffer_text(&folded), folded.length);
    buffer_dispose(&folded);
}

/* A name ends at a comma or a bracket, which leaves out ", Inc." and "(Geneva)". */
static void read_initials(const char *cell, enum keeping keeping, struct sink *sink)
{
    size_t end = strcspn(cell, ",(;\n");
    struct initials initials = {0};
    for (struct word word = {0};
         initials.count <= LONGEST_ACRONYM && word_find(cell, word.end, "'", &word);) {
        if (word.start > end)
            offer(&initials, sink);
        end = word.start > end ? SIZE_MAX : end;
        if (keeping == KEEP_ALL ||
            (keeping == KEEP_CAPITALISED ? word.capitalised : word.characters > LONGEST_MINOR_WORD))
            add_initial(&initials, cell + word.start);
    }
    offer(&initials, sink);
    buffer_dispose(&initials.letters);
}

/* A word that is mostly capitals, or the cell's only word, may be an acronym already. */
static void read_written(const char *cell, struct sink *sink)
{
    for (struct word word = {0}; word_find(cell, word.end, ".&", &word);) {
        bool alone = word.start == 0 && !cell[word.end];
        if (word.characters > LONGEST_ACRONYM || !(alone || word.upper > word.lower))
            continue;
        struct initials written = {.count = word.characters};
        for (struct word part = {.end = word.start};
             part.end < word.end && word_find(cell, part.end, "", &part);)
            buffer_add(&written.letters, cell + part.start, part.end - part.start);
        offer(&written, sink);
        buffer_dispose(&written.letters);
    }
}

static void read_acronyms(const struct extract_job *job, const char *cell, struct sink *sink)
{
    (void)job;
    read_written(cell, sink);
    for (enum keeping keeping = 0; keeping < KEEPING_COUNT; keeping++)
        read_initials(cell, keeping, sink);
}

const struct extractor acronyms_extractor = {.read_cell = read_acronyms, .drops_boilerplate = true};
