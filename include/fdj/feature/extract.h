/* Extractors: zero or more values from each record. */
#ifndef FDJ_FEATURE_EXTRACT_H
#define FDJ_FEATURE_EXTRACT_H

#include "fdj/feature/spec.h"
#include "fdj/model/client.h"

enum extraction_state {
    EXTRACTION_DONE, /* with no values, the feature is missing from the record */
    EXTRACTION_FAILED,
    EXTRACTION_SKIPPED, /* paid, and the record is outside the sample */
};

/* Starts as `{0}`. Whichever extractor found them, values for the date distance are YYYY-MM-DD, for the time
 * distance YYYY-MM-DDThh:mm:ssZ, and for the number distances what strtod reads. */
struct extraction {
    enum extraction_state state;
    struct strings values;
    char *problem; /* why it failed */
};

void extraction_dispose(struct extraction *extraction);

/* Disposes of each, and frees the array. */
void extractions_free(struct extraction *extractions, size_t count);

struct extract_context {
    struct tables tables;
    struct model_client *client;     /* NULL without a model */
    const bool *sampled[2];          /* the rows on which paid work may be done; NULL for all */
    const struct progress *progress; /* for cancelling; may be NULL */
};

/* Fills out[i] from rows[i] of one side, or from row i if `rows` is NULL. A record that defeats the
 * extractor is EXTRACTION_FAILED; only a bad definition, a cancel, a cap or a dead server fails the call. */
bool extract_rows(const struct feature_spec *spec, enum side side, const uint32_t *rows, size_t count,
                  const struct extract_context *context, struct extraction *out, struct error *err);

/* Pays for what the model extractors among `specs` still lack, several features in one call a record, so
 * that building them afterwards finds every answer remembered. */
bool extract_prefetch(const struct feature_spec *const *specs, size_t count,
                      const struct extract_context *context, struct error *err);

#endif
