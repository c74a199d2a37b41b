/* The loop that keeps requests in flight. */
#ifndef FDJ_MODEL_PUMP_H
#define FDJ_MODEL_PUMP_H

#include "state.h"

enum step {
    STEP_DONE,
    STEP_SEND,    /* from `write`: the request is ready. From the others: write it again */
    STEP_GARBLED, /* from `read`: this is no reply, so try again later */
    STEP_FAIL,    /* `err` is filled */
};

struct pump_batch {
    enum model_role role;
    size_t count;
    void *context;
    enum step (*write)(void *context, struct model_call *call, struct error *err);

    /* Calls bill_reply first. `reply` is NULL if the body was no JSON. */
    enum step (*read)(void *context, struct model_call *call, const cJSON *reply, struct error *err);

    /* For a fault that concerns this request alone. */
    enum step (*refused)(void *context, struct model_call *call, const struct fault *fault,
                         struct error *err);
};

bool pump_run(struct model_client *client, const struct pump_batch *batch, struct error *err);

#endif
