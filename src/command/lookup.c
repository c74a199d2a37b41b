/* Finding things in the table: commands by name, bindings by key, hints by occasion. */
#include "fdj/command/table.h"

#include "fdj/base/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

const struct command *command_find(const char *name)
{
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (strcmp(command_table[i].name, name) == 0)
            return &command_table[i];
    return NULL;
}

size_t shortcut_list(struct shortcut out[MOST_SHORTCUTS])
{
    size_t count = 0;
    for (const struct command *command = command_table; command < command_table + COMMAND_COUNT; command++)
        for (size_t i = 0; i < MOST_BINDINGS && command->bindings[i].keys; i++)
            out[count++] = (struct shortcut){command, &command->bindings[i]};
    return count;
}

static bool binds(const struct binding *binding, const char *key)
{
    for (const char *at = binding->keys; *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (length == strlen(key) && strncmp(at, key, length) == 0)
            return true;
        at += length;
    }
    return false;
}

bool shortcut_find(const char *key, unsigned places, struct shortcut *out)
{
    struct shortcut all[MOST_SHORTCUTS];
    *out = (struct shortcut){0};
    for (size_t i = 0, count = shortcut_list(all); i < count; i++)
        if (all[i].binding->place & places && binds(all[i].binding, key) &&
            (!out->binding || all[i].binding->place < out->binding->place))
            *out = all[i];
    return out->binding != NULL;
}

struct figure binding_key(const struct binding *binding)
{
    struct figure key;
    snprintf(key.text, sizeof key.text, "%.*s", (int)strcspn(binding->keys, " "), binding->keys);
    return key;
}

static bool has_come(enum occasion occasion, const struct view *view)
{
    bool calibrated = view->attempt.current && view->attempt.calibrated;
    bool unfinished = !view->busy && view->stage != STAGE_DONE;
    const bool states[] = {
        [ALWAYS] = true,
        [WHEN_IDLE] = !view->busy,
        [WHEN_BUSY] = view->busy,
        [WHEN_PENDING] = !view->busy && view->pending_count > 0,
        [WHEN_UNDOABLE] = !view->busy && view->undo_label,
        [WHEN_UNCALIBRATED] = unfinished && !calibrated,
        [WHEN_CALIBRATED] = unfinished && calibrated && !view->attempt.thresholds_accepted,
        [WHEN_UNFINISHED] = unfinished,
        [WHEN_FINISHED] = view->stage == STAGE_DONE,
        [WHEN_UNDECIDED] = view->undecided > 0,
        [WHEN_MODEL_JUDGES] = view->settings->judge == JUDGE_MODEL,
    };
    return states[occasion];
}

static int by_rank(const void *a, const void *b)
{
    const struct binding *first = ((const struct shortcut *)a)->binding;
    const struct binding *second = ((const struct shortcut *)b)->binding;
    return first->rank != second->rank ? ORDER(first->rank, second->rank) : ORDER(first, second);
}

size_t shortcut_hints(const struct view *view, unsigned places, struct shortcut out[MOST_SHORTCUTS])
{
    size_t kept = 0;
    for (size_t i = 0, count = shortcut_list(out); i < count; i++) {
        const struct binding *binding = out[i].binding;
        struct shortcut winner;
        if (binding->rank && binding->place & places && has_come(binding->occasion, view) &&
            shortcut_find(binding_key(binding).text, places, &winner) && winner.binding == binding)
            out[kept++] = out[i];
    }
    sort_items(out, kept, sizeof *out, by_rank);
    return kept;
}

const struct setting *setting_find(const char *name)
{
    for (size_t i = 0; i < SETTING_COUNT; i++)
        if (text_equal(setting_table[i].name, name))
            return &setting_table[i];
    return NULL;
}

static void add_amount(struct buffer *out, double amount, bool unlimited)
{
    if (unlimited)
        buffer_add_text(out, "none");
    else
        buffer_printf(out, "%.15g", amount);
}

void setting_add_value(struct buffer *out, const struct settings *settings, enum setting_id id)
{
    static const char *const judges[] = {[JUDGE_MODEL] = "model", [JUDGE_KEY] = "key:", [JUDGE_USER] = "me"};
    static const char *const proposers[] = {
        [PROPOSER_AUTO] = "auto", [PROPOSER_BUILTIN] = "builtin", [PROPOSER_MODEL] = "model"};
    const char *const words[SETTING_COUNT] = {
        [SETTING_CONDITION] = settings->condition,
        [SETTING_JUDGE] = judges[settings->judge],
        [SETTING_METHOD] = settings->method == METHOD_PAPER ? "paper" : "ladder",
        [SETTING_PROPOSER] = proposers[settings->proposer],
        [SETTING_ALLOW_UNDECIDED] = settings->allow_undecided ? "yes" : "no",
    };
    const double shares[SETTING_COUNT] = {[SETTING_RECALL] = settings->recall,
                                          [SETTING_PRECISION] = settings->precision,
                                          [SETTING_DELTA] = settings->delta};
    if (words[id])
        buffer_add_text(out, words[id]);
    if (id == SETTING_JUDGE && settings->judge == JUDGE_KEY && settings->judge_name)
        buffer_add_text(out, settings->judge_name);
    else if (shares[id] > 0)
        add_amount(out, shares[id], false);
    else if (id == SETTING_MAX_COST)
        add_amount(out, settings->caps.usd, isinf(settings->caps.usd));
    else if (id == SETTING_MAX_CALLS)
        add_amount(out, (double)settings->caps.calls, settings->caps.calls == UINT64_MAX);
    else if (id == SETTING_SEED)
        buffer_printf(out, "%" PRIu64, settings->seed);
}
