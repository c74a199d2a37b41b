/* How much reason there is to check a pair. It only orders lists: no figure or promise rests on it. */
#ifndef FDJ_UI_DOUBT_H
#define FDJ_UI_DOUBT_H

#include "fdj/workflow/view.h"

/* Puts the most doubtful first. Those are the pairs that the judge has not decided, and then those whose
 * verdict the features contradict most: matches that are far apart, and non-matches that are close. */
void sort_by_doubt(struct work *work, struct pair_list *pairs);

#endif
