/* A kind of document in a folder. A new one is a file in documents/ and a line in DOCUMENT_READERS. */
#ifndef FDJ_TABLE_DOCUMENT_H
#define FDJ_TABLE_DOCUMENT_H

#include "source.h"

/* The columns of a folder, after the file's name. Those after the text appear only with e-mails. */
enum field {
    FIELD_TEXT,
    FIELD_SENDER,
    FIELD_RECIPIENTS,
    FIELD_DATE,
    FIELD_SUBJECT,
    FIELD_COUNT,
};

/* What is worth telling the user about a file. Each becomes one note that names the files. */
enum remark {
    REMARK_SKIPPED,
    REMARK_NEEDS_TESSERACT,
    REMARK_EMPTY,
    REMARK_SCANNED,
    REMARK_PARTLY_SCANNED,
    REMARK_RECOGNISED,
    REMARK_UNREADABLE,
    REMARK_PARTLY_READ,
    REMARK_GUESSED,
    REMARK_ATTACHMENTS,
    REMARK_COUNT,
};

struct document_record {
    struct buffer fields[FIELD_COUNT]; /* in UTF-8 */
};

/* What one file holds: one record, or one for each message of a mailbox. Starts as `{0}`. */
struct document {
    struct document_record *items;
    size_t count, capacity;
    bool numbered;               /* the records' ids get a number, as in inbox.mbox#2 */
    char *remarks[REMARK_COUNT]; /* NULL if not made; otherwise a detail, or "" */
};

/* Adds an empty record, which is valid until the next is added. */
struct document_record *document_add_record(struct document *document);

/* Adds a record, and returns its text to be filled. */
struct buffer *document_add_text(struct document *document);

/* Only the first detail of each remark is kept. */
void document_remark(struct document *document, enum remark remark, const char *detail);

/* Appends text as UTF-8 with LF line ends. `declared` is the encoding that the document names, or NULL. One
 * that is absent or does not fit is guessed, with a remark. */
bool document_decode(struct document *document, const struct source *source, const char *declared,
                     struct buffer *out, struct error *err);

/* For a format whose syntax is ASCII: the source from its first line, without a byte-order mark, and in
 * `copy` if an editor saved it as UTF-16 or with CR line ends. The caller disposes of the copy. */
struct source document_undo_editor(const struct source *source, struct buffer *copy);
void document_dispose(struct document *document);

struct document_reader {
    const char *extensions[5]; /* with their points */
    size_t most_bytes;         /* of a file */

    /* Runs on any thread, so it makes remarks and no notes. It fails with ERROR_INPUT if the file is at
     * fault, and with ERROR_FAILED if no file of this kind can be read. With no record added, the file is
     * left out. */
    bool (*read)(const struct source *source, struct document *document, struct error *err);
};

#define DOCUMENT_READERS(X)                                                                                  \
    X(text)                                                                                                  \
    X(pdf)                                                                                                   \
    X(docx)                                                                                                  \
    X(odt)                                                                                                   \
    X(rtf)                                                                                                   \
    X(html)                                                                                                  \
    X(eml)                                                                                                   \
    X(mbox)                                                                                                  \
    X(image)

#define DECLARE_DOCUMENT_READER(name) extern const struct document_reader name##_document;
DOCUMENT_READERS(DECLARE_DOCUMENT_READER)

#endif
