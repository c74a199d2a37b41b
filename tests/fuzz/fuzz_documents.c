/* Plain text, as a record a line and as a document in a folder. */
#include "fuzz/tables.h"

#include "fdj/base/file.h"

#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_reading("lines", data, size);
    char folder[] = P_tmpdir "/fdj-fuzz-XXXXXX";
    assert(mkdtemp(folder));
    char *path = xformat("%s/document.txt", folder);
    FILE *file = fopen(path, "wb");
    assert(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    struct error err = {0};
    struct table *table = table_read(folder, NULL, &err);
    unlink(path);
    rmdir(folder);
    free(path);
    check_outcome(table, &err);
    return 0;
}
