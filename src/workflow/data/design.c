#include "design.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

static const char *const state_names[] = {
    [FEATURE_PENDING] = "pending", [FEATURE_ACCEPTED] = "accepted", [FEATURE_VETOED] = "vetoed"};
static const char *const origin_names[] = {
    [ORIGIN_BUILTIN] = "builtin", [ORIGIN_MODEL] = "model", [ORIGIN_USER] = "user"};

void design_add(struct design *design, const struct design_feature *candidate)
{
    struct design_feature copy = *candidate;
    copy.name = xstrdup(candidate->name);
    copy.definition = xstrdup(candidate->definition ? candidate->definition : "");
    copy.description = xstrdup(candidate->description ? candidate->description : "");
    copy.veto_reason = xstrdup(candidate->veto_reason);
    copy.problem = xstrdup(candidate->problem);
    PUSH(&design->features, copy);
}

struct design design_copy(const struct design *design)
{
    struct design copy = {.scaffold = design->scaffold,
                          .by_hand = design->by_hand,
                          .searched = design->searched,
                          .hints = strings_copy(&design->hints)};
    for (size_t i = 0; i < design->features.count; i++)
        design_add(&copy, &design->features.items[i]);
    return copy;
}

void design_dispose(struct design *design)
{
    for (size_t i = 0; i < design->features.count; i++) {
        struct design_feature *candidate = &design->features.items[i];
        free(candidate->name);
        free(candidate->definition);
        free(candidate->description);
        free(candidate->veto_reason);
        free(candidate->problem);
    }
    free(design->features.items);
    strings_dispose(&design->hints);
    *design = (struct design){0};
}

struct design_feature *design_find(const struct design *design, const char *name)
{
    for (size_t i = 0; i < design->features.count; i++)
        if (text_equal(design->features.items[i].name, name))
            return &design->features.items[i];
    return NULL;
}

struct design_feature *design_find_definition(const struct design *design, const char *definition)
{
    for (size_t i = 0; i < design->features.count; i++)
        if (!design->features.items[i].problem &&
            text_equal(design->features.items[i].definition, definition))
            return &design->features.items[i];
    return NULL;
}

void design_add_renamed(struct design *design, const struct design_feature *candidate)
{
    struct design_feature renamed = *candidate;
    renamed.name = xstrdup(candidate->name);
    for (unsigned number = 2; design_find(design, renamed.name); number++) {
        free(renamed.name);
        renamed.name = xformat("%s_%u", candidate->name, number);
    }
    design_add(design, &renamed);
    free(renamed.name);
}

void design_accept_pending(struct design *design)
{
    for (size_t i = 0; i < design->features.count; i++)
        if (design->features.items[i].state == FEATURE_PENDING)
            design->features.items[i].state = FEATURE_ACCEPTED;
}

void design_unplace(struct design *design, size_t feature)
{
    scaffold_remove(&design->scaffold, feature);
    design->features.items[feature].pinned = false;
}

void design_unpin_clause(struct design *design, size_t clause)
{
    for (size_t i = 0; i < design->scaffold.clauses[clause].count; i++)
        design->features.items[design->scaffold.clauses[clause].features[i]].pinned = false;
}

bool design_has_pins(const struct design *design)
{
    for (size_t i = 0; i < design->features.count; i++)
        if (design->features.items[i].pinned)
            return true;
    return false;
}

void design_describe(const struct design *design, const struct scaffold *scaffold, struct buffer *out)
{
    for (size_t c = 0; c < scaffold->count; c++) {
        const struct clause *clause = &scaffold->clauses[c];
        bool bracketed = clause->count > 1 && scaffold->count > 1;
        buffer_printf(out, "%s%s", c > 0 ? " AND " : "", bracketed ? "(" : "");
        for (size_t i = 0; i < clause->count; i++)
            buffer_printf(out, "%s%s", i > 0 ? " OR " : "", design->features.items[clause->features[i]].name);
        buffer_add_text(out, bracketed ? ")" : "");
    }
}

cJSON *scaffold_to_json(const struct scaffold *scaffold)
{
    cJSON *json = cJSON_CreateArray();
    for (size_t c = 0; c < scaffold->count; c++) {
        cJSON *clause = cJSON_CreateArray();
        for (size_t i = 0; i < scaffold->clauses[c].count; i++)
            cJSON_AddItemToArray(clause, cJSON_CreateNumber((double)scaffold->clauses[c].features[i]));
        cJSON_AddItemToArray(json, clause);
    }
    return json;
}

struct scaffold scaffold_from_json(const cJSON *json, size_t features, bool *sound)
{
    struct scaffold scaffold = {0};
    for (const cJSON *clause = json ? json->child : NULL; clause; clause = clause->next) {
        size_t index = scaffold.count;
        for (const cJSON *item = clause->child; item && *sound; item = item->next) {
            size_t feature = (size_t)json_number(item, 0, (double)features - 1, sound);
            *sound =
                *sound && scaffold_find(&scaffold, feature) < 0 && scaffold_add(&scaffold, index, feature);
        }
    }
    return scaffold;
}

static void candidate_to_json(const struct design_feature *candidate, cJSON *json)
{
    json_add_text(json, "name", candidate->name);
    json_add_text(json, "definition", candidate->definition);
    json_add_text(json, "description", candidate->description);
    json_add_text(json, "state", state_names[candidate->state]);
    json_add_text(json, "origin", origin_names[candidate->origin]);
    json_add_text(json, "veto_reason", candidate->veto_reason);
    json_add_text(json, "problem", candidate->problem);
    cJSON_AddNumberToObject(json, "round", candidate->round);
    cJSON_AddBoolToObject(json, "edited", candidate->edited);
    if (candidate->pinned)
        cJSON_AddItemToObject(json, "pin", json_floats(&candidate->pin, 1));
}

cJSON *design_to_json(const struct design *design)
{
    cJSON *json = cJSON_CreateObject();
    cJSON *features = cJSON_AddArrayToObject(json, "features");
    for (size_t i = 0; i < design->features.count; i++)
        candidate_to_json(&design->features.items[i], json_append_object(features));
    cJSON_AddItemToObject(json, "scaffold", scaffold_to_json(&design->scaffold));
    cJSON_AddBoolToObject(json, "by_hand", design->by_hand);
    json_add_text(json, "searched", *design->searched.hex ? design->searched.hex : NULL);
    json_add_texts(json, "hints", &design->hints);
    return json;
}

static void add_candidate_from_json(struct design *design, const cJSON *json, bool *sound)
{
    struct design_feature candidate = {
        .name = (char *)json_text(json, "name"),
        .definition = (char *)json_text(json, "definition"),
        .description = (char *)json_text(json, "description"),
        .veto_reason = (char *)json_text(json, "veto_reason"),
        .problem = (char *)json_text(json, "problem"),
        .state = (enum feature_state)json_choice(json, "state", state_names, COUNT_OF(state_names), sound),
        .origin =
            (enum feature_origin)json_choice(json, "origin", origin_names, COUNT_OF(origin_names), sound),
        .round = (unsigned)json_number(json_member(json, "round"), 0, 1e9, sound),
        .edited = json_flag(json, "edited"),
        .pinned = json_member(json, "pin") != NULL,
    };
    if (candidate.pinned)
        json_read_floats(json_member(json, "pin"), &candidate.pin, 1, sound);
    *sound &= candidate.name != NULL;
    design_add(design, &candidate);
}

bool design_from_json(struct design *design, const cJSON *json, struct error *err)
{
    bool sound = true;
    *design = (struct design){.by_hand = json_flag(json, "by_hand"), .hints = json_texts(json, "hints")};
    if (json_member(json, "searched"))
        design->searched = json_digest(json, "searched", &sound);
    const cJSON *item = NULL;
    const cJSON *features = json_member(json, "features");
    cJSON_ArrayForEach (item, features)
        add_candidate_from_json(design, item, &sound);
    design->scaffold = scaffold_from_json(json_member(json, "scaffold"), design->features.count, &sound);
    if (!sound)
        design_dispose(design);
    return sound || json_damaged("design", err);
}
