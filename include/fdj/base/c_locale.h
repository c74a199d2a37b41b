/* The workbench takes the user's locale for drawing text. That also changes isalpha, tolower and strcasecmp:
 * in Turkish, the lower case of I is not i. So a thread that makes features or reads replies works in the C
 * locale, and gets the same results as `fdj join`. */
#ifndef FDJ_BASE_C_LOCALE_H
#define FDJ_BASE_C_LOCALE_H

#include <locale.h>

/* Affects the calling thread alone. Returns its former locale, for c_locale_leave. */
locale_t c_locale_enter(void);
void c_locale_leave(locale_t former);

#endif
