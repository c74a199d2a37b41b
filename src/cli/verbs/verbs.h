/* The subcommands. Each says what there is to say, and returns the exit status. */
#ifndef FDJ_CLI_VERBS_H
#define FDJ_CLI_VERBS_H

#include "../console.h"
#include "../options.h"

/* Also `fdj demo`. */
enum status run_workbench(const struct options *options);
enum status run_try(const struct options *options);
enum status run_join(const struct options *options);
enum status run_spot_check(const struct options *options);
enum status run_export(const struct options *options);
enum status run_report(const struct options *options);
enum status run_verify(const struct options *options);

#endif
