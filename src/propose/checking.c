/* Finds what is wrong with the model's features, cheapest test first: whether they compile, whether their
 * price can be repaid, what they give on the examples, and, for a model extractor, whether it helps there. */
#include "drafts.h"

#include "fdj/base/memory.h"

static void set_fault(struct draft *draft, const char *fault, bool usable)
{
    if (!draft->fault || (draft->usable && !usable))
        replace_string(&draft->fault, fault);
    draft->usable &= usable;
}

static bool asks_a_model(const struct feature_spec *spec)
{
    return spec->side[LEFT].kind == EXTRACT_MODEL || spec->side[RIGHT].kind == EXTRACT_MODEL;
}

static void check_definition(struct draft *draft, const struct proposal_request *request)
{
    const struct model_settings *settings = model_client_settings(request->extract.client);
    struct error fault;
    double price = feature_spec_price(&draft->spec, tables_space(request->extract.tables));
    if (!feature_spec_check(&draft->spec, request->extract.tables, &fault)) {
        set_fault(draft, fault.message, false);
    } else if (asks_a_model(&draft->spec) && !model_settings_name(settings, ROLE_EXTRACTOR)) {
        set_fault(draft, "no model is set up to extract values", false);
    } else if (price > request->allowance) {
        char *why = xformat("running it on every record would cost as much as %s, more than it is likely to "
                            "save; add it by hand to try it anyway",
                            figure_counted(ceil(price), "verdict", "verdicts").text);
        set_fault(draft, why, false);
        draft->beyond_repair = true;
        free(why);
    }
}

static void assess(struct draft *draft, const struct extraction *results, size_t count)
{
    size_t tried = 0;
    size_t failed = 0;
    size_t found = 0;
    const char *failure = NULL;
    for (size_t i = 0; i < count; i++) {
        tried += results[i].state != EXTRACTION_SKIPPED;
        found += results[i].values.count > 0;
        if (results[i].state == EXTRACTION_FAILED && failed++ == 0)
            failure = results[i].problem;
    }
    if (failed > 0)
        set_fault(draft, failure, 2 * failed <= tried && found > 0);
    else if (tried > 0 && found == 0)
        set_fault(draft, "it finds no value of the kind that the distance needs in any example", false);
}

static bool run_side(struct draft *draft, enum side side, const struct examples *examples,
                     const struct extract_context *context, struct extraction *results, struct error *err)
{
    size_t count = examples->pairs.count;
    uint32_t *rows = xcalloc(count, sizeof *rows);
    for (size_t i = 0; i < count; i++)
        rows[i] = pair_row(examples->pairs.items[i], side);
    bool ok = extract_rows(&draft->spec, side, rows, count, context, results, err);
    for (size_t i = 0; ok && i < count; i++) {
        buffer_printf(&draft->outputs, "example %zu, %s: ", i + 1, side_name(side));
        add_extraction(&draft->outputs, &results[i]);
    }
    free(rows);
    return ok;
}

/* The two sides are assessed apart, except in a self-join, where one extractor serves both. */
static bool run_on_examples(struct draft *draft, const struct examples *examples,
                            const struct extract_context *context, struct error *err)
{
    size_t count = examples->pairs.count;
    struct extraction *results = xcalloc(2 * count, sizeof *results);
    bool ok = run_side(draft, LEFT, examples, context, results, err) &&
              run_side(draft, RIGHT, examples, context, results + count, err);
    size_t group = tables_space(context->tables).self ? 2 * count : count;
    for (size_t first = 0; ok && first < 2 * count; first += group)
        assess(draft, results + first, group);
    extractions_free(results, 2 * count);
    return ok;
}

/* True if an example match is closer than most pairs of its left row with the other examples' right rows. */
static bool stands_out(const struct feature *feature, const struct examples *examples, size_t index,
                       struct pair_space space)
{
    pair_id match = examples->pairs.items[index];
    float value = feature_value(feature, match);
    size_t farther = 0;
    for (size_t i = 0; i < examples->matches; i++) {
        uint32_t right = pair_row(examples->pairs.items[i], RIGHT);
        farther += feature_value(feature, pair_in(space, pair_row(match, LEFT), right)) > value;
    }
    return value >= 0 && value != VALUE_MISSING && 2 * farther + 1 >= examples->matches;
}

/* Measuring a model extractor takes hundreds of calls, so it must first help with a third of the examples. */
static bool check_promise(struct draft *draft, const struct examples *examples,
                          const struct extract_context *context, struct error *err)
{
    struct feature *feature = feature_build(&draft->spec, context, err);
    if (!feature)
        return false;
    size_t helped = 0;
    for (size_t i = 0; i < examples->matches; i++)
        helped += stands_out(feature, examples, i, tables_space(context->tables));
    if (3 * helped < examples->matches) {
        set_fault(draft, "it does not bring the example matches closer than other pairs", false);
        draft->beyond_repair = true;
    }
    feature_free(feature);
    return true;
}

/* The rows on which a check may spend money: those of the examples, if the request allows them. */
static bool *mark_examples(const struct briefing *briefing, enum side side)
{
    const struct extract_context *context = &briefing->request->extract;
    bool *marks = xcalloc(context->tables.side[side]->row_count, sizeof *marks);
    for (size_t i = 0; i < briefing->examples.pairs.count; i++) {
        for (enum side end = LEFT; end <= RIGHT; end++) {
            uint32_t row = pair_row(briefing->examples.pairs.items[i], end);
            if (end == side || tables_space(context->tables).self)
                marks[row] = !context->sampled[side] || context->sampled[side][row];
        }
    }
    return marks;
}

bool drafts_check(struct drafts *drafts, const struct briefing *briefing, struct error *err)
{
    const struct feature_spec *specs[MOST_DRAFTS];
    size_t count = 0;
    for (size_t i = 0; i < drafts->count; i++) {
        struct draft *draft = &drafts->items[i];
        if (draft->usable)
            check_definition(draft, briefing->request);
        if (draft->usable)
            specs[count++] = &draft->spec;
    }
    bool *marks[2] = {mark_examples(briefing, LEFT), mark_examples(briefing, RIGHT)};
    struct extract_context context = briefing->request->extract;
    context.sampled[LEFT] = marks[LEFT];
    context.sampled[RIGHT] = marks[RIGHT];
    bool ok = count == 0 || extract_prefetch(specs, count, &context, err);
    for (size_t i = 0; ok && i < drafts->count; i++) {
        struct draft *draft = &drafts->items[i];
        ok = !draft->usable || run_on_examples(draft, &briefing->examples, &context, err);
        if (ok && draft->usable && asks_a_model(&draft->spec))
            ok = check_promise(draft, &briefing->examples, &context, err);
    }
    free(marks[LEFT]);
    free(marks[RIGHT]);
    return ok;
}
