/* Joins by the built program under every method, through server faults, kills and caps drawn at random. */
#include "support/chat_run.h"
#include "sweep/joining.h"

#include "fdj/base/memory.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>

enum {
    IN_FLIGHT = 4,
    TROUBLED_RUNS = 9,
    STATUS_DONE = 0,
    LINEUP_SIZE = 10, /* in single questions, roughly */
    PADDING = 60,     /* words, so that an overflow has something to shorten */
};

struct trouble {
    const char *settings;
    unsigned matches;
    uint64_t stride; /* requests of a troubled run, at most */
    uint64_t peace;  /* requests between two troubled runs, at most */
    bool starts_at_lineups;
};

static const double fault_chance = 0.2;
static const double rounding = 1e-9; /* dollars */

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

/* The session counts every billed reply at its true cost, but for those that a kill caught on their way. */
static void check_bill(struct spending counted, struct unreliable_counts served, struct caps allowed)
{
    assert_in_range(served.billed, 0, allowed.calls);
    assert_true(served.usd <= allowed.usd + rounding);
    assert_in_range(served.billed - counted.calls, 0, IN_FLIGHT);
    assert_true(counted.usd <= served.usd + rounding);
    assert_true(counted.calls < served.billed || counted.usd >= served.usd - rounding);
}

/* Caps either the requests or the dollars, and returns what that leaves for the next run. */
static struct caps set_cap(struct work *work, uint64_t replies, double usd_per_reply, bool by_dollars)
{
    struct spending spent = work_view(work)->spent;
    char cap[32];
    snprintf(cap, sizeof cap, by_dollars ? "%.4f" : "%.0f",
             by_dollars ? spent.usd + (double)replies * usd_per_reply : (double)(spent.calls + replies));
    trial_set(work, "max-cost", by_dollars ? cap : "none");
    trial_set(work, "max-calls", by_dollars ? "none" : cap);
    return by_dollars ? (struct caps){strtod(cap, NULL) - spent.usd, UINT64_MAX}
                      : (struct caps){INFINITY, replies};
}

/* One run, with a cap on requests or on dollars, and perhaps a kill or a lasting fault before the cap. */
static void run_in_trouble(struct joining *joining, struct random *random, const struct trouble *trouble,
                           bool bills_by_list)
{
    struct spending spent = work_view(joining->work)->spent;
    struct unreliable_counts before = unreliable_counts(joining->server);
    uint64_t replies = 2 * IN_FLIGHT + random_below(random, trouble->stride);
    double usd_per_reply = (bills_by_list ? USD_PER_LISTED_REPLY : USD_PER_REPLY) *
                           (trouble->starts_at_lineups ? LINEUP_SIZE : 1);
    struct caps allowed = set_cap(joining->work, replies, usd_per_reply, random_below(random, 2));
    uint64_t halt_at = before.requests + 1 + random_below(random, 2 * replies);
    scratch_file("fdj/" MODEL_PRICE_FILE, bills_by_list ? UNRELIABLE_PRICES : "");
    unreliable_order(
        joining->server,
        (struct unreliable_orders){.faults = fault_chance,
                                   .halt_at = halt_at,
                                   .bills_by_list = bills_by_list,
                                   .kill_at = before.requests + 1 + random_below(random, 2 * replies)});
    int status = joining_run_program(joining);
    if (status != -SIGKILL)
        assert_in_range(status, 0, 4);
    struct spending total = work_view(joining->work)->spent;
    struct unreliable_counts after = unreliable_counts(joining->server);
    check_bill(
        (struct spending){.calls = total.calls - spent.calls, .usd = total.usd - spent.usd},
        (struct unreliable_counts){.billed = after.billed - before.billed, .usd = after.usd - before.usd},
        allowed);
    assert_int_equal(after.hasty, 0);
    /* Replies that were read before the lasting fault may each have started one more request. */
    assert_in_range(after.requests, 0, halt_at + 2 * (uint64_t)IN_FLIGHT);
    check_verdicts(joining);
    check_certificate(joining, status);
}

/* Goes on without faults for a while, so that the troubled runs fall in every stage of the join. */
static void run_in_peace(struct joining *joining, uint64_t requests)
{
    unreliable_order(joining->server, (struct unreliable_orders){0});
    trial_set(joining->work, "max-cost", "none");
    trial_run_until(joining->work, work_view(joining->work)->spent.calls + requests);
    check_verdicts(joining);
}

/* Returns the number of passing faults that the join met. */
static uint64_t join_through_trouble(const struct trouble *trouble, uint64_t seed)
{
    char file[32];
    snprintf(file, sizeof file, "%u.fdj", (unsigned)seed);
    struct joining *joining = joining_start((struct joining_options){
        {.visible = trouble->matches, .spare = trouble->matches / 6, .padding = PADDING},
        &(struct simulated_options){.seed = seed},
        file,
        trouble->settings,
        seed});
    struct random random = random_stream(seed, "trouble", 0);
    check_verdicts(joining);
    while (trouble->starts_at_lineups && !unreliable_counts(joining->server).lineups) {
        assert_int_not_equal(work_view(joining->work)->stage, STAGE_DONE);
        run_in_peace(joining, IN_FLIGHT);
    }
    unsigned runs = 0;
    for (; runs < TROUBLED_RUNS && work_view(joining->work)->stage != STAGE_DONE; runs++) {
        run_in_trouble(joining, &random, trouble, runs % 2);
        run_in_peace(joining, 1 + random_below(&random, trouble->peace));
    }
    assert_true(runs > 0);
    unreliable_order(joining->server, (struct unreliable_orders){0});
    trial_set(joining->work, "max-cost", "none");
    trial_set(joining->work, "max-calls", "none");
    trial_run(joining->work, JOB_RETRY);
    joining_finish(joining);
    check_verdicts(joining);
    assert_int_equal(unreliable_counts(joining->server).stored_repeats, 0);
    assert_in_range(unreliable_counts(joining->server).repeats, 0, IN_FLIGHT * runs);
    uint64_t faults = unreliable_counts(joining->server).faults;
    joining_end(joining);
    return faults;
}

/* FDJ_TEST_SEEDS=50 makes a longer search for faults of this program, when it is run by hand. */
TEST(every_method_survives_faults_kills_and_caps)
{
    static const struct trouble methods[] = {
        {"method=ladder", 24, .stride = 60, .peace = 90},
        {"method=paper", 24, .stride = 100, .peace = 80},
        {"lineup=off", 24, .stride = 40, .peace = 15},
        {"recall=0.8", 60, .stride = 30, .peace = 10, .starts_at_lineups = true},
    };
    const char *given = getenv("FDJ_TEST_SEEDS");
    uint64_t faults = 0;
    for (uint64_t seed = 0; seed < (given ? strtoul(given, NULL, 10) : COUNT_OF(methods)); seed++)
        faults += join_through_trouble(&methods[seed % COUNT_OF(methods)], seed);
    assert_true(faults > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_survives_faults_kills_and_caps),
    };
    use_scratch_config();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
