/* Requests, tokens, recall and forecasts of every method, on each data set in a folder. */
#include "bench/tables.h"

#include "fdj/base/memory.h"
#include "generators/generators.h"

#include <dirent.h>
#include <stdio.h>
#include <unistd.h>

static bool holds_a_set(const char *folder)
{
    char *key = xformat("%s/matches.csv", folder);
    bool found = access(key, F_OK) == 0;
    free(key);
    return found;
}

int main(int argc, char **argv)
{
    struct options options = options_parse(argc, argv, 10);
    struct {
        struct comparison *items;
        size_t count, capacity;
    } rows = {0};
    struct dirent **entries = NULL;
    struct error err;
    int entry_count = scandir(options.data, &entries, NULL, alphasort);
    for (int i = 0; i < entry_count; i++) {
        const char *name = entries[i]->d_name;
        char *folder = xformat("%s/%s", options.data, name);
        if (name[0] != '.' && is_chosen(options.set, name) && holds_a_set(folder)) {
            struct dataset set;
            fprintf(stderr, "%s...\n", name);
            must(dataset_read(folder, &set, &err), &err);
            PUSH(&rows, compare(name, &set, &options));
            dataset_dispose(&set);
        }
        free(folder);
        free(entries[i]);
    }
    free(entries);
    must(rows.count > 0 || FAIL(&err, ERROR_INPUT, "there is no %s/%s/matches.csv; see docs/benchmarks.md",
                                options.data, options.set ? options.set : "*"),
         &err);
    print_side_by_side(rows.items, rows.count);
    print_shares("Set", rows.items, rows.count);
    print_details(rows.items, rows.count);
    free(rows.items);
    return 0;
}
