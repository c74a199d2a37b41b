/* The steps around each request to the judge, which asking.c puts together. */
#ifndef FDJ_WORKFLOW_FILING_H
#define FDJ_WORKFLOW_FILING_H

#include "stages.h"

/* filing.c. Stores the verdicts, with what they cost unless that is NULL, and then enters them in the ledger.
 */
bool file_verdicts(struct work *work, const struct judge_request *request, const struct verdict *verdicts,
                   size_t count, const struct spending *spending, struct error *err);

/* sharing.c */
struct division {
    struct pair_list to_ask; /* one pair for each two records */
    struct pair_list copies; /* pairs that take another's verdict */
};

/* Divides pairs that have no verdict, or are undecided and to be asked again. */
bool divide_pairs(struct work *work, const struct judge_request *request, const struct pair_list *pairs,
                  struct division *division, struct error *err);

/* Passes on the verdicts that `to_ask` has got, even if asking was cut short, and disposes of the division.
 */
bool share_verdicts(struct work *work, const struct judge_request *request, struct division *division,
                    struct error *err);

/* oversight.c. Warns of a weak judge, and stops an attended job whose user must agree before it spends more.
 */
bool oversee(struct work *work, struct error *err);

#endif
