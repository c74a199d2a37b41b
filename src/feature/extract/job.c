/* One extractor's view of one table: the chosen columns and their cells. */
#include "extractor.h"

#include "fdj/base/memory.h"

#include <string.h>

static enum value_type type_for(enum distance_kind distance)
{
    if (distance == DISTANCE_NUMBER || distance == DISTANCE_RELATIVE)
        return VALUE_NUMBER;
    if (distance == DISTANCE_TIME)
        return VALUE_TIME;
    return distance == DISTANCE_DATE ? VALUE_DATE : VALUE_TEXT;
}

void job_close(struct extract_job *job)
{
    for (size_t i = 0; job->respelt && i < job->table->row_count * job->column_count; i++)
        free(job->respelt[i]);
    free(job->respelt);
    free(job->columns);
    *job = (struct extract_job){0};
}

bool job_open(struct extract_job *job, const struct feature_spec *spec, enum side side, struct tables tables,
              struct error *err)
{
    const struct extractor_spec *own = &spec->side[side];
    *job = (struct extract_job){.spec = own, .table = tables.side[side], .type = type_for(spec->distance)};
    if (extractor_has_source(own->kind) && (!own->source || !own->source[strspn(own->source, " \t\r\n")]))
        return FAIL(err, ERROR_INPUT, "%s() has empty text; write what it is to find",
                    extractor_name(own->kind));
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

void job_add_text(struct buffer *out, const struct extract_job *job, uint32_t row, char separator)
{
    size_t start = out->length;
    for (size_t i = 0; i < job->column_count; i++) {
        const char *cell = job_cell(job, row, i);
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
        read_cell(job, job_cell(job, row, i), sink);
    }
}
