/* Costs that are worked out from real prompts, by the simulated model's rule for tokens, without sending
 * them. The judge is taken to be perfect. */
#ifndef FDJ_TESTS_PRICED_H
#define FDJ_TESTS_PRICED_H

#include "bench/trial.h"

/* The tokens that a model would have taken for the single questions that this work has asked. */
double tokens_of_verdicts(struct work *work);

/* A script that sends each left row with its ten nearest right rows by 3-grams, in one request. */
struct outcome top_ten_script(const struct dataset *set);

/* Lineups of the usual size that show every pair once. No pick is confirmed. */
struct outcome block_join(const struct dataset *set);

#endif
