/* What every edit shares: whether it may be made now, and the way back if it fails or lacks consent. */
#include "edit.h"

bool may_change_design(const struct work *work, struct error *err)
{
    return is_writable(work, err) && (!work->busy || FAIL(err, ERROR_STOPPED,
                                                          "while a job runs, only thresholds, overrulings "
                                                          "and notes can change; wait for it, or cancel it"));
}

struct design_feature *find_candidate(struct work *work, const char *name, struct error *err)
{
    struct design_feature *candidate = design_find(&work->design, name);
    if (!candidate)
        error_set(err, ERROR_INPUT, "there is no feature \"%.80s\"", name ? name : "");
    return candidate;
}

struct checkpoint checkpoint_take(const struct work *work)
{
    return (struct checkpoint){design_copy(&work->design), settings_copy(&work->settings),
                               work->filter.locked, work->filter.certifiable};
}

bool allows_settings(const struct work *work, const struct checkpoint *before, struct error *err)
{
    const struct certifier *certifier = certifier_of(work);
    return settings_suit_method(&work->settings, err) &&
           (!certifier->allows || certifier->allows(work, &before->settings, err));
}

bool keeps_guarantee(const struct work *work, const struct checkpoint *before, struct error *err)
{
    if (ledger_is_complete(&work->question.ledger))
        return true;
    if (before->settings.method != work->settings.method &&
        certifier_of(work)->by_rounds != work->certifiers[before->settings.method]->by_rounds)
        return spent_delta(work) == 0 ||
               FAIL(err, ERROR_CONSENT,
                    "Each method spends a delta of its own on this question, so a proof by the other one has "
                    "less confidence. The verdicts are kept. Go on?");
    if (before->locked && !work->filter.locked)
        return FAIL(err, ERROR_CONSENT,
                    "This changes what was locked, so the guarantee needs a new calibration, and confidence "
                    "would fall from %s to %s. Go on?",
                    promised_confidence(spent_delta(work)).text,
                    promised_confidence(spent_delta(work) + work->settings.delta).text);
    if (before->certifiable && !work->filter.certifiable)
        return FAIL(err, ERROR_CONSENT,
                    "That is tighter than calibration certified, so the guarantee would be void. Go on?");
    return true;
}

cJSON *state_to_json(const struct design *design, const struct settings *settings)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddItemToObject(json, "design", design_to_json(design));
    cJSON_AddItemToObject(json, "settings", settings_to_json(settings));
    return json;
}

bool checkpoint_commit(struct work *work, const struct checkpoint *before, struct history_step step,
                       struct error *err)
{
    cJSON *former = state_to_json(&before->design, &before->settings);
    bool ok = store_begin(work->store, err) && history_commit(work, step, former, work_save(work, err), err);
    cJSON_Delete(former);
    work_touch(work);
    return ok;
}

bool checkpoint_end(struct work *work, struct checkpoint *before, bool keep)
{
    if (!keep) {
        struct checkpoint rejected = {.design = work->design, .settings = before->settings};
        work->design = before->design;
        /* A running job reads the settings without the mutex, and no edit that it allows changes them. */
        if (!work->busy) {
            rejected.settings = work->settings;
            work->settings = before->settings;
        }
        *before = rejected;
        work_recompute(work);
    }
    design_dispose(&before->design);
    settings_dispose(&before->settings);
    return keep;
}

struct design_feature *find_placed(struct work *work, const char *name, size_t *clause, struct error *err)
{
    struct design_feature *candidate = find_candidate(work, name, err);
    if (!candidate)
        return NULL;
    int found = scaffold_find(&work->design.scaffold, (size_t)(candidate - work->design.features.items));
    if (found < 0) {
        error_set(err, ERROR_INPUT, "%s is not in the scaffold; put it there with place %s", name, name);
        return NULL;
    }
    *clause = (size_t)found;
    return candidate;
}
