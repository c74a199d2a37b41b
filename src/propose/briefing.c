#include "briefing.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/model/prompt.h"

enum {
    RECORD_BYTES = 1200,
    HISTORY_BYTES = 3000,
    WISH_BYTES = 4000,
    DEFINITION_BYTES = 400,
    VALUE_BYTES = 60,
    SHOWN_VALUES = 4,
    SHOWN_EXTRACTIONS = 2, /* examples, for each feature */
};

void add_extraction(struct buffer *out, const struct extraction *extraction)
{
    const struct strings *values = &extraction->values;
    if (extraction->state == EXTRACTION_FAILED)
        buffer_printf(out, "failed: %s", extraction->problem ? extraction->problem : "");
    else if (values->count == 0)
        buffer_add_text(out, extraction->state == EXTRACTION_SKIPPED ? "not tried" : "no value");
    for (size_t i = 0; i < LESSER(values->count, SHOWN_VALUES); i++) {
        size_t length = text_prefix_length(values->items[i], VALUE_BYTES);
        char *start = xformat("%s\"%.*s%s\"", i ? ", " : "", (int)length, values->items[i],
                              values->items[i][length] ? "..." : "");
        text_add_printable(out, start);
        free(start);
    }
    if (values->count > SHOWN_VALUES)
        buffer_printf(out, " and %zu more", values->count - SHOWN_VALUES);
    buffer_add_char(out, '\n');
}

/* Appends `data` under a tag, and empties it. */
static void flush_data(struct buffer *out, const char *tag, struct buffer *data, size_t limit)
{
    prompt_add_data(out, tag, buffer_text(data), limit);
    buffer_dispose(data);
}

static void add_tables(struct buffer *out, const struct proposal_request *request)
{
    prompt_add_data(out, "condition", request->condition ? request->condition : "", WISH_BYTES);
    struct tables tables = request->extract.tables;
    if (tables_space(tables).self)
        buffer_add_text(out, "The table is joined with itself, so give both sides the same extractor.\n");
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct buffer columns = {0};
        for (size_t i = 0; i < tables.side[side]->columns.count; i++)
            buffer_printf(&columns, "%s\n", tables.side[side]->columns.items[i]);
        flush_data(out, side == LEFT ? "left_columns" : "right_columns", &columns, WISH_BYTES);
    }
}

static void add_examples(struct buffer *out, struct tables tables, const struct examples *examples,
                         size_t limit)
{
    for (size_t i = 0; i < examples->pairs.count; i++) {
        const char *verdict = i < examples->judged ? "does not match" : "has not been judged";
        buffer_printf(out, "Example %zu %s.\n", i + 1, i < examples->matches ? "matches" : verdict);
        for (enum side side = LEFT; side <= RIGHT; side++) {
            struct buffer record = {0};
            table_add_record(&record, tables.side[side], pair_row(examples->pairs.items[i], side));
            flush_data(out, side == LEFT ? "left_record" : "right_record", &record, limit);
        }
    }
}

static void add_values(struct buffer *out, const struct feature *feature, const struct examples *examples)
{
    buffer_add_text(out, "  distances:");
    for (size_t i = 0; i < examples->matches; i++)
        buffer_printf(out, "%s %s", i ? ";" : "",
                      feature_describe(feature, feature_value(feature, examples->pairs.items[i])).text);
    buffer_add_char(out, '\n');
    /* What a built-in extractor finds is plain from the records. */
    for (size_t i = 0; i < LESSER(examples->matches, SHOWN_EXTRACTIONS); i++) {
        for (enum side side = LEFT; side <= RIGHT; side++) {
            if (!extractor_has_source(feature_spec(feature)->side[side].kind))
                continue;
            struct extraction found =
                feature_extraction(feature, side, pair_row(examples->pairs.items[i], side));
            buffer_printf(out, "  example %zu, %s: ", i + 1, side_name(side));
            add_extraction(out, &found);
            extraction_dispose(&found);
        }
    }
}

static void add_definition(struct buffer *out, const char *definition)
{
    buffer_printf(out, "%.*s\n", (int)text_prefix_length(definition, DEFINITION_BYTES), definition);
}

static void add_history(struct buffer *out, const struct briefing *briefing, size_t limit)
{
    const struct proposal_request *request = briefing->request;
    struct buffer existing = {0};
    struct buffer tried = {0};
    struct buffer vetoed = {0};
    for (size_t i = 0; i < request->known_count; i++) {
        const struct known_feature *known = &request->known[i];
        if (*known->definition)
            add_definition(known->vetoed ? &vetoed : known->feature ? &existing : &tried, known->definition);
        if (known->vetoed && !text_equal(known->veto_reason, ""))
            buffer_printf(&vetoed, "  the user's reason: %s\n", known->veto_reason);
        if (!known->vetoed && known->feature)
            add_values(&existing, known->feature, &briefing->examples);
    }
    if (existing.length > 0) {
        buffer_add_text(out, "These features exist, and give these distances on the matches, in order:\n");
        flush_data(out, "existing_features", &existing, limit);
    }
    if (tried.length > 0)
        flush_data(out, "tried_without_gain", &tried, limit / 2);
    if (vetoed.length > 0)
        flush_data(out, "vetoed_features", &vetoed, WISH_BYTES);
    for (size_t i = 0; request->hints && i < request->hints->count; i++)
        prompt_add_data(out, "hint", request->hints->items[i], WISH_BYTES);
}

/* The extractors or distances on offer, as lines for the prompt and as the inside of a JSON list. */
struct menu {
    struct buffer lines, names;
};

static void add_choice(struct menu *menu, const char *name, const char *summary)
{
    buffer_printf(&menu->lines, "- %s: %s\n", name, summary);
    buffer_printf(&menu->names, "%s%s", menu->names.length ? "\", \"" : "", name);
}

/* Fills the asset's fields: the menus, and three pieces of data. */
static void fill_asset(struct buffer *out, const char *asset, const struct briefing *briefing,
                       const struct buffer data[3])
{
    struct menu extractors = {0};
    struct menu distances = {0};
    for (enum extractor_kind kind = 0; kind < EXTRACTOR_COUNT; kind++)
        if (kind != EXTRACT_MODEL || briefing->offers_model)
            add_choice(&extractors, extractor_name(kind), extractor_summary(kind));
    for (enum distance_kind kind = 0; kind < DISTANCE_COUNT; kind++)
        if (kind != DISTANCE_SEMANTIC || briefing->offers_semantic)
            add_choice(&distances, distance_name(kind), distance_summary(kind));
    const char *guide = briefing->offers_model ? asset_text("src/propose/assets/guide-model.txt") : "";
    template_fill(out, asset_text(asset),
                  (const char *[]){"extractors", extractors.lines.data, "extractor_names",
                                   extractors.names.data, "distances", distances.lines.data, "distance_names",
                                   distances.names.data, "model_guide", guide, "tables",
                                   buffer_text(&data[0]), "examples", buffer_text(&data[1]), "history",
                                   buffer_text(&data[2]), NULL});
    buffer_dispose(&extractors.lines);
    buffer_dispose(&extractors.names);
    buffer_dispose(&distances.lines);
    buffer_dispose(&distances.names);
}

void briefing_add_text(struct buffer *out, const struct briefing *briefing)
{
    size_t divisor = 1;
    for (unsigned step = 0; step < briefing->brevity; step++)
        divisor *= 3;
    struct buffer data[3] = {{0}};
    add_tables(&data[0], briefing->request);
    add_examples(&data[1], briefing->request->extract.tables, &briefing->examples, RECORD_BYTES / divisor);
    add_history(&data[2], briefing, HISTORY_BYTES / divisor);
    fill_asset(out, "src/propose/assets/briefing.txt", briefing, data);
    for (size_t i = 0; i < COUNT_OF(data); i++)
        buffer_dispose(&data[i]);
}

void briefing_add_schema(struct buffer *out, const struct briefing *briefing)
{
    fill_asset(out, "src/propose/assets/features.json", briefing, (struct buffer[3]){{0}});
}

struct briefing briefing_new(const struct proposal_request *request)
{
    const struct model_settings *settings = model_client_settings(request->extract.client);
    struct pair_space space = tables_space(request->extract.tables);
    struct feature_spec one_side = {0};
    one_side.side[space.rows[RIGHT] < space.rows[LEFT] ? RIGHT : LEFT].kind = EXTRACT_MODEL;
    struct feature_spec embedded = {.distance = DISTANCE_SEMANTIC};
    return (struct briefing){
        .request = request,
        .examples = examples_of(request),
        .offers_model = model_settings_name(settings, ROLE_EXTRACTOR) &&
                        feature_spec_price(&one_side, space) <= request->allowance,
        .offers_semantic = model_settings_name(settings, ROLE_EMBEDDER) &&
                           feature_spec_price(&embedded, space) <= request->allowance,
    };
}

void briefing_dispose(struct briefing *briefing)
{
    pair_list_dispose(&briefing->examples.pairs);
}
