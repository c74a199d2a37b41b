/* Runs the model's extractors on the examples, and writes down for it what came out. */
#include "workshop.h"

#include "fdj/base/memory.h"

/* One side of a draft as a feature of its own, so that the other side's faults do not count against it. */
struct check {
    struct part *part;
    enum side side;
    struct feature_spec spec; /* borrows the draft's extractor */
};

static void find_fault(struct part *part, const char *fault, bool useless)
{
    replace_string(&part->fault, fault);
    part->useless = useless;
    if (fault)
        buffer_printf(&part->outputs, "error: %s\n", fault);
}

static void assess(struct part *part, const struct extraction *results, size_t count)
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
        find_fault(part, failure, 2 * failed > tried || found == 0);
    else if (tried > 0 && found == 0)
        find_fault(part, "it finds no value of the kind that the distance needs in any example", true);
}

/* A self-join's one extractor is tried on both records of each example. */
static size_t example_rows(const struct workshop *workshop, enum side side, uint32_t *rows)
{
    size_t count = 0;
    for (size_t i = 0; i < workshop->examples.pairs.count; i++) {
        rows[count++] = pair_row(workshop->examples.pairs.items[i], side);
        if (workshop->sides == 1)
            rows[count++] = pair_row(workshop->examples.pairs.items[i], !side);
    }
    return count;
}

static bool run_check(const struct workshop *workshop, const struct check *check,
                      const struct extract_context *context, struct error *err)
{
    size_t pairs = workshop->examples.pairs.count;
    uint32_t *rows = xcalloc(2 * pairs, sizeof *rows);
    size_t count = example_rows(workshop, check->side, rows);
    struct extraction *results = xcalloc(count, sizeof *results);
    bool ok = extract_rows(&check->spec, check->side, rows, count, context, results, err);
    for (size_t i = 0; ok && i < count; i++) {
        bool left = workshop->sides == 1 ? i % 2 == 0 : check->side == LEFT;
        buffer_printf(&check->part->outputs, "example %zu, %s: ", (workshop->sides == 1 ? i / 2 : i) + 1,
                      left ? "left" : "right");
        add_extraction(&check->part->outputs, &results[i]);
    }
    assess(check->part, results, count);
    extractions_free(results, count);
    free(rows);
    return ok;
}

/* Returns those that compile and name real columns; the others get their fault here. */
static size_t gather_checks(struct workshop *workshop, struct check *checks)
{
    size_t count = 0;
    for (struct draft *draft = workshop->drafts; draft < workshop->drafts + workshop->draft_count; draft++) {
        for (enum side side = LEFT; !draft->problem && side < workshop->sides; side++) {
            struct check check = {&draft->parts[side], side, {.distance = draft->spec.distance}};
            if (check.part->checked)
                continue;
            check.part->checked = true;
            check.spec.side[side] = draft->spec.side[side];
            buffer_truncate(&check.part->outputs, 0);
            struct error fault;
            bool sound = feature_spec_check(&check.spec, workshop->request->extract.tables, &fault);
            find_fault(check.part, sound ? NULL : fault.message, !sound);
            if (sound)
                checks[count++] = check;
        }
    }
    return count;
}

/* The rows on which a check may spend money: those of the examples, if the request allows them. */
static bool *mark_examples(const struct workshop *workshop, enum side side)
{
    const struct extract_context *context = &workshop->request->extract;
    bool *marks = xcalloc(context->tables.side[side]->row_count, sizeof *marks);
    uint32_t *rows = xcalloc(2 * workshop->examples.pairs.count, sizeof *rows);
    for (size_t i = example_rows(workshop, side, rows); i-- > 0;)
        marks[rows[i]] = !context->sampled[side] || context->sampled[side][rows[i]];
    free(rows);
    return marks;
}

bool workshop_check(struct workshop *workshop, struct error *err)
{
    struct check checks[2 * MOST_DRAFTS];
    const struct feature_spec *specs[2 * MOST_DRAFTS];
    size_t count = gather_checks(workshop, checks);
    for (size_t i = 0; i < count; i++)
        specs[i] = &checks[i].spec;
    bool *marks[2] = {mark_examples(workshop, LEFT), mark_examples(workshop, RIGHT)};
    struct extract_context context = workshop->request->extract;
    context.sampled[LEFT] = marks[LEFT];
    context.sampled[RIGHT] = marks[RIGHT];
    bool ok = count == 0 || extract_prefetch(specs, count, &context, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = run_check(workshop, &checks[i], &context, err);
    free(marks[LEFT]);
    free(marks[RIGHT]);
    return ok;
}
