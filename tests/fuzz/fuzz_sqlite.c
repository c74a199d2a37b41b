/* SQLite databases. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_reading("sqlite", data, size);
    return 0;
}
