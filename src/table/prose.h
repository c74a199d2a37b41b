/* The plain text of a formatted document: a paragraph is a line, and so is a table's row, with tabs between
 * its cells. Headers, footers and notes are set aside to follow the body, so that they split no sentence. */
#ifndef FDJ_TABLE_PROSE_H
#define FDJ_TABLE_PROSE_H

#include "source.h"

/* Starts as `{0}`. */
struct prose {
    struct buffer body, margins;
    bool in_margin;
};

/* Where text goes at present. */
struct buffer *prose_out(struct prose *prose);

/* Starts a new line, unless one has just started or a cell has. */
void prose_break(struct prose *prose);

/* `after_paragraph` says that the cell's last paragraph has ended a line, which the tab replaces. */
void prose_end_cell(struct prose *prose, bool after_paragraph);
void prose_end_row(struct prose *prose);
bool prose_within_limit(const struct prose *prose, struct error *err);

/* Appends all the text to `out`, and releases the prose. */
void prose_finish(struct prose *prose, struct buffer *out);

#endif
