/* The records of an Excel 97-2003 workbook, a format called BIFF8. Each is a type, a length and that many
 * bytes, with numbers stored low byte first. */
#ifndef FDJ_TABLE_XLS_RECORDS_H
#define FDJ_TABLE_XLS_RECORDS_H

#include "../source.h"

/* A position in the stream. Reading past a record's end gives zeros and sets `overrun`. */
struct cursor {
    const struct buffer *stream;
    size_t at, end; /* of the current record; the next starts at `end` */
    unsigned type;
    bool overrun;
};

/* False at the end of the stream. */
bool cursor_next_record(struct cursor *cursor);

/* A whole number of up to 8 bytes. */
uint64_t cursor_number(struct cursor *cursor, size_t size);

/* Appends a string whose length is stored in `length_size` bytes. A long one runs on in further records. */
void cursor_string(struct cursor *cursor, size_t length_size, struct buffer *out);

#endif
