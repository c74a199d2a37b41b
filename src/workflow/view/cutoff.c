/* A threshold in words. */
#include "view.h"

#include <float.h>
#include <stdio.h>

#define ROUNDING_NOISE 1e-6F

struct figure describe_cutoff(const struct feature *feature, float cutoff)
{
    if (isnan(cutoff))
        return (struct figure){"not measured"};
    if (cutoff >= FLT_MAX)
        return isinf(cutoff) ? (struct figure){"any"} : (struct figure){"present"};
    if (cutoff < 0 || (feature && feature_spec(feature)->rank != RANK_NONE && cutoff < 1))
        return (struct figure){"never"};
    /* Inverting a scale at a tie on 0 lands a few float steps above it. */
    if (feature && feature_spec(feature)->distance != DISTANCE_NUMBER && cutoff < ROUNDING_NOISE)
        cutoff = 0;
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.3g", cutoff);
    return feature ? feature_describe(feature, cutoff) : figure;
}
