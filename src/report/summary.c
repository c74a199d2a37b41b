/* The run's figures as JSON. Its names are a public contract: see docs/output.md. */
#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/version.h"
#include "fdj/report/audit.h"
#include "fdj/report/export.h"
#include "fdj/report/terms.h"
#include "fdj/workflow/reuse.h"

#include <cJSON.h>
#include <inttypes.h>

/* A double could not hold every seed. */
static void add_count(cJSON *object, const char *name, uint64_t count)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, count);
    cJSON_AddRawToObject(object, name, digits);
}

/* NULL and "" are null, as NAN is among numbers. */
static void add_text(cJSON *object, const char *name, const char *text)
{
    char *line = text_printable(text ? text : "");
    cJSON_AddItemToObject(object, name, *line ? cJSON_CreateString(line) : cJSON_CreateNull());
    free(line);
}

static void add_number(cJSON *object, const char *name, double number)
{
    cJSON_AddItemToObject(object, name, isfinite(number) ? cJSON_CreateNumber(number) : cJSON_CreateNull());
}

static cJSON *add_object(cJSON *array)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(array, object);
    return object;
}

static void add_outcome(cJSON *summary, const struct view *view)
{
    add_count(summary, "pairs", view->pairs);
    add_count(summary, "judge_calls", view->judge_calls);
    add_count(summary, "matches", view->matches);
    add_count(summary, "undecided", view->undecided);
    add_count(summary, "shortened", view->guarantee.shortened);
    add_count(summary, "inferred", view->inferred);
    add_count(summary, "overruled", view->overruled);
    add_count(summary, "labelled", view->labelled);
    cJSON_AddBoolToObject(summary, "certified", view->guarantee.state == GUARANTEE_CERTIFIED);
    add_text(summary, "reason", view->guarantee.reason);
    cJSON_AddBoolToObject(summary, "exhaustive", view->guarantee.exhaustive);
    add_number(summary, "recall_target", view->settings->recall);
    add_number(summary, "precision_target", view->settings->precision);
    add_number(summary, "delta", view->guarantee.delta);
    add_text(summary, "method", settings_word(view->settings, "method").text);
    add_count(summary, "seed", view->guarantee.seed);
    add_number(summary, "cost_usd", terms_cost(&view->spent));
    add_count(summary, "requests", view->spent.calls);
    add_count(summary, "input_tokens", view->spent.input_tokens);
    add_count(summary, "output_tokens", view->spent.output_tokens);
    add_number(summary, "true_recall", view->true_recall);
}

static void add_question(cJSON *summary, const struct view *view)
{
    add_text(summary, "condition", view->settings->condition);
    add_text(summary, "judge", judge_kind_name(view->settings->judge));
    add_text(summary, "judge_name", view->settings->judge_name);
    cJSON *inputs = cJSON_AddArrayToObject(summary, "inputs");
    for (enum side side = LEFT; side <= (tables_space(view->tables).self ? LEFT : RIGHT); side++) {
        cJSON *input = add_object(inputs);
        add_text(input, "name", view->tables.side[side]->name);
        add_count(input, "rows", view->tables.side[side]->row_count);
        add_text(input, "sha256", view->tables.side[side]->checksum.hex);
    }
}

static void add_costs(cJSON *summary, const struct view *view)
{
    static const char *const stages[ASKED_IN_COUNT] = {"sample",    "calibration", "join",   "top_up",
                                                       "precision", "by_hand",     "search", "picks",
                                                       "sweep",     "known",       "reused", "copies"};
    static const char *const purposes[PURPOSE_COUNT] = {"labelling", "construction", "inference",
                                                        "refinement"};
    cJSON *calls = cJSON_AddObjectToObject(summary, "judge_calls_by_stage");
    for (size_t i = 0; i < ASKED_IN_COUNT; i++)
        add_count(calls, stages[i], view->calls_in[i]);
    cJSON *spending = cJSON_AddObjectToObject(summary, "spending");
    for (size_t i = 0; i < PURPOSE_COUNT; i++) {
        cJSON *purpose = cJSON_AddObjectToObject(spending, purposes[i]);
        add_count(purpose, "calls", view->spending[i].calls);
        add_count(purpose, "input_tokens", view->spending[i].input_tokens);
        add_count(purpose, "output_tokens", view->spending[i].output_tokens);
        add_number(purpose, "cost_usd", terms_cost(&view->spending[i]));
    }
}

static void add_scaffold(cJSON *summary, const struct view *view)
{
    char *text = terms_scaffold(view);
    add_text(summary, "scaffold", text);
    free(text);
    cJSON *clauses = cJSON_AddArrayToObject(summary, "clauses");
    for (const struct clause_view *clause = view->clauses; clause < view->clauses + view->clause_count;
         clause++) {
        cJSON *object = add_object(clauses);
        cJSON_AddBoolToObject(object, "pinned", clause->pinned);
        add_number(object, "passes", view->sample_matches ? clause->passes : NAN);
        cJSON *alternatives = cJSON_AddArrayToObject(object, "any_of");
        for (size_t i = 0; i < clause->count; i++) {
            const struct predicate_view *predicate = &clause->predicates[i];
            cJSON *alternative = add_object(alternatives);
            add_text(alternative, "feature", view->features[predicate->feature].name);
            add_text(alternative, "definition", view->features[predicate->feature].definition);
            add_text(alternative, "threshold", predicate->threshold.text);
            add_number(alternative, "cutoff", predicate->cutoff);
        }
    }
}

static void add_attempt(cJSON *summary, const struct attempt_view *attempt)
{
    add_count(summary, "attempts", attempt->number);
    add_number(summary, "forecast_calls", attempt->number ? round(attempt->forecast_calls) : NAN);
    add_count(summary, "draws", attempt->draws);
    add_count(summary, "drawn_matches", attempt->drawn_matches);
    add_count(summary, "survivors", attempt->survivors);
    for (size_t i = 0; i < attempt->rung_count; i++) {
        if (attempt->rungs[i].chosen) {
            cJSON *rung = cJSON_AddObjectToObject(summary, "rung");
            add_count(rung, "matches", attempt->rungs[i].rung.matches);
            add_count(rung, "misses", attempt->rungs[i].rung.misses);
            return;
        }
    }
    cJSON_AddNullToObject(summary, "rung");
}

static void add_rounds(cJSON *summary, const struct sweep_view *sweep)
{
    cJSON *rounds = cJSON_AddArrayToObject(summary, "rounds");
    for (size_t i = 0; i < sweep->round_count; i++) {
        const struct round_tally *round = &sweep->rounds[i];
        cJSON *object = add_object(rounds);
        add_text(object, "kind", round->kind == ROUND_PAIRS ? "pairs" : "lineups");
        add_number(object, "share", round->share);
        add_count(object, "hits", round->hits);
        add_count(object, "found_since", round->found_since);
        add_number(object, "noticing", round->kind == ROUND_PAIRS ? NAN : round->noticing);
    }
}

static void add_checks_of_judge(cJSON *summary, const struct sweep_view *sweep)
{
    if (sweep->trial.state != TRIAL_NOT_RUN) {
        cJSON *trial = cJSON_AddObjectToObject(summary, "trial");
        cJSON_AddBoolToObject(trial, "passed", sweep->trial.state == TRIAL_PASSED);
        add_count(trial, "most_pairs", sweep->trial.most_pairs);
        add_count(trial, "planted", sweep->trial.planted);
        add_count(trial, "noticed", sweep->trial.noticed);
        add_count(trial, "never_noticed", sweep->trial.blind);
        add_text(trial, "failure", sweep->trial.failure);
    }
    if (sweep->second.asked > 0) {
        cJSON *second = cJSON_AddObjectToObject(summary, "second_opinion");
        cJSON_AddBoolToObject(second, "on", sweep->second.on);
        add_text(second, "model", sweep->second.model);
        add_count(second, "checked", sweep->second.asked);
        add_count(second, "rejected", sweep->second.rejected);
    }
}

static void add_sweep(cJSON *summary, const struct view *view)
{
    const struct sweep_view *sweep = &view->sweep;
    bool holds = view->guarantee.state != GUARANTEE_VOID;
    add_number(summary, "recall_at_least", holds ? sweep->recall_at_least : NAN);
    add_number(summary, "missing_at_most", holds ? (double)sweep->missing_at_most : NAN);
    add_text(summary, "recall_over", sweep->looks_up ? "rows" : "pairs");
    add_number(summary, "noticing", sweep->noticing);
    add_text(summary, "assumption", view->guarantee.assumption);
    add_count(summary, "disputed", sweep->disputed);
    add_count(summary, "contested", sweep->contested);
    add_rounds(summary, sweep);
    add_checks_of_judge(summary, sweep);
    if (sweep->known.given > 0) {
        cJSON *known = cJSON_AddObjectToObject(summary, "known");
        add_count(known, "pairs", sweep->known.given);
        add_count(known, "rejected", sweep->known.rejected);
        add_count(known, "more_found", sweep->known.more);
    }
}

static void add_tally(cJSON *parent, const char *name, const struct spot_tally *tally)
{
    cJSON *object = cJSON_AddObjectToObject(parent, name);
    add_count(object, "population", tally->counts.population);
    add_count(object, "yes", tally->counts.yes);
    add_count(object, "no", tally->counts.no);
    add_count(object, "unsure", tally->counts.unsure);
    add_number(object, "low", tally->meets.low);
    add_number(object, "high", tally->meets.high);
}

static void add_spot_check(cJSON *summary, const struct spot_check *check)
{
    if (!check->size) {
        cJSON_AddNullToObject(summary, "spot_check");
        return;
    }
    cJSON *object = cJSON_AddObjectToObject(summary, "spot_check");
    add_count(object, "pairs", check->pairs.count);
    add_count(object, "answered", check->answered);
    if (!check->result.size)
        return;
    add_number(object, "confidence", 1 - SPOT_CHECK_RISK);
    add_count(object, "looks", check->result.looks);
    add_tally(object, "matches", &check->result.matches);
    add_tally(object, "near_misses", &check->result.near_misses);
}

static void add_changes(cJSON *object, const char *name, struct changes changes)
{
    cJSON *counts = cJSON_AddObjectToObject(object, name);
    add_count(counts, "new", changes.added);
    add_count(counts, "gone", changes.gone);
}

static void add_reuse(cJSON *summary, struct work *work)
{
    struct reuse_summary reuse = work_reuse_summary(work);
    if (!reuse.name)
        return;
    cJSON *object = cJSON_AddObjectToObject(summary, "reuse");
    add_text(object, "session", reuse.name);
    add_count(object, "verdicts", reuse.counts.verdicts);
    add_count(object, "second_opinions", reuse.counts.second_opinions);
    add_count(object, "labels", reuse.counts.labels);
    add_count(object, "features", reuse.counts.features);
    add_changes(object, "left_rows", reuse.counts.rows[LEFT]);
    add_changes(object, "right_rows", reuse.counts.rows[RIGHT]);
    add_changes(object, "matches", reuse.matches);
}

bool export_summary(struct work *work, const char *path, struct error *err)
{
    struct output output;
    struct spot_check check = {0};
    if (!export_check_path(work, path, err) || !spot_check_read(work, &check, err) ||
        !output_open(&output, path, err)) {
        spot_check_dispose(&check);
        return false;
    }
    const struct view *view = work_view(work);
    cJSON *summary = cJSON_CreateObject();
    add_outcome(summary, view);
    add_question(summary, view);
    add_costs(summary, view);
    add_scaffold(summary, view);
    add_attempt(summary, &view->attempt);
    if (view->sweep.active)
        add_sweep(summary, view);
    add_spot_check(summary, &check);
    spot_check_dispose(&check);
    add_reuse(summary, work);
    add_text(summary, "session", view->path);
    add_text(summary, "version", FDJ_VERSION);
    char *json = cJSON_Print(summary);
    fprintf(output.stream, "%s\n", json);
    free(json);
    cJSON_Delete(summary);
    return output_commit(&output, err);
}
