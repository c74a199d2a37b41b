/* A record's identity is the first row of its table that has the same text. Every chance is a hash of the
 * seed, the kind of mistake and the identities, so no reply depends on the order of requests. */
#include "simulated/reader.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/judge/lineup.h"
#include "fdj/model/prompt.h"

#include <ctype.h>
#include <string.h>

#define UNKNOWN UINT32_MAX

enum mistake {
    STRAY_ON_SINGLE = 1,
    STRAY_ON_SECOND,
    SECOND_REJECTS,
    OVERLOOKS,
    BLIND,
    WRONG_PICK,
    SKIPS,
};

struct known_table {
    struct map by_block, by_line; /* the hash of a record's text in either kind of prompt: identity + 1 */
    uint32_t *identities;         /* of each row */
};

struct reader {
    struct simulated_options options;
    struct pair_space space;
    struct known_table sides[2];
    struct map matches; /* pairs of identities */
};

static uint32_t learn(struct map *map, const char *text, size_t length, uint32_t identity)
{
    uint32_t *slot = map_slot(map, hash_bytes(text, length));
    if (!*slot)
        *slot = identity + 1;
    return *slot - 1;
}

/* UNKNOWN for a text that was never learnt. */
static uint32_t recognise(const struct map *map, const char *text, size_t length)
{
    return map_get(map, hash_bytes(text, length)) - 1;
}

static void learn_table(struct known_table *known, const struct table *table, enum side side)
{
    struct buffer record = {0}, text = {0};
    known->identities = xcalloc(table->row_count, sizeof *known->identities);
    for (uint32_t row = 0; row < table->row_count; row++) {
        buffer_truncate(&record, 0);
        buffer_truncate(&text, 0);
        table_add_record(&record, table, row);
        prompt_add_data(&text, side_name(side), buffer_text(&record), SIZE_MAX);
        const char *block = strchr(text.data, '\n');
        known->identities[row] = learn(&known->by_block, block, strcspn(block, "<"), row);
        buffer_truncate(&text, 0);
        lineup_add_record(&text, table, row);
        learn(&known->by_line, buffer_text(&text), text.length, known->identities[row]);
    }
    buffer_dispose(&record);
    buffer_dispose(&text);
}

static pair_id identities_of(const struct reader *reader, pair_id pair)
{
    return pair_in(reader->space, reader->sides[LEFT].identities[pair_row(pair, LEFT)],
                   reader->sides[RIGHT].identities[pair_row(pair, RIGHT)]);
}

struct reader *reader_new(struct tables tables, const struct pair_list *matches,
                          const struct simulated_options *options)
{
    struct reader *reader = xcalloc(1, sizeof *reader);
    reader->options = *options;
    reader->space = tables_space(tables);
    for (enum side side = LEFT; side <= RIGHT; side++)
        learn_table(&reader->sides[side], tables.side[side], side);
    for (size_t i = 0; i < matches->count; i++)
        *map_slot(&reader->matches, identities_of(reader, matches->items[i])) = 1;
    return reader;
}

void reader_free(struct reader *reader)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        map_dispose(&reader->sides[side].by_block);
        map_dispose(&reader->sides[side].by_line);
        free(reader->sides[side].identities);
    }
    map_dispose(&reader->matches);
    free(reader);
}

static bool holds(const struct reader *reader, pair_id identities)
{
    return identities != pair_of(UNKNOWN, UNKNOWN) && map_get(&reader->matches, identities);
}

bool reader_is_match(const struct reader *reader, pair_id pair)
{
    return holds(reader, identities_of(reader, pair));
}

/* `occasion` is the prompt's hash for a draw that each prompt makes anew, and otherwise 0. */
static bool happens(const struct reader *reader, double chance, enum mistake mistake, pair_id identities,
                    uint64_t occasion)
{
    if (chance <= 0)
        return false;
    uint64_t hash = random_mix(random_mix(reader->options.seed + 0x9e3779b97f4a7c15U) + mistake);
    hash = random_mix(random_mix(hash ^ occasion) ^ random_mix(identities + 1));
    return (double)(hash >> 11) * 0x1p-53 < chance;
}

/* The record between `tag` and the next tag. */
static uint32_t tagged_record(const struct reader *reader, const char *prompt, enum side side)
{
    const char *tag = strstr(prompt, side == LEFT ? "<left>\n" : "<right>\n");
    const char *block = tag ? strchr(tag, '\n') : NULL;
    return block ? recognise(&reader->sides[side].by_block, block, strcspn(block, "<")) : UNKNOWN;
}

static bool says_yes(const struct reader *reader, const char *prompt, bool second)
{
    const struct simulated_options *options = &reader->options;
    pair_id pair =
        pair_in(reader->space, tagged_record(reader, prompt, LEFT), tagged_record(reader, prompt, RIGHT));
    if (holds(reader, pair))
        return !second || !happens(reader, options->second_rejects, SECOND_REJECTS, pair, 0);
    return happens(reader, options->stray_yes, second ? STRAY_ON_SECOND : STRAY_ON_SINGLE, pair, 0);
}

/* The reason is as long as a real model's might be, since its tokens are counted. */
static void add_second_opinion(struct buffer *reply, bool yes, bool wants_json)
{
    static const char reason[] =
        "This is a simulated reason. It stands for one or two sentences that compare "
        "the details of the two records and weigh them against the condition.";
    if (wants_json)
        buffer_printf(reply, "{\"reason\":\"%s\",\"verdict\":\"%s\"}", reason, yes ? "yes" : "no");
    else
        buffer_printf(reply, "%s\n%s", reason, yes ? "Yes" : "No");
}

struct shown_record {
    uint32_t identity;
    const char *line;
    int label_length, length;
};

struct shown_records {
    struct shown_record *items;
    size_t count, capacity;
};

struct shown_lineup {
    struct shown_records lists[2];
    uint64_t hash;
};

/* Any line that starts with a label counts as a record, as it would to a model. */
static struct shown_lineup read_lineup(const struct reader *reader, const char *prompt)
{
    struct shown_lineup lineup = {.hash = hash_bytes(prompt, strlen(prompt))};
    for (const char *line = prompt, *end = NULL; *line; line = *end ? end + 1 : end) {
        end = strchrnul(line, '\n');
        if ((*line != 'A' && *line != 'B') || !isdigit((unsigned char)line[1]))
            continue;
        enum side side = *line == 'A' ? LEFT : RIGHT;
        const char *label_end = line + 1 + strspn(line + 1, "0123456789");
        const char *text = strncmp(label_end, ": ", 2) == 0 ? label_end + 2 : label_end;
        uint32_t identity = recognise(&reader->sides[side].by_line, text, (size_t)(end - text));
        PUSH(&lineup.lists[side],
             (struct shown_record){identity, line, (int)(label_end - line), (int)(end - line)});
    }
    return lineup;
}

/* The records that those of the A list pair with. */
static const struct shown_records *partners(const struct shown_lineup *lineup)
{
    return &lineup->lists[lineup->lists[RIGHT].count ? RIGHT : LEFT];
}

static size_t first_partner(const struct shown_lineup *lineup, size_t place)
{
    return lineup->lists[RIGHT].count ? 0 : place + 1;
}

static bool notices(const struct reader *reader, const struct shown_lineup *lineup, size_t first,
                    size_t second)
{
    const struct simulated_options *options = &reader->options;
    pair_id pair = pair_in(reader->space, lineup->lists[LEFT].items[first].identity,
                           partners(lineup)->items[second].identity);
    if (!holds(reader, pair))
        return happens(reader, options->wrong_picks, WRONG_PICK, pair, lineup->hash);
    return !happens(reader, options->blind, BLIND, pair, 0) &&
           !happens(reader, options->overlooks, OVERLOOKS, pair, lineup->hash);
}

static bool notices_in_row(const struct reader *reader, const struct shown_lineup *lineup, size_t first)
{
    for (size_t second = first_partner(lineup, first); second < partners(lineup)->count; second++)
        if (notices(reader, lineup, first, second))
            return true;
    return false;
}

static void add_row_picks(const struct reader *reader, const struct shown_lineup *lineup, size_t first,
                          struct buffer *reply)
{
    enum simulated_reader manner = reader->options.reader;
    bool whole_row =
        manner == READER_EVERYTHING || (manner == READER_WHOLE_ROWS && notices_in_row(reader, lineup, first));
    size_t diagonal = lineup->lists[RIGHT].count ? first : first + 1;
    for (size_t second = first_partner(lineup, first); second < partners(lineup)->count; second++) {
        const struct shown_record *a = &lineup->lists[LEFT].items[first],
                                  *b = &partners(lineup)->items[second];
        if (manner == READER_DIAGONAL ? second == diagonal
                                      : whole_row || notices(reader, lineup, first, second))
            buffer_printf(reply, "%s%.*s %.*s", reply->length ? "\n" : "", a->label_length, a->line,
                          b->label_length, b->line);
    }
}

static void add_copies(const struct shown_lineup *lineup, struct buffer *reply)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        for (size_t i = 0; i < lineup->lists[side].count; i++)
            buffer_printf(reply, "%.*s\n", lineup->lists[side].items[i].length,
                          lineup->lists[side].items[i].line);
}

static void add_lineup_reply(const struct reader *reader, const struct shown_lineup *lineup,
                             struct buffer *reply)
{
    if (reader->options.reader == READER_COPIES) {
        add_copies(lineup, reply);
        return;
    }
    if (!happens(reader, reader->options.skips, SKIPS, 0, lineup->hash))
        for (size_t first = 0; first < lineup->lists[LEFT].count; first++)
            add_row_picks(reader, lineup, first, reply);
    bool any = reply->length > 0;
    if (reader->options.reader == READER_YES_OR_NO) {
        buffer_truncate(reply, 0);
        buffer_add_text(reply, any ? "yes" : "no");
    } else if (!any) {
        buffer_add_text(reply, "none");
    }
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

enum simulated_kind reader_reply(const struct reader *reader, const char *prompt, bool wants_json,
                                 struct buffer *reply)
{
    if (starts_with(prompt, "You decide whether")) {
        buffer_add_text(reply, says_yes(reader, prompt, false) ? "yes" : "no");
        return SIMULATED_SINGLE;
    }
    if (starts_with(prompt, "You check whether")) {
        add_second_opinion(reply, says_yes(reader, prompt, true), wants_json);
        return SIMULATED_SECOND_OPINION;
    }
    if (!starts_with(prompt, "List every pair")) {
        buffer_add_text(reply, "{}");
        return SIMULATED_OTHER;
    }
    struct shown_lineup lineup = read_lineup(reader, prompt);
    add_lineup_reply(reader, &lineup, reply);
    free(lineup.lists[LEFT].items);
    free(lineup.lists[RIGHT].items);
    return SIMULATED_LINEUP;
}
