/* A judge that says yes to many unrelated records is too weak. Pairs that were asked because they looked
 * promising cannot show that, so this reads only the design sample's first random draws, as far as they have
 * verdicts. Records can be long or short, so "unrelated" is relative: the two thirds of those pairs that are
 * least alike as text. The result is derived, and never stored. */
#include "../data/ranking.h"
#include "state.h"

#include "fdj/workflow/likeness.h"

#define MOST_DRAWS 256
#define FEWEST_YESES 4
#define SUSPECT_SHARE 0.1

/* In a lookup against k right rows, one pair in k matches. It takes this many times that to be suspect. */
#define ABOVE_ONE_PARTNER 1.5

struct random sample_stream(const struct work *work)
{
    return random_stream(work->settings.seed, "sample", 0);
}

static size_t list_judged_draws(const struct work *work, struct pair_list *out)
{
    struct random random = sample_stream(work);
    size_t draws = 0;
    for (; draws < MOST_DRAWS; draws++) {
        pair_id pair = pair_draw(work->space, &random);
        if (!ledger_find(&work->question.ledger, pair).latest)
            break;
        PUSH(out, pair);
    }
    pair_list_sort(out);
    return draws;
}

static bool is_yes(const struct work *work, pair_id pair)
{
    return ledger_find(&work->question.ledger, pair).latest == ANSWER_YES;
}

static void count_unrelated(const struct work *work, const struct pair_list *drawn, struct unrelated *found)
{
    struct ranking ranking = {0};
    for (size_t i = 0; i < drawn->count; i++)
        PUSH(&ranking, (struct ranked_pair){pair_likeness(work->tables, drawn->items[i]), drawn->items[i]});
    struct pair_list least_alike_first = {0};
    ranking_drain(&ranking, &least_alike_first);
    found->pairs = (unsigned)(2 * drawn->count / 3);
    for (size_t i = 0; i < found->pairs; i++) {
        if (is_yes(work, least_alike_first.items[i]) && found->yeses++ < UNRELATED_EXAMPLES)
            found->examples[found->yeses - 1] = least_alike_first.items[i];
    }
    pair_list_dispose(&least_alike_first);
    double share = fmax(SUSPECT_SHARE,
                        settings_look_up(&work->settings) ? ABOVE_ONE_PARTNER / work->space.rows[RIGHT] : 0);
    found->too_many = found->yeses >= FEWEST_YESES && found->yeses >= share * found->pairs;
}

void unrelated_update(struct work *work)
{
    if (work->settings.judge != JUDGE_MODEL || work->pairs == 0)
        return;
    struct unrelated *known = &work->question.unrelated;
    struct pair_list drawn = {0};
    struct unrelated found = {.draws = list_judged_draws(work, &drawn)};
    for (size_t i = 0; i < drawn.count; i++)
        found.drawn_yeses += is_yes(work, drawn.items[i]);
    if (found.draws != known->draws || found.drawn_yeses != known->drawn_yeses) {
        if (found.drawn_yeses >= FEWEST_YESES)
            count_unrelated(work, &drawn, &found);
        *known = found;
        work_touch(work);
    }
    pair_list_dispose(&drawn);
}
