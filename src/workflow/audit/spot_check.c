/* Each pair has a lot: a random number that follows from the check's seed and the pair alone. A sample of n
 * is the n pairs with the lowest lots. So a larger sample holds every smaller one, nothing can be drawn again
 * in the hope of a better result, and if the join finds more matches later the sample is still a uniform one
 * of them all, once the few newcomers are answered.
 *
 * Matches are drawn from what the output would be without the user's labels. Leaving out those that the user
 * has reviewed would flatter the judge, since people review the doubtful ones. */
#include "fdj/workflow/spot_check.h"

#include "../data/ranking.h"
#include "audit.h"
#include "spot_record.h"

#include <inttypes.h>
#include <stdio.h>

/* As many near misses can be drawn from as there are matches, within these limits. */
#define FEWEST_NEAR_MISSES 50
#define MOST_NEAR_MISSES 2000

enum kind {
    KIND_MATCHES,
    KIND_NEAR_MISSES,
    KIND_COUNT,
};

/* A check as stored, and what it draws from the present verdicts. */
struct draw {
    struct spot_record record;
    struct pair_list lowest[KIND_COUNT]; /* by rising lot; enough for every size asked for */
    uint64_t population[KIND_COUNT];
};

/* Uniform in [0, 1). */
static double lot_of(uint64_t salt, pair_id pair)
{
    return (double)(random_mix(random_mix(pair + salt) ^ salt) >> 11) * 0x1p-53;
}

static uint64_t salt_for(const struct spot_record *record, const char *purpose)
{
    struct random random = random_stream(record->seed, purpose, 0);
    return random_next(&random);
}

/* Appends at least the `wanted` pairs with the lowest lots, or all, in order. Only those under a cutoff are
 * sorted, as there may be millions. */
static void take_lowest(const struct pair_list *pairs, uint64_t salt, size_t wanted, struct pair_list *out)
{
    struct ranking ranking = {0};
    double cutoff = (double)wanted / (double)GREATER(pairs->count, 1);
    while (ranking.count < LESSER(wanted, pairs->count)) {
        ranking.count = 0;
        cutoff *= 2;
        for (size_t i = 0; i < pairs->count; i++)
            if (lot_of(salt, pairs->items[i]) < cutoff)
                PUSH(&ranking, (struct ranked_pair){lot_of(salt, pairs->items[i]), pairs->items[i]});
    }
    ranking_drain(&ranking, out);
}

/* A near miss that has since become a match is drawn as one. */
static void list_populations(const struct work *work, const struct spot_record *record,
                             struct pair_list populations[KIND_COUNT])
{
    list_matches_before_labels(work, &populations[KIND_MATCHES]);
    for (size_t i = 0; i < record->near_misses.count; i++)
        if (ledger_find(&work->question.ledger, record->near_misses.items[i]).latest == ANSWER_NO)
            PUSH(&populations[KIND_NEAR_MISSES], record->near_misses.items[i]);
}

static bool draw_load(const struct work *work, struct draw *draw, struct error *err)
{
    *draw = (struct draw){0};
    if (!spot_record_load(work, &draw->record, err))
        return false;
    if (draw->record.sizes.count == 0)
        return true;
    struct pair_list populations[KIND_COUNT] = {0};
    list_populations(work, &draw->record, populations);
    for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
        draw->population[kind] = populations[kind].count;
        take_lowest(&populations[kind], salt_for(&draw->record, "spot check"), SPOT_CHECK_LARGEST_SIZE,
                    &draw->lowest[kind]);
        pair_list_dispose(&populations[kind]);
    }
    return true;
}

static void draw_dispose(struct draw *draw)
{
    spot_record_dispose(&draw->record);
    for (enum kind kind = 0; kind < KIND_COUNT; kind++)
        pair_list_dispose(&draw->lowest[kind]);
}

/* How many of one kind a check of this size holds. */
static size_t drawn_at(const struct draw *draw, enum kind kind, unsigned size)
{
    size_t matches = LESSER(size, draw->population[KIND_MATCHES]);
    return kind == KIND_MATCHES ? matches : LESSER((matches + 1) / 2, draw->population[kind]);
}

static size_t pairs_at(const struct draw *draw, unsigned size)
{
    return drawn_at(draw, KIND_MATCHES, size) + drawn_at(draw, KIND_NEAR_MISSES, size);
}

/* The pairs of a check of this size, sorted. */
static struct pair_list sample_at(const struct draw *draw, unsigned size)
{
    struct pair_list sample = {0};
    for (enum kind kind = 0; kind < KIND_COUNT; kind++)
        pair_list_append(&sample,
                         &(struct pair_list){draw->lowest[kind].items, drawn_at(draw, kind, size), 0});
    pair_list_sort(&sample);
    return sample;
}

static enum answer answer_of(const struct draw *draw, pair_id pair)
{
    return (enum answer)map_get(&draw->record.answer_of, pair);
}

static bool is_finished(const struct draw *draw, unsigned size)
{
    for (enum kind kind = 0; kind < KIND_COUNT; kind++)
        for (size_t i = 0; i < drawn_at(draw, kind, size); i++)
            if (answer_of(draw, draw->lowest[kind].items[i]) == ANSWER_NONE)
                return false;
    return pairs_at(draw, size) > 0;
}

/* Sets the result's size and looks. */
static struct spot_result find_finished(const struct draw *draw)
{
    struct spot_result result = {0};
    for (size_t i = 0; i < draw->record.sizes.count; i++) {
        unsigned size = (unsigned)drawn_at(draw, KIND_MATCHES, draw->record.sizes.items[i]);
        if (size > result.size && is_finished(draw, size)) {
            result.size = size;
            result.looks++;
        }
    }
    return result;
}

static struct spot_tally tally(const struct draw *draw, enum kind kind, struct spot_result *result)
{
    struct sample_counts counts = {.population = draw->population[kind]};
    for (size_t i = 0; i < drawn_at(draw, kind, result->size); i++) {
        pair_id pair = draw->lowest[kind].items[i];
        enum answer answer = answer_of(draw, pair);
        counts.yes += answer == ANSWER_YES;
        counts.no += answer == ANSWER_NO;
        counts.unsure += answer == ANSWER_UNDECIDED;
        if (answer == (kind == KIND_MATCHES ? ANSWER_NO : ANSWER_YES))
            PUSH(&result->disagreements, pair);
    }
    return (struct spot_tally){counts, interval_exact(counts, SPOT_CHECK_RISK)};
}

static bool has_label(const struct work *work, pair_id pair)
{
    return labels_find(&work->question.labels, pair).answer != ANSWER_NONE;
}

static struct spot_result result_of(const struct work *work, const struct draw *draw)
{
    struct spot_result result = find_finished(draw);
    result.matches = tally(draw, KIND_MATCHES, &result);
    result.near_misses = tally(draw, KIND_NEAR_MISSES, &result);
    pair_list_sort(&result.disagreements);
    for (size_t i = 0; i < result.disagreements.count; i++)
        result.unapplied += !has_label(work, result.disagreements.items[i]);
    result.halving_size =
        interval_halving_size(result.matches.counts, SPOT_CHECK_RISK, SPOT_CHECK_LARGEST_SIZE);
    if (result.halving_size)
        result.halving_labels = (unsigned)(pairs_at(draw, result.halving_size) - pairs_at(draw, result.size));
    return result;
}

/* The pairs are shown in the order of a second set of lots. By the first, the kind with the smaller
 * population would come last, which would give it away. */
static void show_sample(const struct draw *draw, struct spot_check *check)
{
    struct pair_list sample = sample_at(draw, GREATER(check->size, check->result.size));
    take_lowest(&sample, salt_for(&draw->record, "spot check order"), sample.count, &check->pairs);
    check->answers = xcalloc(sample.count, sizeof *check->answers);
    check->next = sample.count;
    for (size_t i = check->pairs.count; i-- > 0;) {
        check->answers[i] = answer_of(draw, check->pairs.items[i]);
        if (check->answers[i] == ANSWER_NONE)
            check->next = i;
        else
            check->answered++;
    }
    struct pair_list final = sample_at(draw, check->result.size);
    if (draw->record.answers.count > 0) {
        check->latest = draw->record.answers.items[draw->record.answers.count - 1].pair;
        check->can_undo = pair_list_holds(&sample, check->latest) && !pair_list_holds(&final, check->latest);
    }
    pair_list_dispose(&final);
    pair_list_dispose(&sample);
}

bool spot_check_read(struct work *work, struct spot_check *check, struct error *err)
{
    *check = (struct spot_check){0};
    struct draw draw;
    bool ok = draw_load(work, &draw, err);
    if (ok && draw.record.sizes.count > 0) {
        check->size = draw.record.sizes.items[draw.record.sizes.count - 1];
        check->result = result_of(work, &draw);
        show_sample(&draw, check);
    }
    draw_dispose(&draw);
    return ok;
}

void spot_check_dispose(struct spot_check *check)
{
    pair_list_dispose(&check->pairs);
    pair_list_dispose(&check->result.disagreements);
    free(check->answers);
    *check = (struct spot_check){0};
}

enum answer spot_check_answer_of(const struct spot_check *check, pair_id pair)
{
    for (size_t i = 0; i < check->pairs.count; i++)
        if (check->pairs.items[i] == pair)
            return check->answers[i];
    return ANSWER_NONE;
}

static bool may_change(const struct work *work, struct error *err)
{
    return is_idle(work, err) && is_writable(work, err);
}

static bool start_record(struct work *work, struct spot_record *record, struct error *err)
{
    struct pair_list matches = {0};
    list_matches_before_labels(work, &matches);
    size_t count = matches.count;
    pair_list_dispose(&matches);
    if (count == 0)
        return FAIL(err, ERROR_INPUT, "the judge has found no matches to check; run the join first");
    struct random random = random_stream(work->settings.seed, "spot check seed", 0);
    record->seed = random_below(&random, UINT32_MAX);
    return choose_near_misses(work, CLAMP(count, FEWEST_NEAR_MISSES, MOST_NEAR_MISSES), &record->near_misses,
                              err);
}

bool spot_check_begin(struct work *work, unsigned size, struct error *err)
{
    if (size > SPOT_CHECK_LARGEST_SIZE)
        return FAIL(err, ERROR_INPUT, "a spot check draws at most %s matches; give a smaller size",
                    figure_count(SPOT_CHECK_LARGEST_SIZE).text);
    struct spot_record record = {0};
    bool ok = may_change(work, err) && spot_record_load(work, &record, err);
    unsigned present = record.sizes.count ? record.sizes.items[record.sizes.count - 1] : 0;
    if (ok && (!present || (size && size != present))) {
        PUSH(&record.sizes, size ? size : SPOT_CHECK_USUAL_SIZE);
        ok = (present || start_record(work, &record, err)) && spot_record_save(work, &record, err);
    }
    spot_record_dispose(&record);
    return ok;
}

static bool refuse_answer(const struct work *work, pair_id pair, const char *why, struct error *err)
{
    return FAIL(err, ERROR_INPUT, "the pair of %.80s and %.80s %s",
                table_id(work->tables.side[LEFT], pair_row(pair, LEFT)),
                table_id(work->tables.side[RIGHT], pair_row(pair, RIGHT)), why);
}

static bool put_answers(const struct work *work, struct draw *draw, const struct verdict *answers,
                        size_t count, struct error *err)
{
    unsigned finished = find_finished(draw).size;
    struct pair_list final = sample_at(draw, finished);
    struct pair_list sample =
        sample_at(draw, GREATER(draw->record.sizes.items[draw->record.sizes.count - 1], finished));
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        pair_id pair = answers[i].pair;
        assert(pair_space_holds(work->space, pair));
        if (!pair_list_holds(&sample, pair))
            ok = refuse_answer(work, pair, "was not drawn, so it cannot count; decide it with overrule", err);
        else if (pair_list_holds(&final, pair) && answers[i].answer != answer_of(draw, pair))
            ok = refuse_answer(
                work, pair,
                "has another answer, which is final now that the verdicts can be seen; keep that "
                "answer, and correct the output with overrule",
                err);
        else
            spot_record_put(&draw->record, pair, answers[i].answer);
    }
    pair_list_dispose(&sample);
    pair_list_dispose(&final);
    return ok;
}

bool spot_check_answer(struct work *work, const struct verdict *answers, size_t count, struct error *err)
{
    struct draw draw = {0};
    bool ok = may_change(work, err) && draw_load(work, &draw, err) &&
              (draw.record.sizes.count > 0 ||
               FAIL(err, ERROR_INPUT, "there is no spot check yet; begin one with spot-check")) &&
              put_answers(work, &draw, answers, count, err) && spot_record_save(work, &draw.record, err);
    draw_dispose(&draw);
    return ok;
}

bool spot_check_apply(struct work *work, size_t *applied, struct error *err)
{
    struct spot_check check;
    bool ok =
        spot_check_read(work, &check, err) &&
        (check.result.size || FAIL(err, ERROR_INPUT, "the spot check has no result yet; finish it first"));
    *applied = 0;
    for (size_t i = 0; ok && i < check.result.disagreements.count; i++) {
        pair_id pair = check.result.disagreements.items[i];
        if (has_label(work, pair))
            continue;
        struct edit edit = {.kind = EDIT_OVERRULE,
                            .pair = pair,
                            .answer = spot_check_answer_of(&check, pair),
                            .label = "an overruling from the spot check"};
        ok = work_edit(work, &edit, err);
        *applied += ok;
    }
    spot_check_dispose(&check);
    return ok;
}

struct figure spot_check_code(const struct work *work, pair_id pair)
{
    struct figure code;
    snprintf(code.text, sizeof code.text, "%" PRIu64, pair);
    struct digest digest =
        digest_texts((const char *[]){work->records.hex, work->question.digest.hex, code.text}, 3);
    snprintf(code.text, sizeof code.text, "p-%.12s", digest.hex);
    return code;
}
