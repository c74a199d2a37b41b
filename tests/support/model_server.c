#include "support/model_server.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/random.h"

#include <cJSON.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static struct path fresh_path(const char *extension)
{
    char name[64];
    snprintf(name, sizeof name, "server-%" PRIu64 "%s", random_fresh_seed(), extension);
    return scratch_file(name, "");
}

/* Disposes of `text`. */
static void write_script(const struct model_server *server, struct buffer *text)
{
    cJSON *script = cJSON_Parse(buffer_text(text));
    for (size_t i = 0; !script && i < text->length; i++)
        text->data[i] = (char)(text->data[i] == '\'' ? '"' : text->data[i]);
    cJSON_Delete(script);
    struct error err;
    assert_ok(file_write(server->script.text, text->data, text->length, &err), &err);
    buffer_dispose(text);
}

/* Returns the server's port. */
static long wait_until_ready(const struct model_server *server)
{
    char port[8] = "";
    if (!server->ready || !fgets(port, sizeof port, server->ready))
        test_failed(__FILE__, __LINE__, "the test server has ended; is its script valid JSON?");
    return strtol(port, NULL, 10);
}

void model_server_script(const struct model_server *server, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    write_script(server, &text);
    assert_int_equal(write(server->lifeline, "\n", 1), 1);
    wait_until_ready(server);
}

static pid_t spawn(struct model_server *server, int input, int output)
{
    char python[] = "python3", isolated[] = "-I", program[] = "tests/servers/model_server.py";
    char *arguments[] = {python, isolated, program, server->script.text, server->log.text, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    pid_t process = 0;
    assert_int_equal(posix_spawnp(&process, python, &actions, NULL, arguments, environ), 0);
    posix_spawn_file_actions_destroy(&actions);
    return process;
}

struct model_server model_server_start(const char *script)
{
    struct model_server server = {.script = fresh_path(".json"), .log = fresh_path(".jsonl")};
    struct buffer text = {0};
    buffer_add_text(&text, script);
    write_script(&server, &text);
    int input[2], output[2];
    assert_int_equal(pipe2(input, O_CLOEXEC), 0);
    assert_int_equal(pipe2(output, O_CLOEXEC), 0);
    server.process = spawn(&server, input[0], output[1]);
    server.lifeline = input[1];
    close(input[0]);
    close(output[1]);
    server.ready = fdopen(output[0], "r");
    snprintf(server.origin, sizeof server.origin, "http://127.0.0.1:%ld", wait_until_ready(&server));
    snprintf(server.url, sizeof server.url, "%s/v1", server.origin);
    return server;
}

void model_server_stop(struct model_server *server)
{
    kill(server->process, SIGKILL);
    waitpid(server->process, NULL, 0);
    close(server->lifeline);
    fclose(server->ready);
}

/* Whole lines only, as the server may be writing the last one. */
static struct strings log_lines(const struct model_server *server)
{
    struct buffer log = {0};
    struct strings lines = {0};
    struct error err;
    assert_ok(file_read(server->log.text, SIZE_MAX, &log, &err), &err);
    for (const char *line = buffer_text(&log), *end = NULL; (end = strchr(line, '\n')); line = end + 1)
        PUSH(&lines, xstrndup(line, (size_t)(end - line)));
    buffer_dispose(&log);
    return lines;
}

size_t model_server_count(const struct model_server *server, const char *text)
{
    struct strings lines = log_lines(server);
    size_t count = 0;
    for (size_t i = 0; i < lines.count; i++)
        count += strstr(lines.items[i], text) != NULL;
    strings_dispose(&lines);
    return count;
}

cJSON *model_server_requests(const struct model_server *server)
{
    struct strings lines = log_lines(server);
    cJSON *requests = cJSON_CreateArray();
    for (size_t i = 0; i < lines.count; i++)
        cJSON_AddItemToArray(requests, cJSON_Parse(lines.items[i]));
    strings_dispose(&lines);
    return requests;
}
