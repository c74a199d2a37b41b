/* The parts of asking.c that only a method with requests of its own needs. */
#ifndef FDJ_WORKFLOW_REQUESTS_H
#define FDJ_WORKFLOW_REQUESTS_H

#include "stages.h"

bool ask_undecided_again(struct work *work, const struct judge_request *request, struct error *err);

/* Counts lineups put to an answer key, within the cap. A model's client counts its own. */
bool count_key_requests(struct work *work, size_t requests, struct error *err);

#endif
