#include "inputs.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/command/script.h"

#include <string.h>
#include <unistd.h>

#define DEFAULT_EXAMPLE "incidents"
#define EXAMPLES "sessions/"

enum {
    LONGEST_SCRIPT = 64 << 20
};

const struct asset *inputs_example_file(const struct inputs *inputs, const char *name)
{
    char *path = xformat(EXAMPLES "%s/%s", inputs->example, name);
    const struct asset *asset = asset_find(path);
    free(path);
    return asset;
}

void inputs_add_example_names(struct buffer *out, const char *separator)
{
    const char *before = "";
    for (const struct asset *asset = assets; asset->path; asset++) {
        if (strncmp(asset->path, EXAMPLES, strlen(EXAMPLES)) != 0 ||
            !text_equal(file_name(asset->path), "left.csv"))
            continue;
        const char *folder = asset->path + strlen(EXAMPLES);
        buffer_printf(out, "%s%.*s", before, (int)strcspn(folder, "/"), folder);
        before = separator;
    }
}

static bool unknown_example(const char *name, struct error *err)
{
    struct buffer names = {0};
    inputs_add_example_names(&names, ", ");
    error_set(err, ERROR_INPUT, "there is no example \"%s\"; the examples are %s", name, buffer_text(&names));
    buffer_dispose(&names);
    return false;
}

static bool read_example(const struct options *options, struct inputs *inputs, struct error *err)
{
    inputs->example = options->operands[0] ? options->operands[0] : DEFAULT_EXAMPLE;
    const struct asset *files[2] = {inputs_example_file(inputs, "left.csv"),
                                    inputs_example_file(inputs, "right.csv")};
    if (!files[LEFT])
        return unknown_example(inputs->example, err);
    for (enum side side = LEFT; side <= RIGHT && files[side]; side++) {
        char *name = files[RIGHT] ? xformat("%s-%s", inputs->example, file_name(files[side]->path))
                                  : xformat("%s.csv", inputs->example);
        struct read_options reading = options_reading(options, side);
        inputs->tables[side] = table_parse(name, files[side]->data, files[side]->length, &reading, err);
        free(name);
        if (!inputs->tables[side])
            return false;
        strings_printf(&inputs->tables[side]->notes, "%s is synthetic data, generated as an example",
                       inputs->tables[side]->name);
    }
    return true;
}

static bool read_tables(const struct options *options, struct inputs *inputs, struct error *err)
{
    const char *first = options->operands[0];
    if (options->verb == VERB_OPEN && !strpbrk(first, "./-") && access(first, F_OK) != 0)
        return FAIL(err, ERROR_INPUT, "\"%s\" is neither a command nor a file; see fdj --help", first);
    for (enum side side = LEFT; side <= RIGHT && options->operands[side]; side++) {
        struct read_options reading = options_reading(options, side);
        inputs->tables[side] = table_read(options->operands[side], &reading, err);
        if (!inputs->tables[side])
            return false;
    }
    return true;
}

/* Parses it too, so that a mistake is found before a session is created. */
static bool read_script(const char *path, struct buffer *text, struct error *err)
{
    struct script script;
    if (!file_read_text(path, LONGEST_SCRIPT, text, err) ||
        !script_parse(path, buffer_text(text), &script, err))
        return false;
    script_dispose(&script);
    return true;
}

bool inputs_read(const struct options *options, struct inputs *inputs, struct error *err)
{
    *inputs = (struct inputs){0};
    if (options->values[OPTION_SCRIPT] && !read_script(options->values[OPTION_SCRIPT], &inputs->script, err))
        return false;
    if (options->verb == VERB_DEMO)
        return read_example(options, inputs, err);
    return options_session_operand(options) || read_tables(options, inputs, err);
}

void inputs_dispose(struct inputs *inputs)
{
    table_free(inputs->tables[LEFT]);
    table_free(inputs->tables[RIGHT]);
    buffer_dispose(&inputs->script);
}
