#include "reuse.h"

#include "../edit/edit.h"

#include "fdj/base/file.h"
#include "fdj/workflow/reuse.h"

#include <inttypes.h>
#include <stdio.h>

/* The earlier design sample serves again if no more than this share of either table has changed. */
#define MOST_CHANGE_FOR_SAMPLE 0.25

static bool can_reuse(const struct work *work, const struct work *earlier, struct error *err)
{
    if (!may_change_design(work, err))
        return false;
    if (work->origin.name || work->attempts > 0 || work->question.ledger.recorded > 0 ||
        work->question.sweep.rounds.count > 0)
        return FAIL(err, ERROR_INPUT,
                    "only a new session can start from an earlier one; choose another name for --session");
    if (work->space.self != earlier->space.self)
        return FAIL(err, ERROR_INPUT, "%s joins %s, and this session does not, so none of its pairs is here",
                    store_path(earlier->store), earlier->space.self ? "one table with itself" : "two tables");
    return true;
}

/* Turns the earlier work, in memory, to the present question, which need not have been its last. An answer
 * key's digest changes with the order of rows, so two keys count as one judge. */
static bool find_question(const struct work *work, struct work *earlier, struct error *err)
{
    bool by_keys = work->settings.judge == JUDGE_KEY && earlier->settings.judge == JUDGE_KEY;
    struct digest digest =
        by_keys ? question_digest(work->settings.condition, &earlier->judge) : work->question.digest;
    if (text_equal(digest.hex, earlier->question.digest.hex))
        return true;
    struct question_state found;
    if (!question_state_load(earlier, digest, &found, err))
        return false;
    question_state_dispose(&earlier->question);
    earlier->question = found;
    earlier->settings.judge = work->settings.judge;
    work_recompute(earlier);
    return true;
}

static bool same_columns(const struct reuse *reuse)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct strings *earlier = &reuse->earlier->tables.side[side]->columns;
        for (size_t i = 0; i < earlier->count; i++)
            if (!strings_contain(&reuse->work->tables.side[side]->columns, earlier->items[i]))
                return false;
    }
    return true;
}

/* A run that was meant to cost little must not cost all again without a word. */
static bool check_worth(const struct reuse *reuse, struct error *err)
{
    const struct work *earlier = reuse->earlier;
    const char *path = store_path(earlier->store);
    if (earlier->question.ledger.judged == 0)
        return FAIL(
            err, ERROR_CONSENT,
            "%s holds no verdict by this judge on this condition, so only its features can be reused. Go on?",
            path);
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (reuse->rows.changes[side].gone == earlier->space.rows[side])
            return FAIL(
                err, ERROR_CONSENT,
                "no record of %s is on the same side in %s, so no verdict can be reused. The tables must "
                "be in the same order, with the same columns. Go on?",
                reuse->work->tables.side[side]->name, path);
    return true;
}

static void map_pairs(const struct row_map *rows, const struct pair_list *earlier, struct pair_list *out)
{
    pair_id pair = 0;
    for (size_t i = 0; i < earlier->count; i++)
        if (row_map_pair(rows, earlier->items[i], false, &pair))
            PUSH(out, pair);
    pair_list_sort(out);
}

static struct origin describe_origin(const struct reuse *reuse)
{
    const struct work *earlier = reuse->earlier;
    char checksum[24];
    snprintf(checksum, sizeof checksum, "%" PRIu64, earlier->question.ledger.checksum);
    struct origin origin = {
        .name = xstrdup(file_name(store_path(earlier->store))),
        .digest = digest_texts(
            (const char *[]){"reused", earlier->records.hex, earlier->origin.digest.hex, checksum}, 4),
        .counts = {.rows = {reuse->rows.changes[LEFT], reuse->rows.changes[RIGHT]}}};
    struct pair_list matches = {0};
    list_matches(earlier, &matches);
    origin.match_count = matches.count;
    map_pairs(&reuse->rows, &matches, &origin.matches);
    pair_list_dispose(&matches);
    return origin;
}

/* A label belongs to its own rows, and passes to identical ones only where those are gone. */
static bool copy_labels(struct reuse *reuse, struct error *err)
{
    const struct labels *labels = &reuse->earlier->question.labels;
    struct map copied = {0};
    bool ok = true;
    for (int with_surplus = 0; with_surplus <= 1; with_surplus++) {
        for (size_t i = 0; ok && i < labels->count; i++) {
            struct label label = labels->items[i];
            if (row_map_pair(&reuse->rows, label.pair, with_surplus, &label.pair) &&
                (*map_slot(&copied, label.pair))++ == 0)
                ok = store_put_label(reuse->work->store, &reuse->work->question.digest, &label, err);
        }
    }
    reuse->origin.counts.labels = copied.count;
    map_dispose(&copied);
    return ok;
}

static bool sample_serves(const struct reuse *reuse)
{
    const struct work *earlier = reuse->earlier;
    bool serves =
        earlier->settings.method == reuse->work->settings.method && earlier->question.sample.designed;
    for (enum side side = LEFT; side <= RIGHT; side++)
        serves &= (double)GREATER(reuse->rows.changes[side].added, reuse->rows.changes[side].gone) <=
                  MOST_CHANGE_FOR_SAMPLE * earlier->space.rows[side];
    return serves;
}

/* With the sample, the design is not paid for again. Its uniform draws cannot be replayed on other rows, so
 * they count as absorbed. */
static bool copy_sample(const struct reuse *reuse, struct error *err)
{
    const struct sample *earlier = &reuse->earlier->question.sample;
    struct sample *sample = &reuse->work->question.sample;
    map_pairs(&reuse->rows, &earlier->matches, &sample->matches);
    size_t kept = 0;
    for (size_t i = 0; i < sample->matches.count; i++)
        if (reuse->work->settings.judge != JUDGE_KEY ||
            pair_list_holds(&reuse->work->key, sample->matches.items[i]))
            sample->matches.items[kept++] = sample->matches.items[i];
    sample->matches.count = kept;
    if (kept == 0)
        return true;
    *sample = (struct sample){.size = earlier->size,
                              .matches = sample->matches,
                              .row_estimate = earlier->row_estimate,
                              .absorbed = {earlier->drawn.draws + earlier->absorbed.draws,
                                           earlier->drawn.matches + earlier->absorbed.matches},
                              .rounds = earlier->rounds,
                              .tried = strings_copy(&earlier->tried),
                              .stalled = earlier->stalled,
                              .designed = true};
    return question_state_save(reuse->work, err);
}

static bool copy_design(struct reuse *reuse, const struct checkpoint *before, struct error *err)
{
    struct work *work = reuse->work;
    if (!same_columns(reuse) || reuse->earlier->design.features.count == 0)
        return true;
    design_dispose(&work->design);
    work->design = design_copy(&reuse->earlier->design);
    reuse->origin.counts.features = work->design.features.count;
    return (!sample_serves(reuse) || copy_sample(reuse, err)) &&
           checkpoint_commit(work, before, (struct history_step){HISTORY_EDIT, "the reused features"}, err);
}

static bool copy_all(struct reuse *reuse, const struct checkpoint *before, struct error *err)
{
    struct store *store = reuse->work->store;
    if (!store_begin(store, err))
        return false;
    bool ok = copy_design(reuse, before, err) && copy_verdicts(reuse, err) && copy_labels(reuse, err) &&
              store_cache_copy(store, reuse->earlier->store, err) && origin_save(&reuse->origin, store, err);
    return store_commit(store, ok, err);
}

/* Whether or not the copy was committed, memory must again agree with the file. */
static bool load_again(struct work *work, struct error *err)
{
    struct question_state found;
    strings_dispose(&work->history.titles);
    if (!origin_load(&work->origin, work->store, err) || !history_load(work, err) ||
        !question_state_load(work, work->question.digest, &found, err))
        return false;
    question_state_dispose(&work->question);
    work->question = found;
    return true;
}

bool work_reuse(struct work *work, struct work *earlier, bool consent, struct error *err)
{
    assert(earlier->read_only);
    if (!can_reuse(work, earlier, err) || !find_question(work, earlier, err))
        return false;
    struct reuse reuse = {work, earlier, row_map_new(earlier->tables, work->tables), {0}};
    bool ok = consent || check_worth(&reuse, err);
    if (ok) {
        reuse.origin = describe_origin(&reuse);
        struct checkpoint before = checkpoint_take(work);
        ok = checkpoint_end(work, &before, copy_all(&reuse, &before, err));
        struct error second_failure;
        ok = load_again(work, ok ? err : &second_failure) && ok;
        work_recompute(work);
    }
    origin_dispose(&reuse.origin);
    row_map_dispose(&reuse.rows);
    return ok;
}

struct reuse_summary work_reuse_summary(struct work *work)
{
    const struct origin *origin = &work->origin;
    if (!origin->name)
        return (struct reuse_summary){0};
    struct pair_list matches = {0};
    list_matches(work, &matches);
    uint64_t kept = 0;
    for (size_t i = 0; i < matches.count; i++)
        kept += pair_list_holds(&origin->matches, matches.items[i]);
    struct reuse_summary summary = {
        origin->name, origin->counts, {.added = matches.count - kept, .gone = origin->match_count - kept}};
    pair_list_dispose(&matches);
    return summary;
}
