/* Stage 4. The ladder was fixed at the lock and holds at all its rungs at once, so the choice of when to
 * stop climbing is free to use anything, the draws included. */
#include "certify.h"

static bool should_climb(const struct work *work, const struct points *probe)
{
    const struct attempt *attempt = work->question.attempt;
    if (attempt->reached == attempt->ladder.count)
        return false;
    struct scaffold measured_scaffold = attempt_in_measurements(work);
    struct points matches = points_of(&work->measurements->evidence.matches, &measured_scaffold);
    double *design = dial_scores(&attempt->dial, &matches);
    double *drawn = dial_scores(&attempt->dial, &attempt->drawn.points);
    struct curve curve;
    curve_measure(&curve, &attempt->dial, probe);
    size_t rung = 0;
    bool pays = climb_pays(&(struct climb){&attempt->ladder, attempt->reached, drawn, design, matches.count,
                                           &curve, attempt_setting(attempt, &rung), matches_estimate(work)});
    free(drawn);
    free(design);
    points_dispose(&matches);
    return pays;
}

static bool reach_rung(struct work *work, const struct drawn *drawn, const struct points *probe, bool last,
                       struct error *err)
{
    struct attempt *attempt = work->question.attempt;
    struct drawn copy = {.draws = drawn->draws};
    if (!attempt_points(attempt, &drawn->matches, &copy.points, &work->progress, err))
        return false;
    pair_list_append(&copy.matches, &drawn->matches);
    pair_list_append(&copy.undecided, &drawn->undecided);
    work_mutex_lock(work);
    drawn_dispose(&attempt->drawn);
    attempt->drawn = copy;
    attempt->reached++;
    attempt->calibrated = last || !should_climb(work, probe);
    attempt->accepted = false;
    attempt->certified = attempt_rule(work)->choose(attempt, probe);
    bool saved = attempt_publish(work, err);
    work_mutex_unlock(work);
    return saved;
}

bool calibrate(struct work *work, bool one_more_rung, struct error *err)
{
    struct attempt *attempt = work->question.attempt;
    size_t goal = attempt->reached + (one_more_rung ? 1 : 0);
    struct scaffold measured_scaffold = attempt_in_measurements(work);
    struct points probe = points_of(&work->measurements->evidence.probe, &measured_scaffold);
    struct drawing drawing = calibration_drawing(work, false);
    work_step(work, "Drawing pairs to calibrate", PURPOSE_LABELLING, 0);
    bool ok = true;
    for (size_t rung = 0; ok && rung < attempt->ladder.count && (rung < goal || !attempt->calibrated);
         rung++) {
        ok = draw_until(work, &drawing, attempt->ladder.rungs[rung].matches, UINT64_MAX, err);
        if (drawing.exhausted) {
            work_say(work,
                     "Half of all pairs are judged, so drawing stops: judging the rest now costs less.");
            break;
        }
        if (ok && rung == attempt->reached)
            ok = reach_rung(work, &drawing.drawn, &probe, one_more_rung, err);
    }
    drawn_dispose(&drawing.drawn);
    points_dispose(&probe);
    return ok;
}
