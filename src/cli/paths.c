#include "paths.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <sys/stat.h>

struct named_path {
    const char *role, *path;
};

static bool is_standard(const char *path)
{
    return text_equal(path, "-");
}

/* Also true of two spellings of a file that does not exist yet. */
static bool same_place(const char *a, const char *b)
{
    char *folders[2] = {xformat("%.*s.", (int)(file_name(a) - a), a),
                        xformat("%.*s.", (int)(file_name(b) - b), b)};
    bool same =
        file_same(a, b) || (text_equal(file_name(a), file_name(b)) && file_same(folders[0], folders[1]));
    free(folders[0]);
    free(folders[1]);
    return same;
}

/* A device or a pipe, which writing does not replace. */
static bool is_stream(const char *path)
{
    struct stat status;
    return is_standard(path) ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static bool check_output(const struct named_path *output, const struct named_path *others, size_t count,
                         struct error *err)
{
    if (!output->path || is_stream(output->path))
        return true;
    for (size_t i = 0; i < count; i++)
        if (others[i].path && same_place(output->path, others[i].path))
            return FAIL(err, ERROR_INPUT, "%s %s would overwrite %s; choose another name", output->role,
                        output->path, others[i].role);
    struct output trial;
    if (!output_open(&trial, output->path, err))
        return false;
    output_abandon(&trial);
    return true;
}

static bool check_standard_streams(const struct options *options, struct error *err)
{
    const char *output = options->values[OPTION_OUTPUT];
    if (is_standard(options->operands[0]) + is_standard(options->operands[1]) +
            is_standard(options_key_path(options)) + is_standard(options->values[OPTION_KNOWN]) +
            is_standard(options->values[OPTION_SCRIPT]) >
        1)
        return FAIL(err, ERROR_INPUT, "standard input can be read only once; give the others as files");
    if (is_standard(options->values[OPTION_SESSION]))
        return FAIL(err, ERROR_INPUT, "a session must be a file; give --session a name such as work.fdj");
    return !is_standard(options->values[OPTION_SUMMARY]) || (output && !is_standard(output)) ||
           FAIL(err, ERROR_INPUT, "the matches and the summary cannot share standard output; add -o FILE");
}

bool paths_check(const struct options *options, struct error *err)
{
    bool demo = options->verb == VERB_DEMO;
    const struct named_path paths[] = {
        {options_session_operand(options) ? "the session" : "an input", demo ? NULL : options->operands[0]},
        {"an input", options->operands[1]},
        {"the answer key", options_key_path(options)},
        {"the known pairs", options->values[OPTION_KNOWN]},
        {"the reused session", options->values[OPTION_REUSE]},
        {"the script", options->values[OPTION_SCRIPT]},
        {"the session", options->values[OPTION_SESSION]},
        {"-o", options->values[OPTION_OUTPUT]},
        {"--summary", options->values[OPTION_SUMMARY]},
    };
    size_t first_output = COUNT_OF(paths) - 2;
    struct export_options export = options_export(options);
    return check_standard_streams(options, err) &&
           check_output(&paths[first_output], paths, first_output, err) &&
           check_output(&paths[first_output + 1], paths, first_output + 1, err) &&
           (options->verb == VERB_REPORT ||
            export_check_extension(options->values[OPTION_OUTPUT], &export, err));
}
