/* A small trial of lineups, on made-up records, for `fdj doctor`. */
#ifndef FDJ_CLI_DOCTOR_LINEUPS_H
#define FDJ_CLI_DOCTOR_LINEUPS_H

#include "fdj/model/client.h"

/* Appends the result as a sentence. A model that reads lineups badly is no failure: a join can do without. */
bool doctor_try_lineups(struct model_client *client, struct buffer *result, struct error *err);

#endif
