/* A web page. */
#include "fuzz/folders.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_document(".html", data, size);
    return 0;
}
