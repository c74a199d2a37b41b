/* Logistic regression, with which the search learns which pairs to ask about first. Pure. */
#ifndef FDJ_PLAN_LOGISTIC_H
#define FDJ_PLAN_LOGISTIC_H

#include <stdbool.h>
#include <stddef.h>

#define MOST_INPUTS 48

struct example {
    float inputs[MOST_INPUTS];
    float weight;
    bool yes;
};

struct examples {
    struct example *items;
    size_t count, capacity;
};

struct logistic {
    size_t inputs;
    double coefficients[MOST_INPUTS];
};

/* The likeliest coefficients under a normal prior around those of `prior`, with the given variances. So
 * without examples the prior stands. */
struct logistic logistic_fit(const struct examples *examples, const struct logistic *prior,
                             const double *variances);

static inline double logistic_log_odds(const struct logistic *model, const float *inputs)
{
    double sum = 0;
    for (size_t i = 0; i < model->inputs; i++)
        sum += model->coefficients[i] * inputs[i];
    return sum;
}

double chance_of_log_odds(double log_odds);

#endif
