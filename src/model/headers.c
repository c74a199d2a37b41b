#include "headers.h"

#include "fdj/base/memory.h"
#include "fdj/model/config.h"

#include <string.h>
#include <strings.h>

#define CAPITALS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
#define SMALL_LETTERS "abcdefghijklmnopqrstuvwxyz"

enum {
    SECRET_RUN = 8, /* shorter keys are placeholders, such as "none", and also occur in honest text */
};

static bool is_printable_ascii(const char *text)
{
    while (*text >= ' ' && *text <= '~')
        text++;
    return !*text;
}

bool headers_add_variable(struct server *server, const char *start, const char *variable, char **value,
                          struct error *err)
{
    const char *text = variable_value(variable);
    if (!text)
        return true;
    char *copy = xstrdup(text);
    const char *trimmed = config_trim(copy);
    bool ok = is_printable_ascii(trimmed);
    if (ok && *trimmed) {
        strings_printf(&server->headers, "%s%s", start, trimmed);
        if (value)
            *value = xstrdup(trimmed);
    }
    free(copy);
    return ok ||
           FAIL(err, ERROR_INPUT, "%s holds a line break or another stray character; set it again", variable);
}

static bool has_name(const char *header, const char *other)
{
    return strncasecmp(header, other, strcspn(other, ":") + 1) == 0;
}

bool headers_check_line(const char *line, struct error *err)
{
    /* These say where a request goes and how it is framed. */
    static const char *const reserved[] = {"Host:", "Content-Length:", "Content-Type:", "Transfer-Encoding:"};
    size_t name = strspn(line, CAPITALS_AND_DIGITS SMALL_LETTERS "-_.");
    const char *dollar = strchr(line, '$');
    if (!name || line[name] != ':' || !line[name + 1] || !is_printable_ascii(line) ||
        (dollar && (!dollar[1] || dollar[1 + strspn(dollar + 1, CAPITALS_AND_DIGITS SMALL_LETTERS "_")])))
        return FAIL(err, ERROR_INPUT,
                    "write a header as \"X-Team: research\", or with a variable at its end, as "
                    "\"Authorization: Bearer $MY_TOKEN\"");
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (has_name(line, reserved[i]))
            return FAIL(err, ERROR_INPUT, "fdj sets the header %.*s itself; leave it out", (int)name, line);
    return true;
}

static void remove_named(struct strings *headers, const char *line)
{
    size_t kept = 0;
    for (size_t i = 0; i < headers->count; i++) {
        if (has_name(headers->items[i], line))
            free(headers->items[i]);
        else
            headers->items[kept++] = headers->items[i];
    }
    headers->count = kept;
}

bool headers_add_line(struct server *server, const char *line, struct error *err)
{
    remove_named(&server->headers, line);
    const char *dollar = strchr(line, '$');
    if (!dollar) {
        strings_add(&server->headers, line);
        return true;
    }
    char *start = xstrndup(line, (size_t)(dollar - line)), *secret = NULL;
    bool ok = headers_add_variable(server, start, dollar + 1, &secret, err);
    free(start);
    if (secret)
        PUSH(&server->header_secrets, secret);
    return ok &&
           (secret || FAIL(err, ERROR_INPUT,
                           "a header in " MODEL_CONFIG_FILE " needs the variable %s; set it", dollar + 1));
}

/* The length of the longest start of `text` that is a piece of `key`, if that is long enough to be secret. */
static size_t secret_length(const char *text, const char *key)
{
    size_t length = 0, key_length = strlen(key);
    while (text[length] && memmem(key, key_length, text, length + 1))
        length++;
    if (length < SECRET_RUN)
        return 0;
    /* A piece of a key that is made of words may be an honest word. */
    size_t letters = 0;
    while (letters < length && strchr(SMALL_LETTERS, text[letters]))
        letters++;
    return length < key_length && letters == length ? 0 : length;
}

void server_redact(struct buffer *out, const struct server *server, const char *text)
{
    while (*text) {
        size_t length = server->key ? secret_length(text, server->key) : 0;
        for (size_t i = 0; i < server->header_secrets.count; i++)
            length = GREATER(length, secret_length(text, server->header_secrets.items[i]));
        if (length)
            buffer_add_text(out, "[key]");
        else
            buffer_add_char(out, *text);
        text += length ? length : 1;
    }
}
