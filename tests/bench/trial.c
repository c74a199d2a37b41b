#include "bench/trial.h"

#include "fdj/base/memory.h"

#include <inttypes.h>
#include <stdio.h>

const char *const method_names[3] = {
    [METHOD_LADDER] = "ladder", [METHOD_PAPER] = "paper", [METHOD_SWEEP] = "sweep"};

void must(bool ok, const struct error *err)
{
    if (!ok) {
        fprintf(stderr, "bench: %s\n", err->message);
        exit(EXIT_FAILURE);
    }
}

static struct table *copy_table(const struct table *table)
{
    if (!table)
        return NULL;
    size_t width = table->columns.count;
    struct table *copy = table_new(table->name, (const char *const *)table->columns.items, width);
    const char **cells = xcalloc(width, sizeof *cells);
    for (uint32_t row = 0; row < table->row_count; row++) {
        for (size_t column = 0; column < width; column++)
            cells[column] = table_cell(table, row, column);
        table_add_row(copy, table_id(table, row), cells);
    }
    for (size_t column = 0; column < width; column++)
        copy->notations[column] = table->notations[column];
    free(cells);
    return copy;
}

void trial_edit(struct work *work, struct edit edit)
{
    struct error err;
    edit.label = "edit";
    edit.consent = true;
    must(work_edit(work, &edit, &err), &err);
}

void trial_set(struct work *work, const char *name, const char *value)
{
    trial_edit(work, (struct edit){.kind = EDIT_SET, .name = name, .text = value});
}

void trial_run(struct work *work, enum job_kind kind)
{
    struct error err;
    must(work_run(work, &(struct job){.kind = kind}, &err), &err);
}

bool trial_run_until(struct work *work, uint64_t cap)
{
    char number[24];
    snprintf(number, sizeof number, "%" PRIu64, cap);
    trial_set(work, "max-calls", number);
    struct error err;
    bool ended = work_run(work, &(struct job){.kind = JOB_FINISH}, &err);
    must(ended || err.kind == ERROR_STOPPED, &err);
    trial_set(work, "max-calls", "none");
    return ended;
}

struct work *trial_start(const struct dataset *set, enum method method, uint64_t seed)
{
    return trial_start_at(NULL, set, method, seed);
}

struct work *trial_start_at(const char *path, const struct dataset *set, enum method method, uint64_t seed)
{
    struct error err;
    struct work *work = work_create(path, copy_table(set->side[LEFT]), copy_table(set->side[RIGHT]), &err);
    must(work != NULL, &err);
    char number[24];
    snprintf(number, sizeof number, "%" PRIu64, seed);
    trial_set(work, "condition", TRIAL_CONDITION);
    trial_set(work, "seed", number);
    trial_set(work, "method", method_names[method]);
    trial_set(work, "proposer", "builtin");
    must(work_use_key(work, "matches.csv", &set->matches, false, &err), &err);
    return work;
}

void trial_use_server(struct work *work, const char *url)
{
    struct error err;
    struct model_flags flags = {url, SIMULATED_MODEL_NAME, .proposer_model = SIMULATED_MODEL_NAME,
                                .concurrency = 4};
    struct model_settings *models = model_settings_load(&flags, &err);
    must(models && work_use_models(work, models, false, &err), &err);
    if (work_view(work)->settings->judge != JUDGE_MODEL)
        trial_set(work, "judge", "model");
}

struct simulated_model *trial_start_model(const struct dataset *set, struct simulated_options options)
{
    struct error err;
    struct simulated_model *model = simulated_start(dataset_tables(set), &set->matches, &options, &err);
    must(model != NULL, &err);
    return model;
}

static void keep_notice(void *context, const char *text)
{
    buffer_printf(context, "%s\n", text);
}

void trial_keep_notices(struct work *work, struct buffer *notices)
{
    work_set_hooks(work, &(struct work_hooks){.context = notices, .notice = keep_notice});
}

void trial_design(struct work *work, const struct definition *features, const char *scaffold)
{
    for (; features->name; features++)
        trial_edit(work, (struct edit){.kind = EDIT_DEFINE, .name = features->name, .text = features->text});
    trial_run(work, JOB_SAMPLE);
    trial_run(work, JOB_REFRESH);
    trial_edit(work, (struct edit){.kind = EDIT_SCAFFOLD, .text = scaffold});
}

size_t count_left_rows(const struct pair_list *sorted)
{
    size_t rows = 0;
    for (size_t i = 0; i < sorted->count; i++)
        rows += i == 0 || pair_row(sorted->items[i], LEFT) != pair_row(sorted->items[i - 1], LEFT);
    return rows;
}

/* Scores the output itself, rather than trust the figure that the product reports. */
static void score_output(struct work *work, const struct pair_list *key, struct outcome *outcome)
{
    struct pair_list output = {0};
    work_list(work, PAIRS_MATCHES, &output);
    pair_list_sort(&output);
    struct pair_list right = {0};
    for (size_t i = 0; i < output.count; i++)
        if (pair_list_holds(key, output.items[i]))
            PUSH(&right, output.items[i]);
    bool by_rows = work_view(work)->sweep.looks_up;
    size_t found = by_rows ? count_left_rows(&right) : right.count;
    size_t all = by_rows ? count_left_rows(key) : key->count;
    outcome->recall = all ? (double)found / (double)all : 1;
    outcome->precision = output.count ? (double)right.count / (double)output.count : 1;
    pair_list_dispose(&right);
    pair_list_dispose(&output);
}

struct outcome trial_outcome(struct work *work, const struct dataset *set)
{
    const struct view *view = work_view(work);
    struct outcome outcome = {
        .calls = (double)view->judge_calls,
        .requests = (double)view->spent.calls,
        .tokens = (double)(view->spent.input_tokens + view->spent.output_tokens),
        .rounds = view->sweep.round_count,
        .forecast_calls = view->attempt.number ? view->attempt.forecast_calls : 0,
        .inferred = view->inferred,
        .certified = view->guarantee.state == GUARANTEE_CERTIFIED,
        .exhaustive = view->guarantee.exhaustive,
    };
    for (size_t stage = 0; stage < ASKED_IN_COUNT; stage++)
        outcome.calls_in[stage] = (double)view->calls_in[stage];
    for (size_t i = 0; i < view->attempt.rung_count; i++)
        if (view->attempt.rungs[i].chosen)
            outcome.rung = view->attempt.rungs[i].rung;
    if (!view->sweep.active)
        outcome.filter_recall = work_filter_recall(work);
    score_output(work, &set->matches, &outcome);
    return outcome;
}

bool falls_short(double share, double target)
{
    return share < target - 1e-12;
}
