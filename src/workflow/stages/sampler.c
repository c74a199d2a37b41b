/* Stage 1: the design sample. It steers cost alone, so it may be as biased as is useful. */
#include "../data/ranking.h"
#include "stages.h"

#define FEWEST_MATCHES 12

/* Neighbours lean toward easy matches, so the ladder adds uniform draws: this part of the cheapest
 * calibration, or of the matches, which must all be judged too, where that is more. */
#define SHARE_OF_CALIBRATION 0.02
#define SHARE_OF_MATCHES 0.1

/* Once uniform draws have found u matches, the sample keeps at most this number divided by u of its earlier
 * ones. */
#define NEIGHBOURS_TIMES_UNIFORM 8000.0

static struct drawing sample_drawing(const struct work *work)
{
    return (struct drawing){.random = sample_stream(work), .asked_in = ASKED_SAMPLE};
}

static void add_draws(struct work *work, const struct drawn *drawn)
{
    struct sample *sample = &work->question.sample;
    work_mutex_lock(work);
    if (drawn->draws > sample->drawn.draws)
        sample->drawn = (struct tally){drawn->draws, drawn->matches.count};
    pair_list_append(&sample->matches, &drawn->matches);
    pair_list_sort(&sample->matches);
    work_recompute(work);
    work_mutex_unlock(work);
}

static bool save_sample(struct work *work, unsigned size, struct error *err)
{
    work_mutex_lock(work);
    work->question.sample.size = size;
    work->question.sample.stalled = false;
    bool ok = question_state_save(work, err);
    work_recompute(work);
    work_mutex_unlock(work);
    return ok;
}

static bool add_neighbours(struct work *work, unsigned size, struct error *err)
{
    struct harvested found = {0};
    bool ok = sample_neighbours(work, size, &found, err);
    if (ok) {
        work_mutex_lock(work);
        work->question.sample.row_estimate = found.estimate;
        pair_list_append(&work->question.sample.matches, &found.matches);
        pair_list_sort(&work->question.sample.matches);
        work_mutex_unlock(work);
    }
    pair_list_dispose(&found.matches);
    return ok;
}

/* If matches seem too few for any calibration, every pair will be judged. Draws are then free, and they may
 * yet show that the neighbours missed most of the matches. */
static bool needs_more_draws(const struct work *work)
{
    double estimate = sample_estimate(work, (struct tally){0});
    return drawing_cost(ladder_costs_first_ladder(work->ladder_costs).rungs[0].matches, estimate) >= 1 ||
           work->question.sample.matches.count < FEWEST_MATCHES;
}

static bool draw_for_ladder(struct work *work, struct drawing *drawing, unsigned size, struct error *err)
{
    double matches = fmax(work->question.sample.row_estimate, 1);
    double draws =
        size * fmax(SHARE_OF_CALIBRATION * first_rung_draws(work, matches), SHARE_OF_MATCHES * matches);
    bool ok = draw_until(work, drawing, (size_t)PAPER_SAMPLE_MATCHES * size,
                         work->settings.judge == JUDGE_USER ? 0 : (uint64_t)draws, err);
    add_draws(work, &drawing->drawn);
    if (ok && !drawing->exhausted && needs_more_draws(work))
        work_say(work,
                 "Few matches have turned up, so pairs are now drawn at random. If matches are this rare, no "
                 "filter can be certified cheaply, and every pair will be judged (%s in all).",
                 figure_count((double)work->pairs).text);
    while (ok && !drawing->exhausted && !ledger_is_half_full(&work->question.ledger) &&
           needs_more_draws(work)) {
        ok = draw_until(work, drawing, drawing->drawn.matches.count + 1, UINT64_MAX, err);
        add_draws(work, &drawing->drawn);
    }
    return ok;
}

bool sample_enlarge(struct work *work, struct error *err)
{
    unsigned size = work->question.sample.size + 1;
    bool ladder = !certifier_of(work)->uniform_sample;
    if (ladder && !add_neighbours(work, size, err))
        return false;
    if (certifier_of(work)->by_rounds)
        return save_sample(work, size, err);
    work_step(work, "Judging random pairs", PURPOSE_LABELLING, 0);
    struct drawing drawing = sample_drawing(work);
    bool ok = ladder ? draw_for_ladder(work, &drawing, size, err)
                     : draw_until(work, &drawing, (size_t)PAPER_SAMPLE_MATCHES * size, UINT64_MAX, err);
    add_draws(work, &drawing.drawn);
    drawn_dispose(&drawing.drawn);
    return ok && save_sample(work, size, err);
}

/* Drops neighbour matches at random. Most are easy, and too many would hide the hard ones that uniform draws
 * find. */
static void thin_neighbours(struct work *work, const struct pair_list *uniform)
{
    struct sample *sample = &work->question.sample;
    size_t kept = (size_t)(NEIGHBOURS_TIMES_UNIFORM / fmax((double)uniform->count, 1));
    if (sample->absorbed.matches > 0 || sample->matches.count <= kept)
        return;
    struct ranking shuffled = {0};
    for (size_t i = 0; i < sample->matches.count; i++)
        PUSH(&shuffled, (struct ranked_pair){0, sample->matches.items[i]});
    work_mutex_lock(work);
    sample->matches.count = 0;
    ranking_drain(&shuffled, &sample->matches);
    sample->matches.count = kept;
    pair_list_sort(&sample->matches);
    work_mutex_unlock(work);
}

bool sample_draw_more(struct work *work, uint64_t draws, struct error *err)
{
    work_step(work, "Judging random pairs", PURPOSE_LABELLING, 0);
    struct drawing drawing = sample_drawing(work);
    bool ok = draw_until(work, &drawing, SIZE_MAX, work->question.sample.drawn.draws + draws, err);
    if (ok) {
        thin_neighbours(work, &drawing.drawn.matches);
        add_draws(work, &drawing.drawn);
    }
    drawn_dispose(&drawing.drawn);
    return ok && save_sample(work, work->question.sample.size, err);
}

bool sample_absorb_attempt(struct work *work, struct error *err)
{
    const struct attempt *attempt = work->question.attempt;
    struct sample *sample = &work->question.sample;
    if (!attempt || attempt->reached == 0 || attempt->number == sample->absorbed_attempt)
        return true;
    work_mutex_lock(work);
    sample->absorbed_attempt = attempt->number;
    sample->absorbed.draws += attempt->drawn.draws;
    sample->absorbed.matches += attempt->drawn.matches.count;
    pair_list_append(&sample->matches, &attempt->drawn.matches);
    pair_list_sort(&sample->matches);
    work_mutex_unlock(work);
    return save_sample(work, sample->size, err);
}
