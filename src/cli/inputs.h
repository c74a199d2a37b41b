/* All that a command line gives to read: tables and a script, or a bundled example. */
#ifndef FDJ_CLI_INPUTS_H
#define FDJ_CLI_INPUTS_H

#include "options.h"

#include "fdj/base/file.h"

struct inputs {
    struct table *tables[2]; /* both are NULL when reopening, and the right one in a self-join */
    const char *example;     /* the name of the bundled one, or NULL */
    struct buffer script;
};

bool inputs_read(const struct options *options, struct inputs *inputs, struct error *err);
void inputs_dispose(struct inputs *inputs);

/* One of the example's files; NULL if it has none such. */
const struct asset *inputs_example_file(const struct inputs *inputs, const char *name);

void inputs_add_example_names(struct buffer *out, const char *separator);

#endif
