#include "doctor_lineups.h"

#include "fdj/base/memory.h"
#include "fdj/judge/lineup.h"

enum {
    LINEUPS = 3,
    ROWS = 6, /* of each side in a lineup */
    MATCHES_EACH = 4,
    MOST_WRONG_PICKS = 4,
};

/* The least share of matches that a model must notice for lineups to be of use. */
static const double least_noticed = 0.75;

/* Synthetic listings of two shops, ROWS for each lineup. The first MATCHES_EACH of those name one product
 * twice, and the rest a different product on each side. */
static const char *const listings[LINEUPS * ROWS][2] = {
    {"Arvo K2 electric kettle, 1.7 litres", "Water kettle 1.7 L, model K2 by Arvo"},
    {"Belmar T5 two-slot toaster", "Toaster for 2 slices (Belmar T-5)"},
    {"Corvin 40 cm desk fan, white", "Table fan by Corvin, white, 40cm"},
    {"Dunlow SX steam iron, 2400 W", "2400-watt iron with steam, Dunlow SX"},
    {"Eskel hand mixer HM3", "Arvo milk frother F1"},
    {"Fenna bathroom scale, glass", "Belmar waffle maker W8"},
    {"Galtur Trail 30 hiking backpack", "Rucksack for hiking, Trail 30 by Galtur"},
    {"Hovik Dome 2 tent for two", "2-person tent: Hovik Dome 2"},
    {"Ilmar L200 head torch", "Headlamp L-200 from Ilmar"},
    {"Jorvel steel flask, 750 ml", "Vacuum bottle 0.75 L, steel (Jorvel)"},
    {"Kestra folding camp chair", "Galtur walking poles, pair"},
    {"Lomund sleeping bag, down", "Hovik gas stove Mini"},
    {"Marlet M7 wireless mouse", "Cordless mouse, Marlet model M7"},
    {"Norvu 27-inch monitor N27Q", "Display N27Q, 27 in, made by Norvu"},
    {"Ostrel 2 TB portable drive", "External disk by Ostrel, 2TB"},
    {"Pellam P1 laser printer", "Mono laser printer (Pellam P-1)"},
    {"Quorin USB microphone", "Marlet keyboard K4, wired"},
    {"Rasko laptop stand, aluminium", "Norvu webcam C10"},
};

struct lineup_tally {
    unsigned noticed, wrong, unreadable;
};

static bool count_picks(void *context, size_t index, const struct pair_list *picks, bool readable,
                        struct error *err)
{
    (void)index, (void)err;
    struct lineup_tally *tally = context;
    tally->unreadable += !readable;
    for (size_t i = 0; i < picks->count; i++) {
        uint32_t row = pair_row(picks->items[i], LEFT);
        bool match = row == pair_row(picks->items[i], RIGHT) && row % ROWS < MATCHES_EACH;
        tally->noticed += match;
        tally->wrong += !match;
    }
    return true;
}

static struct table *listings_of(enum side side)
{
    struct table *table = table_new(side_name(side), (const char *[]){"listing"}, 1);
    for (size_t row = 0; row < COUNT_OF(listings); row++)
        table_add_row(table, listings[row][side], &listings[row][side]);
    return table;
}

static void describe_tally(struct buffer *result, struct lineup_tally tally)
{
    unsigned matches = LINEUPS * MATCHES_EACH;
    buffer_printf(result,
                  "noticed %u of %u matches and picked %u of %u other pairs, in %d lineups of %d by %d",
                  tally.noticed, matches, tally.wrong, LINEUPS * ROWS * ROWS - matches, LINEUPS, ROWS, ROWS);
    if (tally.unreadable)
        buffer_printf(result, ", of which %u had no readable reply", tally.unreadable);
    bool good =
        !tally.unreadable && tally.noticed >= least_noticed * matches && tally.wrong <= MOST_WRONG_PICKS;
    buffer_add_text(result, good ? "; a sweep tries them again on your own records"
                                 : "; expect a sweep to ask about single pairs, which costs more");
}

bool doctor_try_lineups(struct model_client *client, struct buffer *result, struct error *err)
{
    uint32_t rows[LINEUPS * ROWS];
    for (uint32_t row = 0; row < COUNT_OF(rows); row++)
        rows[row] = row;
    struct lineup lineups[LINEUPS];
    for (size_t i = 0; i < LINEUPS; i++)
        lineups[i] = (struct lineup){{{rows + i * ROWS, ROWS, 0}, {rows + i * ROWS, ROWS, 0}}};
    struct table *left = listings_of(LEFT), *right = listings_of(RIGHT);
    struct question question = {{{left, right}}, "Both listings offer the same product."};
    struct judge judge = judge_by_model(client);
    struct lineup_tally tally = {0};
    bool ok = judge_lineups(&judge, &question, lineups, LINEUPS, false,
                            &(struct pick_sink){&tally, count_picks}, err);
    if (ok)
        describe_tally(result, tally);
    table_free(left);
    table_free(right);
    return ok;
}
