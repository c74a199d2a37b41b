/* `fdj join`, storing each verdict in its session file, against a server that takes a fixed time for
 * a reply. The ideal is to have every allowed request in flight at all times. The design cannot, since its
 * questions depend on earlier answers, so the target is for calibration, where most of a join's calls are. */
#include "bench/punctual_server.h"
#include "support/shell.h"

#include "fdj/base/parallel.h"

#include <stdio.h>
#include <sys/resource.h>

enum {
    ROWS = 2000,
    MATCHES = 500,
    IN_FLIGHT = 64,
    MOST_CALLS = 120000,
    STOPPED = 3,
    UNCERTIFIED = 4,
};

static const double reply_seconds = 0.05, target = 0.9;

/* Of the children that have ended. */
static double cpu_seconds(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

struct bench {
    unsigned port;
    struct shell shell;
    double verdicts;
};

/* Times a process from start to exit, and returns its share of the ideal rate. */
static double measure(struct bench *bench, const char *stage, int status, const char *arguments)
{
    double start = clock_seconds(), cpu = cpu_seconds();
    shell_run(&bench->shell, status,
              "fdj join %s --base-url http://127.0.0.1:%u/v1 --model scripted --concurrency %d --max-calls "
              "%d --summary summary.json",
              arguments, bench->port, IN_FLIGHT, MOST_CALLS);
    double seconds = clock_seconds() - start;
    double verdicts = shell_number(&bench->shell, "summary.json", "judge_calls") - bench->verdicts;
    double share = verdicts / seconds / (IN_FLIGHT / reply_seconds);
    bench->verdicts += verdicts;
    printf("| %s | %.0f | %.0f | %.1f%% | %.2f ms |\n", stage, verdicts, verdicts / seconds, 100 * share,
           1000 * (cpu_seconds() - cpu) / verdicts);
    return share;
}

int main(void)
{
    write_listings(ROWS, MATCHES);
    scratch_file("design.txt", "design\nquit\n");
    struct bench bench = {.port = punctual_server_start(reply_seconds)};
    printf("| Stage | Verdicts | A second | Of the ideal | CPU for each |\n|---|--:|--:|--:|--:|\n");
    measure(&bench, "Design", UNCERTIFIED,
            "left.csv right.csv --on 'They are one item.' --seed 1 --proposer builtin --session work.fdj "
            "--script design.txt");
    double share = measure(&bench, "Calibration", STOPPED, "work.fdj");
    shell_dispose(&bench.shell);
    return share >= target ? 0 : 1;
}
