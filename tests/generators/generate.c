/* Writes the bundled examples, or the other synthetic sets, each into a folder of its own name. */
#include "generators/generators.h"

#include "fdj/base/memory.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool write_set(const struct generator *generator, const char *parent, struct error *err)
{
    char *folder = xformat("%s/%s", parent, generator->name);
    struct dataset set = generator->make(GENERATOR_SEED);
    /* If a folder cannot be made, writing into it says why. */
    mkdir(parent, 0777);
    mkdir(folder, 0777);
    bool ok = dataset_write(&set, folder, err);
    if (ok)
        printf("%s: %zu matches\n", folder, set.matches.count);
    dataset_dispose(&set);
    free(folder);
    return ok;
}

int main(int argc, char **argv)
{
    bool bundled = argc == 3 && strcmp(argv[1], "examples") == 0;
    if (!bundled && (argc != 3 || strcmp(argv[1], "shapes") != 0)) {
        fputs("usage: generate examples|shapes FOLDER\n", stderr);
        return 2;
    }
    struct error err;
    for (const struct generator *generator = generators; generator->name; generator++) {
        if (generator->bundled == bundled && !write_set(generator, argv[2], &err)) {
            fprintf(stderr, "generate: %s\n", err.message);
            return 1;
        }
    }
    return 0;
}
