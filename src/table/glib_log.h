/* GMime and libgsf write to the terminal about damaged input, through GLib. The user hears of it from us. */
#ifndef FDJ_TABLE_GLIB_LOG_H
#define FDJ_TABLE_GLIB_LOG_H

/* Any thread may call this, any number of times. */
void glib_log_silence(void);

#endif
