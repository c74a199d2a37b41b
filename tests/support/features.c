#include "support/features.h"

#include "support/test.h"

#include "fdj/base/memory.h"

struct feature *built_feature(const char *definition, const struct extract_context *context)
{
    struct error err;
    struct feature_spec spec;
    assert_ok(feature_spec_parse(definition, &spec, &err), &err);
    struct feature *feature = feature_build(&spec, context, &err);
    assert_ok(feature, &err);
    feature_spec_dispose(&spec);
    return feature;
}

struct feature *thawed_feature(const struct feature *feature, struct tables tables)
{
    struct buffer bytes = {0};
    struct error err;
    feature_freeze(feature, &bytes);
    struct feature *thawed = feature_thaw(bytes.data, bytes.length, tables, &err);
    assert_ok(thawed, &err);
    buffer_dispose(&bytes);
    return thawed;
}

float *whole_grid(const struct feature *feature, struct pair_space space)
{
    uint32_t most = GREATER(space.rows[LEFT], space.rows[RIGHT]);
    uint32_t *rows = xcalloc(most, sizeof *rows);
    for (uint32_t row = 0; row < most; row++)
        rows[row] = row;
    float *values = xcalloc((size_t)space.rows[LEFT] * space.rows[RIGHT], sizeof *values);
    assert_true(feature_grid(feature, (struct row_set){rows, space.rows[LEFT]},
                             (struct row_set){rows, space.rows[RIGHT]}, values, NULL));
    free(rows);
    return values;
}
