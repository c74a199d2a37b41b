/* Delimited text. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_reading(size % 2 ? "tsv" : "csv", data, size);
    return 0;
}
