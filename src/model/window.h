/* The part of learning a model's window that only the client needs; see also model_window. */
#ifndef FDJ_MODEL_WINDOW_H
#define FDJ_MODEL_WINDOW_H

#include "state.h"

/* For Ollama in OpenAI's dialect, just after a reply: the window that it has loaded, or 0. */
unsigned window_after_reply(struct model_client *client, enum model_role role);

#endif
