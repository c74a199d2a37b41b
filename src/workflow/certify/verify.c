/* Checking an attempt. The guarantee line trusts what an attempt says of itself; this derives each of those
 * facts again from the records, the seed and the verdicts. */
#include "certify.h"

#include <string.h>

#define MISMATCH(...) FAIL(err, ERROR_FAILED, __VA_ARGS__)

static bool check_delta(struct work *work, struct strings *checked, struct error *err)
{
    double delta = 0;
    unsigned count = 0;
    for (unsigned number = 1; number <= work->attempts + 1; number++) {
        struct attempt *attempt = NULL;
        if (!attempt_load(work->store, number, work->space, &attempt, err))
            return false;
        bool present = attempt;
        if (attempt && text_equal(attempt->question.hex, work->question.digest.hex)) {
            delta += attempt->settings.delta;
            count++;
        }
        attempt_free(attempt);
        if (present != (number <= work->attempts))
            return MISMATCH("attempt %u is %s", number, present ? "not counted" : "missing");
    }
    if (fabs(delta - work->question.delta_spent) > 1e-9)
        return MISMATCH("the attempts spent a delta of %g, not %g", delta, work->question.delta_spent);
    strings_printf(checked, "Delta is %g, summed over %s%s.", spent_delta(work),
                   figure_counted(count, "attempt", "attempts").text,
                   work->question.sweep.rounds.count > 0 ? " and a sweep" : "");
    return true;
}

static bool same_pairs(const struct pair_list *a, const struct pair_list *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->items, b->items, a->count * sizeof *a->items) == 0);
}

static bool check_draws(struct work *work, struct strings *checked, struct error *err)
{
    const struct attempt *attempt = work->question.attempt;
    const struct drawn *stored = &attempt->drawn;
    struct drawing drawing = calibration_drawing(work, true);
    struct drawn *drawn = &drawing.drawn;
    bool ok = draw_until(work, &drawing, stored->matches.count, stored->draws, err);
    if (ok && !(drawn->draws == stored->draws && same_pairs(&drawn->matches, &stored->matches) &&
                same_pairs(&drawn->undecided, &stored->undecided)))
        ok = MISMATCH("the calibration draws, replayed from the seed, meet other verdicts than the "
                      "certificate rests on");
    ok = ok && attempt_points(attempt, &drawn->matches, &drawn->points, NULL, err);
    for (size_t i = 0; ok && i < drawn->points.count * drawn->points.clauses; i++)
        if (drawn->points.shares[i] != stored->points.shares[i])
            ok = MISMATCH(
                "a drawn match scores otherwise under the locked features than the certificate says");
    if (ok)
        strings_printf(
            checked, "The seed gives the same %s draws, with the same %s matches at the same scores.",
            figure_count((double)drawn->draws).text, figure_count((double)drawn->matches.count).text);
    drawn_dispose(drawn);
    return ok;
}

static bool check_inferred(struct work *work, struct strings *checked, struct error *err)
{
    const struct attempt *attempt = work->question.attempt;
    if (attempt->inferred.count == 0)
        return true;
    struct pair_list inferred = {0};
    bool ok = attempt->settings.precision == 1 ||
              infer_matches(work, &attempt->tested_at, attempt->tested_matches, true, &inferred, err);
    if (ok && !same_pairs(&inferred, &attempt->inferred))
        ok = MISMATCH(
            "the precision test, replayed from the seed, accepts other pairs than those marked inferred");
    if (ok)
        strings_printf(checked, "The precision test accepts the same %s pairs.",
                       figure_count((double)inferred.count).text);
    pair_list_dispose(&inferred);
    return ok;
}

static bool check_survivors(struct work *work, struct strings *checked, struct error *err)
{
    struct filter *filter = filter_at(work, &work->question.attempt->joined_at);
    struct survivors chunk = {0};
    double survivors = 0;
    bool ok = true;
    while (ok && !filter_finished(filter)) {
        ok = next_survivors(work, filter, &chunk, err);
        for (size_t i = 0; ok && i < chunk.pairs.count; i++)
            if (!is_settled(work, chunk.pairs.items[i]))
                ok = MISMATCH("the pair %s passes the filter but has no verdict",
                              name_pair(work, chunk.pairs.items[i]).text);
        survivors += (double)chunk.pairs.count;
    }
    if (ok)
        strings_printf(checked,
                       "The draws certify the thresholds, and all %s pairs that pass them were decided.",
                       figure_count(survivors).text);
    survivors_dispose(&chunk);
    filter_free(filter);
    return ok;
}

bool verify_attempt(struct work *work, struct strings *checked, struct strings *limits, struct error *err)
{
    strings_add(limits, "That the scaffold was locked before the draws were seen, and that no other session "
                        "tried them first.");
    return check_delta(work, checked, err) &&
           attempt_rule(work)->check(work->question.attempt, checked, err) && thaw_attempt(work, err) &&
           check_draws(work, checked, err) && check_inferred(work, checked, err) &&
           check_survivors(work, checked, err);
}
