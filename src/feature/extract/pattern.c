/* The pattern extractor: every match in every chosen cell. */
#include "extractor.h"
#include "regex.h"

#include "fdj/base/memory.h"

#include <string.h>

struct search {
    pcre2_code *code;
    uint32_t groups;
    unsigned workers;
    struct matcher **matchers; /* apart, as each is written at every step */
};

static bool check_pattern(const char *source, struct error *err)
{
    pcre2_code *code = regex_compile(source, strlen(source), true, err);
    bool ok = code != NULL;
    pcre2_code_free(code);
    return ok;
}

static void prepare_search(struct extract_job *job)
{
    struct search *search = job->state = xcalloc(1, sizeof *search);
    struct error checked_already;
    search->code = regex_compile(job->spec->source, strlen(job->spec->source), true, &checked_already);
    pcre2_pattern_info(search->code, PCRE2_INFO_CAPTURECOUNT, &search->groups);
    search->workers = parallel_workers();
    search->matchers = xcalloc(search->workers, sizeof *search->matchers);
}

static void finish_search(struct extract_job *job)
{
    struct search *search = job->state;
    for (unsigned i = 0; i < search->workers; i++) {
        if (search->matchers[i])
            matcher_close(search->matchers[i]);
        free(search->matchers[i]);
    }
    free(search->matchers);
    pcre2_code_free(search->code);
    free(search);
}

/* The start and end of the first group that took part in the match, else of the match. */
static const size_t *chosen_group(const struct search *search, const struct matcher *matcher)
{
    for (size_t group = 1; group <= search->groups; group++)
        if (matcher->groups[2 * group] != PCRE2_UNSET)
            return &matcher->groups[2 * group];
    return matcher->groups;
}

static void read_matches(const struct extract_job *job, const char *cell, struct sink *sink)
{
    struct search *search = job->state;
    if (!search->matchers[sink->worker])
        matcher_open(search->matchers[sink->worker] = xcalloc(1, sizeof(struct matcher)));
    struct matcher *matcher = search->matchers[sink->worker];
    size_t length = strlen(cell);
    matcher->steps = regex_budget(length);
    enum match_result result = matcher_find(matcher, search->code, cell, length, 0, 0);
    while (result == MATCH_FOUND) {
        const size_t *group = chosen_group(search, matcher);
        if (group[1] > group[0])
            sink_add(sink, cell + group[0], group[1] - group[0]);
        result =
            matcher_find(matcher, search->code, cell, length, matcher->groups[1], PCRE2_NOTEMPTY_ATSTART);
    }
    sink->exhausted = result == MATCH_EXHAUSTED;
    if (sink->exhausted)
        sink_fail(sink, "the pattern backtracks too much; avoid a repeat inside a repeat");
}

const struct extractor pattern_extractor = {
    .check = check_pattern,
    .prepare = prepare_search,
    .read_cell = read_matches,
    .finish = finish_search,
    .has_budget = true,
};
