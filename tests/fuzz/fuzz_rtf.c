/* A Rich Text document. */
#include "fuzz/folders.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_document(".rtf", data, size);
    return 0;
}
