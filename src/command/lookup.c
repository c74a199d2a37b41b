/* Finding things in the table: commands by name, bindings by key, hints by occasion. */
#include "fdj/command/table.h"

#include "fdj/base/memory.h"

#include <stdio.h>
#include <string.h>

const struct command *command_find(const char *name)
{
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (strcmp(command_table[i].name, name) == 0)
            return &command_table[i];
    return NULL;
}

bool command_applies(const struct command *command, const struct view *view)
{
    return !command->needs_lock || !view->sweep.active;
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

static bool occasion_holds(enum occasion occasion, const struct view *view)
{
    bool calibrated = view->attempt.current && view->attempt.calibrated;
    bool unfinished = !view->busy && view->stage != STAGE_DONE;
    const bool states[] = {
        [ALWAYS] = true,
        [WHEN_IDLE] = !view->busy,
        [WHEN_EDITABLE] = !view->busy || view->sweep.active,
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
        if (binding->rank && binding->place & places && occasion_holds(binding->occasion, view) &&
            command_applies(out[i].command, view) &&
            shortcut_find(binding_key(binding).text, places, &winner) && winner.binding == binding)
            out[kept++] = out[i];
    }
    sort_items(out, kept, sizeof *out, by_rank);
    return kept;
}
