/* A build tool: fills the template of the man page or of a completion script from the tables behind --help,
 * so that none of them can drift. */
#include "../inputs.h"
#include "../options.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/base/version.h"

#include <string.h>

/* The words of a help text that only lists values, such as "ladder (default) or paper". */
static void add_choices(struct buffer *out, const char *help)
{
    const char *examples = strstr(help, "such as ");
    struct buffer words = {0};
    bool is_list = strstr(help, " or "), wants_word = true;
    for (const char *at = examples ? examples + strlen("such as ") : help; is_list && *at;) {
        size_t length = *at == '(' ? strcspn(at, ")") + 1 : strcspn(at, ", \n");
        if (*at == ',' || (length == 2 && strncmp(at, "or", 2) == 0)) {
            is_list = !wants_word;
            wants_word = true;
        } else if (length && *at != '(') {
            is_list = wants_word;
            wants_word = false;
            /* Of key:FILE, the part that is typed as it stands. */
            buffer_printf(&words, "%s%.*s", words.length ? " " : "",
                          (int)LESSER(length, strcspn(at, ":") + 1), at);
        }
        at += GREATER(length, 1);
    }
    buffer_add_text(out, is_list ? buffer_text(&words) : "");
    buffer_dispose(&words);
}

static void add_spellings(struct buffer *out, const struct option_spec *spec, const char *separator)
{
    buffer_printf(out, "--%s", spec->name);
    if (spec->letter)
        buffer_printf(out, "%s-%c", separator, spec->letter);
    if (spec->sided)
        buffer_printf(out, "%s--left-%s%s--right-%s", separator, spec->name, separator, spec->name);
}

/* Puts a backslash before each of the `special` bytes. */
static void add_escaped(struct buffer *out, const char *text, const char *special)
{
    for (; *text; text++)
        buffer_printf(out, "%s%c", strchr(special, *text) ? "\\" : "", *text == '\n' ? ' ' : *text);
}

static void add_roff(struct buffer *out, const char *before, const char *text, const char *after)
{
    buffer_add_text(out, before);
    add_escaped(out, text, "-\\");
    buffer_add_text(out, after);
}

static void add_man_commands(struct buffer *out)
{
    for (const struct verb_spec *verb = verb_table; verb < verb_table + VERB_COUNT; verb++) {
        buffer_printf(out, ".TP\n\\fBfdj%s%s\\fR", *verb->name ? " " : "", verb->name);
        add_roff(out, " \\fI", verb->operands, "\\fR\n");
        add_roff(out, "\\&", verb->help, "\n");
    }
}

static void add_man_options(struct buffer *out)
{
    struct option_list all = option_list();
    for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++) {
        if (spec->heading)
            add_roff(out, ".SS ", spec->heading, "\n");
        buffer_add_text(out, ".TP\n");
        if (spec->letter)
            buffer_printf(out, "\\fB\\-%c\\fR, ", spec->letter);
        add_roff(out, "\\fB\\-\\-", spec->name, "\\fR");
        add_roff(out, " \\fI", spec->value ? spec->value : "", "\\fR\n");
        add_roff(out, "\\&", spec->help, "\n");
    }
}

static void add_verbs(struct buffer *out)
{
    for (enum verb verb = VERB_DEMO; verb < VERB_COUNT; verb++)
        buffer_printf(out, "%s%s", out->length ? " " : "", verb_table[verb].name);
}

static void add_examples(struct buffer *out)
{
    inputs_add_example_names(out, " ");
}

static void add_bash_options(struct buffer *out)
{
    struct option_list all = option_list();
    for (enum verb verb = 0; verb < VERB_COUNT; verb++) {
        buffer_printf(out, "    '%s') words='", verb_table[verb].name);
        for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++)
            if (spec->verbs & 1U << verb) {
                add_spellings(out, spec, " ");
                buffer_add_char(out, ' ');
            }
        buffer_add_text(out, "' ;;\n");
    }
}

static void add_bash_values(struct buffer *out)
{
    struct option_list all = option_list();
    for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++) {
        if (!spec->value)
            continue;
        buffer_add_text(out, "    ");
        add_spellings(out, spec, " | ");
        buffer_printf(out, ") files=%s words='", text_equal(spec->value, "FILE") ? "true" : "false");
        add_choices(out, spec->help);
        buffer_add_text(out, "' ;;\n");
    }
}

static void add_zsh_commands(struct buffer *out)
{
    for (enum verb verb = VERB_DEMO; verb < VERB_COUNT; verb++) {
        buffer_printf(out, "    \"%s:", verb_table[verb].name);
        add_escaped(out, verb_table[verb].help, "\"$`\\");
        buffer_add_text(out, "\"\n");
    }
}

static void add_zsh_option(struct buffer *out, const struct option_spec *spec)
{
    bool several = spec->letter || spec->sided;
    buffer_printf(out, "    %s", several ? "{" : "");
    add_spellings(out, spec, ",");
    buffer_printf(out, "%s\"[", several ? "}" : "");
    add_escaped(out, spec->help, "\"$`\\[]:");
    buffer_add_char(out, ']');
    if (text_equal(spec->value, "FILE")) {
        buffer_add_text(out, ":FILE:_files");
    } else if (spec->value) {
        buffer_printf(out, ":%s:_fdj_choices ", spec->value);
        add_choices(out, spec->help);
    }
    buffer_add_text(out, "\"\n");
}

static void add_zsh_options(struct buffer *out)
{
    struct option_list all = option_list();
    for (enum verb verb = 0; verb < VERB_COUNT; verb++) {
        buffer_printf(out, "'%s') specs=(\n", verb_table[verb].name);
        for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++)
            if (spec->verbs & 1U << verb)
                add_zsh_option(out, spec);
        buffer_add_text(out, ") ;;\n");
    }
}

static void add_version(struct buffer *out)
{
    buffer_add_text(out, FDJ_VERSION);
}

static const struct {
    const char *name;
    void (*add)(struct buffer *out);
} fields[] = {
    {"version", add_version},         {"verbs", add_verbs},
    {"examples", add_examples},       {"man_commands", add_man_commands},
    {"man_options", add_man_options}, {"bash_options", add_bash_options},
    {"bash_values", add_bash_values}, {"zsh_commands", add_zsh_commands},
    {"zsh_options", add_zsh_options},
};

/* Filters standard input. */
int main(void)
{
    struct buffer pattern = {0}, page = {0}, values[COUNT_OF(fields)] = {0};
    const char *pairs[2 * COUNT_OF(fields) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        fields[i].add(&values[i]);
        if (values[i].length && values[i].data[values[i].length - 1] == '\n')
            buffer_truncate(&values[i], values[i].length - 1);
        pairs[2 * i] = fields[i].name;
        pairs[2 * i + 1] = buffer_text(&values[i]);
    }
    struct error err;
    bool ok = file_read("-", SIZE_MAX, &pattern, &err);
    template_fill(&page, buffer_text(&pattern), pairs);
    ok = ok && file_write("-", buffer_text(&page), page.length, &err);
    if (!ok)
        fprintf(stderr, "%s\n", err.message);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        buffer_dispose(&values[i]);
    buffer_dispose(&pattern);
    buffer_dispose(&page);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
