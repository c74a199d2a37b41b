/* Reading features out of a model's reply. */
#include "drafts.h"

#include "proposals.h"

#include "fdj/base/memory.h"
#include "fdj/model/prompt.h"

#include <cJSON.h>
#include <string.h>
#include <strings.h>

enum {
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

/* Returns what is wrong with it, or NULL. */
static const char *read_extractor(const cJSON *side, struct extractor_spec *extractor)
{
    enum extractor_kind kind = 0;
    while (kind < EXTRACTOR_COUNT && !field_is(side, "extractor", extractor_name(kind)))
        kind++;
    if (kind == EXTRACTOR_COUNT)
        return "the model chose no extractor that exists";
    extractor->kind = kind;
    const cJSON *columns = cJSON_GetObjectItem(side, "columns");
    for (const cJSON *column = cJSON_IsArray(columns) ? columns->child : NULL; column; column = column->next)
        if (cJSON_IsString(column) && !strings_contain(&extractor->columns, column->valuestring))
            strings_add(&extractor->columns, column->valuestring);
    if (extractor_has_source(kind))
        extractor->source = read_source(side);
    return extractor_has_source(kind) && !extractor->source ? "the model did not write its extractor" : NULL;
}

/* The same for a whole definition. The left extractor serves both sides in a self-join, or if it is alone. */
static const char *read_spec(const cJSON *feature, const struct briefing *briefing, struct feature_spec *spec)
{
    const struct extract_context *context = &briefing->request->extract;
    const cJSON *left = cJSON_GetObjectItem(feature, "left");
    const cJSON *right = cJSON_GetObjectItem(feature, "right");
    const char *fault = read_extractor(left, &spec->side[LEFT]);
    if (!fault)
        fault = read_extractor(cJSON_IsObject(right) && !tables_space(context->tables).self ? right : left,
                               &spec->side[RIGHT]);
    if (fault)
        return fault;
    spec->missing_passes = cJSON_IsTrue(cJSON_GetObjectItem(feature, "missing_passes"));
    for (enum respelling kind = RESPELL_PLAIN; kind < RESPELLING_COUNT; kind++)
        if (field_is(feature, "spelling", respelling_name(kind)))
            spec->respelling = kind;
    bool embeds = model_settings_name(model_client_settings(context->client), ROLE_EMBEDDER);
    for (enum distance_kind kind = 0; kind < DISTANCE_COUNT; kind++) {
        if (field_is(feature, "distance", distance_name(kind)) && (kind != DISTANCE_SEMANTIC || embeds)) {
            spec->distance = kind;
            return NULL;
        }
    }
    return "the model chose no distance that is on offer";
}

static struct draft draft_named(const char *name, const char *description)
{
    struct draft draft = {0};
    struct buffer text = {0};
    add_slug(&text, name, LONGEST_NAME);
    buffer_add_text(&text, text.length ? "" : "feature");
    draft.name = buffer_take(&text);
    text_add_printable(&text, description);
    buffer_truncate(&text, text_prefix_length(buffer_text(&text), LONGEST_DESCRIPTION));
    draft.description = buffer_take(&text);
    return draft;
}

bool drafts_read(const char *reply, const struct briefing *briefing, struct drafts *out)
{
    cJSON *json = reply_json(reply);
    const cJSON *list = cJSON_IsArray(json) ? json : cJSON_GetObjectItem(json, "features");
    bool listed = list && cJSON_IsArray(list);
    for (const cJSON *item = listed ? list->child : NULL; item && out->count < MOST_DRAFTS;
         item = item->next) {
        const char *name = text_field(item, "name");
        const char *description = text_field(item, "description");
        if (!name && !description)
            continue;
        struct draft draft = draft_named(name ? name : description, description ? description : name);
        draft.fault = xstrdup(read_spec(item, briefing, &draft.spec));
        draft.complete = draft.usable = !draft.fault;
        out->items[out->count++] = draft;
    }
    bool sound = listed && (out->count > 0 || !list->child);
    cJSON_Delete(json);
    return sound;
}

void draft_dispose(struct draft *draft)
{
    free(draft->name);
    free(draft->description);
    free(draft->fault);
    buffer_dispose(&draft->outputs);
    feature_spec_dispose(&draft->spec);
    *draft = (struct draft){0};
}

void drafts_dispose(struct drafts *drafts)
{
    while (drafts->count > 0)
        draft_dispose(&drafts->items[--drafts->count]);
}
