/* A second count of a sweep's rounds, from the stored verdicts alone. */
#ifndef FDJ_TESTS_RECOUNT_H
#define FDJ_TESTS_RECOUNT_H

#include "bench/trial.h"

/* NULL if the rounds that the view shows claim no more than happened; else what they overstate. No yes may be
 * disputed. */
const char *recount_rounds(struct work *work);

/* The matches, or in a lookup the left rows with one, that were found before the first round. */
uint64_t found_before_rounds(struct work *work);

#endif
