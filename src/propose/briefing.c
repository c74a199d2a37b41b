#include "briefing.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/model/prompt.h"

enum {
    RECORD_BYTES = 3000,
    HISTORY_BYTES = 16000,
    WISH_BYTES = 4000,
    DEFINITION_BYTES = 600,
    VALUE_BYTES = 60,
    SHOWN_VALUES = 6,
};

struct examples examples_of(const struct proposal_request *request)
{
    struct examples examples = {.matches = LESSER(request->matches.count, request->example_count)};
    for (size_t i = 0; i < examples.matches; i++)
        PUSH(&examples.pairs, request->matches.items[i]);
    for (size_t i = 0; i < LESSER(request->near_misses.count, GREATER(request->example_count, 2)); i++)
        PUSH(&examples.pairs, request->near_misses.items[i]);
    examples.judged = examples.pairs.count;
    if (examples.judged == 0)
        PUSH(&examples.pairs, pair_of(0, request->extract.tables.side[RIGHT]->row_count - 1));
    return examples;
}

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
        buffer_add_text(out, "The table is joined with itself, so both sides are treated alike.\n");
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
    const struct feature_spec *spec = feature_spec(feature);
    /* A column's values are in plain sight already. */
    bool telling = spec->side[LEFT].kind != EXTRACT_COLUMN || spec->side[RIGHT].kind != EXTRACT_COLUMN;
    for (size_t i = 0; i < examples->matches; i++) {
        pair_id pair = examples->pairs.items[i];
        buffer_printf(out, "  example %zu: %s\n", i + 1,
                      feature_describe(feature, feature_value(feature, pair)).text);
        for (enum side side = LEFT; telling && side <= RIGHT; side++) {
            struct extraction extraction = feature_extraction(feature, side, pair_row(pair, side));
            buffer_add_text(out, side == LEFT ? "    left: " : "    right: ");
            add_extraction(out, &extraction);
            extraction_dispose(&extraction);
        }
    }
}

static void add_known(struct buffer *out, const struct known_feature *known, const struct examples *examples)
{
    buffer_printf(out, "%s = %.*s\n", known->name,
                  (int)text_prefix_length(known->definition, DEFINITION_BYTES), known->definition);
    if (!text_equal(known->description, ""))
        buffer_printf(out, "  %s\n", known->description);
    if (known->vetoed && !text_equal(known->veto_reason, ""))
        buffer_printf(out, "  the user's reason: %s\n", known->veto_reason);
    if (!known->vetoed && known->feature)
        add_values(out, known->feature, examples);
    else if (!known->vetoed)
        buffer_add_text(out, "  it did not work\n");
}

static void add_history(struct buffer *out, const struct proposal_request *request,
                        const struct examples *examples, size_t limit)
{
    struct buffer existing = {0};
    struct buffer vetoed = {0};
    for (size_t i = 0; i < request->known_count; i++)
        add_known(request->known[i].vetoed ? &vetoed : &existing, &request->known[i], examples);
    if (existing.length > 0) {
        buffer_add_text(out, "These features exist, and gave these distances and values on the matches:\n");
        flush_data(out, "existing_features", &existing, limit);
    }
    if (vetoed.length > 0)
        flush_data(out, "vetoed_features", &vetoed, GREATER(limit, WISH_BYTES));
    for (size_t i = 0; request->hints && i < request->hints->count; i++)
        prompt_add_data(out, "hint", request->hints->items[i], WISH_BYTES);
}

char *briefing_text(const struct proposal_request *request, const struct examples *examples, unsigned brevity)
{
    size_t divisor = 1;
    while (brevity-- > 0)
        divisor *= 3;
    struct buffer tables = {0};
    struct buffer pairs = {0};
    struct buffer history = {0};
    struct buffer out = {0};
    add_tables(&tables, request);
    add_examples(&pairs, request->extract.tables, examples, RECORD_BYTES / divisor);
    add_history(&history, request, examples, HISTORY_BYTES / divisor);
    template_fill(&out, asset_text("src/propose/assets/briefing.txt"),
                  (const char *[]){"tables", buffer_text(&tables), "examples", buffer_text(&pairs), "history",
                                   buffer_text(&history), NULL});
    buffer_dispose(&tables);
    buffer_dispose(&pairs);
    buffer_dispose(&history);
    return buffer_take(&out);
}
