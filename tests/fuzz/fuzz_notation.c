/* Each date or number found is in range, and stands inside the text, after the last one. */
#include "fuzz/tables.h"

#include <math.h>

enum {
    YEAR_1000 = -354285,
    YEAR_3000 = 376200,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size);
    size_t length = strlen(text);
    struct notation notation = {.day_first = size & 1, .decimal_comma = size & 2};
    struct span span;
    int32_t day = 0;
    double number = 0;
    for (size_t from = 0; date_find(text, from, notation, &span, &day); from = span.start + span.length)
        assert(span.start >= from && span.length > 0 && span.start + span.length <= length &&
               day >= YEAR_1000 && day < YEAR_3000);
    for (size_t from = 0; number_find(text, from, notation, &span, &number); from = span.start + span.length)
        assert(span.start >= from && span.length > 0 && span.start + span.length <= length &&
               isfinite(number));
    free(text);
    return 0;
}
