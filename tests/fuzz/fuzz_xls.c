/* The records of an .xls workbook, which are put in their container here. */
#include "fuzz/tables.h"
#include "support/workbook.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer file = xls_container(data, size);
    check_reading("xls", file.data, file.length);
    buffer_dispose(&file);
    return 0;
}
