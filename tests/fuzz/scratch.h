/* A folder for a target's files, in memory where the system allows. */
#ifndef FDJ_TESTS_FUZZ_SCRATCH_H
#define FDJ_TESTS_FUZZ_SCRATCH_H

#include "fdj/base/memory.h"

#include <assert.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

static inline char *scratch_make(void)
{
    char *folder = xformat("%s/fdj-fuzz-XXXXXX", access("/dev/shm", W_OK) == 0 ? "/dev/shm" : P_tmpdir);
    assert(mkdtemp(folder));
    return folder;
}

static inline void scratch_write(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

static inline int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

/* Also frees the name. */
static inline void scratch_remove(char *folder)
{
    assert(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS) == 0);
    free(folder);
}

#endif
