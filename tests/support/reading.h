/* Checks on how files are read, and random tables for writing out and reading back. */
#ifndef FDJ_TESTS_READING_H
#define FDJ_TESTS_READING_H

#include "fdj/table/table.h"
#include "support/test.h"

struct reading {
    const char *name, *bytes; /* without bytes, `name` is a path */
    size_t length;            /* 0 for a text */
    struct read_options options;

    /* What is expected. `table` has a line for the names and one for each row, with the id first and "|"
     * between cells. Without `note` there must be none. */
    const char *table, *note, *error;
};

void reading_check(const char *file, int line, struct reading reading);

#define assert_reading(...) reading_check(__FILE__, __LINE__, (struct reading){__VA_ARGS__})

/* Of a table or an answer key: one of the notes holds `part`, or there are none if it is NULL. */
void notes_check(const char *file, int line, const struct strings *notes, const char *part);

/* Ids with leading zeros, and cells of words in several scripts, among them the `awkward` ones. */
struct table *random_table(struct random *random, const char *const *awkward, size_t awkward_count);

/* As a file holds the table: row 0 has the names, and column 0 the ids. */
const char *sheet_cell(const struct table *table, uint32_t row, size_t column);

/* Fails unless the file reads as `expected`, which it frees. It disposes of the file too. */
void assert_reads_back(struct table *expected, const char *name, struct buffer *file);

#endif
