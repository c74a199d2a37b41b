/* A name is a run of capitalised words. Capitals also open sentences and fill headings, and the table itself
 * tells those apart, in any language: a word is ordinary if the table has it more often in lower case than
 * capitalised inside a sentence. A short English list adds the titles and function words that are never part
 * of a name. */
#include "extractor.h"

#include "fdj/base/file.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/feature/scan.h"

#include <string.h>

#define JOINERS "-'"

enum {
    MOST_WORDS = 6, /* a longer run is a title or a heading */
    MOST_SURVEYED_ROWS = 8192,
};

/* Words by the hash of their folded form. */
struct usage {
    struct map lower, capitalised_inside, never;
};

struct run {
    size_t start, end, words;
    size_t second;     /* where its second word starts */
    size_t ordinary;   /* how many of its words are */
    size_t characters; /* in its longest word */
    bool opens, has_lower;
    uint64_t first_key;
};

static uint64_t key_of(const char *text, const struct word *word, struct buffer *scratch)
{
    buffer_truncate(scratch, 0);
    text_fold(scratch, text + word->start, word->end - word->start);
    return hash_bytes(scratch->data, scratch->length);
}

static bool opens_sentence(const char *text, const struct word *previous, const struct word *word)
{
    return previous->end == 0 || sentence_ends(text, previous, word->start);
}

static void survey_cell(struct usage *usage, const char *cell, struct buffer *scratch)
{
    for (struct word previous = {0}, word; word_find(cell, previous.end, JOINERS, &word); previous = word) {
        if (word.lower == 0 || word.digits > 0)
            continue;
        if (!word.capitalised)
            ++*map_slot(&usage->lower, key_of(cell, &word, scratch));
        else if (!opens_sentence(cell, &previous, &word))
            ++*map_slot(&usage->capitalised_inside, key_of(cell, &word, scratch));
    }
}

static void survey(struct extract_job *job)
{
    struct usage *usage = job->state = xcalloc(1, sizeof *usage);
    struct buffer scratch = {0};
    const char *list = asset_text("src/feature/assets/not-names.txt");
    for (struct word word = {0}; word_find(list, word.end, "", &word);)
        *map_slot(&usage->never, key_of(list, &word, &scratch)) = 1;
    size_t step = job->table->row_count / MOST_SURVEYED_ROWS + 1;
    for (size_t row = 0; row < job->table->row_count && !progress_cancelled(job->progress); row += step)
        for (size_t i = 0; i < job->column_count; i++)
            survey_cell(usage, job_cell(job, (uint32_t)row, i), &scratch);
    buffer_dispose(&scratch);
}

static void forget(struct extract_job *job)
{
    struct usage *usage = job->state;
    map_dispose(&usage->lower);
    map_dispose(&usage->capitalised_inside);
    map_dispose(&usage->never);
    free(usage);
}

static bool is_ordinary(const struct usage *usage, uint64_t key)
{
    return map_get(&usage->lower, key) > map_get(&usage->capitalised_inside, key);
}

static bool is_particle(const char *text, const struct word *word)
{
    static const char *const particles[] = {"al", "bin", "da", "de",  "del", "der",
                                            "di", "du",  "la", "van", "von"};
    size_t length = word->end - word->start;
    for (size_t i = 0; length <= 3 && i < COUNT_OF(particles); i++)
        if (strlen(particles[i]) == length && memcmp(text + word->start, particles[i], length) == 0)
            return true;
    return false;
}

/* True if only a space, or the full stop of an initial, stands between the two words. */
static bool adjoins(const char *text, const struct word *previous, const struct word *word)
{
    size_t at = previous->end + (previous->characters == 1 && text[previous->end] == '.');
    return at == word->start || (text[at] == ' ' && at + 1 == word->start);
}

static size_t without_possessive(const char *text, size_t start, size_t end)
{
    static const char *const endings[] = {"'s", "\xE2\x80\x99s"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t length = strlen(endings[i]);
        if (end - start > length && memcmp(text + end - length, endings[i], length) == 0)
            return end - length;
    }
    return end;
}

static void add_run(const struct usage *usage, const char *cell, struct run run, struct sink *sink)
{
    bool is_label = run.opens && cell[run.end] == ':';
    bool is_heading = run.ordinary == run.words && !run.has_lower;
    if (run.words == 0 || run.words > MOST_WORDS || run.characters < 2 || is_label || is_heading)
        return;
    bool in_prose = cell[run.end] == ' ' || (cell[run.end] == ',' && cell[run.end + 1] == ' ');
    if (run.opens && in_prose && run.words == 1 && run.has_lower &&
        map_get(&usage->capitalised_inside, run.first_key) == 0)
        return;
    if (run.opens && is_ordinary(usage, run.first_key)) {
        if (run.ordinary == run.words)
            return;
        run.start = run.second;
    }
    sink_add(sink, cell + run.start, run.end - run.start);
}

static void extend_run(struct run *run, const struct word *word, bool ordinary)
{
    if (++run->words == 2)
        run->second = word->start;
    run->end = word->end;
    run->ordinary += ordinary;
    run->has_lower |= word->lower > 0;
    run->characters = GREATER(run->characters, word->characters);
}

static void read_names(const struct extract_job *job, const char *cell, struct sink *sink)
{
    const struct usage *usage = job->state;
    struct date_cursor dates = {.text = cell, .notation = sink->notation};
    struct buffer scratch = {0};
    struct run run = {0};
    for (struct word previous = {0}, word; word_find(cell, previous.end, JOINERS, &word); previous = word) {
        bool continues = run.words > 0 && adjoins(cell, &previous, &word);
        if (continues && is_particle(cell, &word))
            continue;
        struct word bare = word;
        bool named =
            word.capitalised && word.digits == 0 && !date_cursor_covers(&dates, word.start, word.end);
        if (named)
            bare.end = without_possessive(cell, word.start, word.end);
        uint64_t key = named ? key_of(cell, &bare, &scratch) : 0;
        bool initial = word.characters == 1 && cell[word.end] == '.';
        named = named && (initial || !map_get(&usage->never, key));
        bool after_possessive = previous.capitalised && run.end < previous.end;
        if (!named || !continues || after_possessive) {
            add_run(usage, cell, run, sink);
            run = (struct run){.start = word.start, .first_key = key};
            run.opens = named && opens_sentence(cell, &previous, &word);
        }
        if (named)
            extend_run(&run, &bare, !initial && is_ordinary(usage, key));
    }
    add_run(usage, cell, run, sink);
    buffer_dispose(&scratch);
}

const struct extractor names_extractor = {
    .prepare = survey,
    .read_cell = read_names,
    .finish = forget,
    .drops_boilerplate = true,
};
