#include "fdj/stats/stats.h"

#include <math.h>

double binomial_at_most(unsigned at_most, unsigned trials, double chance)
{
    if (at_most >= trials || chance <= 0)
        return 1;
    if (chance >= 1)
        return 0;
    /* Terms are carried as logarithms because the first ones underflow long before the sum does. */
    double log_term = trials * log1p(-chance);
    double log_odds = log(chance) - log1p(-chance);
    double sum = exp(log_term);
    for (unsigned count = 1; count <= at_most; count++) {
        log_term += log_odds + log((double)(trials - count + 1) / count);
        sum += exp(log_term);
    }
    return fmin(sum, 1);
}

double cost_floor(double matches, double pairs, double recall, double delta)
{
    if (pairs <= 0)
        return 0;
    /* The nudge keeps a whole quotient, such as 99 / 0.9, from rounding down. */
    double hidden = fmax(1, floor(matches / recall + 1e-9) + 1 - matches);
    return fmin(1, matches / pairs + 1 - pow(delta, 1 / hidden));
}
