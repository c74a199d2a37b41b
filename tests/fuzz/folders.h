/* Reads bytes as the one document in a folder. */
#ifndef FDJ_TESTS_FUZZ_FOLDERS_H
#define FDJ_TESTS_FUZZ_FOLDERS_H

#include "fuzz/scratch.h"
#include "fuzz/tables.h"

#include "fdj/base/file.h"

static inline void check_document(const char *extension, const void *data, size_t size)
{
    char *folder = scratch_make();
    char *path = xformat("%s/document%s", folder, extension);
    scratch_write(path, data, size);
    struct error err = {0};
    struct table *table = table_read(folder, NULL, &err);
    scratch_remove(folder);
    free(path);
    check_outcome(table, &err);
}

#endif
