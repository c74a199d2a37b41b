/* What pdftotext prints in its two modes, with a NUL between them. */
#include "../../src/table/documents/hyphens.h"
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *both = xcalloc(size + 2, 1);
    memcpy(both, data, size);
    struct buffer text = {0};
    buffer_add_text(&text, both);
    hyphens_restore(&text, both + strlen(both) + 1);
    assert(text.length >= strlen(both));
    buffer_dispose(&text);
    free(both);
    return 0;
}
