#include "distance.h"

const struct distance *distance_of(enum distance_kind kind)
{
    static const struct distance *const distances[DISTANCE_COUNT] = {
        [DISTANCE_WORDS] = &overlap_distance,     [DISTANCE_GRAMS] = &overlap_distance,
        [DISTANCE_CONTAINS] = &overlap_distance,  [DISTANCE_EXACT] = &exact_distance,
        [DISTANCE_EDIT] = &edit_distance,         [DISTANCE_NUMBER] = &number_distance,
        [DISTANCE_RELATIVE] = &relative_distance, [DISTANCE_DATE] = &date_distance,
        [DISTANCE_SEMANTIC] = &semantic_distance, [DISTANCE_TIME] = &time_distance,
    };
    return distances[kind];
}
