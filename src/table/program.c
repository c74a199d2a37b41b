/* The input is a file in memory that has no name, so an interrupt leaves nothing behind to clean up. */
#include "program.h"

#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* docs/input.md states these. */
enum {
    LIMIT_SECONDS = 120,
    LIMIT_MEMORY_GIB = 4,
};

enum {
    EXIT_NOT_FOUND = 127,
};

/* Returns its descriptor, or -1 with errno set. */
static int file_in_memory(const char *bytes, size_t length)
{
    int file = memfd_create("input", MFD_CLOEXEC);
    for (size_t done = 0; file >= 0 && done < length;) {
        ssize_t written = pwrite(file, bytes + done, length - done, (off_t)done);
        if (written < 0) {
            close(file);
            return -1;
        }
        done += (size_t)written;
    }
    return file;
}

/* Our environment may hold API keys, so the child gets only what it needs to find its own files. tesseract
 * gets one thread, as documents are already read on every core. duckdb gets UTC, or it would write timestamps
 * in this machine's zone. */
static struct strings child_environment(void)
{
    static const char *const passed[] = {"PATH", "TESSDATA_PREFIX"};
    struct strings environment = {0};
    strings_add(&environment, "OMP_THREAD_LIMIT=1");
    strings_add(&environment, "TZ=UTC");
    for (size_t i = 0; i < COUNT_OF(passed); i++) {
        const char *value = getenv(passed[i]);
        if (value)
            strings_printf(&environment, "%s=%s", passed[i], value);
    }
    PUSH(&environment, NULL);
    return environment;
}

/* Returns an errno value. */
static int start(const char *const *arguments, int input, int output, pid_t *child)
{
    struct strings environment = child_environment();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    int problem =
        posix_spawnp(child, arguments[0], &actions, NULL, (char *const *)arguments, environment.items);
    posix_spawn_file_actions_destroy(&actions);
    strings_dispose(&environment);
    rlim_t memory = (rlim_t)LIMIT_MEMORY_GIB << 30;
    if (!problem)
        prlimit(*child, RLIMIT_DATA, &(struct rlimit){memory, memory}, NULL);
    return problem;
}

static bool collect(int output, size_t most, struct buffer *out, struct error *err)
{
    for (double deadline = clock_seconds() + LIMIT_SECONDS; clock_seconds() < deadline;) {
        if (poll(&(struct pollfd){.fd = output, .events = POLLIN}, 1, 1000) <= 0)
            continue;
        char block[1 << 16];
        ssize_t got = read(output, block, sizeof block);
        if (got == 0)
            return true;
        buffer_add(out, block, got > 0 ? (size_t)got : 0);
        if (out->length > most)
            return FAIL(err, ERROR_INPUT, "over the limit of %s of text", size_text(most).text);
    }
    return FAIL(err, ERROR_INPUT, "not read in the limit of %d seconds", LIMIT_SECONDS);
}

static bool cannot_run(struct program program, int problem, struct error *err)
{
    return FAIL(err, ERROR_FAILED, "this is read by %s, which cannot be run (%s); install %s",
                program.arguments[0], strerror(problem), program.package);
}

static bool run_on(struct program program, int input, struct buffer *out, struct error *err)
{
    int ends[2], status = 0;
    pid_t child = 0;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return cannot_run(program, errno, err);
    int problem = start(program.arguments, input, ends[1], &child);
    close(ends[1]);
    bool ok = problem ? cannot_run(program, problem, err) : collect(ends[0], program.most_output, out, err);
    close(ends[0]);
    if (problem)
        return false;
    if (!ok)
        kill(child, SIGKILL);
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND)
        return cannot_run(program, ENOENT, err);
    return ok && (status == 0 || FAIL(err, ERROR_INPUT, "%s", program.refusal));
}

bool program_run(struct program program, const char *input, size_t length, struct buffer *out,
                 struct error *err)
{
    int file = file_in_memory(input, length);
    if (file < 0)
        return FAIL(err, ERROR_FAILED, "cannot hand the file to %s: %s; free some memory, or raise ulimit -f",
                    program.arguments[0], strerror(errno));
    bool ok = run_on(program, file, out, err);
    close(file);
    return ok;
}
