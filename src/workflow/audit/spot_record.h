/* What the session file keeps of one question's spot check: the document spot-check/DIGEST, and the pair list
 * near-misses/DIGEST. */
#ifndef FDJ_WORKFLOW_SPOT_RECORD_H
#define FDJ_WORKFLOW_SPOT_RECORD_H

#include "../state/state.h"

struct spot_record {
    uint64_t seed; /* chosen once, so that no later setting draws another sample */
    struct {
        unsigned *items;
        size_t count, capacity;
    } sizes; /* each that was asked for, the present one last; empty until a check is begun */
    struct {
        struct verdict *items;
        size_t count, capacity;
    } answers;                    /* oldest first */
    struct map answer_of;         /* the same, by pair */
    struct pair_list near_misses; /* all that can be drawn; sorted */
};

/* `record` needs disposing even after a failure. */
bool spot_record_load(const struct work *work, struct spot_record *record, struct error *err);
bool spot_record_save(struct work *work, const struct spot_record *record, struct error *err);
void spot_record_dispose(struct spot_record *record);

/* Replaces the pair's answer. ANSWER_NONE removes it. */
void spot_record_put(struct spot_record *record, pair_id pair, enum answer answer);

#endif
