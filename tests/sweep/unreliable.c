#include "sweep/unreliable.h"

#include "bench/trial.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "simulated/loopback.h"
#include "simulated/reader.h"

#include <cJSON.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

struct unreliable {
    struct tables tables;
    struct reader *reader;
    struct loopback *loopback;
    char url[48];

    pthread_mutex_t lock; /* guards the rest */
    struct unreliable_orders orders;
    struct unreliable_counts counts;
    struct random random;
    struct map answered, stored;
    pid_t victim; /* 0 if there is none */
};

/* The errors have the shapes that providers document, with waits cut short. A reply with status 200 is
 * billed. */
static const struct fault {
    int status;
    const char *body, *finish;
} faults[] = {
    {500, .body = "{\"error\":{\"code\":500,\"message\":\"Context size has been "
                  "exceeded.\",\"type\":\"server_error\"}}"},
    {400, .body = "{\"error\":{\"code\":400,\"message\":\"request (5000 tokens) exceeds the available "
                  "context size (4096 tokens)\","
                  "\"type\":\"exceed_context_size_error\",\"n_prompt_tokens\":5000,\"n_ctx\":4096}}"},
    {400,
     .body = "{\"error\":\"the prompt is longer than the context length currently available to the model\"}"},
    {400, .body = "[{\"error\":{\"code\":400,\"message\":\"Request contains an invalid "
                  "argument.\",\"status\":\"INVALID_ARGUMENT\"}}]"},
    {400, .body = "{\"type\":\"error\",\"error\":{\"type\":\"invalid_request_error\",\"message\":\"anthropic-"
                  "workspace-id is required\"}}"},
    {402, .body = "{\"error\":{\"code\":402,\"message\":\"Retry after in-flight requests "
                  "settle.\",\"metadata\":{\"limit_source\":\"openrouter_in_flight_budget\"}}}"},
    {402, .body = "{\"error\":{\"code\":402,\"message\":\"Insufficient "
                  "credits.\",\"metadata\":{\"limit_source\":\"openrouter_credits\"}}}"},
    {403, .body = "{\"error\":{\"code\":403,\"message\":\"Budget limit exceeded\"}}"},
    {429, .body = "{\"error\":{\"message\":\"Rate limit reached on requests per day (RPD). Please try again "
                  "in 8.64s.\",\"code\":\"rate_limit_exceeded\"}}"},
    {429, .body = "{\"error\":{\"message\":\"Rate limit reached on requests per min (RPM). Please try again "
                  "in 5ms.\",\"code\":\"rate_limit_exceeded\"}}"},
    {429, .body = "[{\"error\":{\"code\":429,\"status\":\"RESOURCE_EXHAUSTED\",\"details\":[{\"@type\":"
                  "\"type.googleapis.com/google.rpc.RetryInfo\",\"retryDelay\":\"0.005s\"}]}}]"},
    {503, .body = "<html>Service Unavailable</html>"},
    {200, "", "stop"},
    {200, "Let me think about", "length"},
    {200, "", "content_filter"},
    {200, "That is hard to say.", "stop"},
};

static int add_completion(struct unreliable *server, const char *words, const char *finish,
                          size_t prompt_bytes, struct buffer *reply)
{
    cJSON *content = cJSON_CreateStringReference(words);
    char *quoted = cJSON_PrintUnformatted(content);
    buffer_printf(reply,
                  "{\"choices\":[{\"message\":{\"content\":%s},\"finish_reason\":\"%s\"}],"
                  "\"usage\":{\"prompt_tokens\":%zu,\"completion_tokens\":1,\"cost\":%g}}",
                  quoted, finish, prompt_bytes / SIMULATED_BYTES_PER_TOKEN, USD_PER_REPLY);
    cJSON_free(quoted);
    cJSON_Delete(content);
    server->counts.billed++;
    return 200;
}

static uint64_t key_of_lines(const char *left, const char *right)
{
    return random_mix(hash_bytes(left, strcspn(left, "\n"))) >> 1 ^ hash_bytes(right, strcspn(right, "\n"));
}

static uint64_t key_of_pair(const struct unreliable *server, pair_id pair)
{
    return key_of_lines(table_cell(server->tables.side[LEFT], pair_row(pair, LEFT), 0),
                        table_cell(server->tables.side[RIGHT], pair_row(pair, RIGHT), 0));
}

static uint64_t key_of_question(const char *prompt)
{
    return key_of_lines(strstr(prompt, "<left>\n") + strlen("<left>\n"),
                        strstr(prompt, "<right>\n") + strlen("<right>\n"));
}

static bool mumbles(const struct unreliable *server, enum simulated_kind kind, const char *prompt)
{
    for (size_t i = 0; kind == SIMULATED_SINGLE && i < server->orders.mumbles.count; i++)
        if (key_of_pair(server, server->orders.mumbles.items[i]) == key_of_question(prompt))
            return true;
    return kind == SIMULATED_SECOND_OPINION && server->orders.mumbles_second_opinions;
}

static int meet_fault(struct unreliable *server, size_t prompt_bytes, struct buffer *reply)
{
    const struct fault *fault = &faults[random_below(&server->random, COUNT_OF(faults))];
    server->counts.faults++;
    if (fault->status == 200)
        return add_completion(server, fault->body, fault->finish, prompt_bytes, reply);
    buffer_add_text(reply, fault->body);
    return fault->status;
}

static int answer(struct unreliable *server, const struct buffer *prompt, bool wants_json,
                  struct buffer *reply)
{
    if (++server->counts.requests == server->orders.kill_at && server->victim > 0) {
        kill(server->victim, SIGKILL);
        return 503;
    }
    if (random_unit(&server->random) < server->orders.faults)
        return meet_fault(server, prompt->length, reply);
    struct buffer words = {0};
    enum simulated_kind kind = reader_reply(server->reader, buffer_text(prompt), wants_json, &words);
    /* A test of the connection has a single question's instructions, and no records. */
    kind = kind == SIMULATED_SINGLE && !strstr(buffer_text(prompt), "<left>\n") ? SIMULATED_OTHER : kind;
    bool sound = !mumbles(server, kind, buffer_text(prompt));
    server->counts.lineups += kind == SIMULATED_LINEUP;
    server->counts.repeats +=
        sound && kind != SIMULATED_OTHER &&
        (*map_slot(&server->answered, hash_bytes(buffer_text(prompt), prompt->length)))++ > 0;
    server->counts.stored_repeats +=
        kind == SIMULATED_SINGLE && map_get(&server->stored, key_of_question(buffer_text(prompt)));
    int status = add_completion(server, sound ? buffer_text(&words) : "Hmm.", "stop", prompt->length, reply);
    buffer_dispose(&words);
    return status;
}

static int handle(void *context, const char *head, const char *body, struct buffer *reply)
{
    struct unreliable *server = context;
    if (strstr(head, "POST /v1/chat/completions ") != head)
        return 404;
    pthread_mutex_lock(&server->lock);
    cJSON *request = cJSON_Parse(body);
    const cJSON *message = NULL;
    struct buffer prompt = {0};
    cJSON_ArrayForEach (message, cJSON_GetObjectItem(request, "messages"))
        buffer_printf(&prompt, "%s%s", prompt.length ? "\n" : "",
                      cJSON_GetStringValue(cJSON_GetObjectItem(message, "content")));
    int status = answer(server, &prompt, cJSON_HasObjectItem(request, "response_format"), reply);
    buffer_dispose(&prompt);
    cJSON_Delete(request);
    pthread_mutex_unlock(&server->lock);
    return status;
}

struct unreliable *unreliable_start(struct tables tables, const struct pair_list *matches,
                                    struct simulated_options options)
{
    struct unreliable *server = xcalloc(1, sizeof *server);
    pthread_mutex_init(&server->lock, NULL);
    server->tables = tables;
    server->reader = reader_new(tables, matches, &options);
    server->random = random_stream(options.seed, "faults", 0);
    struct error err;
    server->loopback = loopback_start(handle, server, &err);
    must(server->loopback != NULL, &err);
    snprintf(server->url, sizeof server->url, "http://127.0.0.1:%u/v1", loopback_port(server->loopback));
    return server;
}

void unreliable_stop(struct unreliable *server)
{
    loopback_stop(server->loopback);
    reader_free(server->reader);
    map_dispose(&server->answered);
    map_dispose(&server->stored);
    pthread_mutex_destroy(&server->lock);
    free(server);
}

const char *unreliable_url(const struct unreliable *server)
{
    return server->url;
}

void unreliable_order(struct unreliable *server, struct unreliable_orders orders)
{
    pthread_mutex_lock(&server->lock);
    server->orders = orders;
    pthread_mutex_unlock(&server->lock);
}

struct unreliable_counts unreliable_counts(struct unreliable *server)
{
    pthread_mutex_lock(&server->lock);
    struct unreliable_counts counts = server->counts;
    pthread_mutex_unlock(&server->lock);
    return counts;
}

void unreliable_mark_stored(struct unreliable *server, pair_id pair)
{
    pthread_mutex_lock(&server->lock);
    *map_slot(&server->stored, key_of_pair(server, pair)) = 1;
    pthread_mutex_unlock(&server->lock);
}

int unreliable_run(struct unreliable *server, char *const *arguments)
{
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO);
    pid_t child = 0;
    struct error err;
    pthread_mutex_lock(&server->lock);
    must(posix_spawn(&child, arguments[0], &quiet, NULL, arguments, environ) == 0 ||
             FAIL(&err, ERROR_FAILED, "cannot start %s", arguments[0]),
         &err);
    server->victim = child;
    pthread_mutex_unlock(&server->lock);
    posix_spawn_file_actions_destroy(&quiet);
    /* The child is reaped only once it is no victim, so its number cannot pass to another process first. */
    siginfo_t ending = {0};
    waitid(P_PID, (id_t)child, &ending, WEXITED | WNOWAIT);
    pthread_mutex_lock(&server->lock);
    server->victim = 0;
    pthread_mutex_unlock(&server->lock);
    waitpid(child, NULL, 0);
    return ending.si_code == CLD_EXITED ? ending.si_status : -ending.si_status;
}
