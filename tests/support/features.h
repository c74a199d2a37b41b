/* Features built from their definitions. */
#ifndef FDJ_TESTS_FEATURES_H
#define FDJ_TESTS_FEATURES_H

#include "fdj/feature/feature.h"

struct feature *built_feature(const char *definition, const struct extract_context *context);

/* The feature after freezing and thawing. */
struct feature *thawed_feature(const struct feature *feature, struct tables tables);

/* The value of every left row with every right row. The caller frees them. */
float *whole_grid(const struct feature *feature, struct pair_space space);

#endif
