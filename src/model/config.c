#include "fdj/model/config.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST_FILE = 1 << 20,
};

char *config_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    for (size_t length = strlen(text); length > 0 && isspace((unsigned char)text[length - 1]);)
        text[--length] = '\0';
    return text;
}

bool config_number(const char *text, double low, double high, double *number)
{
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && !*end && *number >= low && *number <= high;
}

bool config_read_text(const char *name, const char *text, struct line_reader reader, struct error *err)
{
    bool ok = true;
    for (unsigned number = 1; ok && *text; number++) {
        char *copy = xstrndup(text, strcspn(text, "#\n"));
        char *line = config_trim(copy);
        ok = !*line || reader.take(reader.context, line, err);
        if (!ok)
            error_prefix(err, "%s, line %u", name, number);
        free(copy);
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    return ok;
}

bool config_read_file(const char *name, struct line_reader reader, struct error *err)
{
    char *path = file_config_path(name);
    struct buffer text = {0};
    bool ok = !path || access(path, F_OK) != 0 ||
              (file_read_settings(path, LARGEST_FILE, &text, err) &&
               config_read_text(path, buffer_text(&text), reader, err));
    buffer_dispose(&text);
    free(path);
    return ok;
}

const char *variable_value(const char *name)
{
    const char *value = name ? getenv(name) : NULL;
    return value && *value ? value : NULL;
}
