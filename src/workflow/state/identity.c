/* The digests under which verdicts and answers are filed. Saved sessions depend on every byte hashed here. */
#include "state.h"

#include <inttypes.h>
#include <stdio.h>

struct digest records_digest(struct tables tables)
{
    struct digest left = table_digest(tables.side[LEFT]);
    struct digest right = tables_space(tables).self ? (struct digest){""} : table_digest(tables.side[RIGHT]);
    return digest_texts((const char *[]){left.hex, right.hex}, 2);
}

struct digest question_digest(const char *condition, const struct digest *judge)
{
    return digest_texts((const char *[]){condition, judge->hex}, 2);
}

struct digest key_digest(const struct pair_list *matches)
{
    struct digest pairs = digest_bytes(matches->items, matches->count * sizeof *matches->items);
    return digest_texts((const char *[]){"key", pairs.hex}, 2);
}

struct digest model_digest(const char *name)
{
    if (!name)
        return digest_texts(NULL, 0);
    char *instructions = judge_instructions("the condition");
    struct digest digest = digest_texts((const char *[]){"model", name, instructions}, 3);
    free(instructions);
    return digest;
}

struct digest reason_key(const struct work *work, pair_id pair)
{
    char verdict[48];
    snprintf(verdict, sizeof verdict, "%" PRIu64 "/%d", pair,
             (int)ledger_find(&work->question.ledger, pair).latest);
    /* Answers reused from another session name their pairs by other rows. */
    const char *texts[] = {"reason", work->question.digest.hex, verdict, work->origin.digest.hex};
    return digest_texts(texts, work->origin.name ? 4 : 3);
}
