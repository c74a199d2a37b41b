/* Uniform draws with replacement. The judge is asked about a batch of the coming draws, and the verdicts are
 * then taken in draw order. A batch's size follows from the draws before it alone, and it is always finished,
 * so neither concurrency nor a restart changes what is asked. */
#include "stages.h"

/* A batch is this part of the draws expected to remain, which bounds what is asked in vain at the end. It is
 * no larger than all before it, on which that expectation rests. */
#define BATCH_SHARE 0.125
#define SMALLEST_BATCH 64
#define SMALLEST_USER_BATCH 16
#define LARGEST_BATCH 65536

struct drawing calibration_drawing(const struct work *work, bool replay)
{
    const struct attempt *attempt = work->question.attempt;
    uint64_t seed = origin_seed(&work->origin, attempt->settings.seed);
    return (struct drawing){.random = random_stream(seed, "calibration", attempt->number),
                            .asked_in = ASKED_CALIBRATION,
                            .replay = replay};
}

static size_t batch_size(const struct work *work, const struct drawn *drawn, size_t matches, uint64_t draws)
{
    double per_match = (double)drawn->draws / ((double)drawn->matches.count + 1);
    double expected = per_match * (double)(matches - drawn->matches.count);
    double smallest = work->settings.judge == JUDGE_USER ? SMALLEST_USER_BATCH : SMALLEST_BATCH;
    double size = CLAMP(fmin(BATCH_SHARE * expected, (double)drawn->draws), smallest, LARGEST_BATCH);
    return (size_t)fmin(size, (double)(draws - drawn->draws));
}

static bool ask_ahead(struct work *work, const struct drawing *drawing, size_t size, struct error *err)
{
    struct random ahead = drawing->random;
    struct pair_list batch = {0};
    while (batch.count < size)
        PUSH(&batch, pair_draw(work->space, &ahead));
    bool ok = ask_judge(work, &batch, drawing->asked_in, err);
    pair_list_dispose(&batch);
    return ok;
}

static bool take_draws(const struct work *work, struct drawing *drawing, size_t size, size_t matches,
                       struct error *err)
{
    struct drawn *drawn = &drawing->drawn;
    for (size_t i = 0; i < size && drawn->matches.count < matches; i++) {
        pair_id pair = pair_draw(work->space, &drawing->random);
        enum answer answer = ledger_find(&work->question.ledger, pair).first;
        drawn->draws++;
        if (answer == ANSWER_NONE)
            return FAIL(err, ERROR_FAILED, "draw %s, the pair %s, has no verdict",
                        figure_count((double)drawn->draws).text, name_pair(work, pair).text);
        if (answer == ANSWER_YES)
            PUSH(&drawn->matches, pair);
        if (answer == ANSWER_UNDECIDED)
            PUSH(&drawn->undecided, pair);
    }
    return true;
}

static void show_progress(struct work *work, const struct drawn *drawn, size_t matches, uint64_t draws)
{
    double prior = fmax(matches_estimate(work), 1) / (double)work->pairs;
    double per_match = ((double)drawn->draws + 4 / prior) / ((double)drawn->matches.count + 4);
    double left = fmin(per_match * (double)(matches - drawn->matches.count), (double)(draws - drawn->draws));
    work->progress.total = work->progress.done + (uint64_t)fmin(left, (double)work->pairs / 2);
}

bool draw_until(struct work *work, struct drawing *drawing, size_t matches, uint64_t draws, struct error *err)
{
    const struct ledger *ledger = &work->question.ledger;
    struct drawn *drawn = &drawing->drawn;
    bool advanced = false;
    while (drawn->matches.count < matches && drawn->draws < draws) {
        /* Stop at half of all pairs only after a batch that asked something new, so that a resumed run gets
         * as far as the first. */
        drawing->exhausted =
            !drawing->replay && (advanced || ledger_is_complete(ledger)) && ledger_is_half_full(ledger);
        if (drawing->exhausted)
            return true;
        uint64_t judged = ledger->judged;
        size_t size = batch_size(work, drawn, matches, draws);
        if (!drawing->replay)
            show_progress(work, drawn, matches, draws);
        if (!(drawing->replay || ask_ahead(work, drawing, size, err)) ||
            !take_draws(work, drawing, size, matches, err))
            return false;
        advanced = ledger->judged > judged;
    }
    return true;
}
