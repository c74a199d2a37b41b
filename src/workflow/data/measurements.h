/* Features measured on the sampled matches and on a probe of uniform pairs, which need no verdict. */
#ifndef FDJ_WORKFLOW_SURVEY_H
#define FDJ_WORKFLOW_SURVEY_H

#include "fdj/feature/feature.h"
#include "fdj/feature/scale.h"
#include "fdj/plan/search.h"

/* One feature's figures. Surveys on the same ground share them. */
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
struct survey {
    struct tables tables;
    uint64_t seed;
    struct digest ground; /* of the probe and the matches */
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

/* A `small` probe keeps paid extraction to a few hundred records. */
struct digest survey_ground(const struct pair_list *matches, uint64_t seed, bool small);
struct survey *survey_new(struct tables tables, const struct pair_list *matches, uint64_t seed, bool small);
void survey_free(struct survey *survey);

/* Takes over `feature`, and fits its scale unless given one. False if cancelled. */
bool survey_measure(struct survey *survey, const char *definition, struct feature *feature,
                    const struct scale *scale, const struct progress *progress, struct error *err);
void survey_add_failure(struct survey *survey, const char *definition, const char *problem);

/* Shares the measure of `from`, which may be NULL, if it has one on the same ground. */
bool survey_borrow(struct survey *survey, const struct survey *from, const char *definition);

/* The measure's place, or -1. `survey` may be NULL. */
int survey_find(const struct survey *survey, const char *definition);

const struct measure *survey_measure_of(const struct survey *survey, const char *definition); /* or NULL */

void survey_keep_only(struct survey *survey, const struct strings *definitions);

/* May be repeated after more measures are added. */
void survey_seal(struct survey *survey);

#endif
