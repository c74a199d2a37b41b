/* One round of the paper's Algorithm 1: show the worst-covered matches to the proposers, and measure what
 * they suggest. The built-in proposer goes first. The model is then asked about what is still covered badly,
 * if that can repay its price.
 *
 * A model's proposals were paid for, so all are shown. Built-in ones are free and many, so only those are
 * shown that the scaffold search uses, the best of the rest, and some of other kinds. */
#include "proposing.h"

#define RANKED_PER_ROUND 3
#define FIRST_ROUND_RUNNERS_UP 2
#define FIRST_ROUND_OTHER_KINDS 4
#define LATER_RUNNERS_UP 1

/* A proposal of this round, with its measurements. */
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
    struct scaffold scaffold; /* the best so far, of measurements' indexes */
    bool gained;              /* it uses an entrant */
};

static struct entrant *find_entrant(const struct round *round, const char *definition)
{
    for (size_t i = 0; i < round->entrants.count; i++)
        if (text_equal(round->entrants.items[i].candidate.definition, definition))
            return &round->entrants.items[i];
    return NULL;
}

/* Enters the proposals from `first` on. Where both proposers had one idea, the model's name for it is used.
 */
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
        struct entrant *twin = proposal->problem ? NULL : find_entrant(round, proposal->definition);
        if (twin && origin == ORIGIN_MODEL) {
            twin->candidate = candidate;
            twin->kept = true;
        } else if (proposal->problem ||
                   (!twin && !design_find_definition(&round->design, proposal->definition))) {
            PUSH(&round->entrants, (struct entrant){candidate, -1, INFINITY, .kept = origin == ORIGIN_MODEL});
        }
    }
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

/* Of the entrants from `first` on that cost more than `above` alone, the cheapest; NULL if there is none. */
static struct entrant *next_cheapest(const struct round *round, size_t first, double above)
{
    struct entrant *best = NULL;
    for (size_t i = first; i < round->entrants.count; i++) {
        struct entrant *entrant = &round->entrants.items[i];
        if (entrant->index >= 0 && entrant->cost > above && (!best || entrant->cost < best->cost))
            best = entrant;
    }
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

static void enter_ranks(struct round *round, size_t first_entrant)
{
    size_t first = round->proposals.count;
    const struct entrant *entrant = NULL;
    for (size_t i = 0; i < RANKED_PER_ROUND; i++) {
        entrant = next_cheapest(round, first_entrant, entrant ? entrant->cost : 0);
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
    for (struct entrant *entrant = next_cheapest(round, 0, 0); entrant && wanted > 0;
         entrant = next_cheapest(round, 0, entrant->cost)) {
        wanted -= !entrant->kept;
        entrant->kept = true;
    }
}

static bool keeps_same_values(const struct round *round, const struct feature *feature)
{
    for (size_t i = 0; i < round->entrants.count; i++) {
        const struct feature *other = feature_of(round, &round->entrants.items[i]);
        if (round->entrants.items[i].kept && other &&
            feature_spec_akin(feature_spec(feature), feature_spec(other)))
            return true;
    }
    return false;
}

/* Keeps entrants that compare other values than those kept so far. They go in the proposer's order, not by
 * cost alone, which would pass over a useful value that is often missing. */
static void keep_other_kinds(struct round *round, size_t wanted)
{
    for (size_t i = 0; i < round->entrants.count && wanted > 0; i++) {
        const struct feature *feature = feature_of(round, &round->entrants.items[i]);
        if (feature && !keeps_same_values(round, feature)) {
            round->entrants.items[i].kept = true;
            wanted--;
        }
    }
}

/* Searches for the scaffold among the design's features and the entrants, and keeps the entrants that it
 * uses. */
static void search_with_entrants(struct round *round)
{
    work_step(round->work, "Searching for a scaffold", PURPOSE_CONSTRUCTION, 0);
    struct design trial = design_copy(&round->design);
    for (size_t i = 0; i < round->entrants.count; i++)
        design_add(&trial, &round->entrants.items[i].candidate);
    struct search_result result = search_scaffold(round->work, &trial, round->measurements);
    round->gained = false;
    for (size_t i = 0; i < round->entrants.count; i++) {
        bool used = scaffold_find(&result.scaffold, round->design.features.count + i) >= 0;
        round->entrants.items[i].kept |= used;
        round->gained |= used;
    }
    round->scaffold = result.scaffold;
    for (struct clause *clause = round->scaffold.clauses;
         clause < round->scaffold.clauses + round->scaffold.count; clause++)
        for (size_t i = 0; i < clause->count; i++)
            clause->features[i] =
                measurements_index(round->measurements, trial.features.items[clause->features[i]].definition);
    search_result_dispose(&result);
    design_dispose(&trial);
}

/* Enters the proposals from `first` on, measures them and the ranks of the best, and searches again. */
static bool try_proposals(struct round *round, size_t first, enum feature_origin origin, struct error *err)
{
    size_t first_entrant = round->entrants.count;
    enter(round, first, origin);
    if (!measure_entrants(round, err))
        return false;
    enter_ranks(round, first_entrant);
    if (!measure_entrants(round, err))
        return false;
    search_with_entrants(round);
    return true;
}

static bool try_builtin(struct round *round, struct error *err)
{
    struct work *work = round->work;
    work_step(work, "Trying built-in features", PURPOSE_CONSTRUCTION, 0);
    struct proposal_request request =
        request_new(work, &round->design, work->measurements, &work->question.sample.tried, NULL);
    bool ok =
        propose_builtin(&request, &round->proposals, err) && try_proposals(round, 0, ORIGIN_BUILTIN, err);
    request_dispose(&request);
    bool first = work->question.sample.rounds == 0;
    if (ok) {
        keep_runners_up(round, first ? FIRST_ROUND_RUNNERS_UP : LATER_RUNNERS_UP);
        keep_other_kinds(round, first ? FIRST_ROUND_OTHER_KINDS : 0);
    }
    return ok;
}

static double allowance_of(const struct round *round)
{
    struct evidence evidence = evidence_of(round);
    return proposing_allowance(round->work, &evidence, &round->scaffold);
}

/* The model sees the design as this round would leave it. */
static bool try_model(struct round *round, bool whatever_it_saves, struct error *err)
{
    struct work *work = round->work;
    double allowance = allowance_of(round);
    if (!model_proposes(work) || (!whatever_it_saves && model_round_price(work) > allowance))
        return true;
    work_step(work, "Asking the model for features", PURPOSE_CONSTRUCTION, 0);
    struct design design = design_copy(&round->design);
    struct strings tried = strings_copy(&work->question.sample.tried);
    for (size_t i = 0; i < round->entrants.count; i++) {
        const struct entrant *it = &round->entrants.items[i];
        if (it->kept)
            design_add(&design, &it->candidate);
        else
            strings_add(&tried, it->candidate.definition);
    }
    struct proposal_request request =
        request_new(work, &design, round->measurements, &tried, &round->scaffold);
    request.allowance = allowance;
    for (size_t i = round->design.features.count; i < request.known_count; i++)
        request.known[i].unseen = true;
    size_t first = round->proposals.count;
    bool ok = propose_by_model(&request, &round->proposals, err);
    request_dispose(&request);
    strings_dispose(&tried);
    design_dispose(&design);
    return ok && (round->proposals.count == first || try_proposals(round, first, ORIGIN_MODEL, err));
}

static bool record_round(struct round *round, struct error *err)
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
    sample->stalled = !round->gained;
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

static bool run_round(struct work *work, bool model_is_wanted, struct error *err)
{
    if (!measure_features(work, SCOPE_ALL, err))
        return false;
    if (work->question.sample.rounds > 0 &&
        !(embed_if_it_pays(work, err) && measure_features(work, SCOPE_ALL, err)))
        return false;
    struct round round = {.work = work, .design = work_design_copy(work)};
    round.measurements = measurements_begin(work, &round.design);
    bool ok =
        try_builtin(&round, err) && try_model(&round, model_is_wanted, err) && record_round(&round, err);
    if (!ok)
        measurements_free(round.measurements);
    ok = ok && measurements_publish(work, round.measurements, err);
    drop_spares(work);
    free(round.entrants.items);
    proposals_dispose(&round.proposals);
    design_dispose(&round.design);
    return ok;
}

bool propose_round(struct work *work, struct error *err)
{
    return run_round(work, true, err);
}

bool propose_thrifty_round(struct work *work, struct error *err)
{
    return run_round(work, false, err);
}
