#include "fdj/judge/judge.h"

#include "fdj/base/memory.h"

enum {
    CHUNK = 1 << 16,
};

static bool ask_key(const struct judge *judge, const struct question *question, const pair_id *pairs,
                    size_t count, const struct verdict_sink *sink, struct error *err)
{
    (void)question;
    struct verdict *verdicts = xcalloc(LESSER(count, CHUNK), sizeof *verdicts);
    bool ok = true;
    for (size_t first = 0; ok && first < count; first += CHUNK) {
        size_t size = LESSER(count - first, CHUNK);
        for (size_t i = 0; i < size; i++) {
            pair_id pair = pairs[first + i];
            verdicts[i] =
                (struct verdict){pair, pair_list_holds(judge->key, pair) ? ANSWER_YES : ANSWER_NO, NULL};
        }
        ok = sink->take(sink->context, verdicts, size, err);
    }
    free(verdicts);
    return ok;
}

struct judge judge_by_key(const struct pair_list *sorted_matches)
{
    return (struct judge){.ask = ask_key, .key = sorted_matches};
}
