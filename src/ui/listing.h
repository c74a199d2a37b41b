/* The pairs that the Pairs pane lists: one of the work's sets or a hand-picked few, filtered and sorted. */
#ifndef FDJ_UI_LISTING_H
#define FDJ_UI_LISTING_H

#include "fdj/workflow/view.h"

struct workbench;

/* A text to search records for, whatever its case and accents. Starts as `{0}`, holding nothing. */
struct needle {
    char *text, *folded;
    unsigned char *known[2]; /* for each row: not looked at yet, lacks it, or holds it */
};

/* NULL or "" empties it. */
void needle_set(struct needle *needle, const char *text);
bool needle_in_pair(struct needle *needle, struct tables tables, pair_id pair);

#define PAIR_SET_COUNT (PAIRS_ANNOTATED + 1)

/* False for a set that this method or task never fills. */
bool pair_set_applies(const struct view *view, enum pair_set set);

/* The next that applies, going round the end. */
enum pair_set pair_set_after(const struct view *view, enum pair_set set, int direction);

/* In the order of the `sort` command's choices. */
enum pair_order {
    ORDER_NATURAL,
    ORDER_LEFT,
    ORDER_RIGHT,
    ORDER_VERDICT,
    ORDER_COVER,
    ORDER_DOUBT,
    ORDER_COUNT,
};

struct listing {
    enum pair_set set, usual; /* `usual` suits the present stage; when it changes, `set` follows */
    char *caption;            /* of the picked pairs; NULL while a set is listed */
    struct pair_list all;     /* before the filter */
    struct needle filter;
    enum pair_order order;

    struct pair_list pairs;
    uint64_t unmatched_rows; /* while the candidates are listed */
    uint64_t epoch;
};

static inline bool listing_shows_candidates(const struct listing *listing)
{
    return listing->set == PAIRS_CANDIDATES && !listing->caption;
}

/* Brings the list up to date, keeping the selected pair selected. */
void listing_follow(struct workbench *bench);

/* Each of these starts from the top. listing_pick takes over both of its arguments. */
void listing_restart(struct workbench *bench);
void listing_filter(struct workbench *bench, const char *text);
void listing_choose(struct workbench *bench, enum pair_set set);
void listing_pick(struct workbench *bench, char *caption, struct pair_list pairs);

/* Picks the pairs whose records both hold `text`. */
bool listing_find(struct workbench *bench, const char *text, struct error *err);
bool listing_search(struct workbench *bench, int direction, bool *wrapped);

/* A copy of the listed pairs, to review. The matches come with those that the user has rejected. */
struct pair_list listing_for_review(struct workbench *bench);

/* During a review, that is the pair under review. */
bool listing_selected(const struct workbench *bench, pair_id *pair);
void listing_dispose(struct listing *listing);

#endif
