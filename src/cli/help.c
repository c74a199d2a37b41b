#include "options.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <string.h>

enum {
    USAGE_WIDTH = 37,
    OPTION_WIDTH = 28,
};

static void add_entry(struct buffer *out, int width, char *term, const char *help)
{
    buffer_printf(out, "  %-*s", width - 2, term);
    for (; *help; help++)
        buffer_printf(out, "%c%*s", *help, *help == '\n' ? width : 0, "");
    buffer_add_char(out, '\n');
    free(term);
}

static void add_options(struct buffer *out, enum verb verb)
{
    struct option_list all = option_list();
    const char *heading = NULL;
    for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++) {
        heading = spec->heading ? spec->heading : heading;
        if (verb != VERB_OPEN && !(spec->verbs & 1U << verb))
            continue;
        if (heading)
            buffer_printf(out, "\n%s\n", heading);
        heading = NULL;
        char letter[] = {'-', spec->letter, ',', ' ', '\0'};
        add_entry(
            out, OPTION_WIDTH,
            xformat("%s--%s %s", spec->letter ? letter : "", spec->name, spec->value ? spec->value : ""),
            spec->help);
    }
}

/* After a command, only the examples of that command. */
static void add_examples(struct buffer *out, enum verb verb)
{
    char *opening = xformat("  fdj %s", verb_table[verb].name);
    for (const char *line = asset_text("src/cli/assets/examples.txt"); *line;) {
        size_t length = strcspn(line, "\n");
        if (strncmp(line, opening, strlen(opening)) == 0)
            buffer_printf(out, "%.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
    free(opening);
}

void help_print(FILE *out, enum verb verb)
{
    struct buffer usage = {0};
    struct buffer options = {0};
    struct buffer examples = {0};
    struct buffer page = {0};
    for (const struct verb_spec *spec = verb_table; spec < verb_table + VERB_COUNT; spec++)
        if (verb == VERB_OPEN || spec == &verb_table[verb])
            add_entry(&usage, USAGE_WIDTH,
                      xformat("fdj %s%s%s", spec->name, *spec->name ? " " : "", spec->operands), spec->help);
    add_options(&options, verb);
    add_examples(&examples, verb);
    template_fill(&page, asset_text("src/cli/assets/help.txt"),
                  (const char *[]){"usage", buffer_text(&usage), "options", buffer_text(&options), "examples",
                                   buffer_text(&examples), NULL});
    fputs(buffer_text(&page), out);
    buffer_dispose(&usage);
    buffer_dispose(&options);
    buffer_dispose(&examples);
    buffer_dispose(&page);
}
