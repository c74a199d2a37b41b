/* Session files in the scratch folder, for the tests of the store. Each helper fails the test on an error. */
#ifndef FDJ_TESTS_STORING_H
#define FDJ_TESTS_STORING_H

#include "support/test.h"

#include "fdj/store/store.h"

/* A NULL name keeps the session in memory. */
struct store *scratch_store(const char *name);
struct store *reopen_store(const char *name, bool read_only);

void put_document(struct store *store, const char *name, const char *text);
void assert_document(struct store *store, const char *name, const char *expected);

/* Appends "LEFT-RIGHT ANSWER NOTE;" to the buffer `out`. */
label_taker print_label;

/* `expected` holds such texts in any order, and ends with NULL. */
void assert_labels(struct store *store, const struct digest *asked, const char *const *expected);

/* Creates a session that holds a table of awkward names and cells. The caller frees the table. */
struct table *save_awkward_table(const char *name);

#endif
