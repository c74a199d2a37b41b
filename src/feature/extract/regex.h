/* PCRE2 on a budget. PCRE2's own match limit starts afresh at each offset in the subject, so it bounds
 * nothing; here every step of every search is charged to one account. */
#ifndef FDJ_FEATURE_REGEX_H
#define FDJ_FEATURE_REGEX_H

#include "fdj/base/error.h"

#include <stdint.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    REGEX_MOST_GROUPS = 32,
};

/* Over UTF-8 text, or over bytes. The caller frees it with pcre2_code_free. */
pcre2_code *regex_compile(const char *pattern, size_t length, bool unicode, struct error *err);

/* The steps that one record may take, a fixed allowance plus some for each of its bytes. */
int64_t regex_budget(size_t record_length);

/* What one thread needs for searching. */
struct matcher {
    int64_t steps;        /* what is left of the budget */
    const size_t *groups; /* after a match: the start and end of it, then of each group, or PCRE2_UNSET */
    size_t position;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
};

/* The matcher must stay where it is until closed. */
void matcher_open(struct matcher *matcher);
void matcher_close(struct matcher *matcher);

enum match_result {
    MATCH_FOUND,
    MATCH_NONE,
    MATCH_EXHAUSTED,
};

/* With a unicode pattern, `subject` must be valid UTF-8 and `from` the start of a character. */
enum match_result matcher_find(struct matcher *matcher, const pcre2_code *code, const char *subject,
                               size_t length, size_t from, uint32_t options);

#endif
