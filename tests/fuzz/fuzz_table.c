/* A file of any kind, as on standard input: the guesses of encoding and format, and the zip container. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_reading(NULL, data, size);
    return 0;
}
