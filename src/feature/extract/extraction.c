#include "fdj/feature/extract.h"

#include <stdlib.h>

void extraction_dispose(struct extraction *extraction)
{
    strings_dispose(&extraction->values);
    free(extraction->problem);
    *extraction = (struct extraction){0};
}

void extractions_free(struct extraction *extractions, size_t count)
{
    for (size_t i = 0; extractions && i < count; i++)
        extraction_dispose(&extractions[i]);
    free(extractions);
}
