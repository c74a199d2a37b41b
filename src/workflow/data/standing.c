#include "standing.h"

#include <stdlib.h>

void standing_dispose(struct standing *standing)
{
    free(standing->matches.items);
    pair_list_dispose(&standing->awaiting);
    pair_list_dispose(&standing->disputed);
    pair_list_dispose(&standing->doubtful);
    pair_list_dispose(&standing->spare);
    pair_list_dispose(&standing->contested);
    pair_list_dispose(&standing->hits);
    free(standing->settled[LEFT]);
    free(standing->settled[RIGHT]);
    free(standing->tallies);
    *standing = (struct standing){0};
}
