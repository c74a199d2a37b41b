/* getopt_long would also take every abbreviation, and each would then be a promise to keep. */
#include "options.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/store/store.h"

#include <math.h>
#include <string.h>

/* Where the value of the flag goes, such as "-o", "--recall" or "--left-id"; NULL if there is none such. */
static const char **find_slot(struct options *options, const char *flag, struct option_spec *found)
{
    struct option_list all = option_list();
    for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++) {
        *found = *spec;
        if (flag[1] == '-' ? text_equal(flag + 2, spec->name) : flag[1] == spec->letter && !flag[2])
            return &options->values[spec->id];
        for (enum side side = LEFT; spec->sided && side <= RIGHT; side++) {
            char sided[64];
            snprintf(sided, sizeof sided, "--%s-%s", side_name(side), spec->name);
            if (text_equal(flag, sided))
                return &options->sided[side][spec->id];
        }
    }
    return NULL;
}

static bool unknown_flag(const char *flag, struct error *err)
{
    const char *typed = flag + strspn(flag, "-");
    if (strstr(typed, "key"))
        return FAIL(
            err, ERROR_INPUT,
            "there is no option %s; an API key comes from the environment, and an answer key is given "
            "as --judge key:FILE",
            flag);
    const char *closest = NULL;
    size_t longest = 2;
    struct option_list all = option_list();
    for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++) {
        size_t shared = text_shared_length(typed, spec->name);
        if (shared > longest) {
            longest = shared;
            closest = spec->name;
        }
    }
    if (closest)
        return FAIL(err, ERROR_INPUT, "there is no option %s; did you mean --%s? See fdj --help", flag,
                    closest);
    return FAIL(err, ERROR_INPUT, "there is no option %s; see fdj --help", flag);
}

/* Takes the flag at `*at`, and moves on if the next argument is its value. */
static bool read_flag(int count, char *const *arguments, int *at, struct options *options, struct error *err)
{
    const char *argument = arguments[*at];
    const char *equals = strchr(argument, '=');
    char flag[64];
    snprintf(flag, sizeof flag, "%.*s", (int)strcspn(argument, "="), argument);
    struct option_spec spec;
    const char **slot = find_slot(options, flag, &spec);
    if (!slot)
        return unknown_flag(flag, err);
    if (!spec.value) {
        *slot = "yes";
        return !equals || FAIL(err, ERROR_INPUT, "%s takes no value; give it alone", flag);
    }
    bool follows = *at + 1 < count && strncmp(arguments[*at + 1], "--", 2) != 0;
    *slot = equals ? equals + 1 : follows ? arguments[++*at] : "";
    return **slot || FAIL(err, ERROR_INPUT, "%s needs a value: %s %s", flag, flag, spec.value);
}

static enum verb find_verb(const char *word)
{
    for (enum verb verb = VERB_DEMO; verb < VERB_COUNT; verb++)
        if (text_equal(word, verb_table[verb].name))
            return verb;
    return VERB_OPEN;
}

static bool wrong_operands(const struct options *options, const char *problem, struct error *err)
{
    const struct verb_spec *verb = &verb_table[options->verb];
    return FAIL(err, ERROR_INPUT, "%s; the usage is fdj %s%s%s [options]", problem, verb->name,
                *verb->name && *verb->operands ? " " : "", verb->operands);
}

static bool read_word(const char *word, bool literal, struct options *options, struct error *err)
{
    bool first = !literal && options->verb == VERB_OPEN && options->operand_count == 0;
    if (first && find_verb(word) != VERB_OPEN) {
        options->verb = find_verb(word);
    } else if (first && text_equal(word, "help")) {
        options->values[OPTION_HELP] = "yes";
    } else if (options->operand_count < verb_table[options->verb].most) {
        options->operands[options->operand_count++] = word;
    } else {
        bool sentence = strchr(word, ' ') &&
                        option_of_setting(SETTING_CONDITION).verbs & 1U << options->verb &&
                        !options->values[OPTION_ON];
        wrong_operands(options,
                       sentence ? "put --on before the condition" : "put quotes around a value with spaces",
                       err);
        error_prefix(err, "unexpected \"%s\"", word);
        return false;
    }
    return true;
}

static const char *where_it_applies(const struct option_spec *spec)
{
    if (spec->verbs & 1U << VERB_JOIN)
        return "fdj join";
    if (spec->verbs & 1U << VERB_OPEN)
        return "the workbench";
    return spec->verbs & 1U << VERB_TRY ? "fdj try" : "fdj spot-check";
}

static bool check_option(const struct options *options, const struct option_spec *spec, struct error *err)
{
    size_t id = spec->id;
    const char *verb = verb_table[options->verb].name;
    if (!options->values[id] && !options->sided[LEFT][id] && !options->sided[RIGHT][id])
        return true;
    if (id == OPTION_FORMAT && options->verb == VERB_EXPORT)
        return FAIL(err, ERROR_INPUT, "--format is about reading tables; for the output use --output-format");
    if (!(spec->verbs & 1U << options->verb))
        return FAIL(err, ERROR_INPUT, "--%s does not apply to %s%s; leave it out, or use it with %s",
                    spec->name, *verb ? "fdj " : "the workbench", verb, where_it_applies(spec));
    if ((spec->sided || id == OPTION_SESSION) && options_session_operand(options))
        return FAIL(err, ERROR_INPUT, "%s is a session and already holds its records; leave out --%s",
                    options->operands[0], spec->name);
    return !options->sided[RIGHT][id] || options->operand_count == 2 ||
           FAIL(err, ERROR_INPUT, "--right-%s needs a second table; for a self-join use --%s", spec->name,
                spec->name);
}

static bool read_positive(const struct options *options, enum option_id id, bool whole, double *number,
                          struct error *err)
{
    const char *text = options->values[id];
    char *end = NULL;
    *number = text ? strtod(text, &end) : 0;
    return !text || (!*end && *number > 0 && *number <= 1e6 && (!whole || *number == floor(*number))) ||
           FAIL(err, ERROR_INPUT, "--%s cannot be \"%s\"; give a %snumber above 0, up to a million",
                option_table[id].name, text, whole ? "whole " : "");
}

static bool read_model_flags(struct options *options, struct error *err)
{
    double concurrency = 0;
    double timeout = 0;
    if (!read_positive(options, OPTION_CONCURRENCY, true, &concurrency, err) ||
        !read_positive(options, OPTION_TIMEOUT, false, &timeout, err))
        return false;
    options->models = (struct model_flags){.base_url = options->values[OPTION_BASE_URL],
                                           .model = options->values[OPTION_MODEL],
                                           .proposer_model = options->values[OPTION_PROPOSER_MODEL],
                                           .second_model = options->values[OPTION_SECOND_MODEL],
                                           .embedding_model = options->values[OPTION_EMBEDDING_MODEL],
                                           .concurrency = (unsigned)concurrency,
                                           .timeout_seconds = timeout};
    return true;
}

bool options_parse(int count, char *const *arguments, struct options *options, struct error *err)
{
    *options = (struct options){0};
    bool literal = false;
    for (int at = 1; at < count; at++) {
        const char *argument = arguments[at];
        bool is_flag = !literal && argument[0] == '-' && argument[1];
        if (is_flag && text_equal(argument, "--"))
            literal = true;
        else if (!(is_flag ? read_flag(count, arguments, &at, options, err)
                           : read_word(argument, literal, options, err)))
            return false;
    }
    if (options->values[OPTION_HELP] || options->values[OPTION_VERSION])
        return true;
    if (options->operand_count < verb_table[options->verb].fewest)
        return wrong_operands(options, "name a file", err);
    if (options->operand_count == 2 && options_session_operand(options))
        return wrong_operands(options, "a session already holds both tables", err);
    struct option_list all = option_list();
    for (const struct option_spec *spec = all.items; spec < all.items + all.count; spec++)
        if (!check_option(options, spec, err))
            return false;
    return read_model_flags(options, err);
}

const char *options_session_operand(const struct options *options)
{
    const char *path = options->operands[0];
    if (!path || options->verb == VERB_DEMO)
        return NULL;
    bool may_be_table = options->verb == VERB_OPEN || options->verb == VERB_TRY || options->verb == VERB_JOIN;
    return !may_be_table || file_has_extension(path, ".fdj") || store_is_session(path) ? path : NULL;
}

const char *options_key_path(const struct options *options)
{
    const char *judge = options->values[OPTION_JUDGE];
    return judge && strncmp(judge, "key:", 4) == 0 ? judge + 4 : NULL;
}

static const char *sided_value(const struct options *options, enum side side, enum option_id id)
{
    return options->sided[side][id] ? options->sided[side][id] : options->values[id];
}

struct read_options options_reading(const struct options *options, enum side side)
{
    return (struct read_options){.id_column = sided_value(options, side, OPTION_ID),
                                 .columns = sided_value(options, side, OPTION_COLUMNS),
                                 .carry = sided_value(options, side, OPTION_CARRY),
                                 .format = sided_value(options, side, OPTION_FORMAT),
                                 .encoding = sided_value(options, side, OPTION_ENCODING),
                                 .delimiter = sided_value(options, side, OPTION_DELIMITER),
                                 .quoting = sided_value(options, side, OPTION_QUOTING),
                                 .header_row = sided_value(options, side, OPTION_HEADER_ROW),
                                 .sheet = sided_value(options, side, OPTION_SHEET),
                                 .date_order = sided_value(options, side, OPTION_DATE_ORDER),
                                 .decimal = sided_value(options, side, OPTION_DECIMAL),
                                 .documents = sided_value(options, side, OPTION_DOCUMENTS),
                                 .ocr = sided_value(options, side, OPTION_OCR),
                                 .flag_side = side_name(side)};
}

struct export_options options_export(const struct options *options)
{
    return (struct export_options){.shape = options->values[OPTION_SHAPE],
                                   .with = options->values[OPTION_WITH],
                                   .format = options->values[OPTION_OUTPUT_FORMAT],
                                   .raw = options->values[OPTION_RAW],
                                   .bom = options->values[OPTION_BOM]};
}

const char *options_method(const struct options *options)
{
    return options->values[OPTION_COUNT + (setting_find("method") - setting_table)];
}

bool options_check_method(const struct options *options, const char *flag, const char *needed,
                          struct error *err)
{
    const char *chosen = options_method(options);
    return !chosen || text_equal(chosen, needed) ||
           FAIL(err, ERROR_INPUT, "--%s works only under --method %s; leave one of them out", flag, needed);
}

bool fail_for_flag(const char *flag, struct error *err)
{
    struct error cause = *err;
    if (cause.kind == ERROR_CONSENT)
        error_set(err, ERROR_INPUT, "%s To agree, add --yes", cause.message);
    error_prefix(err, "--%s", flag);
    return false;
}
