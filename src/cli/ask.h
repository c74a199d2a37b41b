/* `--judge me` and the spot check without the workbench: one pair at a time on standard error, one line of
 * answer each. */
#ifndef FDJ_CLI_ASK_H
#define FDJ_CLI_ASK_H

#include "fdj/workflow/spot_check.h"

/* Reads answers from standard input. Its end, or a cancel, is USER_STOP. */
enum user_reply ask_user(struct work *work, pair_id pair, bool can_undo);

/* The same for the next pair of a spot check, where USER_SKIP means that the user cannot tell. */
enum user_reply ask_blind(struct work *work, const struct spot_check *check);

#endif
