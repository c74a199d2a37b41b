#include "sweep/unreliable.h"

#include "bench/trial.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "simulated/loopback.h"
#include "simulated/reader.h"

#include <cJSON.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    WINDOW = 1024,      /* tokens, to which a prompt is cut */
    FAULTS_PER_CUT = 8, /* on average */
};

/* A prompt that the server has asked not to get again for a while. */
struct ban {
    uint64_t prompt;
    double until;
};

struct unreliable {
    struct tables tables;
    struct reader *reader;
    struct loopback *loopback;
    char url[48];

    pthread_mutex_t lock; /* guards the rest */
    struct unreliable_orders orders;
    struct unreliable_counts counts;
    struct random random;
    uint64_t next_lasting; /* a place in lasting_faults */
    struct map answered, stored;
    struct {
        struct ban *items;
        size_t count, capacity;
    } bans;
    pid_t victim; /* 0 if there is none */
};

#define ERROR_WITH(members) "{\"error\":{" members "}}"
#define ERROR_SAYING(message) ERROR_WITH("\"message\":\"" message "\"")
#define OUT_OF_CREDIT(source)                                                                                \
    ERROR_WITH("\"message\":\"No credit.\",\"metadata\":{\"limit_source\":\"" source "\"}")
#define RETRY_DELAY(delay)                                                                                   \
    "[" ERROR_WITH("\"status\":\"RESOURCE_EXHAUSTED\",\"details\":[{\"retryDelay\":\"" delay "\"}]") "]"
#define OVERFLOW ERROR_WITH("\"type\":\"exceed_context_size_error\",\"n_prompt_tokens\":5000,\"n_ctx\":4096")

/* The errors have the shapes that providers document. A wait is cut short, or else is so long that the run
 * must stop. A reply with status 200 is billed. */
struct fault {
    int status;
    const char *body;
    double wait; /* seconds before the same prompt may come again */
    const char *headers[2];
    const char *finish;
};

static const struct fault passing_faults[] = {
    {500, .body = ERROR_SAYING("Context size has been exceeded."), .wait = 0.02, {"Retry-After: 0.02"}},
    {402, .body = OUT_OF_CREDIT("openrouter_in_flight_budget"), .wait = 0.02, {"Retry-After: 0.02"}},
    {429, .body = ERROR_SAYING("Resource Unavailable"), .wait = 0.02, {"retry-after-ms: 20"}},
    {429, .body = ERROR_SAYING("Rate limit reached (RPM). Please try again in 20ms."), .wait = 0.02},
    {429, .body = RETRY_DELAY("0.02s"), .wait = 0.02},
    {503, .body = "<html>Service Unavailable</html>", .wait = 0.02, {"Retry-After: 0.02"}},
    {400, .body = OVERFLOW},
    {500, .body = OVERFLOW},
    {400,
     .body = "{\"error\":\"the prompt is longer than the context length currently available to the model\"}"},
    {400, .body = "[" ERROR_SAYING("Request contains an invalid argument.") "]"},
    {400, .body = ERROR_SAYING("thinking.type.disabled is not supported")},
    {403, .body = ERROR_SAYING("Request blocked: prompt injection patterns detected")},
    {200, "", .finish = "stop"},
    {200, "Let me think about", .finish = "length"},
    {200, "", .finish = "content_filter"},
    {200, "That is hard to say.", .finish = "stop"},
};

/* These end a run, so a join meets only a few. They come in turn, from a place that the seed gives. */
static const struct fault lasting_faults[] = {
    {429, .body = ERROR_SAYING("Slow down."), .wait = 3600, {"Retry-After: 3600"}},
    {429, .body = ERROR_SAYING("Rate limit reached (RPD). Please try again in 20ms."), .wait = INFINITY},
    {402, .body = OUT_OF_CREDIT("openrouter_credits"), .wait = INFINITY},
    {429, .body = RETRY_DELAY("3600s"), .wait = 3600},
    {403, .body = ERROR_SAYING("Budget limit exceeded"), .wait = INFINITY},
    {402, .body = OUT_OF_CREDIT("openrouter_key_limit"), .wait = INFINITY},
    {429,
     .body = ERROR_SAYING("Slow down."),
     .wait = 3600,
     {"x-ratelimit-remaining-tokens: 0", "x-ratelimit-reset-tokens: 1h0m0s"}},
    {400, .body = ERROR_SAYING("anthropic-workspace-id is required"), .wait = INFINITY},
    {429, .body = ERROR_SAYING("Rate limit reached (TPD). Please try again in 20ms."), .wait = INFINITY},
};

struct completion {
    const char *words, *finish;
    size_t prompt_tokens;
    bool cached;      /* the whole prompt was written to a cache */
    bool from_ollama; /* it names itself in the reply */
};

/* UNRELIABLE_PRICES, for a reply of one token. */
static double listed_cost(struct completion completion)
{
    double usd = ((double)completion.prompt_tokens * 2 * (completion.cached ? 1.25 : 1) + 8) / 1e6;
    return completion.prompt_tokens > 1200 ? 5 * usd : usd;
}

/* With the user's own key for the upstream provider, OpenRouter reports a charge in two parts. */
static void add_charge(struct unreliable *server, struct buffer *reply)
{
    double upstream = server->counts.billed % 2 ? 0.95 * USD_PER_REPLY : 0;
    buffer_printf(reply, ",\"cost\":%g,\"cost_details\":{\"upstream_inference_cost\":%g}",
                  USD_PER_REPLY - upstream, upstream);
}

static int add_completion(struct unreliable *server, struct completion completion, struct buffer *reply)
{
    cJSON *content = cJSON_CreateStringReference(completion.words);
    char *quoted = cJSON_PrintUnformatted(content);
    buffer_printf(reply,
                  "{%s\"choices\":[{\"message\":{\"content\":%s},\"finish_reason\":\"%s\"}],"
                  "\"usage\":{\"prompt_tokens\":%zu,\"completion_tokens\":1,"
                  "\"prompt_tokens_details\":{\"cache_write_tokens\":%zu}",
                  completion.from_ollama ? "\"system_fingerprint\":\"fp_ollama\"," : "", quoted,
                  completion.finish, completion.prompt_tokens,
                  completion.cached ? completion.prompt_tokens : 0);
    if (!server->orders.bills_by_list)
        add_charge(server, reply);
    buffer_add_text(reply, "}}");
    cJSON_free(quoted);
    cJSON_Delete(content);
    server->counts.billed++;
    server->counts.usd += server->orders.bills_by_list ? listed_cost(completion) : USD_PER_REPLY;
    return 200;
}

/* A dense prompt comes close to the worst case: a token for each byte, and all of them written to a cache. */
static struct completion completion_of(struct unreliable *server, const struct buffer *prompt,
                                       const char *words, const char *finish)
{
    bool dense = server->orders.bills_by_list && random_below(&server->random, 4) == 0;
    return (struct completion){words, finish, prompt->length / (dense ? 1 : SIMULATED_BYTES_PER_TOKEN),
                               .cached = dense};
}

static uint64_t key_of_prompt(const struct buffer *prompt)
{
    return hash_bytes(buffer_text(prompt), prompt->length);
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

/* Ollama's way at /v1: no error, a count of tokens that fills the window, and an answer about what was left
 * of the prompt. Here that answer is always wrong, so that one which is believed is found out. */
static int cut_silently(struct unreliable *server, const struct buffer *prompt, struct buffer *reply)
{
    struct buffer right = {0};
    enum simulated_kind kind = reader_reply(server->reader, buffer_text(prompt), false, &right);
    const char *wrong = kind == SIMULATED_LINEUP                ? "none"
                        : text_equal(buffer_text(&right), "no") ? "yes"
                                                                : "no";
    buffer_dispose(&right);
    return add_completion(server, (struct completion){wrong, "stop", WINDOW, .from_ollama = true}, reply);
}

static int meet_fault(struct unreliable *server, const struct fault *fault, const struct buffer *prompt,
                      struct buffer *reply)
{
    if (fault->status == 200)
        return add_completion(server, completion_of(server, prompt, fault->body, fault->finish), reply);
    for (size_t i = 0; i < COUNT_OF(fault->headers) && fault->headers[i]; i++)
        loopback_add_header(server->loopback, fault->headers[i]);
    /* Several requests may share the prompt that tests the connection. */
    if (!strstr(buffer_text(prompt), "only tests the connection"))
        PUSH(&server->bans, (struct ban){key_of_prompt(prompt), clock_seconds() + fault->wait});
    buffer_add_text(reply, fault->body);
    return fault->status;
}

static int meet_passing_fault(struct unreliable *server, const struct buffer *prompt, struct buffer *reply)
{
    server->counts.faults++;
    if (random_below(&server->random, FAULTS_PER_CUT) == 0 && prompt->length > WINDOW)
        return cut_silently(server, prompt, reply);
    return meet_fault(server, &passing_faults[random_below(&server->random, COUNT_OF(passing_faults))],
                      prompt, reply);
}

static bool is_banned(const struct unreliable *server, const struct buffer *prompt)
{
    for (size_t i = 0; i < server->bans.count; i++)
        if (clock_seconds() < server->bans.items[i].until &&
            server->bans.items[i].prompt == key_of_prompt(prompt))
            return true;
    return false;
}

static int answer(struct unreliable *server, const struct buffer *prompt, bool wants_json,
                  struct buffer *reply)
{
    if (++server->counts.requests == server->orders.kill_at && server->victim > 0) {
        kill(server->victim, SIGKILL);
        return 503;
    }
    server->counts.hasty += is_banned(server, prompt);
    if (server->counts.requests == server->orders.halt_at)
        return meet_fault(server, &lasting_faults[server->next_lasting++ % COUNT_OF(lasting_faults)], prompt,
                          reply);
    if (random_unit(&server->random) < server->orders.faults)
        return meet_passing_fault(server, prompt, reply);
    struct buffer words = {0};
    enum simulated_kind kind = reader_reply(server->reader, buffer_text(prompt), wants_json, &words);
    /* A test of the connection has a single question's instructions, and no records. */
    kind = kind == SIMULATED_SINGLE && !strstr(buffer_text(prompt), "<left>\n") ? SIMULATED_OTHER : kind;
    bool sound = !mumbles(server, kind, buffer_text(prompt));
    server->counts.lineups += kind == SIMULATED_LINEUP;
    server->counts.repeats +=
        sound && kind != SIMULATED_OTHER && (*map_slot(&server->answered, key_of_prompt(prompt)))++ > 0;
    server->counts.stored_repeats +=
        kind == SIMULATED_SINGLE && map_get(&server->stored, key_of_question(buffer_text(prompt)));
    int status = add_completion(
        server, completion_of(server, prompt, sound ? buffer_text(&words) : "Hmm.", "stop"), reply);
    buffer_dispose(&words);
    return status;
}

static int handle(void *context, const char *head, const char *body, struct buffer *reply)
{
    struct unreliable *server = context;
    if (strstr(head, "GET /api/ps ") == head) {
        buffer_printf(reply, "{\"models\":[{\"name\":\"%s\",\"context_length\":%d}]}", SIMULATED_MODEL_NAME,
                      WINDOW);
        return 200;
    }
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
    server->next_lasting = 3 * options.seed;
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
    free(server->bans.items);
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
    server->bans.count = 0;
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
