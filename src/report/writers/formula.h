/* What a spreadsheet would run if it found it in a CSV file. */
#ifndef FDJ_REPORT_FORMULA_H
#define FDJ_REPORT_FORMULA_H

#include <stdbool.h>

bool text_is_formula(const char *text);

#endif
