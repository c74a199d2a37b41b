/* Lines to calls, and back. */
#include "grammar.h"

#include "fdj/base/memory.h"
#include "fdj/command/call.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

bool parameter_at(const struct command *command, size_t index, struct parameter *out)
{
    const char *at = command->usage;
    for (size_t i = 0; i < index; i++) {
        at += strcspn(at, " ");
        at += strspn(at, " ");
    }
    *out = (struct parameter){.optional = *at == '['};
    at += out->optional;
    size_t length = strcspn(at, " ].");
    snprintf(out->name, sizeof out->name, "%.*s", (int)length, at);
    out->rest = at[length] == '.';
    out->choice = *at >= 'a' && *at <= 'z';
    return length > 0;
}

struct strings choices_split(const char *choices)
{
    struct strings list = {0};
    for (const char *at = choices; at && *at; at += *at == '|') {
        size_t length = strcspn(at, "|");
        strings_printf(&list, "%.*s", (int)length, at);
        at += length;
    }
    return list;
}

/* Returns the escape's length. Any other backslash stands for itself, as patterns and paths need. */
static size_t read_escape(const char *at, struct buffer *out)
{
    if (at[1] == '"' || at[1] == '\\' || at[1] == 'n') {
        buffer_add_char(out, at[1] == 'n' ? '\n' : at[1]);
        return 2;
    }
    if (at[1] == 'x' && isxdigit((unsigned char)at[2]) && isxdigit((unsigned char)at[3])) {
        long byte = strtol((char[]){at[2], at[3], '\0'}, NULL, 16);
        if (byte) {
            buffer_add_char(out, (char)byte);
            return 4;
        }
    }
    buffer_add_char(out, '\\');
    return 1;
}

bool word_read(const char **at, struct buffer *out)
{
    const char *next = *at;
    if (*next != '"') {
        *at += strcspn(next, BLANKS);
        buffer_add(out, next, (size_t)(*at - next));
        return true;
    }
    for (next++; *next && *next != '"';) {
        if (*next == '\\')
            next += read_escape(next, out);
        else
            buffer_add_char(out, *next++);
    }
    *at = next + (*next == '"');
    return *next == '"';
}

static void read_rest(const char **at, struct buffer *out)
{
    const char *start = *at;
    size_t length = strlen(start);
    while (length > 0 && strchr(BLANKS, start[length - 1]))
        length--;
    if (!word_read(at, out) || *at != start + length) {
        buffer_truncate(out, 0);
        buffer_add(out, start, length);
    }
    *at = start + length;
}

static bool misused(const struct command *command, const char *problem, const char *what, struct error *err)
{
    return FAIL(err, ERROR_INPUT, "%s %.80s; write: %s%s%s", problem, what, command->name,
                *command->usage ? " " : "", command->usage);
}

static int choice_of(const struct parameter *parameter, const char *word)
{
    struct strings choices = choices_split(parameter->name);
    int place = text_find(word, (const char *const *)choices.items, choices.count);
    strings_dispose(&choices);
    return place;
}

static bool read_argument(const char **at, const struct parameter *parameter, struct call *call,
                          struct error *err)
{
    struct buffer word = {0};
    bool ok = true;
    if (parameter->rest)
        read_rest(at, &word);
    else if (!word_read(at, &word))
        ok = misused(call->command, "a closing quote is missing from", parameter->name, err);
    else if (parameter->choice && choice_of(parameter, buffer_text(&word)) < 0)
        ok = misused(call->command, "there is no choice", buffer_text(&word), err);
    strings_add(&call->arguments, buffer_text(&word));
    buffer_dispose(&word);
    return ok;
}

static bool read_arguments(const char *at, struct call *call, struct error *err)
{
    for (struct parameter parameter;;) {
        at += strspn(at, BLANKS);
        if (!parameter_at(call->command, call->arguments.count, &parameter))
            return !*at || misused(call->command, "there is no place for", at, err);
        if (!*at) {
            call->incomplete = parameter.rest && !parameter.optional;
            return parameter.rest || parameter.optional ||
                   misused(call->command, "it needs", parameter.name, err);
        }
        if (!read_argument(&at, &parameter, call, err))
            return false;
    }
}

static bool unknown_command(const char *name, struct error *err)
{
    const char *nearest = "";
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (text_shared_length(name, command_table[i].name) > GREATER(text_shared_length(name, nearest), 2))
            nearest = command_table[i].name;
    if (*nearest)
        return FAIL(err, ERROR_INPUT, "there is no command \"%.80s\"; did you mean %s?", name, nearest);
    return FAIL(err, ERROR_INPUT, "there is no command \"%.80s\"; the workbench's help lists them", name);
}

bool call_parse(const char *line, struct call *call, struct error *err)
{
    *call = (struct call){0};
    line += strspn(line, BLANKS ":");
    if (!*line || *line == '#')
        return true;
    size_t length = strcspn(line, BLANKS);
    call->consent = line[length - 1] == '!';
    char *name = xstrndup(line, length - call->consent);
    call->command = command_find(text_equal(name, "q") ? "quit" : name);
    bool ok = call->command ? read_arguments(line + length, call, err) : unknown_command(name, err);
    free(name);
    if (!ok)
        call_dispose(call);
    return ok;
}

void call_dispose(struct call *call)
{
    strings_dispose(&call->arguments);
    *call = (struct call){0};
}

const char *call_argument(const struct call *call, size_t index)
{
    return index < call->arguments.count ? call->arguments.items[index] : NULL;
}

int call_choice(const struct call *call, size_t index)
{
    struct parameter parameter;
    parameter_at(call->command, index, &parameter);
    return index < call->arguments.count ? choice_of(&parameter, call->arguments.items[index]) : -1;
}

bool call_check_complete(const struct call *call, struct error *err)
{
    struct parameter missing;
    parameter_at(call->command, call->arguments.count, &missing);
    return !call->incomplete || misused(call->command, "it needs", missing.name, err);
}

/* True for a character that may not stand in a journal as it is. */
static bool needs_escape(const char *text, size_t *size)
{
    int32_t character = 0;
    *size = text_decode(text, strnlen(text, 4), &character);
    return text_is_unsafe(character) || (character > 0x7F && *size == 1);
}

static void add_quoted(struct buffer *out, const char *text)
{
    buffer_add_char(out, '"');
    for (size_t size = 0; *text; text += size) {
        bool escaped = needs_escape(text, &size);
        for (size_t i = 0; i < size; i++) {
            if (text[i] == '"' || text[i] == '\\' || text[i] == '\n')
                buffer_printf(out, "\\%c", text[i] == '\n' ? 'n' : text[i]);
            else if (escaped)
                buffer_printf(out, "\\x%02X", (unsigned char)text[i]);
            else
                buffer_add_char(out, text[i]);
        }
    }
    buffer_add_char(out, '"');
}

static void add_argument(struct buffer *out, const char *text, bool rest)
{
    bool plain =
        *text && !strchr("\" ", *text) && text[strlen(text) - 1] != ' ' && (rest || !strchr(text, ' '));
    for (size_t at = 0, size = 0; plain && text[at]; at += size)
        plain = !needs_escape(text + at, &size);
    if (plain)
        buffer_add_text(out, text);
    else
        add_quoted(out, text);
}

void call_add_word(struct buffer *out, const char *word)
{
    add_argument(out, word, false);
}

char *call_format(const struct call *call)
{
    struct buffer line = {0};
    buffer_printf(&line, "%s%s", call->command->name, call->consent ? "!" : "");
    for (size_t i = 0; i < call->arguments.count; i++) {
        struct parameter parameter;
        parameter_at(call->command, i, &parameter);
        buffer_add_char(&line, ' ');
        add_argument(&line, call->arguments.items[i], parameter.rest);
    }
    return buffer_take(&line);
}
