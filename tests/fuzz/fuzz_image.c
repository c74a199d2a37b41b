/* The header of an image, which is read for its size. Without a PATH to tesseract, nothing more is. */
#include "fuzz/folders.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setenv("PATH", "/nonexistent", true);
    check_document(".png", data, size);
    return 0;
}
