/* What the user is told of a fault that ends the job: its cause, and what to do. */
#include "fault.h"

static void explain_key(const struct fault *fault, const struct server *server, struct error *err)
{
    const char *host = server->address.host;
    if (server->key)
        error_set(err, ERROR_FAILED, "%s refused the key in %s (%s); check the key and what it may use", host,
                  server->key_variable, fault->text);
    else
        error_set(err, ERROR_FAILED, "%s wants a key, and none is set for that host (%s); put it in %s", host,
                  fault->text,
                  server->key_variable
                      ? server->key_variable
                      : "a variable, and name that as embedding-key-variable in " MODEL_CONFIG_FILE);
}

/* For a fault that usually passes, and has not. */
static void explain_lasting(const struct fault *fault, const char *host, struct error *err)
{
    const char *text = fault->text;
    switch (fault->kind) {
    case FAULT_CROWDED:
        error_set(err, ERROR_FAILED,
                  "the cache of %s stays full (%s); restart it with a larger --ctx-size, or try again when "
                  "nobody else uses it",
                  host, text);
        break;
    case FAULT_UNREACHABLE:
        error_set(err, ERROR_FAILED,
                  "cannot reach %s (%s); check that the server is running, and check --base-url", host, text);
        break;
    case FAULT_TIMEOUT:
        error_set(err, ERROR_FAILED,
                  "%s does not answer in time; try again later, lower --concurrency or raise --timeout",
                  host);
        break;
    case FAULT_BUSY:
        error_set(err, ERROR_FAILED, "%s stays rate-limited or overloaded (%s); try again later", host, text);
        break;
    default:
        error_set(err, ERROR_FAILED, "%s keeps failing (%s); try again later, or run fdj doctor", host, text);
    }
}

void fault_explain(const struct fault *fault, const struct route *route, enum model_role role,
                   struct error *err)
{
    static const char *const flags[ROLE_COUNT] = {
        [ROLE_JUDGE] = "--model",
        [ROLE_PROPOSER] = "--proposer-model",
        [ROLE_EXTRACTOR] = "--model",
        [ROLE_EMBEDDER] = "--embedding-model",
        [ROLE_SECOND_JUDGE] = "--second-model",
    };
    const char *host = route->server->address.host, *text = fault->text;
    switch (fault->kind) {
    case FAULT_KEY:
        explain_key(fault, route->server, err);
        break;
    case FAULT_WORKSPACE:
        error_set(
            err, ERROR_FAILED,
            "%s wants to know which workspace your key acts in (%s); put its id in ANTHROPIC_WORKSPACE_ID",
            host, text);
        break;
    case FAULT_NO_FLEX:
        error_set(err, ERROR_FAILED,
                  "%s does not offer %s at the flex tier (%s); to pay the full price, take service-tier out "
                  "of " MODEL_CONFIG_FILE,
                  host, route->model, text);
        break;
    case FAULT_QUOTA:
        error_set(err, ERROR_FAILED,
                  "your quota or credit at %s is used up (%s); add credit, raise the limit there, or resume "
                  "when it is renewed",
                  host, text);
        break;
    case FAULT_NOT_FOUND:
        error_set(err, ERROR_FAILED,
                  "%s does not know the model %s, or the path %s/ (%s); check %s and --base-url", host,
                  route->model, route->server->address.path, text, flags[role]);
        break;
    case FAULT_REDIRECT:
        error_set(err, ERROR_FAILED,
                  "%s redirects elsewhere (%s), and records are sent only where you say; give the final "
                  "address as --base-url",
                  host, text);
        break;
    case FAULT_UNTRUSTED:
        error_set(err, ERROR_FAILED,
                  "the certificate of %s is not trusted (%s); check the address, or name your authority's "
                  "certificate in SSL_CERT_FILE",
                  host, text);
        break;
    case FAULT_BUSY:
    case FAULT_CROWDED:
    case FAULT_SERVER:
    case FAULT_UNREACHABLE:
    case FAULT_TIMEOUT:
        explain_lasting(fault, host, err);
        break;
    default:
        error_set(err, ERROR_FAILED, "%s rejects requests to %s (%s); check %s", host, route->model, text,
                  flags[role]);
    }
}
