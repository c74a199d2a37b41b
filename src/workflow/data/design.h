/* What the user steers: features, scaffold, pins and hints. Undo swaps whole designs. */
#ifndef FDJ_WORKFLOW_DESIGN_H
#define FDJ_WORKFLOW_DESIGN_H

#include "json.h"

#include "fdj/plan/scaffold.h"
#include "fdj/workflow/types.h"

struct design_feature {
    char *name, *definition, *description;
    char *veto_reason;
    char *problem; /* why the proposer gave up on it, or NULL */
    enum feature_state state;
    enum feature_origin origin;
    unsigned round;
    bool edited;
    bool pinned; /* its clause's threshold is `pin`, in this feature's own units */
    float pin;
};

struct design {
    struct {
        struct design_feature *items;
        size_t count, capacity;
    } features;
    struct scaffold scaffold; /* of indexes into `features` */
    bool by_hand;
    struct digest searched; /* the basis of the search that gave the scaffold */
    struct strings hints;
};

struct design design_copy(const struct design *design);
void design_dispose(struct design *design);

/* Appends a copy. */
void design_add(struct design *design, const struct design_feature *candidate);

/* The same, with a number after its name if that is taken. */
void design_add_renamed(struct design *design, const struct design_feature *candidate);
void design_accept_pending(struct design *design);
struct design_feature *design_find(const struct design *design, const char *name);

/* No two features share a definition, apart from proposals with a problem, which this passes over. */
struct design_feature *design_find_definition(const struct design *design, const char *definition);

/* Takes the feature out of the scaffold, with its pin. */
void design_unplace(struct design *design, size_t feature);
void design_unpin_clause(struct design *design, size_t clause);
bool design_has_pins(const struct design *design);

/* Appends "a AND (b OR c)". */
void design_describe(const struct design *design, const struct scaffold *scaffold, struct buffer *out);

cJSON *design_to_json(const struct design *design);
bool design_from_json(struct design *design, const cJSON *json, struct error *err);

/* A scaffold is an array of clauses, each an array of indexes below `features`. */
cJSON *scaffold_to_json(const struct scaffold *scaffold);
struct scaffold scaffold_from_json(const cJSON *json, size_t features, bool *sound);

#endif
