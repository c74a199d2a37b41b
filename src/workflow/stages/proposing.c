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
    struct candidate candidate; /* borrows its texts from the round's proposals */
    int place;                  /* in the survey; -1 if it has a problem */
    double cost;                /* as the only feature */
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
    struct survey *survey;
};

static const struct measure *usable_measure(const struct work *work, const struct candidate *candidate)
{
    return candidate->state == FEATURE_VETOED ? NULL : survey_measure_of(work->survey, candidate->definition);
}

static void list_worst_covered(const struct round *round, struct pair_list *out)
{
    const struct survey *survey = round->work->survey;
    struct ranking ranking = {0};
    for (size_t i = 0; i < survey->matches.count; i++)
        PUSH(&ranking, (struct ranked_pair){-INFINITY, survey->matches.items[i]});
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
    const struct ledger *ledger = &work->found.ledger;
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
    const struct strings *tried = &work->found.sample.tried;
    size_t count = round->design.features.count;
    struct known_feature *known = xcalloc(count + tried->count, sizeof *known);
    for (size_t i = 0; i < count; i++) {
        const struct candidate *candidate = &round->design.features.items[i];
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
        struct candidate candidate = {.name = proposal->name,
                                      .definition = proposal->definition,
                                      .description = proposal->description,
                                      .problem = proposal->problem,
                                      .state = proposal->problem ? FEATURE_VETOED : FEATURE_PENDING,
                                      .origin = origin,
                                      .round = round->work->found.sample.rounds + 1};
        if (proposal->problem || !is_entered(round, proposal->definition))
            PUSH(&round->entrants, (struct entrant){candidate, -1, INFINITY, .kept = origin == ORIGIN_MODEL});
    }
}

static bool gather(struct round *round, struct error *err)
{
    struct work *work = round->work;
    struct known_feature *known = list_known(round);
    struct proposal_request request = {.extract = extract_context_for(work, work->survey),
                                       .condition = work->settings.condition,
                                       .round = work->found.sample.rounds,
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
    request.known_count += work->found.sample.tried.count;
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
    return work_evidence(round->work, round->survey, sample_estimate(round->work, (struct tally){0}));
}

static bool measure_entrants(struct round *round, struct error *err)
{
    struct strings definitions = {0};
    list_to_measure(round->work, &round->design, SCOPE_ALL, &definitions);
    for (size_t i = 0; i < round->entrants.count; i++)
        if (!round->entrants.items[i].candidate.problem)
            strings_add(&definitions, round->entrants.items[i].candidate.definition);
    bool ok = survey_extend(round->work, round->survey, &definitions, err);
    strings_dispose(&definitions);
    if (!ok)
        return false;
    survey_seal(round->survey);
    struct evidence evidence = evidence_of(round);
    for (size_t i = 0; i < round->entrants.count; i++) {
        struct entrant *entrant = &round->entrants.items[i];
        if (entrant->candidate.problem || entrant->place >= 0)
            continue;
        entrant->place = survey_find(round->survey, entrant->candidate.definition);
        struct scaffold alone = {{{{(size_t)entrant->place}, 1}}, 1};
        entrant->cost = estimate_cost(&evidence, &alone, NULL).total;
    }
    return true;
}

/* The entrant that is cheapest alone among those dearer than `above`; NULL if there is none. */
static struct entrant *next_cheapest(const struct round *round, size_t count, double above)
{
    struct entrant *best = NULL;
    for (struct entrant *entrant = round->entrants.items; entrant < round->entrants.items + count; entrant++)
        if (entrant->place >= 0 && entrant->cost > above && (!best || entrant->cost < best->cost))
            best = entrant;
    return best;
}

static const struct feature *feature_of(const struct round *round, const struct entrant *entrant)
{
    return entrant->place < 0 ? NULL : round->survey->measures.items[entrant->place]->feature;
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
    struct draft draft = draft_search(work, &trial, round->survey);
    bool gained = false;
    for (size_t i = 0; i < round->entrants.count; i++) {
        bool used = scaffold_find(&draft.scaffold, round->design.features.count + i) >= 0;
        round->entrants.items[i].kept |= used;
        gained |= used;
    }
    draft_dispose(&draft);
    design_dispose(&trial);
    bool first = work->found.sample.rounds == 0;
    keep_runners_up(round, first ? FIRST_ROUND_RUNNERS_UP : LATER_RUNNERS_UP);
    keep_other_kinds(round, first ? FIRST_ROUND_OTHER_KINDS : 0);
    return gained;
}

static bool record_round(struct round *round, bool gained, struct error *err)
{
    struct work *work = round->work;
    struct sample *sample = &work->found.sample;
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
              store_commit(work->store, work_save(work, err) && findings_save(work, err), err);
    work_settle(work);
    struct strings kept = {0};
    list_to_measure(work, &work->design, SCOPE_ALL, &kept);
    work_mutex_unlock(work);
    survey_keep_only(round->survey, &kept);
    strings_dispose(&kept);
    return ok;
}

bool propose_round(struct work *work, struct error *err)
{
    if (!measure_features(work, SCOPE_ALL, err))
        return false;
    struct round round = {.work = work, .design = work_design_copy(work)};
    round.survey = survey_begin(work, &round.design);
    bool ok = gather(&round, err) && measure_entrants(&round, err);
    if (ok)
        enter_ranks(&round);
    ok = ok && measure_entrants(&round, err) && record_round(&round, screen(&round), err);
    if (!ok)
        survey_free(round.survey);
    ok = ok && survey_publish(work, round.survey, err);
    drop_spares(work);
    free(round.entrants.items);
    proposals_dispose(&round.proposals);
    design_dispose(&round.design);
    return ok;
}
