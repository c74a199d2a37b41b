/* Finding the style of request that a server accepts. */
#ifndef FDJ_MODEL_STYLE_H
#define FDJ_MODEL_STYLE_H

#include "fault.h"

struct style_search {
    struct style style; /* for the next request */
    struct style before_guessing;
    unsigned guesses;   /* made so far, after a refusal that names no option */
    bool proven;        /* the server has answered a request */
    bool schema_proven; /* it has answered one with a schema like the next */
};

/* What the rejected request asked for. */
struct demand {
    unsigned output_tokens;
    bool schema;
};

struct style_search style_search_start(const struct model_settings *settings, enum model_role role);

/* Gives up something that the server complains of, or may dislike. False if there is nothing to give up. */
bool style_search_adapt(struct style_search *search, const struct fault *fault, struct demand demand);

/* A request in the present style was answered. `schema_proven` if later schemas will be like its own. */
void style_search_succeed(struct style_search *search, bool schema_proven);

/* The model has thought before it answered. True if the next requests will try another way to stop that. */
bool style_search_saw_thinking(struct style_search *search);

/* The request's text was to blame after all, so the options that guesses gave up come back. */
void style_search_undo_guesses(struct style_search *search);

#endif
