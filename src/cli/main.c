#include "verbs/doctor.h"
#include "verbs/verbs.h"

#include "fdj/base/memory.h"
#include "fdj/base/version.h"

#include <signal.h>

static enum status run_doctor(const struct options *options)
{
    struct error err;
    bool ok = doctor_run(&options->models, stdout, &err);
    fflush(stdout);
    return ok ? STATUS_DONE : console_fail(&err);
}

static enum status (*const runners[VERB_COUNT])(const struct options *options) = {
    [VERB_OPEN] = run_workbench, [VERB_DEMO] = run_workbench, [VERB_JOIN] = run_join,
    [VERB_EXPORT] = run_export,  [VERB_REPORT] = run_report,  [VERB_VERIFY] = run_verify,
    [VERB_DOCTOR] = run_doctor,  [VERB_TRY] = run_try,        [VERB_SPOT_CHECK] = run_spot_check,
};

int main(int count, char **arguments)
{
    /* Both then come as failed writes, after which the session is still closed properly. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    json_use_xalloc();

    if (count < 2) {
        help_print(stderr, VERB_OPEN);
        return STATUS_BAD_INPUT;
    }
    struct error err;
    struct options options;
    if (!options_parse(count, arguments, &options, &err))
        return (int)console_fail(&err);
    if (options.values[OPTION_HELP])
        help_print(stdout, options.verb);
    else if (options.values[OPTION_VERSION])
        puts("fdj " FDJ_VERSION);
    else
        return (int)runners[options.verb](&options);
    return fflush(stdout) == 0 ? STATUS_DONE : STATUS_FAILED;
}
