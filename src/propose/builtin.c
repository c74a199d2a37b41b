/* The proposer that needs no model. It builds every candidate on a miniature of the join, and notes for each
 * match how many bits the candidate is worth there: minus the logarithm of the share of random pairs that are
 * as close. The first round takes the candidates that are worth most on average, a few for each thing
 * compared. Later rounds take, one by one, whichever adds most on the worst-covered matches. */
#include "candidates.h"
#include "proposals.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    WORST_MATCHES = 32,
    TYPICAL_MATCHES = 96,
    MOST_MATCHES = WORST_MATCHES + TYPICAL_MATCHES,
    FEWEST_TELLING_MATCHES = 5,
    FIRST_ROUND_SIZE = 12,
    LATER_ROUND_SIZE = 6,
    LARGE_JOIN_BYTES = 8 << 20,
    SHORTEST_HINT_WORD = 4,
};

#define LEAST_BITS 0.7       /* on average; less, and the matches are hardly closer than other pairs */
#define LEAST_GAIN 0.1       /* bits on average over the worst matches */
#define KIN_DISCOUNT 0.55    /* for each chosen candidate that compares the same things */
#define COUSIN_DISCOUNT 0.85 /* for each with the same kind of extractor and distance */
#define FEW_MISSING 0.02
#define MANY_MISSING 0.6

struct trial {
    struct feature_spec spec;
    double bits[MOST_MATCHES];
    double mean, missing; /* bits, and share of the matches */
    bool chosen;
};

struct contest {
    const struct proposal_request *request;
    struct miniature miniature;
    struct {
        struct trial *items;
        size_t count, capacity;
    } trials;
    double covered[MOST_MATCHES]; /* the most bits that a known or chosen feature gives each match */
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

static void measure(const struct contest *contest, const struct feature *feature,
                    const struct rows_in_view *view, struct trial *trial)
{
    const size_t *counts = contest->miniature.random_count;
    size_t cells = counts[LEFT] * counts[RIGHT];
    float *grid = xcalloc(cells, sizeof *grid);
    float values[MOST_MATCHES] = {0};
    const struct progress *progress = contest->request->extract.progress;
    feature_grid(feature, (struct row_set){view->random[LEFT], counts[LEFT]},
                 (struct row_set){view->random[RIGHT], counts[RIGHT]}, grid, progress);
    feature_values(feature, view->matches.items, view->matches.count, values, progress);
    for (size_t i = 0; i < view->matches.count; i++) {
        uint32_t as_close = 1;
        for (size_t cell = 0; cell < cells; cell++)
            as_close += grid[cell] <= values[i];
        trial->bits[i] = log2((double)(cells + 1) / as_close);
        trial->mean += trial->bits[i] / (double)view->matches.count;
        trial->missing += (values[i] == VALUE_MISSING) / (double)view->matches.count;
    }
    free(grid);
}

/* Returns the share of the matches that lack a value. */
static double try_candidate(struct contest *contest, const struct feature_spec *spec)
{
    struct extract_context context = {.tables = contest->miniature.tables,
                                      .progress = contest->request->extract.progress};
    struct error cancelled;
    struct feature *feature = feature_build(spec, &context, &cancelled);
    if (!feature)
        return 0;
    struct trial trial = {0};
    measure(contest, feature, &contest->miniature.copied, &trial);
    feature_free(feature);
    bool hopeless =
        contest->miniature.copied.matches.count >= FEWEST_TELLING_MATCHES && trial.mean < LEAST_BITS;
    if (!hopeless && !find_known(contest->request, spec)) {
        trial.spec = feature_spec_copy(spec);
        PUSH(&contest->trials, trial);
    }
    return trial.missing;
}

static void try_candidates(struct contest *contest)
{
    struct census census = census_new(&contest->miniature);
    struct candidates candidates = candidates_for(&census);
    for (size_t i = 0; i < candidates.count; i++) {
        struct feature_spec *spec = &candidates.items[i];
        double missing = try_candidate(contest, spec);
        /* Only so can a value that some matches lack stand in a clause of its own. */
        spec->missing_passes = missing >= FEW_MISSING && missing <= MANY_MISSING;
        if (spec->missing_passes)
            try_candidate(contest, spec);
    }
    candidates_dispose(&candidates);
    census_dispose(&census);
}

static void cover(struct contest *contest, const struct trial *trial)
{
    for (size_t i = 0; i < MOST_MATCHES; i++)
        contest->covered[i] = fmax(contest->covered[i], trial->bits[i]);
}

static void cover_by_known(struct contest *contest)
{
    for (size_t i = 0; i < contest->request->known_count; i++) {
        const struct known_feature *known = &contest->request->known[i];
        struct trial trial = {0};
        if (known->feature && !known->vetoed && !feature_spec_is_paid(feature_spec(known->feature)))
            measure(contest, known->feature, &contest->miniature.real, &trial);
        cover(contest, &trial);
    }
}

/* A candidate's worth falls with each of its kind that is chosen, so that a round is varied. */
static double variety(const struct contest *contest, const struct feature_spec *spec)
{
    double factor = 1;
    for (size_t i = 0; i < contest->trials.count; i++) {
        const struct feature_spec *other = &contest->trials.items[i].spec;
        if (!contest->trials.items[i].chosen || other->missing_passes != spec->missing_passes)
            continue;
        if (extractor_spec_equal(&other->side[LEFT], &spec->side[LEFT]) &&
            extractor_spec_equal(&other->side[RIGHT], &spec->side[RIGHT]))
            factor *= KIN_DISCOUNT;
        else if (other->side[LEFT].kind == spec->side[LEFT].kind &&
                 other->side[RIGHT].kind == spec->side[RIGHT].kind)
            factor *= COUSIN_DISCOUNT;
    }
    return factor;
}

static double general_worth(const struct contest *contest, const struct trial *trial)
{
    return (1 + trial->mean) * variety(contest, &trial->spec);
}

static double gain_on_worst(const struct contest *contest, const struct trial *trial)
{
    size_t count = LESSER(contest->miniature.real.matches.count, WORST_MATCHES);
    double gain = 0;
    for (size_t i = 0; i < count; i++)
        gain += fmax(trial->bits[i] - contest->covered[i], 0) / (double)count;
    return gain >= LEAST_GAIN ? gain : 0;
}

static bool mentions(const char *hint, const char *term)
{
    size_t length = strlen(term);
    char *singular = xstrndup(term, length - (length > SHORTEST_HINT_WORD && term[length - 1] == 's'));
    bool found = length >= SHORTEST_HINT_WORD && strcasestr(hint, singular);
    free(singular);
    return found;
}

/* Without a model, a hint can only name columns and extractors. */
static double hinted_worth(const struct contest *contest, const struct trial *trial)
{
    const struct strings *hints = contest->request->hints;
    size_t mentioned = 0;
    for (enum side side = LEFT; hints && hints->count > 0 && side <= RIGHT; side++) {
        const char *hint = hints->items[hints->count - 1];
        const struct extractor_spec *extractor = &trial->spec.side[side];
        mentioned += extractor->kind != EXTRACT_COLUMN && mentions(hint, extractor_name(extractor->kind));
        mentioned += extractor->columns.count == 1 && mentions(hint, extractor->columns.items[0]);
    }
    return (double)mentioned * general_worth(contest, trial);
}

/* Proposes the worthiest candidates one at a time, until `out` holds `size` or none is worth anything. */
static void choose(struct contest *contest, double (*worth)(const struct contest *, const struct trial *),
                   size_t size, struct proposals *out)
{
    while (out->count < size) {
        struct trial *best = NULL;
        double best_worth = 0;
        for (size_t i = 0; i < contest->trials.count; i++) {
            struct trial *trial = &contest->trials.items[i];
            double value = trial->chosen ? 0 : worth(contest, trial);
            if (value > best_worth) {
                best = trial;
                best_worth = value;
            }
        }
        if (!best)
            return;
        best->chosen = true;
        cover(contest, best);
        propose_candidate(&best->spec, out);
    }
}

bool propose_builtin(const struct proposal_request *request, struct proposals *out, struct error *err)
{
    struct pair_list matches = pick_matches(request);
    struct contest contest = {.request = request,
                              .miniature = miniature_new(request->extract.tables, &matches)};
    try_candidates(&contest);
    size_t size = out->count + (request->round == 0 ? FIRST_ROUND_SIZE : LATER_ROUND_SIZE);
    choose(&contest, hinted_worth, out->count + LATER_ROUND_SIZE / 2, out);
    if (request->round > 0)
        cover_by_known(&contest);
    choose(&contest, request->round == 0 ? general_worth : gain_on_worst, size, out);
    for (size_t i = 0; i < contest.trials.count; i++)
        feature_spec_dispose(&contest.trials.items[i].spec);
    free(contest.trials.items);
    miniature_dispose(&contest.miniature);
    pair_list_dispose(&matches);
    return progress_check(request->extract.progress, err);
}

void propose_starters(struct tables tables, struct proposals *out)
{
    enum {
        BYTES_A_WORD = 6
    };
    struct miniature miniature = miniature_new(tables, &(struct pair_list){0});
    struct census census = census_new(&miniature);
    double bytes = 0;
    for (enum side side = LEFT; side <= RIGHT; side++)
        bytes += BYTES_A_WORD * census.record[side].words * tables.side[side]->row_count;
    struct candidates starters = starting_candidates(&census, bytes > LARGE_JOIN_BYTES);
    for (size_t i = 0; i < starters.count; i++)
        propose_candidate(&starters.items[i], out);
    candidates_dispose(&starters);
    census_dispose(&census);
    miniature_dispose(&miniature);
}
