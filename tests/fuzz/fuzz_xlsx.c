/* A workbook's XML, a part a line. It is zipped here, as no mutation would get past the zip's checksums. */
#include "fuzz/tables.h"
#include "support/workbook.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size), *rest = text;
    struct workbook_parts parts = {0};
    parts.sheets[0] = strsep(&rest, "\n");
    parts.strings = strsep(&rest, "\n");
    parts.styles = strsep(&rest, "\n");
    parts.workbook = strsep(&rest, "\n");
    parts.sheets[1] = rest;
    struct buffer file = workbook_zip(parts);
    check_reading("xlsx", file.data, file.length);
    buffer_dispose(&file);
    free(text);
    return 0;
}
