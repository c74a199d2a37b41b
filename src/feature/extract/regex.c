#include "regex.h"

#include "fdj/base/memory.h"

enum {
    BASE_STEPS = 4000000,
    STEPS_A_BYTE = 200,
    MOST_STEPS = 100000000,
    BYTES_A_STEP = 8,
    SMALLEST_STACK = 32 << 10,
    LARGEST_STACK = 4 << 20,
};

pcre2_code *regex_compile(const char *pattern, size_t length, bool unicode, struct error *err)
{
    uint32_t options = PCRE2_AUTO_CALLOUT | PCRE2_NEVER_BACKSLASH_C |
                       (unicode ? PCRE2_UTF | PCRE2_UCP : PCRE2_DOTALL | PCRE2_NEVER_UTF);
    int problem = 0;
    size_t offset = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, length, options, &problem, &offset, NULL);
    if (!code) {
        PCRE2_UCHAR message[160];
        pcre2_get_error_message(problem, message, sizeof message);
        error_set(err, ERROR_INPUT, "the pattern is wrong at byte %zu: %s", offset, (const char *)message);
        return NULL;
    }
    uint32_t groups = 0;
    pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &groups);
    if (groups > REGEX_MOST_GROUPS) {
        error_set(err, ERROR_INPUT, "the pattern has over %d groups; write (?:...) for those that only group",
                  REGEX_MOST_GROUPS);
        pcre2_code_free(code);
        return NULL;
    }
    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE); /* where that fails, the interpreter runs */
    return code;
}

int64_t regex_budget(size_t record_length)
{
    return (int64_t)LESSER(BASE_STEPS + STEPS_A_BYTE * (uint64_t)record_length, MOST_STEPS);
}

/* A repeat such as \w+ is one step however far it runs, so the distance covered is charged as well. */
static int charge(pcre2_callout_block *block, void *context)
{
    struct matcher *matcher = context;
    size_t position = block->current_position;
    size_t distance = GREATER(position, matcher->position) - LESSER(position, matcher->position);
    matcher->position = position;
    matcher->steps -= 1 + (int64_t)(distance / BYTES_A_STEP);
    return matcher->steps < 0 ? PCRE2_ERROR_CALLOUT : 0;
}

void matcher_open(struct matcher *matcher)
{
    *matcher = (struct matcher){
        .data = pcre2_match_data_create(REGEX_MOST_GROUPS + 1, NULL),
        .context = pcre2_match_context_create(NULL),
        .stack = pcre2_jit_stack_create(SMALLEST_STACK, LARGEST_STACK, NULL),
    };
    if (!matcher->data || !matcher->context)
        exit_out_of_memory();
    matcher->groups = pcre2_get_ovector_pointer(matcher->data);
    pcre2_jit_stack_assign(matcher->context, NULL, matcher->stack);
    pcre2_set_heap_limit(matcher->context, LARGEST_STACK >> 10);
    pcre2_set_callout(matcher->context, charge, matcher);
}

void matcher_close(struct matcher *matcher)
{
    pcre2_match_data_free(matcher->data);
    pcre2_match_context_free(matcher->context);
    pcre2_jit_stack_free(matcher->stack);
}

enum match_result matcher_find(struct matcher *matcher, const pcre2_code *code, const char *subject,
                               size_t length, size_t from, uint32_t options)
{
    matcher->position = from;
    int result = pcre2_match(code, (PCRE2_SPTR)subject, length, from, options | PCRE2_NO_UTF_CHECK,
                             matcher->data, matcher->context);
    if (result == PCRE2_ERROR_NOMATCH && length > matcher->position)
        matcher->steps -= (int64_t)((length - matcher->position) / BYTES_A_STEP);
    if (matcher->steps < 0 || (result < 0 && result != PCRE2_ERROR_NOMATCH))
        return MATCH_EXHAUSTED;
    return result < 0 ? MATCH_NONE : MATCH_FOUND;
}
