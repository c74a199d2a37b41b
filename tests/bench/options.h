/* The arguments that every benchmark takes, of the form NAME=VALUE. An empty value leaves the default. */
#ifndef FDJ_TESTS_OPTIONS_H
#define FDJ_TESTS_OPTIONS_H

#include <stdbool.h>

struct options {
    const char *data;
    const char *set, *method; /* names between commas; NULL for all */
    unsigned seeds;
    bool each; /* describe each run on standard error */
};

/* Exits with a message on a bad argument. */
struct options options_parse(int argc, char **argv, unsigned default_seeds);
bool is_chosen(const char *choice, const char *name);

#endif
