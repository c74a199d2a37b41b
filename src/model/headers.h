/* The headers that go to one server, and keeping the secrets among them out of what the user is shown. */
#ifndef FDJ_MODEL_HEADERS_H
#define FDJ_MODEL_HEADERS_H

#include "route.h"

/* Adds the header that is `start` followed by the variable's value, unless that is unset or empty. Sets
 * `*value`, if given, to a copy of the value, which the caller frees. */
bool headers_add_variable(struct server *server, const char *start, const char *variable, char **value,
                          struct error *err);

/* Checks the form of a header in the config file: "Name: value", whose last word may be $VARIABLE. */
bool headers_check_line(const char *line, struct error *err);

/* Adds a line that passed the check, in place of any header with the same name. */
bool headers_add_line(struct server *server, const char *line, struct error *err);

/* Appends `text` without the server's secrets or any long piece of one. */
void server_redact(struct buffer *out, const struct server *server, const char *text);

#endif
