/* A whole `fdj join`, storing each verdict in its session file, against a scripted server that takes a fixed
 * time for a reply. The ideal is to have every allowed request in flight at all times. */
#include "support/model_server.h"
#include "support/shell.h"

#include "fdj/base/parallel.h"

#include <sys/resource.h>

enum {
    ROWS = 2000,
    MATCHES = 500,
    IN_FLIGHT = 64,
};

static const double reply_seconds = 0.05, target = 0.9;

/* Of the children that have ended, which leaves out the server. */
static double cpu_seconds(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

int main(void)
{
    write_listings(ROWS, MATCHES);
    struct model_server server = model_server_start("{}");
    model_server_script(&server, "{'same': 'item [0-9]+[.]', 'delay': %g}", reply_seconds);
    struct shell shell = {0};
    double start = clock_seconds();
    shell_run(
        &shell, 3,
        "fdj join left.csv right.csv --on 'They are one item.' --seed 1 --proposer builtin --base-url %s "
        "--model scripted --concurrency %d --max-calls 40000 --summary summary.json",
        server.url, IN_FLIGHT);
    double seconds = clock_seconds() - start, cpu = cpu_seconds();
    double verdicts = shell_number(&shell, "summary.json", "judge_calls"), ideal = IN_FLIGHT / reply_seconds;
    double share = verdicts / seconds / ideal;
    printf("%.0f verdicts in %.1f s: %.0f a second, %.1f%% of the ideal %.0f (target %.0f%%); %.2f ms of CPU "
           "each\n",
           verdicts, seconds, verdicts / seconds, 100 * share, ideal, 100 * target, 1000 * cpu / verdicts);
    model_server_stop(&server);
    shell_dispose(&shell);
    return share >= target ? 0 : 1;
}
