/* Edits to the features. */
#include "edit.h"

#include <string.h>

#define LONGEST_NAME 40
#define FEATURE_NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

bool edit_accept(struct work *work, const struct edit *edit, struct error *err)
{
    if (!edit->name) {
        design_accept_pending(&work->design);
        return true;
    }
    struct design_feature *candidate = find_candidate(work, edit->name, err);
    if (!candidate)
        return false;
    if (candidate->problem)
        return FAIL(err, ERROR_INPUT, "%s cannot be used as it is (%.300s); edit it first", candidate->name,
                    candidate->problem);
    candidate->state = FEATURE_ACCEPTED;
    replace_string(&candidate->veto_reason, NULL);
    return true;
}

bool edit_veto(struct work *work, const struct edit *edit, struct error *err)
{
    struct design *design = &work->design;
    struct design_feature *candidate = find_candidate(work, edit->name, err);
    if (!candidate)
        return false;
    candidate->state = FEATURE_VETOED;
    replace_string(&candidate->veto_reason, text_equal(edit->note, "") ? NULL : edit->note);
    design_unplace(design, (size_t)(candidate - design->features.items));
    design->by_hand &= design->scaffold.count > 0;
    return true;
}

static bool check_name(const char *name, struct error *err)
{
    size_t length = name ? strlen(name) : 0;
    if (length == 0 || length > LONGEST_NAME || strspn(name, FEATURE_NAME_CHARACTERS) < length ||
        strcasecmp(name, "and") == 0 || strcasecmp(name, "or") == 0)
        return FAIL(err, ERROR_INPUT,
                    "a feature cannot be called \"%.60s\"; use up to %d letters, digits, - and _",
                    name ? name : "", LONGEST_NAME);
    return true;
}

static bool check_models(const struct work *work, const struct feature_spec *spec, struct error *err)
{
    if (spec->distance == DISTANCE_SEMANTIC && !model_settings_name(work->models, ROLE_EMBEDDER))
        return FAIL(err, ERROR_INPUT,
                    "the semantic distance needs an embedding model; start fdj with --embedding-model");
    if ((spec->side[LEFT].kind == EXTRACT_MODEL || spec->side[RIGHT].kind == EXTRACT_MODEL) &&
        !model_settings_name(work->models, ROLE_EXTRACTOR))
        return FAIL(err, ERROR_INPUT, "a model extractor needs a model; run fdj doctor to set one up");
    return true;
}

/* NULL if the definition cannot be used. */
static char *canonical_definition(const struct work *work, const char *text, struct error *err)
{
    struct feature_spec spec;
    if (!feature_spec_parse(text ? text : "", &spec, err))
        return NULL;
    char *definition = feature_spec_check(&spec, work->tables, err) && check_models(work, &spec, err)
                           ? feature_spec_format(&spec)
                           : NULL;
    feature_spec_dispose(&spec);
    return definition;
}

static void redefine(struct design *design, const struct edit *edit, const char *definition)
{
    bool is_new = !design_find(design, edit->name);
    if (is_new)
        design_add(design, &(struct design_feature){.name = (char *)edit->name, .origin = ORIGIN_USER});
    struct design_feature *candidate = design_find(design, edit->name);
    if (!text_equal(candidate->definition, definition)) {
        candidate->edited = !is_new;
        candidate->pinned = false;
    }
    candidate->state = FEATURE_ACCEPTED;
    replace_string(&candidate->definition, definition);
    replace_string(&candidate->problem, NULL);
    replace_string(&candidate->veto_reason, NULL);
    if (edit->note)
        replace_string(&candidate->description, edit->note);
}

bool edit_define(struct work *work, const struct edit *edit, struct error *err)
{
    bool named = design_find(&work->design, edit->name) || check_name(edit->name, err);
    char *definition = named ? canonical_definition(work, edit->text, err) : NULL;
    if (!definition)
        return false;
    struct design_feature *twin = design_find_definition(&work->design, definition);
    /* A script cannot know what will be proposed, so a new feature takes the place of the same proposal. */
    if (twin && twin->origin != ORIGIN_USER && !twin->edited && !design_find(&work->design, edit->name))
        replace_string(&twin->name, edit->name);
    bool ok = !twin || text_equal(twin->name, edit->name) ||
              FAIL(err, ERROR_INPUT, "%s has that definition already; accept or edit it instead", twin->name);
    if (ok)
        redefine(&work->design, edit, definition);
    free(definition);
    return ok;
}

bool edit_hint(struct work *work, const struct edit *edit, struct error *err)
{
    if (text_equal(edit->text, ""))
        return FAIL(err, ERROR_INPUT, "the hint is empty; say what the proposer should look at");
    if (!strings_contain(&work->design.hints, edit->text))
        strings_add(&work->design.hints, edit->text);
    return true;
}
