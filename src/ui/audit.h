/* The workbench's copies of the spot check and the tried condition, which the work keeps only in its file. */
#ifndef FDJ_UI_AUDIT_H
#define FDJ_UI_AUDIT_H

#include "fdj/report/audit.h"

struct audit {
    struct spot_check check;
    struct preview preview;
    uint64_t check_revision, preview_revision; /* of the work, when each was read */
    bool whole; /* the tried pair `opened` is shown in full, in place of the list */
    size_t opened;
};

/* Each reads its part again if the work has changed. A part that cannot be read is empty; the command that
 * opens its page reports why. */
void audit_follow_check(struct audit *audit, struct work *work);
void audit_follow_preview(struct audit *audit, struct work *work);
void audit_dispose(struct audit *audit);

/* Appends a key binding's field that starts with "spot-". False if the key has nothing to work on. */
bool audit_add_field(const struct audit *audit, struct tables tables, const char *field, struct buffer *line);

/* What to do next on each page, with `keys` marked. */
const char *audit_advice_in_check(const struct audit *audit);
const char *audit_advice_in_preview(const struct audit *audit);

#endif
