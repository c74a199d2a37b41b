/* Synthetic joins. Each is a function of its arguments alone, on any machine. */
#ifndef FDJ_TESTS_GENERATORS_H
#define FDJ_TESTS_GENERATORS_H

#include "generators/draft.h"

struct generator {
    const char *name;
    struct dataset (*make)(uint64_t seed);
    bool bundled; /* its output for GENERATOR_SEED is in sessions/ */
};

#define GENERATOR_SEED 1

/* Ends with a NULL name. */
extern const struct generator generators[];

struct dataset make_incidents(uint64_t seed);
struct dataset make_products(uint64_t seed);
struct dataset make_suppliers(uint64_t seed);
struct dataset make_tickets(uint64_t seed);
struct dataset make_few_matches(uint64_t seed);
struct dataset make_big_clusters(uint64_t seed);
struct dataset make_long_documents(uint64_t seed);

struct movie_options {
    unsigned rows;   /* even; there are half as many matches */
    unsigned people; /* named in each row */
    unsigned filler; /* irrelevant sentences on either side of the one that counts, up to 8 */
};

struct dataset make_movies(uint64_t seed, struct movie_options options);

/* Writes left.csv, right.csv if there is one, and matches.csv into a folder that exists. */
bool dataset_write(const struct dataset *set, const char *folder, struct error *err);
bool dataset_read(const char *folder, struct dataset *set, struct error *err);

#endif
