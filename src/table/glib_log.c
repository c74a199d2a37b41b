#include "glib_log.h"

#include <glib.h>

static void ignore_message(const char *domain, GLogLevelFlags level, const char *message, void *context)
{
    (void)domain, (void)level, (void)message, (void)context;
}

void glib_log_silence(void)
{
    g_log_set_default_handler(ignore_message, NULL);
}
