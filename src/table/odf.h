/* What OpenDocument's texts and spreadsheets share: the package, and the text in paragraphs. */
#ifndef FDJ_TABLE_ODF_H
#define FDJ_TABLE_ODF_H

#include "package.h"

#define ODF_CONTENT "content.xml"

/* Refuses a package that is not OpenDocument, or that has a password. */
bool odf_check(struct package *package, struct error *err);

/* Follows the elements of a part. Starts as `{0}`. */
struct odf_text {
    unsigned skipped_depth; /* within an element that is not read, such as a comment */
    unsigned paragraphs;    /* that are open; a note or a frame holds some within another */
    bool after_space;       /* further white space in the XML counts for nothing */
};

/* Each appends to `out` what the XML stands for, with a line end after a paragraph. The first two return
 * false for an element that is not read. */
bool odf_text_open(struct odf_text *state, const char *name, const char **attributes, struct buffer *out);
bool odf_text_close(struct odf_text *state, const char *name, struct buffer *out);
void odf_text_add(struct odf_text *state, const char *text, size_t length, struct buffer *out);

#endif
