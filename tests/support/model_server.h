/* A scripted stand-in for a model server, on loopback: tests/servers/model_server.py. It speaks OpenAI's,
 * Anthropic's and Ollama's protocols. It takes a moment to start, so start one for a test program
 * and give it a new script for each test.
 *
 * A script is a JSON object, which may be written with ' in place of every ". All members are optional:
 *
 *   same       a Python regular expression: the judge says yes if it finds one same text in both records
 *   matches    [[a, b], ...]: the judge also says yes if the left record contains a and the right one b
 *   otherwise  the reply to a chat request that holds no pair and fits no rule; {} by default
 *   key        the only API key accepted; the refusal of another echoes it
 *   models     the only model names known
 *   delay      seconds for each reply
 *   about      {path: JSON}: the replies to GET requests and to /api/show, which are not logged
 *   rules      a list, of which the first that fits a request decides the reply
 *
 * A rule fits if all of these hold:
 *
 *   contains, lacks      a text or a list of texts, looked for in the path, the prompt and the raw body
 *   pattern              a Python regular expression found in the prompt; $1, $2... in `reply` are its groups
 *   longer_than          a number of characters in the prompt
 *   after, every, times  skip the first N requests that fit; then take each Nth; at most N in all
 *
 * and it may give:
 *
 *   reply                  the model's words: a string, or any other JSON value to be written out
 *   finish                 length or content_filter
 *   usage                  [input tokens, output tokens]; by default a token is four characters
 *   status, message, code  an error
 *   body                   the whole HTTP body, with `status` or 200
 *   headers, delay         {"Retry-After": "1"}; seconds
 *   fault                  hang, drop, cut (in mid-body), broken (JSON), huge, null (content), no-usage;
 *                          for embeddings also shuffle and floats
 *   synonyms               {"hund": "dog"}: words that are embedded as others are
 *
 * For example: "{'same': 'case [0-9]+', 'rules': [{'contains': 'Propose', 'reply': {'features': []}}]}".
 * Embeddings count hashed words in 64 dimensions, so texts that share words lie close. */
#ifndef FDJ_TESTS_MODEL_SERVER_H
#define FDJ_TESTS_MODEL_SERVER_H

#include "support/test.h"

#include <stdio.h>
#include <sys/types.h>

struct cJSON;

struct model_server {
    char url[48];    /* for --base-url */
    char origin[40]; /* for ANTHROPIC_BASE_URL, which chooses the other protocol */
    struct path script, log;
    pid_t process;
    int lifeline; /* the server ends when this closes, so it never outlives its test */
    FILE *ready;
};

/* The test must be running from the project's root. */
struct model_server model_server_start(const char *script);
void model_server_stop(struct model_server *server);

/* Replaces the script, starts the rules' counts afresh and empties the log. */
void model_server_script(const struct model_server *server, const char *format, ...) PRINTF_LIKE(2, 3);

/* The requests whose log line contains `text`; "" counts all. */
size_t model_server_count(const struct model_server *server, const char *text);

/* An array with an object for each request, in order of arrival: time, path, keyed (whether a key came with
 * it), headers (only unusual ones), in_flight, connection and body. The caller deletes it. */
struct cJSON *model_server_requests(const struct model_server *server);

#endif
