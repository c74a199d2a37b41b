/* The proposer that needs no model. It builds every candidate on a miniature of the join, and notes for each
 * match how many bits the candidate is worth there: minus the logarithm of the share of random pairs that are
 * as close. A threshold must let nearly all matches pass, so a candidate is judged by its worst matches.
 *
 * A round makes three kinds of choice. First come the candidates that are best alone, which will open the
 * clauses. Then come those that fill gaps: they do most for the matches that the first serve worst, and will
 * be their alternatives. Last come those with a new kind of evidence, such as a date, which may be weak alone
 * and still halve the cost. */
#include "proposals.h"
#include "study.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <string.h>

enum {
    WORST_MATCHES = 32,
    MOST_MATCHES = 160,
    FEWEST_TELLING_MATCHES = 5,
    MOST_HINTED = 3,
    MOST_ALONE = 4,
    MOST_FOR_GAPS = 3,
    MOST_NEW_EVIDENCE = 5,
    LARGE_JOIN_BYTES = 8 << 20,
    SHORTEST_HINT_WORD = 4,
};

#define TAIL 0.06            /* a match's weight falls by e for each such share of matches that are worse */
#define MEAN_WEIGHT 0.1      /* of the mean beside the tail */
#define LEAST_BITS 1.0       /* on average; less, and the matches are hardly closer than other pairs */
#define TELLING_BITS 3.0     /* on average, for new evidence that fails some matches */
#define LEAST_GAIN 0.08      /* in bits */
#define ALTERNATIVE_COST 0.7 /* in bits: an alternative lets its own pairs into the clause */
#define SAME_VALUES_DISCOUNT 0.75 /* for each chosen candidate that compares the same things */
#define SAME_KIND_DISCOUNT 0.92   /* for each with the same kinds of extractor, or the same distance */

/* To be chosen alone, a candidate needs this share of the best one's strength. */
#define LEAST_SHARE_OF_BEST 0.6

/* A candidate's effort times the rows of the longer table may reach this. Each doubling beyond costs a bit.
 */
#define FREE_EFFORT 3e5

#define FEW_MISSING 0.02
#define MANY_MISSING 0.6

struct candidate_trial {
    struct candidate candidate;
    double bits[MOST_MATCHES];
    double mean, strength;
    double missing; /* the share of the matches without a value */
    double penalty; /* for being slow, in bits */
    bool chosen;    /* in this round or an earlier one */
};

struct selection {
    const struct proposal_request *request;
    struct study *study;
    struct {
        struct candidate_trial *items;
        size_t count, capacity;
    } trials;
    double best_strength;
    double covered[MOST_MATCHES]; /* for each match, the most bits of any chosen candidate */
    struct proposals *out;
};

/* The worst-covered matches, then others spread evenly over the rest. */
static struct pair_list pick_matches(const struct proposal_request *request)
{
    const struct pair_list *all = &request->matches;
    struct pair_list picked = {0};
    size_t worst = request->round > 0 ? LESSER(all->count, WORST_MATCHES) : 0;
    size_t typical = LESSER(all->count - worst, MOST_MATCHES - worst);
    for (size_t i = 0; i < worst; i++)
        PUSH(&picked, all->items[i]);
    for (size_t i = 0; i < typical; i++)
        PUSH(&picked, all->items[worst + i * (all->count - worst) / typical]);
    return picked;
}

/* A weighted mean of the matches' bits, in which the worst matches count most. */
static double strength_of(const struct selection *selection, const double *bits)
{
    size_t count = selection->study->given.matches.count;
    double sorted[MOST_MATCHES];
    memcpy(sorted, bits, sizeof sorted);
    sort_doubles(sorted, count);
    double sum = 0;
    double weights = 0;
    for (size_t i = 0; i < count; i++) {
        double weight = exp(-(double)i / (TAIL * (double)count)) + MEAN_WEIGHT * TAIL;
        sum += weight * sorted[i];
        weights += weight;
    }
    return count > 0 ? sum / weights : 0;
}

static void count_bits(const float *values, size_t count, const float *grid, size_t cells, double *bits)
{
    double sorted[MOST_MATCHES];
    uint32_t as_close[MOST_MATCHES] = {1};
    size_t finite = 0;
    for (size_t i = 0; i < count; i++)
        if (values[i] != VALUE_MISSING)
            sorted[finite++] = values[i];
    sort_doubles(sorted, finite);
    for (size_t cell = 0; finite > 0 && cell < cells; cell++)
        if (grid[cell] <= sorted[finite - 1])
            as_close[doubles_below(sorted, finite, grid[cell])]++;
    for (size_t i = 1; i < finite; i++)
        as_close[i] += as_close[i - 1];
    for (size_t i = 0; i < count; i++)
        bits[i] = values[i] == VALUE_MISSING
                      ? 0
                      : log2((double)(cells + 1) / as_close[doubles_below(sorted, finite, values[i])]);
}

/* False if the miniature cannot build it. */
static bool measure(const struct selection *selection, struct candidate_trial *trial)
{
    const struct miniature *miniature = study_miniature(selection->study, &trial->candidate.spec);
    struct extract_context context = {.tables = miniature->tables,
                                      .progress = selection->request->extract.progress};
    struct error ignored;
    struct feature *feature = feature_build(&trial->candidate.spec, &context, &ignored);
    if (!feature)
        return false;
    const size_t *counts = miniature->random_count;
    size_t cells = counts[LEFT] * counts[RIGHT];
    float *grid = xcalloc(cells, sizeof *grid);
    float values[MOST_MATCHES] = {0};
    feature_grid(feature, (struct row_set){miniature->random[LEFT], counts[LEFT]},
                 (struct row_set){miniature->random[RIGHT], counts[RIGHT]}, grid, context.progress);
    feature_values(feature, miniature->matches.items, miniature->matches.count, values, context.progress);
    count_bits(values, miniature->matches.count, grid, cells, trial->bits);
    for (size_t i = 0; i < miniature->matches.count; i++) {
        trial->mean += trial->bits[i] / (double)miniature->matches.count;
        trial->missing += (values[i] == VALUE_MISSING) / (double)miniature->matches.count;
    }
    trial->strength = strength_of(selection, trial->bits);
    free(grid);
    feature_free(feature);
    return true;
}

static bool has_evidence(const struct selection *selection)
{
    return selection->study->given.matches.count >= FEWEST_TELLING_MATCHES;
}

/* Measures a candidate, and keeps it if it is new and of some use. Returns the share of the matches that then
 * lack a value, or 0 if it was not kept. */
static double try_candidate(struct selection *selection, const struct candidate *candidate)
{
    struct pair_space space = tables_space(selection->request->extract.tables);
    double effort = candidate->effort * GREATER(space.rows[LEFT], space.rows[RIGHT]);
    struct candidate_trial trial = {.candidate = *candidate};
    trial.penalty = fmax(fmin(log2(effort / FREE_EFFORT), log2(candidate->effort / 2)), 0);
    if (find_known(selection->request, &candidate->spec) || !measure(selection, &trial) ||
        (has_evidence(selection) && trial.mean < LEAST_BITS))
        return 0;
    trial.candidate.spec = feature_spec_copy(&candidate->spec);
    PUSH(&selection->trials, trial);
    return trial.missing;
}

static void try_candidates(struct selection *selection)
{
    /* Stems and other slow candidates wait until a first round has left something to gain. */
    struct candidates candidates = study_candidates(selection->study, selection->request->round > 0);
    for (size_t i = 0; i < candidates.count && !progress_cancelled(selection->request->extract.progress);
         i++) {
        struct candidate *candidate = &candidates.items[i];
        double missing = try_candidate(selection, candidate);
        /* A value that some matches lack can have a clause to itself only if a missing value passes. */
        candidate->spec.missing_passes = missing >= FEW_MISSING && missing <= MANY_MISSING;
        if (candidate->spec.missing_passes)
            try_candidate(selection, candidate);
    }
    candidates_dispose(&candidates);
}

/* Measures the free features that exist already, without their ranks, and marks them as chosen. */
static void try_known(struct selection *selection)
{
    const struct proposal_request *request = selection->request;
    for (size_t i = 0; i < request->known_count; i++) {
        const struct known_feature *known = &request->known[i];
        if (!known->feature || known->vetoed || feature_spec_is_paid(feature_spec(known->feature)))
            continue;
        struct candidate_trial trial = {.candidate.spec = feature_spec_copy(feature_spec(known->feature)),
                                        .chosen = true};
        trial.candidate.spec.rank = RANK_NONE;
        bool fresh = true;
        for (size_t j = 0; j < selection->trials.count; j++)
            fresh &= !feature_spec_alike(&selection->trials.items[j].candidate.spec, &trial.candidate.spec);
        if (fresh && measure(selection, &trial))
            PUSH(&selection->trials, trial);
        else
            feature_spec_dispose(&trial.candidate.spec);
    }
}

static bool have_same_extractor_kinds(const struct feature_spec *a, const struct feature_spec *b)
{
    return a->side[LEFT].kind == b->side[LEFT].kind && a->side[RIGHT].kind == b->side[RIGHT].kind;
}

/* A candidate's worth falls with each of its kind that is chosen, so that a round is varied. */
static double varied_worth(const struct selection *selection, const struct candidate_trial *trial)
{
    double worth = 1 + fmax(trial->strength - trial->penalty, 0);
    for (const struct candidate_trial *other = selection->trials.items;
         other < selection->trials.items + selection->trials.count; other++) {
        if (other->chosen && feature_spec_akin(&other->candidate.spec, &trial->candidate.spec))
            worth *= SAME_VALUES_DISCOUNT;
        else if (other->chosen && have_same_extractor_kinds(&other->candidate.spec, &trial->candidate.spec))
            worth *= SAME_KIND_DISCOUNT;
        if (other->chosen && other->candidate.spec.distance == trial->candidate.spec.distance)
            worth *= SAME_KIND_DISCOUNT;
    }
    return worth;
}

/* After the first round, a candidate is chosen alone only if it beats every known feature. */
static double worth_alone(const struct selection *selection, const struct candidate_trial *trial)
{
    double strength = trial->strength - trial->penalty;
    if (selection->request->round == 0 && strength < LEAST_SHARE_OF_BEST * selection->best_strength)
        return 0;
    for (size_t i = 0; selection->request->round > 0 && i < selection->trials.count; i++)
        if (selection->trials.items[i].chosen && strength < selection->trials.items[i].strength + LEAST_GAIN)
            return 0;
    return varied_worth(selection, trial);
}

static double worth_for_gaps(const struct selection *selection, const struct candidate_trial *trial)
{
    double together[MOST_MATCHES];
    for (size_t i = 0; i < MOST_MATCHES; i++)
        together[i] = fmax(selection->covered[i], trial->bits[i] - trial->penalty - ALTERNATIVE_COST);
    double gain = strength_of(selection, together) - strength_of(selection, selection->covered);
    return gain >= LEAST_GAIN && !trial->candidate.spec.missing_passes ? gain : 0;
}

static bool is_passage(enum extractor_kind kind)
{
    return kind == EXTRACT_LEAD || kind == EXTRACT_SENTENCES;
}

static bool is_clue(enum extractor_kind kind)
{
    return kind == EXTRACT_DATES || kind == EXTRACT_CODES || kind == EXTRACT_NAMES || kind == EXTRACT_PATTERN;
}

static bool is_for_points(enum distance_kind distance)
{
    return distance == DISTANCE_DATE || distance == DISTANCE_TIME || distance == DISTANCE_NUMBER ||
           distance == DISTANCE_RELATIVE;
}

/* Values found in text are one kind of evidence wherever they are found; each field is a kind of its own. */
static bool same_evidence(const struct feature_spec *a, const struct feature_spec *b)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct extractor_spec *own = &a->side[side];
        bool is_field = own->kind == EXTRACT_COLUMN || own->kind == EXTRACT_PATTERN;
        bool whole = own->kind == EXTRACT_COLUMN && own->columns.count != 1;
        if (is_field ? !whole && extractor_spec_equal(own, &b->side[side]) : own->kind == b->side[side].kind)
            return is_for_points(a->distance) == is_for_points(b->distance);
    }
    return feature_spec_akin(a, b);
}

/* An amount or a date that is far off in some matches can bear no threshold, but still tells near pairs
 * apart. */
static bool may_fail_some_matches(const struct selection *selection, const struct feature_spec *spec)
{
    return is_clue(spec->side[LEFT].kind) ||
           (selection->request->orders_search && is_for_points(spec->distance));
}

static double worth_as_new_evidence(const struct selection *selection, const struct candidate_trial *trial)
{
    const struct feature_spec *spec = &trial->candidate.spec;
    if (is_passage(spec->side[LEFT].kind) || is_passage(spec->side[RIGHT].kind))
        return 0;
    for (size_t i = 0; i < selection->trials.count; i++)
        if (selection->trials.items[i].chosen &&
            same_evidence(spec, &selection->trials.items[i].candidate.spec))
            return 0;
    bool telling = !has_evidence(selection) || trial->strength >= LEAST_BITS ||
                   (trial->mean >= TELLING_BITS && may_fail_some_matches(selection, spec));
    return telling && trial->penalty == 0 ? 1 + trial->mean + trial->strength : 0;
}

static bool mentions(const char *hint, const char *term)
{
    size_t length = strlen(term);
    char *singular = xstrndup(term, length - (length > SHORTEST_HINT_WORD && term[length - 1] == 's'));
    bool found = length >= SHORTEST_HINT_WORD && strcasestr(hint, singular);
    free(singular);
    return found;
}

/* Without a model, a hint can only name fields and extractors. */
static double hinted_worth(const struct selection *selection, const struct candidate_trial *trial)
{
    const struct strings *hints = selection->request->hints;
    size_t mentioned = 0;
    for (enum side side = LEFT; hints && hints->count > 0 && side <= RIGHT; side++) {
        const char *hint = hints->items[hints->count - 1];
        const struct profile *field = trial->candidate.field[side];
        enum extractor_kind kind = trial->candidate.spec.side[side].kind;
        mentioned += kind != EXTRACT_COLUMN && mentions(hint, extractor_name(kind));
        mentioned += field && field->name && mentions(hint, field->name);
    }
    return (double)mentioned * varied_worth(selection, trial);
}

static void cover(struct selection *selection, const struct candidate_trial *trial)
{
    for (size_t i = 0; i < MOST_MATCHES; i++)
        selection->covered[i] = fmax(selection->covered[i], trial->bits[i]);
}

/* Proposes the worthiest candidates one at a time, while any is worth anything. */
static void choose(struct selection *selection,
                   double (*worth)(const struct selection *, const struct candidate_trial *), size_t most)
{
    for (size_t count = 0; count < most; count++) {
        struct candidate_trial *best = NULL;
        double best_worth = 0;
        for (size_t i = 0; i < selection->trials.count; i++) {
            struct candidate_trial *trial = &selection->trials.items[i];
            double value = trial->chosen ? 0 : worth(selection, trial);
            if (value > best_worth) {
                best = trial;
                best_worth = value;
            }
        }
        if (!best)
            return;
        best->chosen = true;
        cover(selection, best);
        propose_candidate(&best->candidate, selection->out);
    }
}

static void choose_all(struct selection *selection)
{
    for (size_t i = 0; i < selection->trials.count; i++) {
        const struct candidate_trial *trial = &selection->trials.items[i];
        selection->best_strength = fmax(selection->best_strength, trial->strength - trial->penalty);
        if (trial->chosen)
            cover(selection, trial);
    }
    choose(selection, hinted_worth, MOST_HINTED);
    choose(selection, worth_alone, MOST_ALONE);
    choose(selection, worth_for_gaps, MOST_FOR_GAPS);
    choose(selection, worth_as_new_evidence, MOST_NEW_EVIDENCE);
}

bool propose_builtin(const struct proposal_request *request, struct proposals *out, struct error *err)
{
    struct pair_list matches = pick_matches(request);
    struct selection selection = {.request = request,
                                  .study =
                                      study_new(request->extract.tables, &matches, request->extract.progress),
                                  .out = out};
    try_known(&selection);
    try_candidates(&selection);
    choose_all(&selection);
    for (size_t i = 0; i < selection.trials.count; i++)
        feature_spec_dispose(&selection.trials.items[i].candidate.spec);
    free(selection.trials.items);
    study_free(selection.study);
    pair_list_dispose(&matches);
    return progress_check(request->extract.progress, err);
}

void propose_starters(struct tables tables, const struct progress *progress, struct proposals *out)
{
    enum {
        BYTES_A_WORD = 6
    };
    struct study *study = study_new(tables, &(struct pair_list){0}, progress);
    double bytes = 0;
    for (enum side side = LEFT; side <= RIGHT; side++)
        bytes += BYTES_A_WORD * study->censuses[0].record[side].words * tables.side[side]->row_count;
    struct candidates starters = study_starters(study, bytes > LARGE_JOIN_BYTES);
    for (size_t i = 0; i < starters.count; i++)
        propose_candidate(&starters.items[i], out);
    candidates_dispose(&starters);
    study_free(study);
}
