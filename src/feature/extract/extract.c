/* Runs an extractor over rows on all cores. A row's values never depend on which other rows were asked for:
 * whatever is decided from several rows is decided from the table. */
#include "extractor.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    LARGEST_CHUNK = 256,
    PROBE_ROWS = 12,
    SMALLEST_PROBED_TABLE = 2 * PROBE_ROWS,
};

/* The model extractor is not among these: it works on the calling thread, with many requests in flight. */
static const struct extractor *const extractors[EXTRACTOR_COUNT] = {
    [EXTRACT_COLUMN] = &column_extractor,       [EXTRACT_DATES] = &dates_extractor,
    [EXTRACT_NUMBERS] = &numbers_extractor,     [EXTRACT_CODES] = &codes_extractor,
    [EXTRACT_NAMES] = &names_extractor,         [EXTRACT_LEAD] = &lead_extractor,
    [EXTRACT_SENTENCES] = &sentences_extractor, [EXTRACT_PATTERN] = &pattern_extractor,
    [EXTRACT_SCRIPT] = &script_extractor,       [EXTRACT_KEYWORDS] = &keywords_extractor,
};

void extraction_dispose(struct extraction *extraction)
{
    strings_dispose(&extraction->values);
    free(extraction->problem);
    *extraction = (struct extraction){0};
}

void extractions_free(struct extraction *extractions, size_t count)
{
    for (size_t i = 0; extractions && i < count; i++)
        extraction_dispose(&extractions[i]);
    free(extractions);
}

static enum value_type type_for(enum distance_kind distance)
{
    if (distance == DISTANCE_NUMBER || distance == DISTANCE_RELATIVE)
        return VALUE_NUMBER;
    return distance == DISTANCE_DATE ? VALUE_DATE : VALUE_TEXT;
}

bool job_open(struct extract_job *job, const struct feature_spec *spec, enum side side, struct tables tables,
              struct error *err)
{
    const struct extractor_spec *own = &spec->side[side];
    *job = (struct extract_job){.spec = own, .table = tables.side[side], .type = type_for(spec->distance)};
    if (extractor_has_source(own->kind) && (!own->source || !own->source[strspn(own->source, " \t\r\n")]))
        return FAIL(err, ERROR_INPUT, "%s() has empty text; write what it is to find",
                    extractor_name(own->kind));
    const struct extractor *extractor = extractors[own->kind];
    if (extractor && extractor->check && !extractor->check(own->source, err))
        return false;
    job->column_count = own->columns.count ? own->columns.count : job->table->columns.count;
    job->columns = xcalloc(job->column_count, sizeof *job->columns);
    for (size_t i = 0; i < job->column_count; i++) {
        job->columns[i] = i;
        if (own->columns.count &&
            !table_find_column(job->table, own->columns.items[i], &job->columns[i], err)) {
            job_close(job);
            return false;
        }
    }
    return true;
}

void job_close(struct extract_job *job)
{
    free(job->columns);
    *job = (struct extract_job){0};
}

void job_add_text(struct buffer *out, const struct extract_job *job, uint32_t row, char separator)
{
    size_t start = out->length;
    for (size_t i = 0; i < job->column_count; i++) {
        const char *cell = table_cell(job->table, row, job->columns[i]);
        if (*cell && out->length > start)
            buffer_add_char(out, separator);
        buffer_add_text(out, cell);
    }
}

void job_read_cells(const struct extract_job *job, uint32_t row, struct sink *sink,
                    void (*read_cell)(const struct extract_job *job, const char *cell, struct sink *sink))
{
    for (size_t i = 0; i < job->column_count && sink->out->state == EXTRACTION_DONE; i++) {
        sink->notation = job->table->notations[job->columns[i]];
        read_cell(job, table_cell(job->table, row, job->columns[i]), sink);
    }
}

bool feature_spec_check(const struct feature_spec *spec, struct tables tables, struct error *err)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct extract_job job;
        if (!job_open(&job, spec, side, tables, err))
            return false;
        job_close(&job);
    }
    return true;
}

struct pass {
    const struct extract_job *job;
    const uint32_t *rows; /* NULL for all */
    size_t count, chunk;
    struct extraction *out;
    atomic_size_t exhausted;
};

static void read_chunk(void *context, size_t index, unsigned worker)
{
    struct pass *pass = context;
    const struct extract_job *job = pass->job;
    const struct extractor *extractor = extractors[job->spec->kind];
    size_t end = LESSER((index + 1) * pass->chunk, pass->count);
    for (size_t i = index * pass->chunk; i < end && !progress_cancelled(job->progress); i++) {
        uint32_t row = pass->rows ? pass->rows[i] : (uint32_t)i;
        struct sink sink = {.out = &pass->out[i], .type = job->type, .worker = worker};
        if (job->column_count > 0)
            sink.notation = job->table->notations[job->columns[0]];
        if (extractor->read_record)
            extractor->read_record(job, row, &sink);
        else
            job_read_cells(job, row, &sink, extractor->read_cell);
        if (sink.exhausted)
            atomic_fetch_add(&pass->exhausted, 1);
        sink_close(&sink);
    }
}

/* Returns how many records used up their budget. */
static size_t read_rows(const struct extract_job *job, const uint32_t *rows, size_t count,
                        struct extraction *out)
{
    struct pass pass = {job, rows, count, CLAMP(count / LARGEST_CHUNK, 1, LARGEST_CHUNK), out, 0};
    parallel_for((count + pass.chunk - 1) / pass.chunk, read_chunk, &pass, job->progress);
    return pass.exhausted;
}

static void read_without_boilerplate(const struct extract_job *job, const uint32_t *rows, size_t count,
                                     struct extraction *out)
{
    size_t total = job->table->row_count;
    struct extraction *all = !rows && count == total ? out : xcalloc(total, sizeof *all);
    read_rows(job, NULL, total, all);
    drop_boilerplate(all, total);
    if (all == out)
        return;
    for (size_t i = 0; i < count; i++)
        out[i].values = strings_copy(&all[rows ? rows[i] : i].values);
    extractions_free(all, total);
}

/* Tries rows spread over the table. If most run away, returns why, so that the rest need not be tried. */
static char *probe(const struct extract_job *job)
{
    if (job->table->row_count < SMALLEST_PROBED_TABLE)
        return NULL;
    uint32_t rows[PROBE_ROWS];
    for (size_t i = 0; i < PROBE_ROWS; i++)
        rows[i] = (uint32_t)(i * job->table->row_count / PROBE_ROWS);
    struct extraction *tried = xcalloc(PROBE_ROWS, sizeof *tried);
    size_t exhausted = read_rows(job, rows, PROBE_ROWS, tried);
    char *problem = NULL;
    for (size_t i = 0; 2 * exhausted > PROBE_ROWS && !problem && i < PROBE_ROWS; i++)
        if (tried[i].problem)
            problem = xformat("%s (on %zu of %d trial records, so no others were tried)", tried[i].problem,
                              exhausted, PROBE_ROWS);
    extractions_free(tried, PROBE_ROWS);
    return problem;
}

static bool run(struct extract_job *job, const uint32_t *rows, size_t count, struct extraction *out,
                struct error *err)
{
    const struct extractor *extractor = extractors[job->spec->kind];
    if (extractor->prepare)
        extractor->prepare(job);
    char *problem = extractor->has_budget ? probe(job) : NULL;
    if (problem)
        for (size_t i = 0; i < count; i++)
            sink_fail(&(struct sink){.out = &out[i]}, problem);
    else if (extractor->drops_boilerplate)
        read_without_boilerplate(job, rows, count, out);
    else
        read_rows(job, rows, count, out);
    free(problem);
    if (extractor->finish)
        extractor->finish(job);
    return progress_check(job->progress, err);
}

bool extract_rows(const struct feature_spec *spec, enum side side, const uint32_t *rows, size_t count,
                  const struct extract_context *context, struct extraction *out, struct error *err)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (struct extraction){0};
    struct extract_job job;
    if (!job_open(&job, spec, side, context->tables, err))
        return false;
    job.progress = context->progress;
    bool ok = job.spec->kind == EXTRACT_MODEL ? read_by_model(&job, side, rows, count, context, out, err)
                                              : run(&job, rows, count, out, err);
    for (size_t i = 0; !ok && i < count; i++)
        extraction_dispose(&out[i]);
    job_close(&job);
    return ok;
}
