/* Plain text, as a record a line and as a document in a folder. */
#include "fuzz/folders.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_reading("lines", data, size);
    check_document(".txt", data, size);
    return 0;
}
