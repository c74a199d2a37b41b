/* Undo and redo. An entry of the history holds one of:
 *
 * - `label`: one pair's label;
 * - `design` and `settings`, and also `condition` if the edit changed that;
 * - from format 1, the same with every label of the session in the design's `annotations`. */
#include "edit.h"

/* Proposals that came after the entry was written were paid for, so they stay. */
static void keep_later_proposals(const struct design *present, struct design *restored)
{
    for (size_t i = 0; i < present->features.count; i++) {
        struct design_feature feature = present->features.items[i];
        feature.pinned = false;
        if (feature.origin != ORIGIN_USER && !design_find(restored, feature.name) &&
            (feature.problem || !design_find_definition(restored, feature.definition)))
            design_add(restored, &feature);
    }
}

static bool restore_design(struct work *work, const cJSON *entry, struct error *err)
{
    struct design design;
    if (!settings_from_json(&work->settings, json_member(entry, "settings"), true, err) ||
        !design_from_json(&design, json_member(entry, "design"), err))
        return false;
    keep_later_proposals(&work->design, &design);
    design_dispose(&work->design);
    work->design = design;
    return true;
}

static bool commit_with_all_labels(struct work *work, const struct checkpoint *before,
                                   const cJSON *annotations, struct history_step step, struct error *err)
{
    if (!store_begin(work->store, err))
        return false;
    cJSON *former = state_to_json(&before->design, &before->settings);
    cJSON *former_labels =
        cJSON_AddArrayToObject(cJSON_GetObjectItemCaseSensitive(former, "design"), "annotations");
    struct labels labels = {0};
    bool ok = work_save(work, err) && labels_exchange(work, annotations, former_labels, err) &&
              labels_load(work->store, &work->question.digest, &labels, err);
    ok = history_commit(work, step, former, ok, err);
    cJSON_Delete(former);
    labels_dispose(ok ? &work->question.labels : &labels);
    if (ok)
        work->question.labels = labels;
    work_touch(work);
    return ok;
}

static bool commit_design(struct work *work, const struct checkpoint *before, const cJSON *entry,
                          struct history_step step, bool consent, struct error *err)
{
    const char *condition = json_text(entry, "condition");
    if (condition)
        return condition_change(work, condition, before, step, consent, err);
    work_recompute(work);
    if (!consent && !keeps_guarantee(work, before, err))
        return false;
    const cJSON *annotations = json_member(json_member(entry, "design"), "annotations");
    return annotations ? commit_with_all_labels(work, before, annotations, step, err)
                       : checkpoint_commit(work, before, step, err);
}

static bool restore(struct work *work, const cJSON *entry, struct history_step step, bool consent,
                    struct error *err)
{
    const cJSON *label = json_member(entry, "label");
    if (label)
        return label_restore(work, label, step, err);
    if (!may_change_design(work, err))
        return false;
    struct checkpoint before = checkpoint_take(work);
    bool ok = restore_design(work, entry, err) && allows_settings(work, &before, err) &&
              commit_design(work, &before, entry, step, consent, err);
    return checkpoint_end(work, &before, ok);
}

static bool take_step(struct work *work, struct history_step step, bool consent, struct buffer *title,
                      struct error *err)
{
    size_t length = title->length;
    cJSON *entry = is_writable(work, err) ? history_entry(work, step, title, err) : NULL;
    bool ok = entry && restore(work, entry, step, consent, err);
    cJSON_Delete(entry);
    if (!ok)
        buffer_truncate(title, length);
    return ok;
}

bool work_undo(struct work *work, bool consent, struct buffer *title, struct error *err)
{
    return take_step(work, (struct history_step){.move = HISTORY_UNDO}, consent, title, err);
}

bool work_redo(struct work *work, bool consent, struct buffer *title, struct error *err)
{
    return take_step(work, (struct history_step){.move = HISTORY_REDO}, consent, title, err);
}
