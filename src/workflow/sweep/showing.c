/* Showing lineups to the judge. */
#include "sweep.h"

#include "fdj/judge/lineup.h"

struct showing showing_start(const struct work *work)
{
    struct question question = {work->tables, work->settings.condition};
    struct showing showing = {.sizing = {.space = work->space, .limits = lineup_limits_of(work)}};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        showing.tokens[side] = xcalloc(work->space.rows[side], sizeof(float));
        showing.sizing.tokens[side] = showing.tokens[side];
        for (uint32_t row = 0; row < work->space.rows[side]; row++)
            showing.tokens[side][row] = (float)lineup_record_tokens(&question, side, row);
    }
    return showing;
}

void showing_dispose(struct showing *showing)
{
    free(showing->tokens[LEFT]);
    free(showing->tokens[RIGHT]);
    *showing = (struct showing){0};
}

double lineups_tokens(const struct showing *showing, const struct lineups *lineups)
{
    double tokens = showing->sizing.limits.fixed_tokens * (double)lineups->count;
    for (size_t l = 0; l < lineups->count; l++) {
        const struct lineup *lineup = &lineups->items[l];
        for (enum side side = LEFT; side <= RIGHT; side++)
            for (size_t i = 0; i < lineup->rows[side].count; i++)
                tokens += showing->tokens[side][lineup->rows[side].items[i]];
    }
    return tokens;
}

struct picking {
    struct work *work;
    struct pair_list *picks;
    size_t unreadable;
};

static bool take_picks(void *context, size_t index, const struct pair_list *picks, bool readable,
                       struct error *err)
{
    (void)index;
    (void)err;
    struct picking *picking = context;
    pair_list_append(picking->picks, picks);
    picking->unreadable += !readable;
    progress_add(&picking->work->progress, 1);
    return true;
}

/* Lineups put to an answer key count as requests. How many of a batch have been counted is stored, so that a
 * batch which is asked again after a stop is free, as a model's is. */
static bool charge_key(struct work *work, const struct lineups *lineups, struct error *err)
{
    if (work->settings.judge != JUDGE_KEY)
        return true;
    struct buffer rows = {0};
    buffer_printf(&rows, "lineups %s", work->question.digest.hex);
    for (size_t l = 0; l < lineups->count; l++) {
        const struct lineup *lineup = &lineups->items[l];
        for (enum side side = LEFT; side <= RIGHT; side++)
            for (size_t i = 0; i < lineup->rows[side].count; i++)
                buffer_add(&rows, &lineup->rows[side].items[i], sizeof(uint32_t));
    }
    struct digest batch = digest_bytes(rows.data, rows.length);
    buffer_dispose(&rows);
    return count_key_requests(work, &batch, lineups->count, err);
}

bool show_lineups(struct work *work, const struct lineups *lineups, struct pair_list *picks,
                  size_t *unreadable, struct error *err)
{
    struct judge judge = judge_of(work);
    struct question question = {work->tables, work->settings.condition};
    struct picking picking = {.work = work, .picks = picks};
    work->progress.total = work->progress.done + lineups->count;
    bool ok = progress_check(&work->progress, err) && charge_key(work, lineups, err) &&
              judge_lineups(&judge, &question, lineups->items, lineups->count, !unreadable,
                            &(struct pick_sink){&picking, take_picks}, err);
    pair_list_sort(picks);
    if (unreadable)
        *unreadable = picking.unreadable;
    return ok;
}

struct planting {
    const struct sizing *sizing;
    struct lineup lineup;
    double tokens; /* of its records */
};

static bool holds_row(const struct row_list *rows, uint32_t row)
{
    for (size_t i = 0; i < rows->count; i++)
        if (rows->items[i] == row)
            return true;
    return false;
}

/* False if there is no room. A row that is there already is not added again. */
static bool add_row(struct planting *planting, enum side side, uint32_t row, bool regardless)
{
    const struct sizing *sizing = planting->sizing;
    struct row_list *rows = &planting->lineup.rows[sizing->space.self ? LEFT : side];
    if (holds_row(rows, row))
        return true;
    PUSH(rows, row);
    double tokens = planting->tokens + sizing->tokens[side][row];
    bool fits = regardless || lineup_has_room(&planting->lineup, sizing->limits, (size_t[]){0, 0}, tokens);
    if (fits)
        planting->tokens = tokens;
    else
        rows->count--;
    return fits;
}

/* At least half of a lineup's pairs are left for random rows. */
static bool has_room_for_plant(const struct planting *planting, pair_id plant)
{
    const struct sizing *sizing = planting->sizing;
    struct lineup_limits limits = sizing->limits;
    limits.pairs /= 2;
    double tokens = planting->tokens + sizing->tokens[LEFT][pair_row(plant, LEFT)] +
                    sizing->tokens[RIGHT][pair_row(plant, RIGHT)];
    return lineup_has_room(&planting->lineup, limits,
                           sizing->space.self ? (size_t[]){2, 0} : (size_t[]){1, 1}, tokens);
}

/* Rows are drawn from both tables as one, so that the sides stand in the same proportion as in a colour. The
 * first row goes in even without room. Otherwise each showing of a long plant would be the same request, and
 * get the same stored reply. */
static void fill_at_random(struct planting *planting, struct random *random)
{
    struct pair_space space = planting->sizing->space;
    uint64_t rows = (uint64_t)space.rows[LEFT] + space.rows[RIGHT];
    for (uint64_t tries = 0; tries < 2 * rows; tries++) {
        uint64_t drawn = random_below(random, rows);
        enum side side = drawn < space.rows[LEFT] ? LEFT : RIGHT;
        if (!add_row(planting, side, (uint32_t)(drawn - (side == LEFT ? 0 : space.rows[LEFT])), tries == 0))
            return;
    }
}

void plant_in_lineups(const struct showing *showing, const struct pair_list *plants, struct random *random,
                      struct lineups *out)
{
    for (size_t next = 0; next < plants->count;) {
        struct planting planting = {.sizing = &showing->sizing};
        size_t end = LESSER(next + PLANTS_PER_LINEUP, plants->count);
        do {
            for (enum side side = LEFT; side <= RIGHT; side++)
                add_row(&planting, side, pair_row(plants->items[next], side), true);
        } while (++next < end && has_room_for_plant(&planting, plants->items[next]));
        fill_at_random(&planting, random);
        PUSH(out, planting.lineup);
    }
}
