/* All of a record's names, codes, dates and numbers as one value, so that several weak clues add up and the
 * prose between them counts for nothing. Nothing is dropped as boilerplate, since the distances that suit
 * this weigh by rarity. */
#include "extractor.h"

#include <string.h>

static void prepare(struct extract_job *job)
{
    names_extractor.prepare(job);
}

static void finish(struct extract_job *job)
{
    names_extractor.finish(job);
}

static void read_keywords(const struct extract_job *job, uint32_t row, struct sink *sink)
{
    const struct extractor *const sources[] = {&names_extractor, &codes_extractor, &dates_extractor,
                                               &numbers_extractor, NULL};
    struct extraction found = {0};
    struct sink gatherer = {.out = &found};
    for (size_t i = 0; sources[i]; i++)
        job_read_cells(job, row, &gatherer, sources[i]->read_cell);
    struct buffer text = {0};
    for (size_t i = 0; i < found.values.count; i++) {
        /* Tied words count one by one and also as a whole. */
        for (char *space = found.values.items[i]; (space = strchr(space, ' '));)
            *space = '_';
        buffer_printf(&text, "%s ", found.values.items[i]);
    }
    sink_add(sink, buffer_text(&text), text.length);
    buffer_dispose(&text);
    sink_close(&gatherer);
    extraction_dispose(&found);
}

const struct extractor keywords_extractor = {
    .prepare = prepare, .read_record = read_keywords, .finish = finish};
