#include "support/chat_run.h"

#include "fdj/base/memory.h"

#include <cJSON.h>
#include <sys/stat.h>

void use_scratch_config(void)
{
    setenv("XDG_CONFIG_HOME", scratch_path("").text, 1);
    mkdir(scratch_path("fdj").text, 0700);
}

struct run run_start_at(const struct model_server *server, const char *path, const char *config,
                        const char *model)
{
    char *url = xformat("%s%s", server->origin, path);
    char *lines = xformat("base-url = %s\n%s", url, config);
    scratch_file("fdj/" MODEL_CONFIG_FILE, lines);
    struct run run = {.customer = customer_new(server, (struct model_flags){.base_url = url, .model = model}),
                      .shape.output_tokens = 10};
    free(url);
    free(lines);
    return run;
}

struct run run_start(const struct model_server *server, const char *config, const char *model)
{
    return run_start_at(server, "/v1", config, model);
}

static void build(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)attempt;
    const struct run *run = context;
    *request = run->shape;
    buffer_add_text(&request->system, "Be brief.");
    while (request->user.length < run->filler_bytes)
        buffer_add_text(&request->user, "1, ");
    buffer_printf(&request->user, "item %zu", index);
}

static enum chat_next take(void *context, size_t index, unsigned attempt, const struct chat_reply *reply,
                           struct error *err)
{
    (void)index, (void)attempt;
    struct run *run = context;
    run->answered += reply->outcome == CHAT_ANSWERED;
    run->last = (struct chat_reply){.outcome = reply->outcome, .overflow = reply->overflow};
    if (!run->stop_at || run->answered < run->stop_at)
        return CHAT_DONE;
    error_set(err, ERROR_STOPPED, "enough");
    return CHAT_FAIL;
}

bool run_ask(struct run *run, size_t count)
{
    return model_chat(run->customer->client, &(struct chat_batch){ROLE_JUDGE, count, false, run, build, take},
                      &run->err);
}

void assert_answered(struct run *run, size_t count)
{
    run->answered = 0;
    assert_ok(run_ask(run, count), &run->err);
    assert_int_equal(run->answered, count);
}

double logged(const struct model_server *server, int request, const char *name)
{
    cJSON *requests = model_server_requests(server);
    double value = cJSON_GetNumberValue(cJSON_GetObjectItem(cJSON_GetArrayItem(requests, request), name));
    cJSON_Delete(requests);
    return value;
}
