/* Which models to use and where they are. A session file never supplies an address or a key. */
#ifndef FDJ_MODEL_SETTINGS_H
#define FDJ_MODEL_SETTINGS_H

#include "fdj/base/buffer.h"

/* In the config folder; see file_config_path. */
#define MODEL_CONFIG_FILE "models.conf"
#define MODEL_PRICE_FILE "prices.conf"

enum model_role {
    ROLE_JUDGE,
    ROLE_PROPOSER,
    ROLE_EXTRACTOR, /* uses the judge's model */
    ROLE_EMBEDDER,
    ROLE_SECOND_JUDGE, /* gives second opinions; the judge's model unless another is named */
    ROLE_COUNT,
};

/* From the command line; NULL and 0 leave the choice to the config file and the environment. */
struct model_flags {
    const char *base_url, *model, *proposer_model, *embedding_model, *second_model;
    unsigned concurrency;
    double timeout_seconds;
};

struct model_settings;

/* Succeeds also when no model is set up. Touches no network. */
struct model_settings *model_settings_load(const struct model_flags *flags, struct error *err);
void model_settings_free(struct model_settings *settings);

/* NULL where the role has no model. `settings` may be NULL. */
const char *model_settings_name(const struct model_settings *settings, enum model_role role);
const char *model_settings_host(const struct model_settings *settings, enum model_role role);

/* True if the role's server is on this machine. */
bool model_settings_local(const struct model_settings *settings, enum model_role role);

/* The name of the variable whose key is sent for the role; NULL if none is. */
const char *model_settings_key_variable(const struct model_settings *settings, enum model_role role);

/* Dollars for so many tokens, in requests of ordinary length; NAN where the price is unknown. */
double model_settings_price(const struct model_settings *settings, enum model_role role, double input_tokens,
                            double output_tokens);

/* Several lines on how to get going: with a key, with Ollama, or without any model. */
const char *model_setup_advice(void);

#endif
