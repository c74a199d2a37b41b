/* The paper's Algorithm 2. The model lists features; for each it describes the two sides, chooses an
 * extractor for each side, writes the pattern, script or prompt, and chooses a distance. Then the extractors
 * run on the examples, and it reviews what they gave. Each step is one batch over all drafts, and every
 * prompt follows from the request and earlier replies alone, so a resumed run finds all of its replies
 * remembered. */
#include "proposals.h"
#include "workshop.h"

#include "fdj/base/memory.h"

#include <cJSON.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_REVIEWS = 2,
    LONGEST_NAME = 20,
    LONGEST_DESCRIPTION = 400,
};

/* NULL unless the field is a string with something in it. */
static const char *text_field(const cJSON *object, const char *name)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItem(object, name));
    return text && text[strspn(text, " \t\r\n")] ? text : NULL;
}

static bool field_is(const cJSON *object, const char *name, const char *word)
{
    const char *text = text_field(object, name);
    return text && strcasecmp(text, word) == 0;
}

static void add_draft(struct workshop *workshop, const char *name, const char *description)
{
    struct draft *draft = &workshop->drafts[workshop->draft_count++];
    struct buffer text = {0};
    add_slug(&text, name, LONGEST_NAME);
    buffer_add_text(&text, text.length ? "" : "feature");
    draft->name = buffer_take(&text);
    text_add_printable(&text, description);
    buffer_truncate(&text, text_prefix_length(buffer_text(&text), LONGEST_DESCRIPTION));
    draft->description = buffer_take(&text);
}

static bool take_ideas(const struct topic *topic, const cJSON *reply)
{
    const cJSON *ideas = cJSON_IsArray(reply) ? reply : cJSON_GetObjectItem(reply, "features");
    if (!cJSON_IsArray(ideas))
        return false;
    for (const cJSON *idea = ideas->child; idea && topic->workshop->draft_count < MOST_DRAFTS;
         idea = idea->next) {
        const char *name = text_field(idea, "name");
        const char *description = text_field(idea, "description");
        if (name || description)
            add_draft(topic->workshop, name ? name : description, description ? description : name);
    }
    return topic->workshop->draft_count > 0 || !ideas->child;
}

static bool take_sides(const struct topic *topic, const cJSON *reply)
{
    const char *needs[2] = {text_field(reply, "left"), text_field(reply, "right")};
    if (!needs[LEFT] || !needs[RIGHT])
        return false;
    for (enum side side = LEFT; side <= RIGHT; side++)
        topic->draft->parts[side].need = xstrdup(needs[side]);
    return true;
}

static bool read_extractor(const cJSON *reply, struct extractor_spec *extractor)
{
    enum extractor_kind kind = 0;
    while (kind < EXTRACTOR_COUNT && !field_is(reply, "extractor", extractor_name(kind)))
        kind++;
    if (kind == EXTRACTOR_COUNT)
        return false;
    extractor->kind = kind;
    const cJSON *columns = cJSON_GetObjectItem(reply, "columns");
    for (const cJSON *column = cJSON_IsArray(columns) ? columns->child : NULL; column; column = column->next)
        if (cJSON_IsString(column) && !strings_contain(&extractor->columns, column->valuestring))
            strings_add(&extractor->columns, column->valuestring);
    return true;
}

static bool take_method(const struct topic *topic, const cJSON *reply)
{
    return read_extractor(reply, &topic->draft->spec.side[topic->side]);
}

static bool needs_source(const struct topic *topic)
{
    return extractor_has_source(topic->draft->spec.side[topic->side].kind);
}

/* A model that repairs its code may copy less-than signs as the prompt had to write them. */
static char *with_less_than_signs(const char *text, size_t length)
{
    static const char escape[] = "&lt;";
    struct buffer out = {0};
    for (const char *end = text + length; text < end;) {
        bool escaped = strncmp(text, escape, strlen(escape)) == 0;
        buffer_add(&out, escaped ? "<" : text, 1);
        text += escaped ? strlen(escape) : 1;
    }
    return buffer_take(&out);
}

/* Models fence their code even inside JSON. */
static char *read_source(const cJSON *reply)
{
    const char *source = text_field(reply, "source");
    if (!source)
        return NULL;
    const char *body = strncmp(source, "```", 3) == 0 ? strchr(source, '\n') : NULL;
    const char *end = body ? strstr(body + 1, "\n```") : NULL;
    return end ? with_less_than_signs(body + 1, (size_t)(end - body - 1))
               : with_less_than_signs(source, strlen(source));
}

static bool take_source(const struct topic *topic, const cJSON *reply)
{
    return (topic->draft->spec.side[topic->side].source = read_source(reply)) != NULL;
}

static bool take_distance(const struct topic *topic, const cJSON *reply)
{
    for (enum distance_kind kind = 0; kind < DISTANCE_COUNT; kind++) {
        if (field_is(reply, "distance", distance_name(kind)) &&
            (kind != DISTANCE_SEMANTIC || topic->workshop->offers_semantic)) {
            topic->draft->spec.distance = kind;
            topic->draft->spec.missing_passes = cJSON_IsTrue(cJSON_GetObjectItem(reply, "missing_passes"));
            return true;
        }
    }
    return false;
}

/* What the model wrote itself gets one review even without a fault, since it may find the wrong things. */
static bool needs_review(const struct topic *topic)
{
    const struct part *part = &topic->draft->parts[topic->side];
    return part->fault || (needs_source(topic) && !part->reviewed);
}

static bool take_review(const struct topic *topic, const cJSON *reply)
{
    struct part *part = &topic->draft->parts[topic->side];
    struct extractor_spec *current = &topic->draft->spec.side[topic->side];
    part->reviewed = true;
    if (field_is(reply, "verdict", "keep"))
        return true;
    struct extractor_spec replacement = {0};
    if (!read_extractor(reply, &replacement))
        return false;
    if (extractor_has_source(replacement.kind))
        replacement.source = read_source(reply);
    if (!part->useless) {
        extractor_spec_dispose(&part->usable);
        part->usable = extractor_spec_copy(current);
        part->has_usable = true;
    }
    extractor_spec_dispose(current);
    *current = replacement;
    part->checked = false;
    return true;
}

static const struct step drafting[] = {
    {"ideas", STEP_ONCE, 1000, NULL, take_ideas, "the model's reply was not a list of features"},
    {"sides", STEP_EACH_DRAFT, 400, NULL, take_sides, NULL},
    {"method", STEP_EACH_SIDE, 200, NULL, take_method, "the model chose no extractor that exists"},
    {"source", STEP_EACH_SIDE, 1200, needs_source, take_source, "the model did not write its extractor"},
    {"distance", STEP_EACH_DRAFT, 100, NULL, take_distance, "the model chose no distance that is on offer"},
};

static const struct step review = {"review", STEP_EACH_SIDE, 1400, needs_review, take_review, NULL};

/* A repair that made things worse is taken back. */
static void settle_extractors(const struct workshop *workshop, struct draft *draft)
{
    for (enum side side = LEFT; side < workshop->sides; side++) {
        struct part *part = &draft->parts[side];
        if (part->useless && part->has_usable) {
            extractor_spec_dispose(&draft->spec.side[side]);
            draft->spec.side[side] = extractor_spec_copy(&part->usable);
        } else if (part->useless && !draft->problem) {
            draft->problem = xstrdup(part->fault);
        }
    }
    if (workshop->sides == 1)
        draft->spec.side[RIGHT] = extractor_spec_copy(&draft->spec.side[LEFT]);
}

static void hand_over(const struct workshop *workshop, struct draft *draft, struct proposals *out)
{
    bool complete = !draft->problem;
    settle_extractors(workshop, draft);
    char *definition = complete ? feature_spec_format(&draft->spec) : xstrdup("");
    bool repeated = complete && find_known(workshop->request, &draft->spec);
    for (size_t i = 0; complete && i < out->count; i++)
        repeated |= text_equal(out->items[i].definition, definition);
    if (repeated)
        free(definition);
    else
        PUSH(out, (struct proposal){xstrdup(draft->name), definition, xstrdup(draft->description),
                                    xstrdup(draft->problem)});
}

static void workshop_dispose(struct workshop *workshop)
{
    for (struct draft *draft = workshop->drafts; draft < workshop->drafts + workshop->draft_count; draft++) {
        for (struct part *part = draft->parts; part < draft->parts + COUNT_OF(draft->parts); part++) {
            free(part->need);
            free(part->fault);
            buffer_dispose(&part->outputs);
            extractor_spec_dispose(&part->usable);
        }
        free(draft->name);
        free(draft->description);
        free(draft->problem);
        feature_spec_dispose(&draft->spec);
    }
    for (size_t i = 0; i < COUNT_OF(workshop->briefings); i++)
        free(workshop->briefings[i]);
    pair_list_dispose(&workshop->examples.pairs);
}

bool propose_by_model(const struct proposal_request *request, struct proposals *out, struct error *err)
{
    const struct model_client *client = request->extract.client;
    const struct model_settings *settings = client ? model_client_settings(client) : NULL;
    if (!model_settings_name(settings, ROLE_PROPOSER))
        return FAIL(err, ERROR_INPUT,
                    "no model is set up to propose features; `fdj doctor` says how to add one");
    struct workshop workshop = {.request = request,
                                .examples = examples_of(request),
                                .offers_semantic = model_settings_name(settings, ROLE_EMBEDDER) != NULL,
                                .sides = tables_space(request->extract.tables).self ? 1 : 2};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(drafting); i++)
        ok = workshop_ask(&workshop, &drafting[i], err);
    ok = ok && workshop_check(&workshop, err);
    for (int i = 0; ok && i < MOST_REVIEWS; i++)
        ok = workshop_ask(&workshop, &review, err) && workshop_check(&workshop, err);
    for (size_t i = 0; ok && i < workshop.draft_count; i++)
        hand_over(&workshop, &workshop.drafts[i], out);
    workshop_dispose(&workshop);
    return ok;
}
