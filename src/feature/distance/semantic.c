/* One minus the cosine of two embeddings, from 0 to 2. Each vector is rounded to small whole numbers, which
 * moves a cosine by about a thousandth and makes every dot product exact. */
#include "distance.h"
#include "kernels.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

enum {
    MOST_DIMENSIONS = 1 << 16, /* so that dot products fit 31 bits */
    TEXTS_AT_ONCE = 16384,     /* so that the floats never take much more memory than the result */
    BLOCK = 8 * PANEL_QUERIES,
    INDEX_BATCH = 8 * PANEL_WIDTH,
};

struct vectors {
    uint32_t count, distinct;
    size_t dimensions; /* a multiple of PANEL_DEPTH */
    uint32_t *vector_of;
    int8_t *components;
    float *scales;
    int32_t *sums;
};

struct panels {
    uint8_t *bytes, *memory;
    float *scales;
    size_t count;
};

static const int8_t *components_of(const struct vectors *vectors, uint32_t item)
{
    return vectors->components + vectors->vector_of[item] * vectors->dimensions;
}

static void release(void *data)
{
    struct vectors *vectors = data;
    free(vectors->vector_of);
    free(vectors->components);
    free(vectors->scales);
    free(vectors->sums);
    free(vectors);
}

static struct vectors *vectors_new(uint32_t count)
{
    struct vectors *vectors = xcalloc(1, sizeof *vectors);
    *vectors = (struct vectors){.count = count, .vector_of = xcalloc(count, sizeof *vectors->vector_of)};
    return vectors;
}

/* Returns false if a component is out of range. */
static bool add_totals(struct vectors *vectors)
{
    vectors->scales = xcalloc(vectors->distinct, sizeof *vectors->scales);
    vectors->sums = xcalloc(vectors->distinct, sizeof *vectors->sums);
    const int8_t *component = vectors->components;
    bool in_range = true;
    for (uint32_t i = 0; i < vectors->distinct; i++) {
        int32_t square = 0;
        for (size_t d = 0; d < vectors->dimensions; d++, component++) {
            square += *component * *component;
            vectors->sums[i] += *component;
            in_range &= abs(*component) <= VECTOR_PEAK;
        }
        vectors->scales[i] = cosine_scale((uint32_t)GREATER(square, 1));
    }
    return in_range;
}

static void quantise(const float *values, size_t count, int8_t *out)
{
    double peak = 0;
    for (size_t d = 0; d < count; d++)
        if (isfinite(values[d]))
            peak = GREATER(peak, fabs((double)values[d]));
    double scale = peak > 0 ? VECTOR_PEAK / peak : 0;
    for (size_t d = 0; d < count; d++)
        if (isfinite(values[d]))
            out[d] = (int8_t)(values[d] * scale + copysign(0.5, values[d]));
}

static bool add_embeddings(struct vectors *vectors, size_t first, size_t count,
                           const struct embeddings *found, struct error *err)
{
    size_t padded = (found->dimensions + PANEL_DEPTH - 1) / PANEL_DEPTH * PANEL_DEPTH;
    if (padded == 0 || padded > MOST_DIMENSIONS || (first > 0 && padded != vectors->dimensions))
        return FAIL(err, ERROR_FAILED,
                    "embeddings of %zu dimensions cannot be used; check the embedding model",
                    found->dimensions);
    if (first == 0) {
        vectors->dimensions = padded;
        vectors->components = xcalloc(vectors->distinct, padded);
    }
    for (size_t i = 0; i < count; i++)
        quantise(found->values + i * found->dimensions, found->dimensions,
                 vectors->components + (first + i) * padded);
    return true;
}

static bool embed(struct vectors *vectors, const struct dictionary *distinct,
                  const struct extract_context *context, struct error *err)
{
    if (!context->client)
        return FAIL(err, ERROR_INPUT, "semantic() needs an embedding model; set one, or use words or grams");
    const char **texts = xcalloc(TEXTS_AT_ONCE, sizeof *texts);
    bool ok = true;
    for (uint32_t first = 0; ok && first < vectors->distinct; first += TEXTS_AT_ONCE) {
        uint32_t count = LESSER(TEXTS_AT_ONCE, vectors->distinct - first);
        for (uint32_t i = 0; i < count; i++)
            texts[i] = dictionary_text(distinct, first + i);
        struct embeddings found = {0};
        ok = model_embed(context->client, texts, count, &found, err) &&
             add_embeddings(vectors, first, count, &found, err);
        free(found.values);
    }
    free(texts);
    return ok;
}

static void *prepare(const struct corpus *corpus, struct error *err)
{
    struct vectors *vectors = vectors_new(corpus->count);
    struct dictionary distinct = {0};
    for (uint32_t i = 0; i < corpus->count; i++)
        vectors->vector_of[i] = dictionary_add(&distinct, corpus->texts[i], strlen(corpus->texts[i]));
    vectors->distinct = (uint32_t)dictionary_size(&distinct);
    bool ok = embed(vectors, &distinct, corpus->context, err);
    dictionary_dispose(&distinct);
    if (!ok) {
        release(vectors);
        return NULL;
    }
    add_totals(vectors);
    return vectors;
}

static void freeze(const void *data, struct buffer *out)
{
    const struct vectors *vectors = data;
    wire_add_number(out, vectors->distinct);
    wire_add_number(out, vectors->dimensions / PANEL_DEPTH);
    wire_add_numbers(out, vectors->vector_of, vectors->count);
    if (vectors->components)
        buffer_add(out, vectors->components, vectors->distinct * vectors->dimensions);
}

static void *thaw(enum distance_kind kind __attribute__((unused)), uint32_t count, struct wire *in)
{
    struct vectors *vectors = vectors_new(count);
    vectors->distinct = wire_count(in);
    vectors->dimensions = wire_number(in, MOST_DIMENSIONS / PANEL_DEPTH) * PANEL_DEPTH;
    in->damaged |= count > 0 && (vectors->distinct == 0 || vectors->dimensions == 0);
    for (uint32_t i = 0; i < count; i++)
        vectors->vector_of[i] = (uint32_t)wire_number(in, vectors->distinct - 1);
    const void *components = wire_bytes(in, vectors->distinct * vectors->dimensions);
    if (components) {
        vectors->components = xmemdup(components, vectors->distinct * vectors->dimensions, 1);
        in->damaged |= !add_totals(vectors);
    }
    return vectors;
}

struct indexing {
    const struct vectors *vectors;
    struct items items;
    struct panels *panels;
};

static void fill_panels(void *context, size_t batch, unsigned worker __attribute__((unused)))
{
    const struct indexing *indexing = context;
    const struct vectors *vectors = indexing->vectors;
    size_t dimensions = vectors->dimensions;
    size_t end = LESSER((batch + 1) * INDEX_BATCH, indexing->items.count);
    for (size_t position = batch * INDEX_BATCH; position < end; position++) {
        uint32_t item = indexing->items.ids[position];
        const int8_t *components = components_of(vectors, item);
        size_t lane = position % PANEL_WIDTH;
        uint8_t *bytes = indexing->panels->bytes + (position - lane) * dimensions + lane * PANEL_DEPTH;
        for (size_t d = 0; d < dimensions; d += PANEL_DEPTH)
            for (size_t i = 0; i < PANEL_DEPTH; i++)
                bytes[d * PANEL_WIDTH + i] = (uint8_t)(components[d + i] + VECTOR_PEAK);
        indexing->panels->scales[position] = vectors->scales[vectors->vector_of[item]];
    }
}

static void *index_vectors(const void *data, struct items items)
{
    const struct vectors *vectors = data;
    struct panels *panels = xcalloc(1, sizeof *panels);
    panels->count = items.count;
    panels->scales = xcalloc(items.count, sizeof *panels->scales);
    panels->memory = xcalloc(items.count + 2 * (size_t)PANEL_WIDTH, vectors->dimensions);
    panels->bytes = on_cache_line(panels->memory);
    struct indexing indexing = {vectors, items, panels};
    parallel_for((items.count + INDEX_BATCH - 1) / INDEX_BATCH, fill_panels, &indexing, NULL);
    return panels;
}

static void release_index(void *index)
{
    struct panels *panels = index;
    free(panels->memory);
    free(panels->scales);
    free(panels);
}

static void *scratch(const void *data, size_t positions __attribute__((unused)))
{
    return xcalloc(BLOCK, ((const struct vectors *)data)->dimensions);
}

static void measure(struct probe probe, uint32_t item, struct items others, float *out)
{
    const struct vectors *vectors = probe.data;
    const struct kernels *loops = kernels();
    float scale = vectors->scales[vectors->vector_of[item]];
    for (size_t i = 0; i < others.count; i++) {
        int32_t dot = loops->dot(components_of(vectors, item), components_of(vectors, others.ids[i]),
                                 vectors->dimensions);
        out[i] = cosine_distance(dot, scale, vectors->scales[vectors->vector_of[others.ids[i]]]);
    }
}

/* Each panel meets all the queries while it is in the cache. */
static void scan(struct probe probe, const void *index, struct items queries, float *out)
{
    const struct vectors *vectors = probe.data;
    const struct panels *panels = index;
    const struct kernels *loops = kernels();
    size_t dimensions = vectors->dimensions;
    int8_t *block = probe.scratch;
    int32_t starts[BLOCK] = {0};
    float scales[BLOCK];
    for (size_t q = 0; q < queries.count; q++) {
        memcpy(block + q * dimensions, components_of(vectors, queries.ids[q]), dimensions);
        starts[q] = -VECTOR_PEAK * vectors->sums[vectors->vector_of[queries.ids[q]]];
        scales[q] = vectors->scales[vectors->vector_of[queries.ids[q]]];
    }
    for (size_t position = 0; position < panels->count; position += PANEL_WIDTH) {
        size_t width = LESSER(PANEL_WIDTH, panels->count - position);
        for (size_t first = 0; first < queries.count; first += PANEL_QUERIES) {
            int32_t dots[PANEL_QUERIES * PANEL_WIDTH];
            loops->panel_dots(panels->bytes + position * dimensions, block + first * dimensions, dimensions,
                              starts + first, dots);
            for (size_t q = first; q < LESSER(first + PANEL_QUERIES, queries.count); q++)
                loops->cosines(dots + (q - first) * PANEL_WIDTH, scales[q], panels->scales + position, width,
                               out + q * panels->count + position);
        }
    }
}

const struct distance semantic_distance = {
    .accepts = distance_has_text,
    .prepare = prepare,
    .freeze = freeze,
    .thaw = thaw,
    .release = release,
    .index = index_vectors,
    .release_index = release_index,
    .scratch = scratch,
    .release_scratch = free,
    .measure = measure,
    .scan = scan,
    .block = BLOCK,
    .effort = {.measure = 60, .scan = 6},
};
