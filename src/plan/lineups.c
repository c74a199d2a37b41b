/* Cutting a block of rows into lineups. Each side is cut into parts of equal length, and every part meets
 * every part of the other side. So a side's records are paid for once for each part of the other, and the
 * longer records should be the ones that are cut finer. */
#include "fdj/plan/lineups.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <assert.h>
#include <math.h>

void lineups_dispose(struct lineups *lineups)
{
    for (size_t i = 0; i < lineups->count; i++) {
        free(lineups->items[i].rows[LEFT].items);
        free(lineups->items[i].rows[RIGHT].items);
    }
    free(lineups->items);
    *lineups = (struct lineups){0};
}

static uint64_t pairs_within(uint64_t rows)
{
    return rows * (rows - (rows > 0)) / 2;
}

uint64_t lineup_pairs(const struct lineup *lineup)
{
    uint64_t left = lineup->rows[LEFT].count;
    return lineup->rows[RIGHT].count > 0 ? left * lineup->rows[RIGHT].count : pairs_within(left);
}

bool lineup_has_room(const struct lineup *lineup, struct lineup_limits limits, const size_t more[2],
                     double tokens)
{
    struct lineup larger = *lineup;
    larger.rows[LEFT].count += more[LEFT];
    larger.rows[RIGHT].count += more[RIGHT];
    return lineup_pairs(&larger) <= limits.pairs && limits.fixed_tokens + tokens <= limits.tokens;
}

void lineup_list_pairs(const struct lineup *lineup, struct pair_space space, struct pair_list *out)
{
    bool one_list = lineup->rows[RIGHT].count == 0;
    const struct row_list *left = &lineup->rows[LEFT];
    const struct row_list *right = one_list ? left : &lineup->rows[RIGHT];
    for (size_t i = 0; i < left->count; i++)
        for (size_t j = one_list ? i + 1 : 0; j < right->count; j++)
            PUSH(out, pair_in(space, left->items[i], right->items[j]));
}

static size_t parts_of(size_t rows, size_t most)
{
    return (rows + most - 1) / most;
}

static struct lineups_cost cost_of_parts(struct lineup_limits limits, const size_t rows[2],
                                         const double tokens[2], size_t height, size_t width)
{
    struct lineups_cost cost = {.parts = {parts_of(rows[LEFT], height), parts_of(rows[RIGHT], width)}};
    cost.lineups = (double)cost.parts[LEFT] * (double)cost.parts[RIGHT];
    cost.tokens = cost.lineups * limits.fixed_tokens;
    for (enum side side = LEFT; side <= RIGHT; side++)
        cost.tokens += (double)rows[side] * tokens[side] * (double)cost.parts[other_side(side)];
    return cost;
}

/* Tries each height at which the left side needs one part fewer. The left rows are shown ever more often as
 * it grows, so it stops once they alone cost more than the best. */
struct lineups_cost block_cost(struct lineup_limits limits, const size_t rows[2], const double tokens[2])
{
    if (rows[LEFT] == 0 || rows[RIGHT] == 0)
        return (struct lineups_cost){0};
    struct lineups_cost best = cost_of_parts(limits, rows, tokens, rows[LEFT], rows[RIGHT]);
    if (rows[LEFT] * rows[RIGHT] <= limits.pairs && best.tokens <= limits.tokens)
        return best;
    for (size_t height = 1; height <= limits.pairs;) {
        double room =
            (limits.tokens - limits.fixed_tokens - (double)height * tokens[LEFT]) / GREATER(tokens[RIGHT], 1);
        if (room < 1 && height > 1)
            break;
        struct lineups_cost cost = cost_of_parts(limits, rows, tokens, height,
                                                 LESSER((size_t)GREATER(room, 1), limits.pairs / height));
        if (height == 1 || cost.tokens < best.tokens)
            best = cost;
        if (cost.parts[LEFT] == 1 ||
            (double)rows[LEFT] * tokens[LEFT] * (double)cost.parts[RIGHT] > best.tokens)
            break;
        height = parts_of(rows[LEFT], cost.parts[LEFT] - 1);
    }
    return best;
}

static bool list_fits(struct lineup_limits limits, size_t rows, double all_tokens)
{
    return rows <= 2 ||
           (pairs_within(rows) <= limits.pairs && limits.fixed_tokens + all_tokens <= limits.tokens);
}

struct lineups_cost within_cost(struct lineup_limits limits, size_t rows, double tokens)
{
    if (rows < 2)
        return (struct lineups_cost){0};
    if (list_fits(limits, rows, (double)rows * tokens))
        return (struct lineups_cost){1, limits.fixed_tokens + (double)rows * tokens, {1, 1}};
    struct lineups_cost cost =
        block_cost(limits, (size_t[]){rows / 2, rows - rows / 2}, (double[]){tokens, tokens});
    struct lineups_cost half = within_cost(limits, rows - rows / 2, tokens);
    cost.lineups += 2 * half.lineups;
    cost.tokens += 2 * half.tokens;
    return cost;
}

double counted_tokens(const struct sizing *sizing, enum side side, uint32_t row)
{
    return fmin(sizing->tokens[side][row], sizing->limits.tokens / 2);
}

static double tokens_of(const struct sizing *sizing, enum side side, struct row_list rows)
{
    double sum = 0;
    for (size_t i = 0; i < rows.count; i++)
        sum += counted_tokens(sizing, side, rows.items[i]);
    return sum;
}

struct part {
    struct row_list rows;
    double tokens;
};

struct parts {
    struct part *items;
    size_t count;
    size_t most_rows; /* in any one */
};

static struct part *shortest_with_room(const struct parts *parts, size_t room)
{
    struct part *shortest = NULL;
    for (struct part *part = parts->items; part < parts->items + parts->count; part++)
        if (part->rows.count < room && (!shortest || part->tokens < shortest->tokens))
            shortest = part;
    assert(shortest);
    return shortest;
}

/* Cuts the rows into `count` parts of about equal tokens, each of at most `room` rows. Taken longest first,
 * each row goes to the part that is shortest so far. */
static struct parts cut_evenly(const struct sizing *sizing, enum side side, struct row_list rows,
                               size_t count, size_t room)
{
    struct keyed *longest = xcalloc(rows.count, sizeof *longest);
    for (size_t i = 0; i < rows.count; i++)
        longest[i] = (struct keyed){-counted_tokens(sizing, side, rows.items[i]), rows.items[i]};
    sort_keyed(longest, rows.count);
    struct parts parts = {.items = xcalloc(count, sizeof *parts.items), .count = count};
    for (size_t i = 0; i < rows.count; i++) {
        struct part *part = i < count ? &parts.items[i] : shortest_with_room(&parts, room);
        uint32_t row = (uint32_t)longest[i].id;
        PUSH(&part->rows, row);
        part->tokens += counted_tokens(sizing, side, row);
        parts.most_rows = GREATER(parts.most_rows, part->rows.count);
    }
    free(longest);
    return parts;
}

static void parts_dispose(struct parts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        free(parts->items[i].rows.items);
    free(parts->items);
}

static struct row_list copy_of(struct row_list rows)
{
    return (struct row_list){xmemdup(rows.items, rows.count, sizeof *rows.items), rows.count, rows.count};
}

/* Two parts that are still too long together are cut again. */
void lineups_of_block(const struct sizing *sizing, struct row_list left, struct row_list right,
                      struct lineups *out)
{
    if (left.count == 0 || right.count == 0)
        return;
    double means[2] = {tokens_of(sizing, LEFT, left) / (double)left.count,
                       tokens_of(sizing, RIGHT, right) / (double)right.count};
    struct lineups_cost cost = block_cost(sizing->limits, (size_t[]){left.count, right.count}, means);
    if (cost.lineups == 1) {
        PUSH(out, (struct lineup){{copy_of(left), copy_of(right)}});
        return;
    }
    size_t pairs = sizing->limits.pairs;
    struct parts lefts =
        cut_evenly(sizing, LEFT, left, cost.parts[LEFT], pairs / parts_of(right.count, cost.parts[RIGHT]));
    struct parts rights = cut_evenly(sizing, RIGHT, right, cost.parts[RIGHT], pairs / lefts.most_rows);
    for (size_t i = 0; i < lefts.count; i++)
        for (size_t j = 0; j < rights.count; j++)
            lineups_of_block(sizing, lefts.items[i].rows, rights.items[j].rows, out);
    parts_dispose(&lefts);
    parts_dispose(&rights);
}

void lineups_within(const struct sizing *sizing, struct row_list rows, struct lineups *out)
{
    if (rows.count < 2)
        return;
    if (list_fits(sizing->limits, rows.count, tokens_of(sizing, LEFT, rows))) {
        PUSH(out, (struct lineup){{copy_of(rows)}});
        return;
    }
    struct parts halves = cut_evenly(sizing, LEFT, rows, 2, parts_of(rows.count, 2));
    lineups_within(sizing, halves.items[0].rows, out);
    lineups_within(sizing, halves.items[1].rows, out);
    lineups_of_block(sizing, halves.items[0].rows, halves.items[1].rows, out);
    parts_dispose(&halves);
}
