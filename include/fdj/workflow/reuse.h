/* Starting from an earlier session: its verdicts, labels and features, but never its certificate. */
#ifndef FDJ_WORKFLOW_REUSE_H
#define FDJ_WORKFLOW_REUSE_H

#include "fdj/workflow/types.h"
#include "fdj/workflow/work.h"

/* Copies into `work`, which must have judged nothing yet, all that `earlier` knows of the same question and
 * the same records, wherever their rows now stand. `earlier` is open for reading, and its file is left as it
 * is. If it holds no verdict on the question, taking only its features needs consent. */
bool work_reuse(struct work *work, struct work *earlier, bool consent, struct error *err);

struct reuse_summary {
    const char *name; /* of the earlier file, borrowed; NULL if none was reused */
    struct reuse_counts counts;
    struct changes matches; /* in the output as it stands, against the earlier one */
};

struct reuse_summary work_reuse_summary(struct work *work);

#endif
