/* Taking off what models put around an answer. */
#ifndef FDJ_JUDGE_UNWRAP_H
#define FDJ_JUDGE_UNWRAP_H

/* The reply up to a leaked end-of-turn token, without answer tags and LaTeX, and with a Python dictionary
 * spelt as JSON. The caller frees it. */
char *reply_unwrapped(const char *text);

#endif
