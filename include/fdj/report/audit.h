/* The spot check and the tried condition, as every front end tells them, and the spot check as a spreadsheet.
 * The caller holds the work's lock. */
#ifndef FDJ_REPORT_AUDIT_H
#define FDJ_REPORT_AUDIT_H

#include "fdj/base/text.h"
#include "fdj/workflow/preview.h"
#include "fdj/workflow/spot_check.h"

/* "83% to 98%", rounded outwards. */
struct figure figure_interval(struct interval interval);

/* Each appends whole sentences about a result. The last appends nothing if no larger check would help. */
void spot_check_tell_precision(struct buffer *out, const struct spot_result *result);
void spot_check_tell_near_misses(struct buffer *out, const struct spot_result *result);
void spot_check_tell_narrowing(struct buffer *out, const struct spot_result *result);

/* Writes the pairs that have no answer yet, without their verdicts, in the format of the path's extension. */
bool spot_sheet_write(struct work *work, const char *path, size_t *written, struct error *err);

/* True if `path` is a file with anything in it. A filled-in sheet may be the only copy of someone's answers.
 */
bool spot_sheet_may_hold_answers(const char *path);

/* Takes the answers from such a sheet, in any format that fdj reads: all of them, or after an error none.
 * Rows may be reordered, deleted or left blank. */
bool spot_sheet_read(struct work *work, const char *path, size_t *taken, struct error *err);

/* "yes", "no", "undecided" or "". */
const char *answer_word(enum answer answer);

/* What stands beside a tried verdict, such as "was no, now right"; often "". */
struct figure tried_pair_remark(const struct tried_pair *tried);

/* Appends whole sentences: how many verdicts are yes, changed and wrong. */
void preview_tell(struct buffer *out, const struct preview *preview);

#endif
