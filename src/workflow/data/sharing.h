/* What one ledger holds about identical records. It is rebuilt from the verdicts, and never stored. */
#ifndef FDJ_WORKFLOW_SHARING_H
#define FDJ_WORKFLOW_SHARING_H

#include "fdj/base/digest.h"
#include "fdj/base/map.h"
#include "fdj/base/pair.h"

struct shared_verdicts {
    struct digest question;   /* empty until it is built */
    struct map places;        /* from a copies_key to a place in `sources`, plus one */
    struct pair_list sources; /* for each two records, a pair whose verdict the others take */
    size_t spread_yeses;      /* how many of the ledger's yeses have been given to their copies */
    struct map spread;        /* the copies_key of each of those */
};

static inline void shared_verdicts_dispose(struct shared_verdicts *shared)
{
    map_dispose(&shared->places);
    map_dispose(&shared->spread);
    pair_list_dispose(&shared->sources);
    *shared = (struct shared_verdicts){0};
}

#endif
