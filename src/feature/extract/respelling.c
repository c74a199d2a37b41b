/* Applies a definition's respelling to the cells that an extractor will read, and to the values it finds. */
#include "extractor.h"

#include "fdj/base/memory.h"

enum {
    CHUNK_ROWS = 64,
};

struct respelling_pass {
    const struct extract_job *job;
    const struct feature_spec *spec;
    size_t count;
    void (*visit)(const struct respelling_pass *pass, size_t index, struct respeller *respeller);
    struct extraction *found;
    struct respeller **respellers; /* for each worker */
};

static void visit_chunk(void *context, size_t chunk, unsigned worker)
{
    const struct respelling_pass *pass = context;
    if (!pass->respellers[worker])
        pass->respellers[worker] = respeller_new(pass->spec->respelling, pass->spec->stems);
    size_t end = LESSER((chunk + 1) * CHUNK_ROWS, pass->count);
    for (size_t i = chunk * CHUNK_ROWS; i < end && !progress_cancelled(pass->job->progress); i++)
        pass->visit(pass, i, pass->respellers[worker]);
}

static void run_pass(struct respelling_pass pass)
{
    unsigned workers = parallel_workers();
    pass.respellers = xcalloc(workers, sizeof *pass.respellers);
    parallel_for((pass.count + CHUNK_ROWS - 1) / CHUNK_ROWS, visit_chunk, &pass, pass.job->progress);
    for (unsigned i = 0; i < workers; i++)
        respeller_free(pass.respellers[i]);
    free(pass.respellers);
}

static void respell_row(const struct respelling_pass *pass, size_t row, struct respeller *respeller)
{
    const struct extract_job *job = pass->job;
    for (size_t i = 0; i < job->column_count; i++) {
        const char *cell = table_cell(job->table, (uint32_t)row, job->columns[i]);
        if (!respell_may_change(cell))
            continue;
        struct buffer text = {0};
        respell_cell(respeller, cell, &text);
        job->respelt[row * job->column_count + i] = buffer_take(&text);
    }
}

void job_respell_cells(struct extract_job *job, const struct feature_spec *spec)
{
    if (spec->respelling == RESPELL_NONE)
        return;
    job->respelt = xcalloc(job->table->row_count * job->column_count, sizeof *job->respelt);
    run_pass((struct respelling_pass){job, spec, job->table->row_count, .visit = respell_row});
}

/* A model read the cells as they were given, so its values need both steps. */
static void respell_extraction(const struct respelling_pass *pass, size_t index, struct respeller *respeller)
{
    struct strings *values = &pass->found[index].values;
    for (size_t i = 0; i < values->count; i++) {
        struct buffer plain = {0};
        struct buffer value = {0};
        if (pass->job->spec->kind == EXTRACT_MODEL)
            respell_cell(respeller, values->items[i], &plain);
        respell_value(respeller, plain.data ? plain.data : values->items[i], &value);
        free(values->items[i]);
        values->items[i] = buffer_take(&value);
        buffer_dispose(&plain);
    }
}

void job_respell_values(const struct extract_job *job, const struct feature_spec *spec,
                        struct extraction *found, size_t count)
{
    bool changes = spec->stems || spec->respelling == RESPELL_BY_SOUND ||
                   (spec->respelling != RESPELL_NONE && job->spec->kind == EXTRACT_MODEL);
    if (changes && job->type == VALUE_TEXT)
        run_pass((struct respelling_pass){job, spec, count, respell_extraction, .found = found});
}
