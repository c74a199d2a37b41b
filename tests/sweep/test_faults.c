/* Joins by the built program under every method, through server faults, kills and caps drawn at random. */
#include "sweep/joining.h"

#include "fdj/base/memory.h"

#include <signal.h>
#include <stdio.h>

enum {
    IN_FLIGHT = 4,
    TROUBLED_RUNS = 9,
    STATUS_DONE = 0,
    PADDING = 60, /* words, so that an overflow has something to shorten */
};

/* Marks what is stored, and checks that no fault was taken for an answer. */
static void check_verdicts(struct joining *joining)
{
    struct pair_space space = tables_space(dataset_tables(&joining->set));
    for (uint32_t left = 0; left < space.rows[LEFT]; left++) {
        for (uint32_t right = 0; right < space.rows[RIGHT]; right++) {
            pair_id pair = pair_of(left, right);
            enum answer verdict = work_pair(joining->work, pair).verdict;
            if (verdict == ANSWER_YES || verdict == ANSWER_NO) {
                assert_int_equal(verdict == ANSWER_YES, pair_list_holds(&joining->set.matches, pair));
                unreliable_mark_stored(joining->server, pair);
            }
        }
    }
}

static void check_certificate(struct joining *joining, int status)
{
    struct outcome outcome = trial_outcome(joining->work, &joining->set);
    assert_true(status != STATUS_DONE || outcome.certified);
    struct error err;
    if (outcome.certified) {
        assert_false(falls_short(outcome.recall, work_view(joining->work)->settings->recall));
        assert_ok(joining_verifies(joining, &err), &err);
    }
}

/* One run, with a cap on requests or on dollars, and perhaps a kill before the cap. */
static void run_in_trouble(struct joining *joining, struct random *random, uint64_t stride)
{
    struct spending before = work_view(joining->work)->spent;
    struct unreliable_counts served = unreliable_counts(joining->server);
    uint64_t allowed = 2 * IN_FLIGHT + random_below(random, stride);
    bool by_dollars = random_below(random, 2);
    char cap[32];
    snprintf(cap, sizeof cap, by_dollars ? "%.4f" : "%.0f",
             by_dollars ? before.usd + (double)allowed * USD_PER_REPLY : (double)(before.calls + allowed));
    trial_set(joining->work, "max-cost", by_dollars ? cap : "none");
    trial_set(joining->work, "max-calls", by_dollars ? "none" : cap);
    unreliable_order(
        joining->server,
        (struct unreliable_orders){.faults = 2.0 / (double)stride,
                                   .kill_at = served.requests + 1 + random_below(random, 2 * allowed)});
    int status = joining_run_program(joining);
    if (status != -SIGKILL)
        assert_in_range(status, 0, 4);
    uint64_t billed = unreliable_counts(joining->server).billed - served.billed;
    uint64_t counted = work_view(joining->work)->spent.calls - before.calls;
    assert_in_range(billed, 0, allowed);
    assert_in_range(billed - counted, 0, IN_FLIGHT);
    check_verdicts(joining);
    check_certificate(joining, status);
}

static void join_through_trouble(const char *settings, uint64_t stride, uint64_t seed)
{
    char file[32];
    snprintf(file, sizeof file, "%u.fdj", (unsigned)seed);
    struct joining *joining =
        joining_start((struct joining_options){{.visible = 24, .spare = 4, .padding = PADDING},
                                               &(struct simulated_options){.seed = seed},
                                               file,
                                               settings,
                                               seed});
    struct random random = random_stream(seed, "trouble", 0);
    check_verdicts(joining);
    unsigned runs = 0;
    for (; runs < TROUBLED_RUNS && work_view(joining->work)->stage != STAGE_DONE; runs++)
        run_in_trouble(joining, &random, stride);
    assert_true(runs > 1 && unreliable_counts(joining->server).faults > 0);
    unreliable_order(joining->server, (struct unreliable_orders){0});
    trial_set(joining->work, "max-cost", "none");
    trial_set(joining->work, "max-calls", "none");
    trial_run(joining->work, JOB_RETRY);
    joining_finish(joining);
    check_verdicts(joining);
    assert_int_equal(unreliable_counts(joining->server).stored_repeats, 0);
    assert_in_range(unreliable_counts(joining->server).repeats, 0, IN_FLIGHT * runs);
    joining_end(joining);
}

/* FDJ_TEST_SEEDS=50 makes a longer search for faults of this program, when it is run by hand. */
TEST(every_method_survives_faults_kills_and_caps)
{
    static const struct {
        const char *settings;
        uint64_t stride; /* requests between two stops, at most */
    } methods[] = {{"method=ladder", 60}, {"method=paper", 150}, {"lineup=off", 60}, {"recall=0.8", 15}};
    const char *given = getenv("FDJ_TEST_SEEDS");
    for (uint64_t seed = 0; seed < (given ? strtoul(given, NULL, 10) : COUNT_OF(methods)); seed++)
        join_through_trouble(methods[seed % COUNT_OF(methods)].settings,
                             methods[seed % COUNT_OF(methods)].stride, seed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_survives_faults_kills_and_caps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
