/* A mailbox, and one e-mail. */
#include "fuzz/folders.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_reading("mbox", data, size);
    check_document(".eml", data, size);
    return 0;
}
