/* Reads bytes as the one document in a folder. */
#ifndef FDJ_TESTS_FUZZ_FOLDERS_H
#define FDJ_TESTS_FUZZ_FOLDERS_H

#include "fuzz/tables.h"

#include "fdj/base/file.h"

#include <unistd.h>

static inline void check_document(const char *extension, const void *data, size_t size)
{
    char folder[] = P_tmpdir "/fdj-fuzz-XXXXXX";
    assert(mkdtemp(folder));
    char *path = xformat("%s/document%s", folder, extension);
    FILE *file = fopen(path, "wb");
    assert(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    struct error err = {0};
    struct table *table = table_read(folder, NULL, &err);
    unlink(path);
    rmdir(folder);
    free(path);
    check_outcome(table, &err);
}

#endif
