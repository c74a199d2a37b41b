/* A test by betting. A stake of 1 is divided among bets on shares above the target, and each bet is
 * multiplied by its likelihood ratio at every draw. If the true share is at most the target, the total is a
 * nonnegative supermartingale, so by Ville's inequality it ever reaches 1/risk with probability at most
 * `risk`. The highest shares get the largest stakes, since the closest pairs are often all matches. */
#include "fdj/stats/stats.h"

#include <math.h>

enum {
    BETS = 8,
};

static double log_wealth(double target, double yeses, double noes)
{
    if (target >= 1)
        return -INFINITY;
    if (target <= 0)
        return yeses > 0 ? INFINITY : 0;
    double wealth = 0, stakes = 0;
    for (int bet = 0; bet < BETS; bet++) {
        double no_ratio = (double)bet / BETS, share = 1 - no_ratio * (1 - target);
        double stake = 1.0 / (bet + 1);
        wealth += stake * exp(yeses * log(share / target) + (noes > 0 ? noes * log(no_ratio) : 0));
        stakes += stake;
    }
    return log(wealth / stakes);
}

struct share_test share_test_start(double target, double risk)
{
    return (struct share_test){.target = target, .risk = risk};
}

void share_test_add(struct share_test *test, bool yes)
{
    bool settled = share_test_passed(test);
    test->draws++;
    test->yeses += yes;
    if (!settled)
        test->log_wealth = log_wealth(test->target, test->yeses, test->draws - test->yeses);
}

bool share_test_passed(const struct share_test *test)
{
    return test->log_wealth >= -log(test->risk);
}

bool share_test_hopeless(const struct share_test *test, unsigned most_draws)
{
    if (share_test_passed(test))
        return false;
    if (test->draws >= most_draws)
        return true;
    /* Suppose that the remaining draws go better than those so far, by about a standard error. */
    double noes = test->draws - test->yeses, remaining = most_draws - test->draws;
    double further_noes = noes > 0 ? remaining * (noes - sqrt(noes)) / test->draws : 0;
    return log_wealth(test->target, test->yeses + remaining - further_noes, noes + further_noes) <
           -log(test->risk);
}
