/* How large a scaffold may be. */
#ifndef FDJ_PLAN_LIMITS_H
#define FDJ_PLAN_LIMITS_H

#define MOST_CLAUSES 6
#define MOST_ALTERNATIVES 6 /* predicates in one clause */
#define MOST_PREDICATES (MOST_CLAUSES * MOST_ALTERNATIVES)

#endif
