#include "folder.h"

#include "fdj/base/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LIMIT_SECONDS = 120,
    EXIT_NOT_FOUND = 127,
};

/* The child gets no environment, as that may hold API keys. Returns an errno value. */
static int start(const char *path, int output, pid_t *child)
{
    const char *arguments[] = {"pdftotext", "-q", "-enc", "UTF-8", path, "-", NULL};
    char *environment[] = {NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    int problem = posix_spawnp(child, arguments[0], &actions, NULL, (char *const *)arguments, environment);
    posix_spawn_file_actions_destroy(&actions);
    return problem;
}

static bool collect(int input, struct buffer *out, struct error *err)
{
    for (double deadline = clock_seconds() + LIMIT_SECONDS; clock_seconds() < deadline;) {
        if (poll(&(struct pollfd){.fd = input, .events = POLLIN}, 1, 1000) <= 0)
            continue;
        char block[1 << 14];
        ssize_t got = read(input, block, sizeof block);
        if (got == 0)
            return true;
        buffer_add(out, block, got > 0 ? (size_t)got : 0);
        if (out->length > LIMIT_CELL_BYTES)
            return FAIL(err, ERROR_INPUT, "over %d MiB of text", LIMIT_CELL_BYTES >> 20);
    }
    return FAIL(err, ERROR_INPUT, "not read in %d seconds", LIMIT_SECONDS);
}

static bool cannot_run(int problem, struct error *err)
{
    return FAIL(err, ERROR_FAILED,
                "PDFs are read by pdftotext, which cannot be run (%s); install poppler-utils",
                strerror(problem));
}

bool pdf_text(const char *path, struct buffer *out, struct error *err)
{
    int ends[2], status = 0;
    pid_t child = 0;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return cannot_run(errno, err);
    int problem = start(path, ends[1], &child);
    close(ends[1]);
    bool ok = problem ? cannot_run(problem, err) : collect(ends[0], out, err);
    close(ends[0]);
    if (problem)
        return false;
    if (!ok)
        kill(child, SIGKILL);
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND)
        return cannot_run(ENOENT, err);
    return ok && (status == 0 || FAIL(err, ERROR_INPUT, "damaged or locked"));
}
