/* The trial of lineups. Known matches are planted among random records, in lineups like a round's, to measure
 * how many the judge notices and how much else it picks. The size is halved while it does badly. Each plant
 * that it overlooks is shown three more times, since a match that it never notices is one that no round would
 * find. */
#include "../data/ranking.h"
#include "sweep.h"

#define USUAL_PLANTS 60
#define MOST_PLANTS 200

/* A larger trial can show a higher s, which shortens the sweep. It may cost this share of that sweep. */
#define SHARE_OF_SWEEP 0.04

#define FIRST_LOOK 12 /* plants after which a hopeless size is given up */
#define SMALLEST_LINEUP 16
#define FURTHER_SHOWINGS 3

/* A judge may pick one wrong pair for each plant, and this share of the pairs shown. */
#define WRONG_SHARE 0.005
#define MOST_CONFIRMED 40 /* of the other picks, to learn how many of them are wrong */

#define CONTEXT_SHARE 0.8 /* of the model's context window, that a lineup may fill */

/* A server can leave cached tokens out of its count, or add a long prompt of its own. */
#define LEAST_TOKEN_RATIO 0.8
#define MOST_TOKEN_RATIO 1.5

struct score {
    size_t lineups, unreadable, planted, noticed;
    double shown, wrong;
    struct pair_list overlooked;
};

void list_plantable(const struct work *work, struct pair_list *out)
{
    for (size_t i = 0; i < work->standing.matches.count; i++)
        if (ledger_find(&work->question.ledger, work->standing.matches.items[i].pair).asked_in != ASKED_PICK)
            PUSH(out, work->standing.matches.items[i].pair);
    drop_copy_pairs(work, out);
}

/* Random records can match too, so a sample of the other picks is put to the judge. */
static bool count_wrong_picks(struct work *work, const struct pair_list *picks,
                              const struct pair_list *plants, double *wrong, struct error *err)
{
    struct ranking others = {0};
    for (size_t i = 0; i < picks->count; i++)
        if (!pair_list_holds(plants, picks->items[i]))
            PUSH(&others, (struct ranked_pair){0, picks->items[i]});
    struct pair_list sample = {0};
    ranking_drain(&others, &sample);
    size_t count = sample.count;
    sample.count = LESSER(count, MOST_CONFIRMED);
    bool ok = ask_judge(work, &sample, ASKED_PICK, err);
    for (size_t i = 0; i < sample.count; i++)
        *wrong +=
            ledger_is_yes(&work->question.ledger, sample.items[i]) ? 0 : (double)count / (double)sample.count;
    pair_list_dispose(&sample);
    return ok;
}

static bool show_plants(struct work *work, const struct showing *showing, const struct pair_list *plants,
                        struct random *random, struct score *score, struct error *err)
{
    struct lineups lineups = {0};
    struct pair_list picks = {0};
    struct pair_list sorted = {0};
    size_t unreadable = 0;
    plant_in_lineups(showing, plants, random, &lineups);
    pair_list_append(&sorted, plants);
    pair_list_sort(&sorted);
    bool ok = show_lineups(work, &lineups, &picks, &unreadable, err) &&
              count_wrong_picks(work, &picks, &sorted, &score->wrong, err);
    for (size_t i = 0; i < plants->count; i++) {
        if (pair_list_holds(&picks, plants->items[i]))
            score->noticed++;
        else
            PUSH(&score->overlooked, plants->items[i]);
    }
    for (size_t i = 0; i < lineups.count; i++)
        score->shown += (double)lineup_pairs(&lineups.items[i]);
    score->planted += plants->count;
    score->lineups += lineups.count;
    score->unreadable += unreadable;
    pair_list_dispose(&sorted);
    pair_list_dispose(&picks);
    lineups_dispose(&lineups);
    return ok;
}

/* What is wrong with the judge's score, which the caller frees, or NULL. Until the score is `complete`, only
 * very poor noticing counts. */
static char *find_fault(const struct score *score, bool complete)
{
    if (3 * score->unreadable > score->lineups)
        return xformat("%zu of its %zu replies could not be read as a list of pairs", score->unreadable,
                       score->lineups);
    if (score->wrong > (double)score->planted + WRONG_SHARE * score->shown)
        return xformat("it picked about %.0f wrong pairs beside %zu planted matches", score->wrong,
                       score->planted);
    if (complete ? chance_at_least((unsigned)score->noticed, (unsigned)score->planted) < LEAST_NOTICING
                 : 3 * score->noticed < score->planted)
        return xformat("it noticed only %zu of %zu planted matches", score->noticed, score->planted);
    return NULL;
}

static bool try_size(struct work *work, const struct showing *showing, struct random *random,
                     struct score *score, char **fault, struct error *err)
{
    const struct pair_list *plants = &work->question.sweep.trial.plants;
    size_t first = LESSER(plants->count, FIRST_LOOK);
    if (!show_plants(work, showing, &(struct pair_list){plants->items, first, 0}, random, score, err))
        return false;
    *fault = find_fault(score, false);
    if (*fault)
        return true;
    if (!show_plants(work, showing, &(struct pair_list){plants->items + first, plants->count - first, 0},
                     random, score, err))
        return false;
    *fault = find_fault(score, true);
    return true;
}

/* Leaves in `overlooked` those that were never noticed, and asks whether they are matches at all. */
static bool find_blind_spot(struct work *work, const struct showing *showing, struct random *random,
                            struct pair_list *overlooked, struct error *err)
{
    bool ok = true;
    for (int showings = 0; ok && showings < FURTHER_SHOWINGS && overlooked->count > 0; showings++) {
        struct score score = {0};
        ok = show_plants(work, showing, overlooked, random, &score, err);
        pair_list_dispose(overlooked);
        *overlooked = score.overlooked;
    }
    return ok && (overlooked->count == 0 || ask_second_opinions_on(work, overlooked, err));
}

/* Lineups are cut by estimated tokens. Their limit is scaled so that it holds in the tokens that the model
 * counts. */
static double first_token_limit(struct work *work)
{
    double limit = lineup_limits_of(work).tokens;
    if (work->settings.judge != JUDGE_MODEL)
        return limit;
    double ratio = CLAMP(model_token_ratio(work->client, ROLE_JUDGE), LEAST_TOKEN_RATIO, MOST_TOKEN_RATIO);
    unsigned window = model_window(work->client, ROLE_JUDGE);
    return floor(fmin(limit / ratio, window > 0 ? CONTEXT_SHARE * window / fmax(ratio, 1) : INFINITY));
}

/* Stored first, so that a resumed trial shows the same lineups and pays for none again. */
static bool fix_plants(struct work *work, const struct pair_list *hardest_first, struct error *err)
{
    struct trial_record *trial = &work->question.sweep.trial;
    if (trial->plants.count > 0)
        return true;
    double most_tokens = first_token_limit(work);
    work_mutex_lock(work);
    trial->most_tokens = most_tokens;
    double affordable = SHARE_OF_SWEEP * work->standing.to_sweep.tokens /
                        work->standing.prices.limits.tokens * PLANTS_PER_LINEUP;
    size_t count = LESSER(hardest_first->count, (size_t)CLAMP(affordable, USUAL_PLANTS, MOST_PLANTS));
    struct ranking shuffled = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(&shuffled, (struct ranked_pair){0, hardest_first->items[i]});
    ranking_drain(&shuffled, &trial->plants);
    trial->seed = work->settings.seed;
    return sweep_publish(work, err);
}

static void tell_result(struct work *work)
{
    const struct trial_record *trial = &work->question.sweep.trial;
    if (trial->state == TRIAL_FAILED)
        work_say(work,
                 "This judge cannot be trusted with many records at once: even with %u pairs in a request, "
                 "%s. So pairs are asked one at a time, which costs more and assumes nothing.",
                 trial->most_pairs, trial->failure);
    else
        work_say(work,
                 "Shown up to %u pairs at once, the judge noticed %u of %zu planted matches. The certificate "
                 "will assume that it notices at least %s.",
                 trial->most_pairs, trial->noticed, trial->plants.count,
                 figure_promise(present_noticing(work)).text);
    if (count_blind_plants(work) > 0)
        work_say(work,
                 "It overlooked %u of them in all four showings, so it may have a blind spot. The search "
                 "keeps to single pairs, and the bound allows for what lineups would hide.",
                 count_blind_plants(work));
}

/* Takes over `fault`. */
static bool record_result(struct work *work, const struct showing *showing, const struct score *score,
                          char *fault, struct error *err)
{
    work_mutex_lock(work);
    struct trial_record *trial = &work->question.sweep.trial;
    trial->state = fault ? TRIAL_FAILED : TRIAL_PASSED;
    trial->failure = fault;
    trial->most_pairs = showing->sizing.limits.pairs;
    trial->most_tokens = showing->sizing.limits.tokens;
    trial->noticed = (unsigned)score->noticed;
    if (!fault)
        pair_list_append(&trial->never_noticed, &score->overlooked);
    trial->wrong_picks = fmin(score->wrong / fmax(score->shown, 1), 1);
    tell_result(work);
    return sweep_publish(work, err);
}

bool run_trial(struct work *work, struct showing *showing, const struct pair_list *hardest_first,
               struct error *err)
{
    if (!fix_plants(work, hardest_first, err))
        return false;
    work_step(work, "Trying lineups on known matches", PURPOSE_LABELLING, 0);
    struct lineup_limits *limits = &showing->sizing.limits;
    limits->tokens = work->question.sweep.trial.most_tokens;
    for (;; limits->pairs /= 2, limits->tokens /= sqrt(2)) {
        struct random random = random_stream(work->question.sweep.trial.seed, "trial", limits->pairs);
        struct score score = {0};
        char *fault = NULL;
        bool ok = try_size(work, showing, &random, &score, &fault, err) &&
                  (fault || find_blind_spot(work, showing, &random, &score.overlooked, err));
        bool over = !ok || !fault || limits->pairs / 2 < SMALLEST_LINEUP;
        if (ok && over)
            ok = record_result(work, showing, &score, fault, err);
        else
            free(fault);
        pair_list_dispose(&score.overlooked);
        if (over)
            return ok;
    }
}
