/* The XML of a .docx, .odt or .ods file. It is zipped here, as no mutation would get past the zip's
 * checksums. */
#include "fuzz/folders.h"
#include "support/workbook.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *xml = xstrndup((const char *)data, size);
    struct buffer word = docx_zip(xml), open = opendocument_zip(xml);
    check_document(".docx", word.data, word.length);
    check_document(".odt", open.data, open.length);
    check_reading("ods", open.data, open.length);
    buffer_dispose(&word);
    buffer_dispose(&open);
    free(xml);
    return 0;
}
