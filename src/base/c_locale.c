#include "fdj/base/c_locale.h"

#include "fdj/base/memory.h"

locale_t c_locale_enter(void)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        exit_out_of_memory();
    return uselocale(plain);
}

void c_locale_leave(locale_t former)
{
    freelocale(uselocale(former));
}
