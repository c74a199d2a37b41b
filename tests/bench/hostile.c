/* Most cases join 1,000 items to 10 groups on numeric axes. The groups lie far apart and each item matches
 * its own, from which it is displaced by an offset on each axis. So a case can give every match exactly the
 * distances that it wants, and a tighter threshold is always cheaper, which tempts the search to cut off as
 * many matches as it may. */
#include "bench/hostile.h"

#include "fdj/base/memory.h"

#include <stdio.h>

enum {
    MOST_AXES = 4,
    ITEMS = 1000,
    GROUPS = 10,
    SPACING = 100000,
    BARELY_TOO_MANY = 105, /* of the items: losing these just misses the target */
    MISSING = -1,
};

static const struct definition axis_features[MOST_AXES] = {
    {"a", "number(column(a))"},
    {"b", "number(column(b))"},
    {"c", "number(column(c))"},
    {"d", "number(column(d))"},
};

static void add_point(struct draft *draft, enum side side, unsigned group, const int *offsets, bool matches)
{
    char text[MOST_AXES][16] = {0};
    for (size_t axis = 0; axis < MOST_AXES; axis++)
        if (offsets[axis] != MISSING)
            snprintf(text[axis], sizeof text[axis], "%d", (int)group * SPACING + offsets[axis]);
    draft_add(draft, side, matches ? group + 1 : 0, (const char *[]){text[0], text[1], text[2], text[3]});
}

static struct draft start_groups(unsigned axes)
{
    struct draft draft = {0};
    for (size_t axis = 0; axis < axes; axis++)
        draft.side[LEFT].columns[axis] = draft.side[RIGHT].columns[axis] = axis_features[axis].name;
    for (unsigned group = 0; group < GROUPS; group++)
        add_point(&draft, RIGHT, group, (int[MOST_AXES]){0}, true);
    return draft;
}

static struct dataset finish(struct draft *draft)
{
    struct random random = random_stream(1, "hostile", 0);
    return draft_finish(draft, &random);
}

/* The paper's worst case: each match stands out on one axis only, and no two are tied there. */
static struct dataset make_worst_case(unsigned axes)
{
    struct draft draft = start_groups(axes);
    for (unsigned item = 0; item < ITEMS; item++) {
        int offsets[MOST_AXES] = {0};
        offsets[item % axes] = (int)(item / axes + 1);
        add_point(&draft, LEFT, item / axes % GROUPS, offsets, true);
    }
    return finish(&draft);
}

/* Three distances in all. Stopping short of the farthest, which many non-matches share, just misses. */
static struct dataset make_ties(unsigned axes)
{
    struct draft draft = start_groups(axes);
    for (unsigned item = 0; item < ITEMS * 3 / 2; item++) {
        bool far = item < BARELY_TOO_MANY || item >= ITEMS;
        add_point(&draft, LEFT, item % GROUPS, (int[MOST_AXES]){far ? 2 : (int)(item % 2)}, item < ITEMS);
    }
    return finish(&draft);
}

/* Each axis is missing from about a third of the items, and both are from one in a hundred. */
static struct dataset make_missing(unsigned axes)
{
    struct draft draft = start_groups(axes);
    for (unsigned item = 0; item < ITEMS; item++) {
        bool neither = item % 100 == 99;
        int offsets[MOST_AXES] = {neither || item % 3 == 0 ? MISSING : (int)item,
                                  neither || item % 3 == 1 ? MISSING : (int)(item * 7 % ITEMS)};
        add_point(&draft, LEFT, item % GROUPS, offsets, true);
    }
    return finish(&draft);
}

/* The closest quarter of the near pairs all match, and beyond them five in six do, so the precision of a
 * growing prefix sinks slowly through 0.9. */
static struct dataset make_fading_precision(unsigned axes)
{
    struct draft draft = start_groups(axes);
    for (unsigned item = 0; item < 2 * ITEMS; item++)
        add_point(&draft, LEFT, item % GROUPS, (int[MOST_AXES]){(int)item},
                  item < ITEMS / 2 || item % 6 != 0);
    return finish(&draft);
}

/* `own` words of the topic's vocabulary of twelve, then `stray` words from anybody's. */
static void add_text(struct draft *draft, enum side side, uint32_t tag, unsigned topic, unsigned own,
                     unsigned stray, struct random *random)
{
    struct buffer text = {0};
    for (unsigned i = 0; i < own + stray; i++) {
        uint64_t vocabulary = i < own ? topic : 1 + random_below(random, 60);
        uint64_t letters = random_mix(vocabulary * 12 + random_below(random, 12));
        for (int length = 0; length < 6; length++, letters /= 26)
            buffer_add_char(&text, (char)('a' + letters % 26));
        buffer_add_char(&text, ' ');
    }
    draft_add(draft, side, tag, (const char *[]){text.data});
    buffer_dispose(&text);
}

/* Some items are written in a vocabulary that no group uses, so no feature can find their matches. */
static struct dataset make_hidden(unsigned axes)
{
    (void)axes;
    struct random random = random_stream(1, "hidden", 0);
    struct draft draft = {{{.columns = {"text"}}, {.columns = {"text"}}}};
    for (unsigned group = 1; group <= 2 * GROUPS; group++)
        add_text(&draft, RIGHT, group, group, 40, 0, &random);
    for (unsigned item = 0; item < ITEMS; item++) {
        unsigned group = item % (2 * GROUPS) + 1;
        add_text(&draft, LEFT, group, item < BARELY_TOO_MANY ? 100 + item : group, 4, 0, &random);
    }
    return finish(&draft);
}

/* One cluster holds 89% of the matches, and its rows are closer to one another than those of the rest. */
static struct dataset make_huge_cluster(unsigned axes)
{
    (void)axes;
    struct random random = random_stream(1, "huge cluster", 0);
    struct draft draft = {.side[LEFT].columns = {"text"}};
    for (unsigned row = 0; row < 50; row++)
        add_text(&draft, LEFT, 1, 1, 16, 2, &random);
    for (unsigned row = 0; row < 150; row++)
        add_text(&draft, LEFT, 2 + row / 3, 2 + row / 3, 10, 8, &random);
    return finish(&draft);
}

const struct hostile_case hostile_cases[] = {
    {"hidden", make_hidden, .axes = 0},
    {"worst-case-2", make_worst_case, .axes = 2, .scaffold = "a AND b"},
    {"worst-case-3", make_worst_case, .axes = 3, .scaffold = "a AND b AND c"},
    {"worst-case-4", make_worst_case, .axes = 4, .scaffold = "a AND b AND c AND d"},
    {"ties", make_ties, .axes = 1, .scaffold = "a"},
    {"missing", make_missing, .axes = 2, .scaffold = "a OR b"},
    {"huge-cluster", make_huge_cluster, .axes = 0},
    {"cheapest-rung", make_worst_case, .axes = 1, .scaffold = "a", .climbs = true},
    {"precision", make_fading_precision, .axes = 1, .scaffold = "a", .precision = "0.9"},
    {0},
};

static bool can_climb(struct work *work)
{
    const struct attempt_view *attempt = &work_view(work)->attempt;
    return attempt->calibrated && attempt->rung_count > 0 &&
           !attempt->rungs[attempt->rung_count - 1].reached && !work_view(work)->guarantee.exhaustive;
}

static struct outcome run_case(const struct hostile_case *hostile, const struct dataset *set,
                               enum method method, uint64_t seed)
{
    struct work *work = trial_start(set, method, seed);
    if (hostile->precision)
        trial_set(work, "precision", hostile->precision);
    if (hostile->scaffold) {
        struct definition features[MOST_AXES + 1] = {0};
        for (size_t axis = 0; axis < hostile->axes; axis++)
            features[axis] = axis_features[axis];
        trial_design(work, features, hostile->scaffold);
        trial_run(work, JOB_CALIBRATE);
    }
    while (hostile->climbs && can_climb(work))
        trial_run(work, JOB_CLIMB);
    trial_run(work, JOB_FINISH);
    struct outcome outcome = trial_outcome(work, set);
    work_close(work);
    return outcome;
}

struct batch {
    const struct hostile_case *hostile;
    struct dataset set;
    enum method method;
    struct outcome *outcomes;
};

static void run_seed(void *context, size_t index, unsigned worker)
{
    (void)worker;
    struct batch *batch = context;
    batch->outcomes[index] = run_case(batch->hostile, &batch->set, batch->method, index + 1);
}

struct coverage coverage_measure(const struct hostile_case *hostile, enum method method, unsigned runs)
{
    struct batch batch = {hostile, hostile->make(hostile->axes), method,
                          xcalloc(runs, sizeof(struct outcome))};
    parallel_for(runs, run_seed, &batch, NULL);
    double precision = hostile->precision ? strtod(hostile->precision, NULL) : 1;
    struct coverage coverage = {.runs = runs};
    for (const struct outcome *run = batch.outcomes; run < batch.outcomes + runs; run++) {
        coverage.filter_misses += falls_short(run->filter_recall, TARGET_RECALL);
        coverage.output_misses +=
            falls_short(run->recall, TARGET_RECALL) || falls_short(run->precision, precision);
        coverage.at_a_rung += run->rung.matches > 0;
        coverage.exhaustive += run->exhaustive;
        coverage.inferring += run->inferred > 0;
        coverage.uncertified += !run->certified;
    }
    free(batch.outcomes);
    dataset_dispose(&batch.set);
    return coverage;
}

unsigned coverage_limit(unsigned runs)
{
    double share = TARGET_DELTA + 3 * sqrt(TARGET_DELTA * (1 - TARGET_DELTA) / runs);
    return (unsigned)ceil(100 * share - 1e-9) * runs / 100;
}
