#include "bench/hidden.h"

#include "../../src/workflow/state/state.h"

#include <stdio.h>

enum {
    BICLIQUE_ROWS = 3,
    GROUPS = 6,
    MANY_PROPOSAL_ROUNDS = 20,
    LETTERS = 6,
};

static void add_word(struct buffer *text, uint64_t number)
{
    uint64_t letters = random_mix(number + 1);
    for (int length = 0; length < LETTERS; length++, letters /= 26)
        buffer_add_char(text, (char)('a' + letters % 26));
}

/* Most texts also name one of a few groups. The pairs within a group are decoys: they keep the search from
 * coming on the hidden matches by luck. */
static void add_row(struct table *table, uint64_t text_number, bool in_group, const char *suffix,
                    unsigned padding)
{
    struct buffer text = {0};
    add_word(&text, GROUPS + text_number);
    buffer_add_char(&text, ' ');
    add_word(&text, in_group ? text_number % GROUPS : random_mix(text_number));
    buffer_add_text(&text, suffix);
    for (unsigned word = 0; word < padding; word++)
        buffer_add_text(&text, " etcetera");
    char id[16];
    snprintf(id, sizeof id, "%u", table->row_count);
    table_add_row(table, id, (const char *[]){text.data});
    buffer_dispose(&text);
}

/* The number of a spare row's text. No visible row has it. */
static uint64_t spare_text(struct hidden_join join, enum side side, unsigned place)
{
    return pair_of(1 + side, join.shape == HIDDEN_COPIES ? place / 2 : place);
}

/* The places of the index-th hidden match's rows, among the spare ones. */
static pair_id hidden_places(enum hidden_shape shape, unsigned index)
{
    if (shape == HIDDEN_SCATTERED || shape == HIDDEN_IN_ONE_ROW)
        return pair_of(shape == HIDDEN_SCATTERED ? index : 0, index);
    if (shape == HIDDEN_COPIES)
        return pair_of(index / 4 * 2 + index % 2, index / 2);
    if (shape == HIDDEN_BICLIQUE)
        return pair_of(index % BICLIQUE_ROWS, index / BICLIQUE_ROWS);
    unsigned later = 1;
    for (; index >= later; later++)
        index -= later;
    return pair_of(index, later);
}

/* Places count from the last spare row, since pairs that tie are searched in the order of their rows. */
static pair_id hidden_pair(struct hidden_join join, unsigned index)
{
    pair_id places = hidden_places(join.shape, index);
    struct pair_space space = {.self = join.shape == HIDDEN_CLIQUE};
    return pair_in(space, join.spare - 1 - pair_row(places, LEFT), join.spare - 1 - pair_row(places, RIGHT));
}

static unsigned count_copies(struct hidden_join join)
{
    return join.shape == HIDDEN_COPIES ? 2 : 1;
}

static void add_visible(struct dataset *set, struct table *const sides[2], uint64_t text,
                        struct hidden_join join)
{
    unsigned copies = count_copies(join);
    uint32_t first[2];
    for (enum side side = LEFT; side <= RIGHT; side++) {
        first[side] = sides[side]->row_count;
        /* In a self-join the two rows must differ, or they would be copies of one record. */
        for (unsigned copy = 0; copy < copies; copy++)
            add_row(sides[side], text, true, side == LEFT ? "" : ".", join.padding);
    }
    for (unsigned i = 0; i < copies * copies; i++)
        PUSH(&set->matches, pair_of(first[LEFT] + i / copies, first[RIGHT] + i % copies));
}

/* The spare rows come first. */
struct dataset make_hidden_join(struct hidden_join join)
{
    static const char *const columns[] = {"text"};
    bool self = join.shape == HIDDEN_CLIQUE;
    struct dataset set = {
        .side = {table_new("left.csv", columns, 1), self ? NULL : table_new("right.csv", columns, 1)}};
    struct table *const sides[2] = {set.side[LEFT], set.side[self ? LEFT : RIGHT]};
    for (enum side side = LEFT; side <= (self ? LEFT : RIGHT); side++)
        for (unsigned place = 0; place < join.spare; place++)
            add_row(sides[side], spare_text(join, side, join.spare - 1 - place),
                    place + join.hidden < join.spare, "", join.padding);
    for (unsigned i = 0; i < join.hidden; i++)
        PUSH(&set.matches, hidden_pair(join, i));
    unsigned copies = count_copies(join);
    for (unsigned text = 0; text < join.visible / (copies * copies); text++)
        add_visible(&set, sides, text, join);
    for (unsigned text = 0; text < join.rivals; text++) {
        PUSH(&set.matches, pair_of(sides[LEFT]->row_count, join.spare + text));
        add_row(sides[LEFT], text, true, " too", join.padding);
    }
    pair_list_sort(&set.matches);
    return set;
}

void design_hidden_join(struct work *work)
{
    static const struct definition features[] = {{"text", "words(text)"}, {0}};
    trial_design(work, features, "text");
    work->question.sample.rounds = MANY_PROPOSAL_ROUNDS;
    struct error err;
    must(question_state_save(work, &err), &err);
}
