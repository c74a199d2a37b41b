/* What an extractor implements, and what it is given. */
#ifndef FDJ_FEATURE_EXTRACTOR_H
#define FDJ_FEATURE_EXTRACTOR_H

#include "fdj/base/map.h"
#include "fdj/feature/extract.h"

enum value_type {
    VALUE_TEXT,
    VALUE_NUMBER,
    VALUE_DATE,
    VALUE_TIME,
};

/* One extractor at work on one table. */
struct extract_job {
    const struct extractor_spec *spec;
    const struct table *table;
    size_t *columns, column_count;
    enum value_type type; /* what the distance needs */
    const struct progress *progress;
    void *state;    /* the extractor's own, shared by all workers */
    char **respelt; /* each row's chosen cells, or NULL for one that is unchanged; NULL without respelling */
};

bool job_open(struct extract_job *job, const struct feature_spec *spec, enum side side, struct tables tables,
              struct error *err);
void job_close(struct extract_job *job);

/* The row's cell in the job's column number `index`, as the extractor is to read it. */
static inline const char *job_cell(const struct extract_job *job, uint32_t row, size_t index)
{
    const char *respelt = job->respelt ? job->respelt[row * job->column_count + index] : NULL;
    return respelt ? respelt : table_cell(job->table, row, job->columns[index]);
}

/* The two steps of respell.h. Each does nothing unless `spec` asks for it. */
void job_respell_cells(struct extract_job *job, const struct feature_spec *spec);
void job_respell_values(const struct extract_job *job, const struct feature_spec *spec,
                        struct extraction *found, size_t count);

/* Appends the row's chosen cells that are not empty, with `separator` between them. */
void job_add_text(struct buffer *out, const struct extract_job *job, uint32_t row, char separator);

/* Where one record's values go. It converts them to the type that is needed, and drops repeats. */
struct sink {
    struct extraction *out;
    enum value_type type;
    struct notation notation; /* of the cell being read */
    unsigned worker;
    bool exhausted;         /* the record used up a whole budget */
    struct dictionary seen; /* the values, once they are many */
};

void sink_close(struct sink *sink);
void sink_add(struct sink *sink, const char *text, size_t length);
void sink_add_number(struct sink *sink, double number);
void sink_add_date(struct sink *sink, int32_t day);
void sink_fail(struct sink *sink, const char *problem);

/* Any function may be NULL. An extractor reads either cell by cell or a record at once, on many threads. */
struct extractor {
    bool (*check)(const char *source, struct error *err);
    void (*prepare)(struct extract_job *job);
    void (*read_cell)(const struct extract_job *job, const char *cell, struct sink *sink);
    void (*read_record)(const struct extract_job *job, uint32_t row, struct sink *sink);
    void (*finish)(struct extract_job *job);
    bool drops_boilerplate;
    bool has_budget;
};

extern const struct extractor column_extractor, dates_extractor, numbers_extractor, codes_extractor,
    names_extractor, keywords_extractor, lead_extractor, sentences_extractor, items_extractor,
    acronyms_extractor, pattern_extractor, script_extractor;

/* Hands each chosen cell to `read_cell`, with the sink set to that column's notation. */
void job_read_cells(const struct extract_job *job, uint32_t row, struct sink *sink,
                    void (*read_cell)(const struct extract_job *job, const char *cell, struct sink *sink));

/* extract_rows for the model extractor. */
bool read_by_model(const struct extract_job *job, enum side side, const uint32_t *rows, size_t count,
                   const struct extract_context *context, struct extraction *out, struct error *err);

/* Removes from all of a table's extractions the values that too many of them share. */
void drop_boilerplate(struct extraction *rows, size_t count);

#endif
