/* fdj's side of peers.py. Reads commands from standard input, one a line with tabs between the words, writes
 * arrays of each result to the scratch file, and replies with one line of numbers:
 *
 *     values DEFINITION                      the values of the pairs that the scratch file held
 *     bags DEFINITION                        the weighted tokens as a sparse matrix with rows of unit length
 *     filter THREADS [DEFINITION CUTOFF]...  the pairs that pass every cutoff, and the seconds that it took
 *
 * Each filter starts from thawed features, so that its time includes building every index. */
#include "../../src/feature/core.h"
#include "../../src/feature/distance/bags.h"

#include "fdj/base/file.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/filter/filter.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_CLAUSES = 8,
    MOST_DEFINITIONS = 32,
};

struct driver {
    struct extract_context context;
    const char *scratch;
    struct buffer input;
    struct dictionary definitions;
    struct buffer frozen[MOST_DEFINITIONS];
    struct error err;
};

static void require(bool ok, const char *message)
{
    if (!ok) {
        fprintf(stderr, "filter_main: %s\n", message);
        exit(1);
    }
}

static struct feature *fresh_feature(struct driver *driver, const char *definition)
{
    struct error *err = &driver->err;
    require(definition != NULL, "a definition is missing");
    uint32_t number = dictionary_add(&driver->definitions, definition, strlen(definition));
    require(number < MOST_DEFINITIONS, "too many definitions");
    struct buffer *frozen = &driver->frozen[number];
    if (frozen->length == 0) {
        struct feature_spec spec;
        require(feature_spec_parse(definition, &spec, err), err->message);
        struct feature *built = feature_build(&spec, &driver->context, err);
        require(built != NULL, err->message);
        feature_freeze(built, frozen);
        feature_free(built);
        feature_spec_dispose(&spec);
    }
    struct feature *feature = feature_thaw(frozen->data, frozen->length, driver->context.tables, err);
    require(feature != NULL, err->message);
    return feature;
}

static void write_values(struct driver *driver, char *words, FILE *out)
{
    struct feature *feature = fresh_feature(driver, words);
    size_t count = driver->input.length / sizeof(pair_id);
    float *values = xcalloc(count, sizeof *values);
    feature_values(feature, (const pair_id *)driver->input.data, count, values, NULL);
    fwrite(values, sizeof *values, count, out);
    printf("%zu\n", count);
    free(values);
    feature_free(feature);
}

/* Right rows are numbered after the left ones. */
static void write_bags(struct driver *driver, char *words, FILE *out)
{
    struct feature *feature = fresh_feature(driver, words);
    const struct core *core = feature->core;
    const struct bags *bags = core->data;
    for (uint32_t side = LEFT, number = 0; side <= RIGHT; side++) {
        for (uint32_t row = 0; row < core->space.rows[side]; row++, number++) {
            uint32_t item = core->items_by_row[side].first[row];
            uint32_t end = core->items_by_row[side].first[row + 1];
            require(end - item <= 1, "a row has several values");
            for (size_t i = bags->starts[item]; i < bags->starts[end]; i++) {
                uint32_t term = bags->terms[i];
                double square = (double)term_weight(bags, term) * term_factor(term) / bags->squares[item];
                struct {
                    uint32_t row, token;
                    float weight;
                } entry = {number, term / LEVELS, (float)sqrt(square)};
                fwrite(&entry, sizeof entry, 1, out);
            }
        }
    }
    printf("%u\n", bags->token_count);
    feature_free(feature);
}

static void write_survivors(struct driver *driver, char *words, FILE *out)
{
    setenv("FDJ_THREADS", strsep(&words, "\t"), 1);
    struct feature *features[MOST_CLAUSES];
    struct predicate predicates[MOST_CLAUSES];
    unsigned count = 0;
    for (; words && count < MOST_CLAUSES; count++) {
        features[count] = fresh_feature(driver, strsep(&words, "\t"));
        require(words != NULL, "a cutoff is missing");
        predicates[count] = (struct predicate){features[count], strtof(strsep(&words, "\t"), NULL), count};
    }
    double start = clock_seconds();
    clock_t cpu_start = clock();
    struct filter *filter = filter_new(tables_space(driver->context.tables), predicates, count);
    struct survivors found = {0};
    require(filter_next(filter, SIZE_MAX, &found, NULL, &driver->err), driver->err.message);
    filter_free(filter);
    printf("%zu %f %f\n", found.pairs.count, clock_seconds() - start,
           (double)(clock() - cpu_start) / CLOCKS_PER_SEC);
    fwrite(found.pairs.items, sizeof(pair_id), found.pairs.count, out);
    fwrite(found.values, sizeof(float), found.pairs.count * count, out);
    survivors_dispose(&found);
    while (count > 0)
        feature_free(features[--count]);
}

static void obey(struct driver *driver, char *words)
{
    static const char *const names[] = {"values", "bags", "filter"};
    static void (*const writers[])(struct driver *, char *, FILE *) = {write_values, write_bags,
                                                                       write_survivors};
    int command = text_find(strsep(&words, "\t"), names, COUNT_OF(names));
    require(command >= 0 && words, "unknown command");
    buffer_truncate(&driver->input, 0);
    if (writers[command] == write_values)
        require(file_read(driver->scratch, SIZE_MAX, &driver->input, &driver->err), driver->err.message);
    FILE *out = fopen(driver->scratch, "wb");
    require(out != NULL, "cannot open the scratch file");
    writers[command](driver, words, out);
    require(!ferror(out) && fclose(out) == 0, "cannot write the scratch file");
    fflush(stdout);
}

int main(int argc, char **argv)
{
    require(argc == 4 || argc == 5, "usage: filter_main LEFT RIGHT SCRATCH [EMBEDDING_URL]");
    static struct driver driver;
    struct error *err = &driver.err;
    driver.scratch = argv[3];
    for (enum side side = LEFT; side <= RIGHT; side++) {
        driver.context.tables.side[side] = table_read(argv[1 + side], &(struct read_options){0}, err);
        require(driver.context.tables.side[side] != NULL, err->message);
    }
    if (argc == 5) {
        struct model_flags flags = {argv[4], "none", .embedding_model = "synthetic"};
        struct model_settings *settings = model_settings_load(&flags, err);
        require(settings != NULL, err->message);
        driver.context.client = model_client_new(settings, &(struct model_owner){0});
    }
    for (char line[1024]; fgets(line, sizeof line, stdin);) {
        line[strcspn(line, "\n")] = '\0';
        obey(&driver, line);
    }
    return 0;
}
