/* Classifying. When the right table is a short list, such as categories, no feature is needed: each lineup
 * shows a few left rows beside the whole list. A first pass shows every row, and later ones those that are
 * still without a partner. */
#include "search.h"

#define PASSES 2

/* The list must leave room for this many left rows, and the left table must be this many times as long. */
#define FEWEST_ROWS_BESIDE 2
#define LEAST_RATIO 3

/* The first waves are small, so that a judge which cannot read lineups is found out cheaply. */
#define FIRST_ROWS 16
#define WAVE_GROWTH 3
#define QUESTIONS_PER_ROW 4

bool short_list_is_due(const struct search *search)
{
    const struct work *work = search->work;
    const uint32_t *rows = work->space.rows;
    struct lineup_limits limits = search->showing.sizing.limits;
    double tokens = limits.fixed_tokens + rows[RIGHT] * work->question.sizes.record[RIGHT] +
                    FEWEST_ROWS_BESIDE * work->question.sizes.record[LEFT];
    return allows_lineups(work) && count_blind_plants(work) == 0 && !work->space.self &&
           rows[LEFT] >= LEAST_RATIO * (uint64_t)rows[RIGHT] &&
           FEWEST_ROWS_BESIDE * (uint64_t)rows[RIGHT] <= limits.pairs && tokens <= limits.tokens &&
           work->question.sweep.search.list_cursor < PASSES * (uint64_t)rows[LEFT];
}

/* Moves the cursor on, to the end of its pass at most. */
static void take_rows(const struct work *work, uint64_t *cursor, struct row_list *out)
{
    uint32_t rows = work->space.rows[LEFT];
    bool every_row = *cursor < rows && !counts_rows(work);
    size_t most = FIRST_ROWS + WAVE_GROWTH * *cursor;
    const struct pair_list *picks = &work->question.sweep.picks.pairs;
    bool *placed = xmemdup(work->standing.settled[LEFT], rows, sizeof *placed);
    for (size_t i = 0; i < picks->count; i++)
        placed[pair_row(picks->items[i], LEFT)] = true;
    do {
        if (every_row || !placed[*cursor % rows])
            PUSH(out, (uint32_t)(*cursor % rows));
    } while (++*cursor % rows > 0 && out->count < most);
    free(placed);
}

static void line_up_beside_list(const struct search *search, struct row_list rows, struct lineups *out)
{
    const struct sizing *sizing = &search->showing.sizing;
    struct row_list list = {0};
    double list_tokens = 0;
    for (uint32_t row = 0; row < sizing->space.rows[RIGHT]; row++) {
        PUSH(&list, row);
        list_tokens += sizing->tokens[RIGHT][row];
    }
    for (size_t next = 0; next < rows.count;) {
        struct lineup lineup = {
            {[RIGHT] = {xmemdup(list.items, list.count, sizeof *list.items), list.count, list.count}}};
        double tokens = list_tokens;
        do {
            tokens += sizing->tokens[LEFT][rows.items[next]];
            PUSH(&lineup.rows[LEFT], rows.items[next]);
        } while (++next < rows.count && lineup_has_room(&lineup, sizing->limits, (size_t[]){1, 0},
                                                        tokens + sizing->tokens[LEFT][rows.items[next]]));
        PUSH(out, lineup);
    }
    free(list.items);
}

bool show_short_list(struct search *search, struct error *err)
{
    struct work *work = search->work;
    struct search_record *record = &work->question.sweep.search;
    struct row_list rows = {0};
    struct lineups lineups = {0};
    work_mutex_lock(work);
    take_rows(work, &record->list_cursor, &rows);
    work_mutex_unlock(work);
    line_up_beside_list(search, rows, &lineups);
    uint64_t noes = work->question.ledger.judged - work->question.ledger.yeses.count;
    bool ok = lineups.count == 0 || show_wave(search, &lineups, err);
    if (work->question.ledger.judged - work->question.ledger.yeses.count >
        noes + QUESTIONS_PER_ROW * rows.count) {
        work_say(work, "Shown the whole list at once, the judge picks too many pairs that it then turns "
                       "down, so the search goes by the features instead.");
        work_mutex_lock(work);
        record->list_cursor = PASSES * (uint64_t)work->space.rows[LEFT];
        work_mutex_unlock(work);
    }
    free(rows.items);
    return ok;
}
