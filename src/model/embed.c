/* Each distinct text is recalled or bought once, into the row where it first stands, and then copied. */
#include "bill.h"
#include "pump.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

enum {
    LONGEST_TEXT = 8000, /* bytes, so that it is under 8,192 tokens in any language */
    SHORTEST_CUT = 100,
    HOSTED_GROUP = 96, /* texts a request; both are under the smallest limits known */
    OTHER_GROUP = 32,
    GROUP_BYTES = 200000,
};

struct places {
    size_t *items;
    size_t count, capacity;
};

struct embedding_job {
    struct model_client *client;
    const struct route *route;
    const char *const *texts;
    size_t count;
    struct embeddings *out;
    struct places missing;
    struct places starts; /* of each request in `missing`, and then the end */
};

static struct digest key_of(const struct embedding_job *job, size_t row)
{
    return digest_texts((const char *[]){"embedding", job->route->model, job->texts[row]}, 3);
}

static bool place(struct embedding_job *job, size_t row, const void *vector, size_t dimensions,
                  struct error *err)
{
    struct embeddings *out = job->out;
    if (!out->values)
        *out = (struct embeddings){xcalloc(job->count * dimensions, sizeof(float)), dimensions};
    if (dimensions != out->dimensions)
        return FAIL(err, ERROR_FAILED,
                    "%s has given vectors of both %zu and %zu numbers, so the name has stood for two models; "
                    "go back to the first, or give the second another name",
                    job->route->model, out->dimensions, dimensions);
    memcpy(out->values + row * dimensions, vector, dimensions * sizeof(float));
    return true;
}

static bool recall(struct embedding_job *job, size_t row, struct error *err)
{
    struct digest key = key_of(job, row);
    struct buffer known = {0};
    bool ok = true;
    if (client_recall(job->client, &key, &known) && known.length && known.length % sizeof(float) == 0)
        ok = place(job, row, known.data, known.length / sizeof(float), err);
    else
        PUSH(&job->missing, row);
    buffer_dispose(&known);
    return ok;
}

static void form_groups(struct embedding_job *job)
{
    const struct server *server = job->route->server;
    size_t most = server->official && !server->address.local ? HOSTED_GROUP : OTHER_GROUP;
    size_t texts = most, bytes = 0;
    for (size_t i = 0; i < job->missing.count; i++) {
        if (texts == most || bytes > GROUP_BYTES) {
            PUSH(&job->starts, i);
            texts = bytes = 0;
        }
        texts++;
        bytes += strnlen(job->texts[job->missing.items[i]], LONGEST_TEXT);
    }
    PUSH(&job->starts, job->missing.count);
}

static enum step write_group(void *context, struct model_call *call, struct error *err)
{
    (void)err;
    const struct embedding_job *job = context;
    size_t limit = (size_t)LONGEST_TEXT >> call->attempt;
    struct strings texts = {0};
    call->input_bytes = 0;
    for (size_t i = job->starts.items[call->index]; i < job->starts.items[call->index + 1]; i++) {
        const char *text = job->texts[job->missing.items[i]];
        size_t length = text_prefix_length(text, limit);
        if (text[length])
            model_client_tell(job->client,
                              "Some texts are too long for %s, so only their first %s bytes are embedded.",
                              job->route->model, figure_count((double)limit).text);
        PUSH(&texts, xstrndup(text, length));
        call->input_bytes += length + 2; /* for the tokens that open and close a text */
    }
    const struct provider *provider = job->route->server->provider;
    call->path = provider->embed_path;
    call->body =
        provider->write_embed(job->route->model, &texts, &job->client->channels[ROLE_EMBEDDER].search.style);
    strings_dispose(&texts);
    return STEP_SEND;
}

static enum step read_group(void *context, struct model_call *call, const cJSON *reply, struct error *err)
{
    struct embedding_job *job = context;
    size_t first = job->starts.items[call->index], count = job->starts.items[call->index + 1] - first;
    struct embeddings group;
    struct usage usage;
    bool readable = job->route->server->provider->read_embed(reply, count, &group, &usage);
    bool ok = bill_reply(job->client, ROLE_EMBEDDER, call, usage, 0, err);
    if (ok && !readable)
        return STEP_GARBLED;
    for (size_t i = 0; ok && i < count; i++) {
        size_t row = job->missing.items[first + i];
        struct digest key = key_of(job, row);
        const float *vector = group.values + i * group.dimensions;
        ok = place(job, row, vector, group.dimensions, err) &&
             client_remember(job->client, &key, vector, group.dimensions * sizeof(float), err);
    }
    free(group.values);
    return ok ? STEP_DONE : STEP_FAIL;
}

static enum step refused(void *context, struct model_call *call, const struct fault *fault, struct error *err)
{
    const struct embedding_job *job = context;
    if (fault->kind == FAULT_TOO_LONG && LONGEST_TEXT >> ++call->attempt >= SHORTEST_CUT)
        return STEP_SEND;
    fault_explain(fault, job->route, ROLE_EMBEDDER, err);
    return STEP_FAIL;
}

bool model_embed(struct model_client *client, const char *const *texts, size_t count, struct embeddings *out,
                 struct error *err)
{
    *out = (struct embeddings){0};
    if (!client_has_model(client, ROLE_EMBEDDER, err))
        return false;
    struct embedding_job job = {.client = client,
                                .route = client->channels[ROLE_EMBEDDER].route,
                                .texts = texts,
                                .count = count,
                                .out = out};
    struct dictionary distinct = {0};
    size_t *first_rows = xcalloc(count, sizeof *first_rows);
    size_t *sources = xcalloc(count, sizeof *sources);
    bool ok = true;
    for (size_t row = 0; ok && row < count; row++) {
        size_t known = dictionary_size(&distinct);
        uint32_t number = dictionary_add(&distinct, texts[row], strlen(texts[row]));
        if (number == known) {
            first_rows[number] = row;
            ok = progress_check(client->owner.progress, err) && recall(&job, row, err);
        }
        sources[row] = first_rows[number];
    }
    form_groups(&job);
    ok = ok && pump_run(client,
                        &(struct pump_batch){ROLE_EMBEDDER, job.starts.count - 1, &job, write_group,
                                             read_group, refused},
                        err);
    for (size_t row = 0; ok && row < count; row++)
        if (sources[row] != row)
            ok = place(&job, row, out->values + sources[row] * out->dimensions, out->dimensions, err);
    if (!ok) {
        free(out->values);
        *out = (struct embeddings){0};
    }
    dictionary_dispose(&distinct);
    free(first_rows);
    free(sources);
    free(job.missing.items);
    free(job.starts.items);
    return ok;
}
