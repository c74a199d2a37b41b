#include "fdj/report/audit.h"

#include <math.h>
#include <stdio.h>

#define COUNT(number) figure_count((double)(number)).text

/* The 1e-9 keeps a whole percentage, such as 29 / 100, from being rounded past itself. */
struct figure figure_interval(struct interval interval)
{
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.0f%% to %.0f%%", floor(100 * interval.low + 1e-9),
             fabs(ceil(100 * interval.high - 1e-9)));
    return figure;
}

static bool is_whole(const struct spot_tally *tally)
{
    return sample_counts_drawn(tally->counts) == tally->counts.population;
}

static void tell_answers(struct buffer *out, const struct spot_tally *tally, const char *one,
                         const char *many)
{
    struct sample_counts counts = tally->counts;
    if (is_whole(tally))
        buffer_printf(out, "%s%s", counts.population > 1 ? "all " : "",
                      figure_counted((double)counts.population, one, many).text);
    else
        buffer_printf(out, "%s of the %s %s, drawn at random,", COUNT(sample_counts_drawn(counts)),
                      COUNT(counts.population), many);
    buffer_printf(out, " and found that %s met the condition", COUNT(counts.yes));
    if (counts.unsure)
        buffer_printf(out, " (%s did not, and %s could not be told)", COUNT(counts.no), COUNT(counts.unsure));
    buffer_add_char(out, '.');
}

void spot_check_tell_precision(struct buffer *out, const struct spot_result *result)
{
    const struct spot_tally *matches = &result->matches;
    buffer_add_text(out, "Without being shown the verdicts, a person read ");
    tell_answers(out, matches, "reported match", "reported matches");
    if (is_whole(matches) && !matches->counts.unsure)
        buffer_printf(out, " By that person's reading, the judge's precision is %s.",
                      figure_recall(matches->meets.low).text);
    else
        buffer_printf(out,
                      " With %s confidence, that person would accept %s of the reported matches (the judge's "
                      "precision).",
                      figure_promise(1 - SPOT_CHECK_RISK).text, figure_interval(matches->meets).text);
    if (result->looks > 1 && !is_whole(matches))
        buffer_add_text(
            out,
            " The sample was enlarged after a result was seen, which the confidence does not allow for.");
}

void spot_check_tell_near_misses(struct buffer *out, const struct spot_result *result)
{
    const struct spot_tally *near = &result->near_misses;
    if (near->counts.population == 0) {
        buffer_add_text(
            out, "The judge turned down no similar pairs that could be mixed in, so the check was not blind: "
                 "every pair in it was a reported match.");
        return;
    }
    buffer_add_text(out, "Near misses were mixed in: the most alike of the pairs that the judge turned down. "
                         "The person read ");
    tell_answers(out, near, "near miss", "near misses");
    if (near->meets.low < near->meets.high)
        buffer_printf(
            out, " With %s confidence, %s to %s of the %s do.", figure_promise(1 - SPOT_CHECK_RISK).text,
            COUNT(round(near->meets.low * (double)near->counts.population)),
            COUNT(round(near->meets.high * (double)near->counts.population)), COUNT(near->counts.population));
    buffer_add_text(
        out, " This shows whether the judge is too strict on close calls. It does not measure how many true "
             "matches are missing, as it says nothing of any other pair.");
}

void spot_check_tell_narrowing(struct buffer *out, const struct spot_result *result)
{
    if (!result->halving_size)
        return;
    struct sample_counts expected = sample_counts_scaled(result->matches.counts, result->halving_size);
    buffer_printf(out,
                  "About %s (a check of size %u) would halve the range of the precision, to %s if the "
                  "answers go on alike.",
                  figure_counted(result->halving_labels, "more label", "more labels").text,
                  result->halving_size, figure_interval(interval_exact(expected, SPOT_CHECK_RISK)).text);
}

const char *answer_word(enum answer answer)
{
    static const char *const words[] = {
        [ANSWER_NONE] = "", [ANSWER_NO] = "no", [ANSWER_YES] = "yes", [ANSWER_UNDECIDED] = "undecided"};
    return words[answer];
}

struct figure tried_pair_remark(const struct tried_pair *tried)
{
    bool changed = tried_pair_changed(tried);
    const char *mark = tried->expected == ANSWER_NONE ? ""
                       : tried_pair_is_wrong(tried)   ? "wrong"
                       : changed                      ? "now right"
                                                      : "right";
    struct figure remark;
    snprintf(remark.text, sizeof remark.text, "%s%s%s%s", changed ? "was " : "",
             changed ? answer_word(tried->earlier) : "", changed && *mark ? ", " : "", mark);
    return remark;
}

void preview_tell(struct buffer *out, const struct preview *preview)
{
    size_t yeses = 0, changed = 0, marked = 0, wrong = 0;
    for (size_t i = 0; i < preview->count; i++) {
        yeses += preview->items[i].verdict == ANSWER_YES;
        changed += tried_pair_changed(&preview->items[i]);
        marked += preview->items[i].expected != ANSWER_NONE;
        wrong += tried_pair_is_wrong(&preview->items[i]);
    }
    buffer_printf(out, "The judge says yes to %zu of %s.", yeses,
                  figure_counted((double)preview->count, "pair", "pairs").text);
    if (preview->earlier_condition)
        buffer_printf(out, " %s changed.", figure_counted((double)changed, "verdict", "verdicts").text);
    if (marked)
        buffer_printf(out, " Wrong: %zu of the %zu that you marked.", wrong, marked);
}
