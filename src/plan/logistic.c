/* Newton's method, with steps halved until the loss falls. */
#include "fdj/plan/logistic.h"

#include <assert.h>
#include <math.h>

#define MOST_STEPS 25
#define MOST_HALVINGS 20
#define SMALLEST_GAIN 0.05 /* in log-likelihood */

struct problem {
    const struct examples *examples;
    const struct logistic *prior;
    const double *variances;
};

/* The last column holds the gradient, and the others the Hessian. */
struct equations {
    double of[MOST_INPUTS][MOST_INPUTS + 1];
};

double chance_of_log_odds(double log_odds)
{
    return 1 / (1 + exp(-log_odds));
}

static double loss_of(const struct problem *problem, const struct logistic *model)
{
    double loss = 0;
    for (size_t i = 0; i < model->inputs; i++)
        loss +=
            pow(model->coefficients[i] - problem->prior->coefficients[i], 2) / (2 * problem->variances[i]);
    for (size_t e = 0; e < problem->examples->count; e++) {
        const struct example *example = &problem->examples->items[e];
        double against = logistic_log_odds(model, example->inputs) * (example->yes ? -1 : 1);
        loss += example->weight * (fmax(against, 0) + log1p(exp(-fabs(against))));
    }
    return loss;
}

static void set_up(const struct problem *problem, const struct logistic *model, struct equations *equations)
{
    size_t inputs = model->inputs;
    *equations = (struct equations){{{0}}};
    for (size_t e = 0; e < problem->examples->count; e++) {
        const struct example *example = &problem->examples->items[e];
        double chance = chance_of_log_odds(logistic_log_odds(model, example->inputs));
        for (size_t i = 0; i < inputs; i++) {
            double weighted = (double)example->weight * example->inputs[i];
            double curvature = weighted * chance * (1 - chance);
            equations->of[i][inputs] += weighted * (chance - example->yes);
            for (size_t j = 0; j <= i; j++)
                equations->of[i][j] += curvature * example->inputs[j];
        }
    }
    for (size_t i = 0; i < inputs; i++) {
        equations->of[i][i] += 1 / problem->variances[i];
        equations->of[i][inputs] +=
            (model->coefficients[i] - problem->prior->coefficients[i]) / problem->variances[i];
        for (size_t j = 0; j < i; j++)
            equations->of[j][i] = equations->of[i][j];
    }
}

/* Gauss-Jordan elimination. The Hessian is positive definite, so it needs no pivoting. */
static void solve(struct equations *equations, size_t inputs, double *step)
{
    for (size_t pivot = 0; pivot < inputs; pivot++) {
        for (size_t row = 0; row < inputs; row++) {
            double factor = equations->of[row][pivot] / equations->of[pivot][pivot];
            for (size_t column = pivot; row != pivot && column <= inputs; column++)
                equations->of[row][column] -= factor * equations->of[pivot][column];
        }
    }
    for (size_t i = 0; i < inputs; i++)
        step[i] = equations->of[i][inputs] / equations->of[i][i];
}

/* Returns the new loss, which is `loss` if no step lowers it. */
static double descend(const struct problem *problem, struct logistic *model, double loss)
{
    struct equations equations;
    double step[MOST_INPUTS];
    set_up(problem, model, &equations);
    solve(&equations, model->inputs, step);
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        struct logistic moved = *model;
        for (size_t i = 0; i < model->inputs; i++)
            moved.coefficients[i] -= ldexp(step[i], -halvings);
        double lower = loss_of(problem, &moved);
        if (lower < loss) {
            *model = moved;
            return lower;
        }
    }
    return loss;
}

struct logistic logistic_fit(const struct examples *examples, const struct logistic *prior,
                             const double *variances)
{
    assert(prior->inputs <= MOST_INPUTS);
    struct problem problem = {examples, prior, variances};
    struct logistic model = *prior;
    double loss = loss_of(&problem, &model);
    for (int step = 0; step < MOST_STEPS; step++) {
        double before = loss;
        loss = descend(&problem, &model, loss);
        if (before - loss < SMALLEST_GAIN)
            break;
    }
    return model;
}
