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
    [EXTRACT_ITEMS] = &items_extractor,         [EXTRACT_ACRONYMS] = &acronyms_extractor,
};

/* Opens the job if its pattern or script compiles. */
static bool open_checked(struct extract_job *job, const struct feature_spec *spec, enum side side,
                         struct tables tables, struct error *err)
{
    if (!job_open(job, spec, side, tables, err))
        return false;
    const struct extractor *extractor = extractors[job->spec->kind];
    bool sound = !extractor || !extractor->check || extractor->check(job->spec->source, err);
    if (!sound)
        job_close(job);
    return sound;
}

bool feature_spec_check(const struct feature_spec *spec, struct tables tables, struct error *err)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct extract_job job;
        if (!open_checked(&job, spec, side, tables, err))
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
    if (!progress_cancelled(job->progress))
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
    if (!open_checked(&job, spec, side, context->tables, err))
        return false;
    job.progress = context->progress;
    bool by_model = job.spec->kind == EXTRACT_MODEL;
    if (!by_model)
        job_respell_cells(&job, spec);
    bool ok = by_model ? read_by_model(&job, side, rows, count, context, out, err)
                       : run(&job, rows, count, out, err);
    if (ok)
        job_respell_values(&job, spec, out, count);
    ok = ok && (!progress_cancelled(job.progress) || progress_stopped(err));
    for (size_t i = 0; !ok && i < count; i++)
        extraction_dispose(&out[i]);
    job_close(&job);
    return ok;
}
