/* The parts of a round of proposals. */
#ifndef FDJ_WORKFLOW_PROPOSING_H
#define FDJ_WORKFLOW_PROPOSING_H

#include "stages.h"

#include "fdj/propose/propose.h"

/* proposing_request.c */

/* What a proposer is told; it borrows from every argument. Matches are ranked by how well the scaffold's
 * features cover them, or all the design's if it is empty. The built-in proposer needs no near misses and
 * no scaffold, and passes NULL. */
struct proposal_request request_new(struct work *work, const struct design *design,
                                    const struct measurements *measurements, const struct strings *tried,
                                    const struct scaffold *scaffold);
void request_dispose(struct proposal_request *request);

/* proposing_price.c. Prices are in questions to the judge. */

/* The most that is worth spending on features to improve on `scaffold`. */
double proposing_allowance(struct work *work, const struct evidence *evidence,
                           const struct scaffold *scaffold);

/* The most that is worth spending on embeddings, under the sweep. */
double embedding_allowance(struct work *work);
double model_round_price(const struct work *work);

#endif
