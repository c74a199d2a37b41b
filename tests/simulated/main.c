/* The simulated model as a program, for runs of fdj by hand or from a script. */
#include "simulated/simulated.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static const char usage[] =
    "usage: simulated-model LEFT [RIGHT] KEY [OPTION VALUE]...\n"
    "Prints an address for --base-url, and serves --model " SIMULATED_MODEL_NAME " there.\n"
    "Prints its counts as a line of JSON on SIGUSR1, and as it ends on SIGINT or SIGTERM.\n"
    "  --stray-yes, --second-rejects, --overlooks, --blind, --wrong-picks, --skips\n"
    "              chances from 0 to 1; see tests/simulated/simulated.h\n"
    "  --reader    capable, whole-rows, diagonal, everything, copies or yes-or-no\n"
    "  --seed      a whole number\n";

static bool read_option(struct simulated_options *options, const char *name, const char *value)
{
    static const char *const readers[] = {"capable",    "whole-rows", "diagonal",
                                          "everything", "copies",     "yes-or-no"};
    static const char *const names[] = {"--stray-yes", "--second-rejects", "--overlooks",
                                        "--blind",     "--wrong-picks",    "--skips"};
    double *chances[] = {&options->stray_yes, &options->second_rejects, &options->overlooks,
                         &options->blind,     &options->wrong_picks,    &options->skips};
    char *end = NULL;
    if (strcmp(name, "--reader") == 0) {
        int reader = text_find(value, readers, COUNT_OF(readers));
        options->reader = (enum simulated_reader)GREATER(reader, 0);
        return reader >= 0;
    }
    if (strcmp(name, "--seed") == 0) {
        options->seed = strtoull(value, &end, 10);
        return end != value && !*end;
    }
    int place = text_find(name, names, COUNT_OF(names));
    if (place < 0)
        return false;
    *chances[place] = strtod(value, &end);
    return end != value && !*end && *chances[place] >= 0 && *chances[place] <= 1;
}

static void print_count(const char *name, struct simulated_count count)
{
    printf(", \"%s\": {\"requests\": %" PRIu64 ", \"input_tokens\": %" PRIu64 ", \"output_tokens\": %" PRIu64
           "}",
           name, count.requests, count.input_tokens, count.output_tokens);
}

static void print_usage(struct simulated_usage counts)
{
    static const char *const kinds[SIMULATED_KINDS] = {"single", "second_opinion", "lineup", "other"};
    printf("{\"model\": \"" SIMULATED_MODEL_NAME "\"");
    for (size_t kind = 0; kind < SIMULATED_KINDS; kind++)
        print_count(kinds[kind], counts.kinds[kind]);
    print_count("total", counts.total);
    puts("}");
    fflush(stdout);
}

/* `paths` holds one or two tables, and then the key. */
static struct simulated_model *start_from_files(char **paths, int count,
                                                const struct simulated_options *options, struct error *err)
{
    struct table *left = table_read(paths[0], &(struct read_options){0}, err);
    struct table *right = left && count == 3 ? table_read(paths[1], &(struct read_options){0}, err) : left;
    struct tables tables = {{left, right}};
    struct pair_list matches = {0};
    struct strings notes = {0};
    struct simulated_model *model = right && key_read(paths[count - 1], tables, &matches, &notes, err)
                                        ? simulated_start(tables, &matches, options, err)
                                        : NULL;
    pair_list_dispose(&matches);
    strings_dispose(&notes);
    if (right != left)
        table_free(right);
    table_free(left);
    return model;
}

int main(int argc, char **argv)
{
    int files = 0;
    while (1 + files < argc && strncmp(argv[1 + files], "--", 2) != 0)
        files++;
    struct simulated_options options = {0};
    bool ok = files == 2 || files == 3;
    for (int i = 1 + files; ok && i < argc; i += 2)
        ok = i + 1 < argc && read_option(&options, argv[i], argv[i + 1]);
    if (!ok) {
        fputs(usage, stderr);
        return 2;
    }

    /* Blocked before the server's thread starts, so that only sigwait receives them. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);

    struct error err;
    struct simulated_model *model = start_from_files(argv + 1, files, &options, &err);
    if (!model) {
        fprintf(stderr, "simulated-model: %s\n", err.message);
        return 1;
    }
    puts(simulated_url(model));
    fflush(stdout);
    for (int received = SIGUSR1; received == SIGUSR1 && sigwait(&signals, &received) == 0;)
        print_usage(simulated_usage(model));
    simulated_stop(model);
    return 0;
}
