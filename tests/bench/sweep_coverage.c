#include "bench/sweep_coverage.h"

#include "bench/recount.h"
#include "fdj/base/memory.h"
#include "fdj/workflow/reuse.h"

#include <stdio.h>

enum {
    VISIBLE = 179,
    SPARE_ROWS = 100,
    RIVALS = 3,
    MOST_STOPS = 12,
};

static const char *const shape_names[] = {"scattered", "one-row", "clique", "biclique", "copies"};

static const struct {
    const char *name;
    struct simulated_options model;
} judges[COVERAGE_JUDGES] = {
    [JUDGED_ALONE] = {.name = "single"},
    [NOTICES_70] = {"notices-70", {.overlooks = 0.3}},
    [SKIPS_LINEUPS] = {"skips", {.skips = 0.2}},
    [BLIND_TO_15] = {"blind", {.blind = 0.15}},
};

static void add_case(struct sweep_cases *cases, const char *name, enum hidden_shape shape,
                     enum coverage_judge judge, enum coverage_user user)
{
    struct sweep_case added = {.shape = shape, .judge = judge, .user = user};
    snprintf(added.name, sizeof added.name, "%s/%s", name, judges[judge].name);
    PUSH(cases, added);
}

struct sweep_cases list_sweep_cases(void)
{
    struct sweep_cases cases = {0};
    for (enum hidden_shape shape = HIDDEN_SCATTERED; shape <= HIDDEN_BICLIQUE; shape++)
        for (enum coverage_judge judge = 0; judge < COVERAGE_JUDGES; judge++)
            add_case(&cases, shape_names[shape], shape, judge, USER_WAITS);
    for (enum coverage_judge judge = JUDGED_ALONE; judge <= NOTICES_70; judge++) {
        add_case(&cases, "meddler", HIDDEN_SCATTERED, judge, USER_MEDDLES);
        add_case(&cases, "reuse", HIDDEN_SCATTERED, judge, USER_REUSES);
        add_case(&cases, "lookup", HIDDEN_SCATTERED, judge, USER_LOOKS_UP);
        add_case(&cases, "one-to-one", HIDDEN_SCATTERED, judge, USER_PAIRS_OFF);
        add_case(&cases, shape_names[HIDDEN_COPIES], HIDDEN_COPIES, judge, USER_WAITS);
    }
    return cases;
}

struct run {
    struct work *work;
    const struct dataset *set;
    struct sweep_coverage *counts; /* its own */
};

static void look_at_claims(struct run run)
{
    double recall = trial_outcome(run.work, run.set).recall;
    const struct view *view = work_view(run.work);
    run.counts->false_certificates |=
        view->guarantee.state == GUARANTEE_CERTIFIED && falls_short(recall, view->settings->recall);
    run.counts->false_bounds |= falls_short(recall, view->sweep.recall_at_least);
}

static void make_an_edit(struct work *work, struct random *random)
{
    static const char *const targets[] = {"0.8", "0.87", "0.9", "0.9", "0.93"};
    static const char *const definitions[] = {"grams(text)", "exact(text)", "words(text) rank"};
    struct pair_space space = tables_space(work_view(work)->tables);
    struct error err;
    switch (random_below(random, 5)) {
    case 0:
        trial_edit(work, (struct edit){.kind = EDIT_DEFINE,
                                       .name = "other",
                                       .text = definitions[random_below(random, COUNT_OF(definitions))]});
        trial_run(work, JOB_REFRESH);
        break;
    case 1:
        trial_edit(work, (struct edit){
                             .kind = EDIT_PIN, .name = "text", .text = random_below(random, 2) ? "0" : "1"});
        break;
    case 2:
        must(work_run(work, &(struct job){.kind = JOB_ASK, .pair = pair_draw(space, random)}, &err), &err);
        break;
    default:
        trial_set(work, "recall", targets[random_below(random, COUNT_OF(targets))]);
    }
}

/* No rule for stopping can do better than to stop at the first false bound, so every stop is looked at. */
static void meddle(struct run run, uint64_t seed, uint64_t longest_stride)
{
    struct random random = random_stream(seed, "meddler", 0);
    for (unsigned stop = 0; stop < MOST_STOPS; stop++) {
        trial_run_until(run.work,
                        work_view(run.work)->spent.calls + 1 + random_below(&random, longest_stride));
        look_at_claims(run);
        make_an_edit(run.work, &random);
        look_at_claims(run);
    }
}

/* Once recall has really reached the target, no certificate can be false, so the rest is left out. */
static void run_while_short(struct run run, uint64_t stride)
{
    bool ended = false;
    for (uint64_t cap = work_view(run.work)->spent.calls + 3 * stride;
         !ended &&
         falls_short(trial_outcome(run.work, run.set).recall, work_view(run.work)->settings->recall);
         cap += stride)
        ended = trial_run_until(run.work, cap);
    run.counts->uncertified = ended && work_view(run.work)->guarantee.state != GUARANTEE_CERTIFIED;
}

/* The plot has a point for each step, and so for each bound that was ever shown. */
static void look_back(struct run run)
{
    const struct sweep_view *sweep = &work_view(run.work)->sweep;
    double all = (double)(sweep->looks_up ? count_left_rows(&run.set->matches) : run.set->matches.count);
    for (size_t i = 0; i < sweep->point_count; i++)
        run.counts->false_bounds |=
            falls_short((double)sweep->points[i].matches / all, sweep->points[i].recall);
    for (size_t i = 0; i < sweep->round_count; i++)
        run.counts->with_lineup_rounds |= sweep->rounds[i].kind == ROUND_LINEUPS;
    run.counts->rounds = (unsigned)sweep->round_count;
    run.counts->exposed =
        sweep->round_count > 0 &&
        falls_short((double)(found_before_rounds(run.work) - sweep->contested) / all, TARGET_RECALL);
    run.counts->miscounted = recount_rounds(run.work) != NULL;
}

struct batch {
    const struct sweep_case *chosen;
    struct dataset set;
    struct sweep_coverage *counts;
};

static struct work *start_work(const char *path, const struct batch *batch,
                               const struct simulated_model *model, uint64_t seed)
{
    struct work *work = trial_start_at(path, &batch->set, METHOD_SWEEP, seed);
    if (model)
        trial_use_server(work, simulated_url(model));
    else
        trial_set(work, "lineup", "off");
    if (batch->chosen->user == USER_LOOKS_UP || batch->chosen->user == USER_PAIRS_OFF)
        trial_set(work, batch->chosen->user == USER_LOOKS_UP ? "lookup" : "one-to-one", "yes");
    return work;
}

/* The earlier session's rounds are empty by now, so drawing them again would certify anything. */
static void reuse_a_session(struct work *work, const struct batch *batch, const struct simulated_model *model)
{
    const char *temporary = getenv("TMPDIR");
    char *folder = xformat("%s/fdj-bench-XXXXXX", temporary ? temporary : "/tmp");
    struct error err;
    must(mkdtemp(folder) || FAIL(&err, ERROR_FAILED, "cannot make %s", folder), &err);
    char *path = xformat("%s/earlier.fdj", folder);
    struct work *earlier = start_work(path, batch, model, work_view(work)->settings->seed);
    trial_set(earlier, "recall", "0.3");
    design_hidden_join(earlier);
    trial_run(earlier, JOB_FINISH);
    work_close(earlier);
    earlier = work_open(path, true, &err);
    must(earlier && work_reuse(work, earlier, false, &err), &err);
    work_close(earlier);
    remove(path);
    remove(folder);
    free(path);
    free(folder);
}

static void run_seed(void *context, size_t index, unsigned worker)
{
    (void)worker;
    const struct batch *batch = context;
    const struct sweep_case *chosen = batch->chosen;
    struct simulated_options options = judges[chosen->judge].model;
    options.seed = index + 1;
    struct simulated_model *model =
        chosen->judge == JUDGED_ALONE ? NULL : trial_start_model(&batch->set, options);
    struct run run = {start_work(NULL, batch, model, options.seed), &batch->set, &batch->counts[index]};
    if (chosen->user == USER_REUSES)
        reuse_a_session(run.work, batch, model);
    design_hidden_join(run.work);
    if (chosen->user == USER_MEDDLES)
        meddle(run, options.seed, model ? 200 : 4000);
    run_while_short(run, model ? 100 : 2000);
    look_at_claims(run);
    look_back(run);
    work_close(run.work);
    if (model)
        simulated_stop(model);
}

/* 21 missing matches just miss the target. More are hidden where the trial of lineups, or an earlier session,
 * will come on some before the first round. */
static unsigned count_hidden(const struct sweep_case *chosen)
{
    bool alone = chosen->judge == JUDGED_ALONE;
    if (chosen->shape == HIDDEN_COPIES)
        return alone ? 24 : 64;
    if (chosen->user == USER_REUSES)
        return alone ? 23 : 36;
    return alone ? 21 : 28;
}

struct sweep_coverage measure_sweep(const struct sweep_case *chosen, unsigned runs)
{
    /* A rival loses its partner, which counts against recall as a hidden match does. */
    unsigned rivals = chosen->user == USER_PAIRS_OFF ? RIVALS : 0;
    struct hidden_join join = {chosen->shape, VISIBLE, count_hidden(chosen) - rivals, SPARE_ROWS,
                               .rivals = rivals};
    struct batch batch = {chosen, make_hidden_join(join), xcalloc(runs, sizeof *batch.counts)};
    parallel_for(runs, run_seed, &batch, NULL);
    struct sweep_coverage sum = {0};
    for (const struct sweep_coverage *run = batch.counts; run < batch.counts + runs; run++) {
        sum.false_certificates += run->false_certificates;
        sum.false_bounds += run->false_bounds;
        sum.uncertified += run->uncertified;
        sum.miscounted += run->miscounted;
        sum.exposed += run->exposed;
        sum.with_lineup_rounds += run->with_lineup_rounds;
        sum.rounds += run->rounds;
    }
    free(batch.counts);
    dataset_dispose(&batch.set);
    return sum;
}
