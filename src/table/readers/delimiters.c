#include "delimiters.h"

#include "../scan.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>

enum {
    TRIAL_LINES = 200,
};

static const char *const names[][2] = {{"comma", ","}, {"semicolon", ";"}, {"tab", "\t"},
                                       {"pipe", "|"},  {"space", " "},     {"none", ""}};

/* The length of the run of marks at `text`. Marks such as @ and : delimit only in company, being common in
 * addresses and times. */
static size_t run_length(const char *text, bool *plausible)
{
    const char *at = text;
    size_t marks = 0;
    for (bool rare = false;; marks++) {
        if (SCAN_ANY(&at, "~", "^", "\x01", "\x02", "\x1F", "¦", "§", "¬"))
            rare = true;
        else if (!SCAN_ANY(&at, "|", ":", "@", "#", "$", "*", "!", ";")) {
            *plausible = rare || marks > 1;
            return (size_t)(at - text);
        }
    }
}

static size_t count_in_line(const char *line, size_t length, const char *mark)
{
    size_t count = 0, size = strlen(mark);
    bool quoted = false;
    for (size_t at = 0; at < length; at++) {
        quoted ^= line[at] == '"';
        if (!quoted && strncmp(line + at, mark, size) == 0) {
            count++;
            at += size - 1;
        }
    }
    return count;
}

static bool splits_alike(const char *text, const char *mark)
{
    size_t first = 0, lines = 0, alike = 0;
    for (const char *line = text; *(line += strspn(line, "\n")) && lines < TRIAL_LINES; lines++) {
        size_t length = strcspn(line, "\n"), count = count_in_line(line, length, mark);
        first = lines ? first : count;
        alike += count == first;
        line += length;
    }
    return first > 0 && lines > 1 && alike * 10 >= lines * 9;
}

/* The candidate is the first run of marks that has text on both sides. */
struct delimiter delimiter_guess_unusual(const char *text)
{
    struct delimiter found = {""};
    text += strspn(text, "\n");
    while (strncmp(text, "# ", 2) == 0 && strchr(text, '\n'))
        text = strchr(text, '\n') + 1;
    for (const char *at = text; *at && *at != '\n' && !*found.text;) {
        bool plausible = false;
        size_t length = run_length(at, &plausible);
        if (plausible && length <= LONGEST_DELIMITER && at > text && !strchr(" \n", at[length]))
            memcpy(found.text, at, length);
        at += GREATER(length, 1);
    }
    return *found.text && splits_alike(text, found.text) ? found : (struct delimiter){""};
}

bool delimiter_parse(const char *given, struct delimiter *delimiter)
{
    *delimiter = (struct delimiter){""};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (text_equal(given, names[i][0]))
            return memcpy(delimiter->text, names[i][1], strlen(names[i][1]));
    size_t length = 0;
    for (; *given && length < LONGEST_DELIMITER; length++) {
        char byte = *given;
        if (strncmp(given, "\\x", 2) == 0 && strspn(given + 2, "0123456789abcdefABCDEF") >= 2) {
            byte = (char)strtoul((char[]){given[2], given[3], '\0'}, NULL, 16);
            given += 4;
        } else if (strncmp(given, "\\t", 2) == 0) {
            byte = '\t';
            given += 2;
        } else {
            given++;
        }
        /* A misspelt name must not pass for the text between cells. */
        if (strchr("\"\r\n", byte) ||
            (is_ascii_letter(byte) && length > 0 && is_ascii_letter(*delimiter->text)))
            return false;
        delimiter->text[length] = byte;
    }
    return length > 0 && !*given && text_valid_length(delimiter->text, length) == length;
}

struct excerpt delimiter_name(const struct delimiter *delimiter)
{
    struct buffer words = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (text_equal(delimiter->text, names[i][1]))
            buffer_add_text(&words, names[i][0]);
    for (const char *at = words.length ? "" : delimiter->text; *at; at++)
        buffer_printf(&words, (unsigned char)*at < ' ' ? "\\x%02X" : "%c", *at);
    struct excerpt name;
    snprintf(name.text, sizeof name.text, "%s", buffer_text(&words));
    buffer_dispose(&words);
    return name;
}

char delimiter_shorten(const char *text, const struct delimiter *delimiter, struct buffer *out)
{
    char byte = '\x1F';
    while (byte && (strchr("\t\n\r", byte) || strchr(text, byte)))
        byte--;
    for (const char *found; (found = strstr(text, delimiter->text)); text = found + strlen(delimiter->text)) {
        buffer_add(out, text, (size_t)(found - text));
        buffer_add_char(out, byte);
    }
    buffer_add_text(out, text);
    return byte;
}
