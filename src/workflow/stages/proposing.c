/* One round of the paper's Algorithm 1: show the worst-covered matches to the proposers, and measure what
 * they suggest. A model's proposals were paid for, so all are shown. Built-in ones are free and many, so only
 * those are shown that the scaffold search uses, the best of the rest, and some of other kinds. */
#include "../data/ranking.h"
#include "stages.h"

#include "fdj/propose/propose.h"

#define EXAMPLES 10 /* the paper's beta */
#define NEAR_MISSES 10

#define RANKED_PER_ROUND 3
#define FIRST_ROUND_RUNNERS_UP 2
#define FIRST_ROUND_OTHER_KINDS 4
#define LATER_RUNNERS_UP 1

struct entrant {
    struct design_feature candidate; /* borrows its texts from the round's proposals */
    int index;                       /* in the measurements; -1 if it has a problem */
    double cost;                     /* as the only feature */
    bool kept;
};

struct round {
    struct work *work;
    struct design design;
    struct proposals proposals;
    struct {
        struct entrant *items;
        size_t count, capacity;
    } entrants;
    struct measurements *measurements;
};

static const struct measure *usable_measure(const struct work *work, const struct design_feature *candidate)
{
    return candidate->state == FEATURE_VETOED ? NULL
                                              : measurements_get(work->measurements, candidate->definition);
}

static void list_worst_covered(const struct round *round, struct pair_list *out)
{
    const struct measurements *measurements = round->work->measurements;
    struct ranking ranking = {0};
    for (size_t i = 0; i < measurements->matches.count; i++)
        PUSH(&ranking, (struct ranked_pair){-INFINITY, measurements->matches.items[i]});
    for (size_t f = 0; f < round->design.features.count; f++) {
        const struct measure *measure = usable_measure(round->work, &round->design.features.items[f]);
        for (size_t i = 0; measure && i < ranking.count; i++)
            ranking.items[i].score = fmax(ranking.items[i].score, -measure->cover[i]);
    }
    ranking_drain(&ranking, out);
}

static bool shares_a_row(pair_id a, pair_id b)
{
    return pair_row(a, LEFT) == pair_row(b, LEFT) || pair_row(a, RIGHT) == pair_row(b, RIGHT);
}

/* Neighbours that the judge turned down: those of the examples' own rows, then any. */
static void list_near_misses(const struct work *work, struct proposal_request *request)
{
    const struct ledger *ledger = &work->question.ledger;
    struct ranking ranking = {0};
    for (size_t i = 0; i < ledger->sampled.count; i++) {
        pair_id pair = ledger->sampled.items[i];
        size_t example = 0;
        while (example < request->example_count && !shares_a_row(pair, request->matches.items[example]))
            example++;
        if (ledger_find(ledger, pair).first == ANSWER_NO)
            PUSH(&ranking, (struct ranked_pair){(double)example, pair});
    }
    ranking_drain(&ranking, &request->near_misses);
    request->near_misses.count = LESSER(request->near_misses.count, NEAR_MISSES);
}

static struct known_feature *list_known(const struct round *round)
{
    const struct work *work = round->work;
    const struct strings *tried = &work->question.sample.tried;
    size_t count = round->design.features.count;
    struct known_feature *known = xcalloc(count + tried->count, sizeof *known);
    for (size_t i = 0; i < count; i++) {
        const struct design_feature *candidate = &round->design.features.items[i];
        const struct measure *measure = usable_measure(work, candidate);
        known[i] = (struct known_feature){candidate->name,
                                          candidate->definition,
                                          candidate->description,
                                          measure ? measure->feature : NULL,
                                          candidate->state == FEATURE_VETOED && !candidate->problem,
                                          candidate->veto_reason};
    }
    for (size_t i = 0; i < tried->count; i++)
        known[count + i] =
            (struct known_feature){.name = "", .definition = tried->items[i], .description = ""};
    return known;
}

static bool is_entered(const struct round *round, const char *definition)
{
    for (size_t i = 0; i < round->entrants.count; i++)
        if (text_equal(round->entrants.items[i].candidate.definition, definition))
            return true;
    return design_find_definition(&round->design, definition);
}

/* Enters the proposals from `first` on. */
static void enter(struct round *round, size_t first, enum feature_origin origin)
{
    for (size_t i = first; i < round->proposals.count; i++) {
        const struct proposal *proposal = &round->proposals.items[i];
        struct design_feature candidate = {.name = proposal->name,
                                           .definition = proposal->definition,
                                           .description = proposal->description,
                                           .problem = proposal->problem,
                                           .state = proposal->problem ? FEATURE_VETOED : FEATURE_PENDING,
                                           .origin = origin,
                                           .round = round->work->question.sample.rounds + 1};
        if (proposal->problem || !is_entered(round, proposal->definition))
            PUSH(&round->entrants, (struct entrant){candidate, -1, INFINITY, .kept = origin == ORIGIN_MODEL});
    }
}

static bool gather(struct round *round, struct error *err)
{
    struct work *work = round->work;
    struct known_feature *known = list_known(round);
    struct proposal_request request = {.extract = extract_context_for(work, work->measurements),
                                       .condition = work->settings.condition,
                                       .round = work->question.sample.rounds,
                                       .known = known,
                                       .known_count = round->design.features.count,
                                       .hints = &round->design.hints};
    list_worst_covered(round, &request.matches);
    request.example_count = LESSER(request.matches.count, EXAMPLES);
    bool ok = true;
    if (model_proposes(work)) {
        work_step(work, "Asking the model for features", PURPOSE_CONSTRUCTION, 0);
        list_near_misses(work, &request);
        ok = propose_by_model(&request, &round->proposals, err);
        enter(round, 0, ORIGIN_MODEL);
    }
    size_t first = round->proposals.count;
    request.known_count += work->question.sample.tried.count;
    work_step(work, "Trying built-in features", PURPOSE_CONSTRUCTION, 0);
    ok = ok && propose_builtin(&request, &round->proposals, err);
    enter(round, first, ORIGIN_BUILTIN);
    pair_list_dispose(&request.matches);
    pair_list_dispose(&request.near_misses);
    free(known);
    return ok;
}

static struct evidence evidence_of(const struct round *round)
{
    return work_evidence(round->work, round->measurements, sample_estimate(round->work, (struct tally){0}));
}

static bool measure_entrants(struct round *round, struct error *err)
{
    struct strings definitions = {0};
    list_to_measure(round->work, &round->design, SCOPE_ALL, &definitions);
    for (size_t i = 0; i < round->entrants.count; i++)
        if (!round->entrants.items[i].candidate.problem)
            strings_add(&definitions, round->entrants.items[i].candidate.definition);
    bool ok = measurements_extend(round->work, round->measurements, &definitions, err);
    strings_dispose(&definitions);
    if (!ok)
        return false;
    measurements_seal(round->measurements);
    struct evidence evidence = evidence_of(round);
    for (size_t i = 0; i < round->entrants.count; i++) {
        struct entrant *entrant = &round->entrants.items[i];
        if (entrant->candidate.problem || entrant->index >= 0)
            continue;
        entrant->index = measurements_find(round->measurements, entrant->candidate.definition);
        struct scaffold alone = {{{{(size_t)entrant->index}, 1}}, 1};
        entrant->cost = estimate_cost(&evidence, &alone, NULL).total;
    }
    return true;
}

/* The entrant that is cheapest alone among those dearer than `above`; NULL if there is none. */
static struct entrant *next_cheapest(const struct round *round, size_t count, double above)
{
    struct entrant *best = NULL;
    for (struct entrant *entrant = round->entrants.items; entrant < round->entrants.items + count; entrant++)
        if (entrant->index >= 0 && entrant->cost > above && (!best || entrant->cost < best->cost))
            best = entrant;
    return best;
}

static const struct feature *feature_of(const struct round *round, const struct entrant *entrant)
{
    return entrant->index < 0 ? NULL : round->measurements->measures.items[entrant->index]->feature;
}

/* Equal codes and dates mostly tie, so their ranks say less than their distances. */
static void propose_rank(struct round *round, const struct entrant *entrant, enum rank_mode rank)
{
    const struct feature *feature = feature_of(round, entrant);
    if (!feature || feature_spec(feature)->rank != RANK_NONE ||
        feature_spec(feature)->distance == DISTANCE_EXACT || feature_spec(feature)->distance == DISTANCE_DATE)
        return;
    struct feature_spec spec = *feature_spec(feature);
    spec.rank = rank;
    const char *whose = round->work->space.self ? "either" : rank == RANK_LEFT ? "the left" : "the right";
    PUSH(&round->proposals,
         (struct proposal){xformat("%s_%s", entrant->candidate.name, rank == RANK_LEFT ? "rank" : "rank_r"),
                           feature_spec_format(&spec),
                           xformat("%s, as a rank among %s record's nearest", entrant->candidate.name, whose),
                           NULL});
}

static void enter_ranks(struct round *round)
{
    size_t first = round->proposals.count;
    const struct entrant *entrant = NULL;
    for (size_t i = 0; i < RANKED_PER_ROUND; i++) {
        entrant = next_cheapest(round, round->entrants.count, entrant ? entrant->cost : 0);
        if (!entrant)
            break;
        propose_rank(round, entrant, RANK_LEFT);
        if (!round->work->space.self)
            propose_rank(round, entrant, RANK_RIGHT);
    }
    enter(round, first, ORIGIN_BUILTIN);
}

static void keep_runners_up(struct round *round, size_t wanted)
{
    for (struct entrant *entrant = next_cheapest(round, round->entrants.count, 0); entrant && wanted > 0;
         entrant = next_cheapest(round, round->entrants.count, entrant->cost)) {
        wanted -= !entrant->kept;
        entrant->kept = true;
    }
}

static bool has_kept_kin(const struct round *round, const struct feature *feature)
{
    for (size_t i = 0; i < round->entrants.count; i++) {
        const struct feature *other = feature_of(round, &round->entrants.items[i]);
        if (round->entrants.items[i].kept && other &&
            feature_spec_akin(feature_spec(feature), feature_spec(other)))
            return true;
    }
    return false;
}

/* In the proposer's order, since a clue that is often missing is worthless alone. */
static void keep_other_kinds(struct round *round, size_t wanted)
{
    for (size_t i = 0; i < round->entrants.count && wanted > 0; i++) {
        const struct feature *feature = feature_of(round, &round->entrants.items[i]);
        if (feature && !has_kept_kin(round, feature)) {
            round->entrants.items[i].kept = true;
            wanted--;
        }
    }
}

/* True if the search uses an entrant. */
static bool screen(struct round *round)
{
    struct work *work = round->work;
    work_step(work, "Searching for a scaffold", PURPOSE_CONSTRUCTION, 0);
    struct design trial = design_copy(&round->design);
    for (size_t i = 0; i < round->entrants.count; i++)
        design_add(&trial, &round->entrants.items[i].candidate);
    struct search_result result = search_scaffold(work, &trial, round->measurements);
    bool gained = false;
    for (size_t i = 0; i < round->entrants.count; i++) {
        bool used = scaffold_find(&result.scaffold, round->design.features.count + i) >= 0;
        round->entrants.items[i].kept |= used;
        gained |= used;
    }
    search_result_dispose(&result);
    design_dispose(&trial);
    bool first = work->question.sample.rounds == 0;
    keep_runners_up(round, first ? FIRST_ROUND_RUNNERS_UP : LATER_RUNNERS_UP);
    keep_other_kinds(round, first ? FIRST_ROUND_OTHER_KINDS : 0);
    return gained;
}

static bool record_round(struct round *round, bool gained, struct error *err)
{
    struct work *work = round->work;
    struct sample *sample = &work->question.sample;
    work_mutex_lock(work);
    for (size_t i = 0; i < round->entrants.count; i++) {
        const struct entrant *entrant = &round->entrants.items[i];
        if (entrant->kept)
            design_add_renamed(&work->design, &entrant->candidate);
        else
            strings_add(&sample->tried, entrant->candidate.definition);
    }
    sample->rounds++;
    sample->stalled = !gained;
    bool ok = store_begin(work->store, err) &&
              store_commit(work->store, work_save(work, err) && question_state_save(work, err), err);
    work_recompute(work);
    struct strings kept = {0};
    list_to_measure(work, &work->design, SCOPE_ALL, &kept);
    work_mutex_unlock(work);
    measurements_keep_only(round->measurements, &kept);
    strings_dispose(&kept);
    return ok;
}

bool propose_round(struct work *work, struct error *err)
{
    if (!measure_features(work, SCOPE_ALL, err))
        return false;
    struct round round = {.work = work, .design = work_design_copy(work)};
    round.measurements = measurements_begin(work, &round.design);
    bool ok = gather(&round, err) && measure_entrants(&round, err);
    if (ok)
        enter_ranks(&round);
    ok = ok && measure_entrants(&round, err) && record_round(&round, screen(&round), err);
    if (!ok)
        measurements_free(round.measurements);
    ok = ok && measurements_publish(work, round.measurements, err);
    drop_spares(work);
    free(round.entrants.items);
    proposals_dispose(&round.proposals);
    design_dispose(&round.design);
    return ok;
}
