/* What a proposer is told of the design and the sample. */
#include "proposing.h"

#include "../data/ranking.h"

/* So many matches count as badly covered even if none is, for a user who asks for proposals anyway. */
#define FEWEST_EXAMPLES 6

static const struct measure *usable_measure(const struct measurements *measurements,
                                            const struct design_feature *feature)
{
    return feature->state == FEATURE_VETOED ? NULL : measurements_get(measurements, feature->definition);
}

/* A match is covered badly if keeping it would let through more non-matches than there are matches in all. */
static void list_worst_covered(const struct work *work, const struct design *design,
                               const struct measurements *measurements, const struct scaffold *scaffold,
                               struct proposal_request *request)
{
    struct ranking ranking = {0};
    for (size_t i = 0; i < measurements->matches.count; i++)
        PUSH(&ranking, (struct ranked_pair){-INFINITY, measurements->matches.items[i]});
    for (size_t f = 0; f < design->features.count; f++) {
        const struct measure *measure = usable_measure(measurements, &design->features.items[f]);
        if (!measure || (scaffold && scaffold->count > 0 &&
                         scaffold_find(scaffold, measurements_index(measurements, measure->definition)) < 0))
            continue;
        for (size_t i = 0; i < ranking.count; i++)
            ranking.items[i].score = fmax(ranking.items[i].score, -measure->cover[i]);
    }
    double all_matches = sample_estimate(work, (struct tally){0});
    for (size_t i = 0; i < ranking.count; i++)
        request->badly_covered += -ranking.items[i].score > all_matches;
    request->badly_covered =
        CLAMP(request->badly_covered, LESSER(FEWEST_EXAMPLES, ranking.count), ranking.count);
    ranking_drain(&ranking, &request->matches);
}

/* Sampled pairs that the judge turned down and that share a row with a badly covered match; else any. */
static void list_near_misses(const struct ledger *ledger, struct proposal_request *request)
{
    struct map rows[2] = {{0}, {0}};
    for (size_t i = 0; i < request->badly_covered; i++)
        for (enum side side = LEFT; side <= RIGHT; side++)
            *map_slot(&rows[side], pair_row(request->matches.items[i], side)) = 1;
    struct ranking ranking = {0};
    for (size_t i = 0; i < ledger->sampled.count; i++) {
        pair_id pair = ledger->sampled.items[i];
        bool related =
            map_get(&rows[LEFT], pair_row(pair, LEFT)) || map_get(&rows[RIGHT], pair_row(pair, RIGHT));
        if (ledger_find(ledger, pair).first == ANSWER_NO)
            PUSH(&ranking, (struct ranked_pair){related ? 0 : 1, pair});
    }
    ranking_drain(&ranking, &request->near_misses);
    map_dispose(&rows[LEFT]);
    map_dispose(&rows[RIGHT]);
}

static struct known_feature *list_known(const struct design *design, const struct measurements *measurements,
                                        const struct strings *tried)
{
    size_t count = design->features.count;
    struct known_feature *known = xcalloc(count + tried->count, sizeof *known);
    for (size_t i = 0; i < count; i++) {
        const struct design_feature *feature = &design->features.items[i];
        const struct measure *measure = usable_measure(measurements, feature);
        known[i] = (struct known_feature){feature->name,
                                          feature->definition,
                                          feature->description,
                                          measure ? measure->feature : NULL,
                                          feature->state == FEATURE_VETOED && !feature->problem,
                                          .veto_reason = feature->veto_reason};
    }
    for (size_t i = 0; i < tried->count; i++)
        known[count + i] =
            (struct known_feature){.name = "", .definition = tried->items[i], .description = ""};
    return known;
}

struct proposal_request request_new(struct work *work, const struct design *design,
                                    const struct measurements *measurements, const struct strings *tried,
                                    const struct scaffold *scaffold)
{
    struct proposal_request request = {.extract = extract_context_for(work, measurements),
                                       .condition = work->settings.condition,
                                       .round = work->question.sample.rounds,
                                       .known = list_known(design, measurements, tried),
                                       .known_count = design->features.count + tried->count,
                                       .hints = &design->hints,
                                       .orders_search = work->settings.method == METHOD_SWEEP};
    list_worst_covered(work, design, measurements, scaffold, &request);
    if (scaffold)
        list_near_misses(&work->question.ledger, &request);
    return request;
}

void request_dispose(struct proposal_request *request)
{
    pair_list_dispose(&request->matches);
    pair_list_dispose(&request->near_misses);
    free(request->known);
}
