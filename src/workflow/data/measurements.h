/* Features measured on the sampled matches and on a probe of uniform pairs, which need no verdict. */
#ifndef FDJ_WORKFLOW_MEASUREMENTS_H
#define FDJ_WORKFLOW_MEASUREMENTS_H

#include "fdj/feature/feature.h"
#include "fdj/feature/scale.h"
#include "fdj/plan/search.h"

/* One feature's figures. Measurements of the same sample share them. */
struct measure {
    unsigned users;
    char *definition;
    struct feature *feature; /* NULL if it could not be built; its shares are then all 1 */
    char *problem;
    struct scale scale;
    float *probe_shares, *match_shares;
    double *cover;     /* for each match */
    double extraction; /* the cost of extracting it from every record, as a share of judging all pairs */
};

/* Built by one job, then sealed and never changed. */
struct measurements {
    struct tables tables;
    uint64_t seed;
    struct digest sample_digest; /* of the probe and the matches */
    struct pair_list matches;
    uint32_t *rows[2]; /* the probe is every pair of these */
    size_t row_counts[2];
    size_t probe_count;
    bool *probe_is_match;
    bool *sampled[2]; /* the rows of the probe and the matches */
    struct {
        struct measure **items;
        size_t count, capacity;
    } measures;

    struct evidence evidence; /* once sealed; the caller adds the ladder costs and the number of matches */
};

/* The digest that measurements_new would give its result. */
struct digest sample_digest(const struct pair_list *matches, uint64_t seed, bool small);

/* A `small` probe keeps paid extraction to a few hundred records. */
struct measurements *measurements_new(struct tables tables, const struct pair_list *matches, uint64_t seed,
                                      bool small);
void measurements_free(struct measurements *measurements);

/* Takes over `feature`, and fits its scale unless given one. False if cancelled. */
bool measurements_add(struct measurements *measurements, const char *definition, struct feature *feature,
                      const struct scale *scale, const struct progress *progress, struct error *err);
void measurements_add_failure(struct measurements *measurements, const char *definition, const char *problem);

/* Shares the measure of `from`, which may be NULL, if it has one for the same sample. */
bool measurements_borrow(struct measurements *measurements, const struct measurements *from,
                         const char *definition);

/* The measure's index, or -1. `measurements` may be NULL. */
int measurements_find(const struct measurements *measurements, const char *definition);

/* The same for a feature that must have been measured. */
size_t measurements_index(const struct measurements *measurements, const char *definition);

/* The measure itself, or NULL. */
const struct measure *measurements_get(const struct measurements *measurements, const char *definition);

void measurements_keep_only(struct measurements *measurements, const struct strings *definitions);

/* Fills in `evidence`. May be repeated after more measures are added. */
void measurements_seal(struct measurements *measurements);

#endif
