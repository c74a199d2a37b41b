/* How pairs stand against the thresholds. */
#include "../data/json.h"
#include "../data/ranking.h"
#include "view.h"

#include "fdj/base/numbers.h"

static struct clause_outcome test_clause(const struct work *work, size_t clause, pair_id pair)
{
    const struct filter_state *filter = &work->filter;
    struct clause_outcome outcome = {0};
    for (size_t i = 0; i < work->design.scaffold.clauses[clause].count; i++) {
        const struct placed_feature *placed = &filter->placed[clause][i];
        outcome.values[i] = placed->feature ? feature_value(placed->feature, pair) : NAN;
        outcome.predicate_passes[i] =
            placed->feature &&
            scale_selectivity(placed->scale, outcome.values[i]) <= filter->thresholds.of[clause];
        outcome.passes |= outcome.predicate_passes[i];
    }
    return outcome;
}

static char *take_if_any(struct buffer *text)
{
    if (text->length > 0)
        return buffer_take(text);
    buffer_dispose(text);
    return NULL;
}

/* A reply that follows the schema reads "no: REASON"; any other stays as it came. Takes over `reply`. */
static char *in_plain_words(char *reply)
{
    cJSON *json = reply ? cJSON_Parse(reply) : NULL;
    const char *verdict = json_text(json, "verdict"), *reason = json_text(json, "reason");
    char *words = reply;
    if (verdict && reason) {
        words = xformat("%s: %s", verdict, reason);
        free(reply);
    }
    cJSON_Delete(json);
    return words;
}

void work_explain(struct work *work, pair_id pair, struct explanation *out)
{
    *out = (struct explanation){.passes = true};
    for (size_t c = 0; c < work->design.scaffold.count; c++) {
        out->clauses[c] = test_clause(work, c, pair);
        out->passes &= out->clauses[c].passes;
        for (size_t i = 0; i < work->design.scaffold.clauses[c].count; i++)
            if (work->filter.placed[c][i].feature)
                feature_highlight(work->filter.placed[c][i].feature, pair, &out->highlights);
    }
    if (work->settings.judge != JUDGE_MODEL)
        return;
    struct buffer text = {0};
    struct error ignored;
    store_get_reply(work->store, &work->question.digest, pair, &text, &ignored);
    out->reply = take_if_any(&text);
    if (*work->question.sweep.second.question.hex)
        store_get_reply(work->store, &work->question.sweep.second.question, pair, &text, &ignored);
    out->second_reply = in_plain_words(take_if_any(&text));
    struct digest key = reason_key(work, pair);
    store_cache_get(work->store, &key, &text);
    out->reason = take_if_any(&text);
}

void explanation_dispose(struct explanation *explanation)
{
    free(explanation->highlights.items);
    free(explanation->second_reply);
    free(explanation->reply);
    free(explanation->reason);
    *explanation = (struct explanation){0};
}

double work_filter_recall(struct work *work)
{
    const struct pair_list *key = &work->key;
    if (work->settings.judge != JUDGE_KEY)
        return NAN;
    if (key->count == 0 || should_judge_everything(work))
        return 1;
    double passing = 0;
    for (size_t i = 0; i < key->count; i++) {
        size_t c = 0;
        while (c < work->design.scaffold.count && test_clause(work, c, key->items[i]).passes)
            c++;
        passing += c == work->design.scaffold.count;
    }
    return passing / (double)key->count;
}

/* One clause's bins, as their upper ends in shares: evenly spaced on a log scale, and one at the threshold.
 */
struct bins {
    float ends[SPREAD_BINS];
    size_t count;
    struct points matches;
    struct scaffold alone;
};

static struct figure describe_share(const struct filter_state *filter, size_t clause, float share)
{
    return describe_cutoff(filter->placed[clause][0].feature, filter_state_cutoff(filter, clause, 0, share));
}

/* Ends that read alike are one bin, unless the threshold parts them. So is one that the first feature has no
 * word for, since only the clause's other features pass anything there. */
static void add_end(struct bins *bins, const struct filter_state *filter, size_t clause, float end)
{
    float *last = bins->count > 0 ? &bins->ends[bins->count - 1] : NULL;
    struct figure label = describe_share(filter, clause, last ? *last : end);
    if (!last || !(text_equal(label.text, "never") ||
                   text_equal(label.text, describe_share(filter, clause, end).text)))
        bins->ends[bins->count++] = end;
    else if (*last != filter->thresholds.of[clause])
        *last = end;
}

static struct bins bins_for(const struct work *work, size_t clause)
{
    const struct filter_state *filter = &work->filter;
    struct bins bins = {.alone = {{filter->measured_scaffold.clauses[clause]}, 1}};
    bins.matches = points_of(&work->measurements->evidence.matches, &bins.alone);
    double *shares = dial_scores(&(struct dial){.base = thresholds_open(), .clauses = 1}, &bins.matches);
    sort_doubles(shares, bins.matches.count);
    double lowest =
        CLAMP(bins.matches.count > 0 ? shares[bins.matches.count / 4] : 0, 0.1 / (double)work->pairs, 0.01);
    free(shares);
    float threshold = filter->thresholds.of[clause];
    for (size_t i = 0, placed = 0; i < SPREAD_BINS - 1; i++) {
        float end = (float)pow(lowest, 1 - (double)i / (SPREAD_BINS - 2));
        if (end >= threshold && placed++ == 0)
            add_end(&bins, filter, clause, threshold);
        add_end(&bins, filter, clause, end);
    }
    return bins;
}

static size_t bin_of(const struct bins *bins, float share)
{
    size_t bin = 0;
    while (bin + 1 < bins->count && share > bins->ends[bin])
        bin++;
    return bin;
}

static bool has_spread(const struct work *work, size_t clause)
{
    return work->filter.measured && clause < work->design.scaffold.count;
}

void work_spread(struct work *work, size_t clause, struct spread *out)
{
    *out = (struct spread){0};
    if (!has_spread(work, clause))
        return;
    struct bins bins = bins_for(work, clause);
    out->count = bins.count;
    for (size_t bin = 0; bin < bins.count; bin++) {
        out->bins[bin].up_to = describe_share(&work->filter, clause, bins.ends[bin]);
        out->passing += bins.ends[bin] <= work->filter.thresholds.of[clause];
    }
    for (size_t i = 0; i < bins.matches.count; i++)
        out->bins[bin_of(&bins, bins.matches.shares[i])].matches++;
    struct points probe = points_of(&work->measurements->evidence.probe, &bins.alone);
    for (size_t i = 0; i < probe.count; i++)
        out->bins[bin_of(&bins, probe.shares[i])].pairs += probe.weights[i] * (double)work->pairs;
    points_dispose(&probe);
    points_dispose(&bins.matches);
}

void work_list_spread(struct work *work, size_t clause, size_t bin, struct pair_list *out)
{
    out->count = 0;
    if (!has_spread(work, clause))
        return;
    struct bins bins = bins_for(work, clause);
    struct ranking ranking = {0};
    for (size_t i = 0; i < bins.matches.count; i++)
        if (bin_of(&bins, bins.matches.shares[i]) == bin)
            PUSH(&ranking,
                 (struct ranked_pair){-bins.matches.shares[i], work->measurements->matches.items[i]});
    ranking_drain(&ranking, out);
    points_dispose(&bins.matches);
}
