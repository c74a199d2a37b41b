/* Each distance against its definition, and what a feature offers besides its values. */
#include "../../src/feature/wire.h"
#include "support/extracting.h"
#include "support/features.h"
#include "support/model_server.h"

#include "fdj/base/memory.h"

#include <string.h>

#define TEXTS(...) (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__}))

enum {
    ROWS = 40, /* of each random table */
};

struct join {
    struct table *tables[2];
    struct extract_context context;
    struct feature *feature;
};

static struct join join_of(const char *definition, const char *const *left, size_t left_count,
                           const char *const *right, size_t right_count)
{
    struct join join = {.tables = {text_table(left, left_count), text_table(right, right_count)}};
    join.context.tables = (struct tables){{join.tables[LEFT], join.tables[RIGHT]}};
    join.feature = definition ? built_feature(definition, &join.context) : NULL;
    return join;
}

static void join_dispose(struct join *join)
{
    feature_free(join->feature);
    table_free(join->tables[LEFT]);
    table_free(join->tables[RIGHT]);
}

static float value_of(const char *definition, const char *left, const char *right)
{
    struct join join = join_of(definition, TEXTS(left), TEXTS(right));
    float value = feature_value(join.feature, pair_of(0, 0));
    join_dispose(&join);
    return value;
}

/* The first ROWS texts are the left table, and as many more the right. */
static struct join join_of_halves(const char *definition, const struct strings *texts)
{
    const char *const *items = (const char *const *)texts->items;
    return join_of(definition, items, ROWS, items + ROWS, ROWS);
}

static size_t plain_edits(const char *a, const char *b)
{
    size_t row[300];
    size_t width = strlen(b);
    for (size_t j = 0; j <= width; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= width; j++) {
            size_t replaced = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            row[j] = LESSER(replaced, LESSER(row[j], row[j - 1]) + 1);
        }
    }
    return row[width];
}

TEST(edit_is_levenshtein_over_the_longer_length)
{
    static const size_t lengths[] = {1,  2,  7,  15, 16,  17,  31,  32,  33,
                                     63, 64, 65, 96, 128, 129, 200, 255, 256};
    struct random random = random_stream(1, "edit", 0);
    struct strings texts = {0};
    for (size_t i = 0; i < 2 * (size_t)ROWS; i++) {
        char text[257] = "";
        for (size_t at = 0; at < lengths[i % COUNT_OF(lengths)]; at++)
            text[at] =
                (char)('a' + (random_below(&random, i % 3 ? 9 : 1) ? at * at % 7 : random_below(&random, 4)));
        strings_add(&texts, text);
    }
    struct join join = join_of_halves("edit(text)", &texts);
    float *grid = whole_grid(join.feature, tables_space(join.context.tables));
    for (uint32_t cell = 0; cell < ROWS * ROWS; cell++) {
        const char *a = texts.items[cell / ROWS];
        const char *b = texts.items[ROWS + cell % ROWS];
        float wanted = (float)plain_edits(a, b) / (float)GREATER(strlen(a), strlen(b));
        assert_true(grid[cell] == wanted);
        assert_true(feature_value(join.feature, pair_of(cell / ROWS, cell % ROWS)) == wanted);
    }
    free(grid);
    join_dispose(&join);
    strings_dispose(&texts);
}

TEST(edit_counts_folded_characters)
{
    assert_true(value_of("edit(text)", "  Müller \t GmbH", "MULLER gmbh") == 0);
    assert_true(value_of("edit(text)", "кошка", "мошка") == 0.2F);
    assert_true(value_of("edit(text)", "ab", "cd") == 1);
}

static struct strings random_sentences(void)
{
    static const char *const words[] = {"a",     "of",     "the",  "join", "joins", "joint",  "point",
                                        "table", "stable", "rank", "tank", "2024",  "banana", "x1"};
    struct random random = random_stream(1, "sentences", 0);
    struct strings texts = {0};
    while (texts.count < 2 * (size_t)ROWS) {
        struct buffer text = {0};
        for (uint64_t count = 1 + random_below(&random, 12); count > 0; count--)
            buffer_printf(&text, " %s",
                          words[random_below(&random, 1 + random_below(&random, COUNT_OF(words)))]);
        strings_printf(&texts, "%s ", text.data);
        buffer_dispose(&text);
    }
    return texts;
}

/* Of a text with one space around each word: the words if `whole`, and their runs of `size` characters. */
static struct strings plain_tokens(const char *text, bool whole, int size)
{
    struct strings tokens = {0};
    for (const char *edge = text; edge[1]; edge = strchr(edge + 1, ' ')) {
        int length = (int)strcspn(edge + 1, " ");
        if (whole)
            strings_printf(&tokens, "word %.*s", length, edge + 1);
        for (int at = 0; size > 0 && length > (whole ? 2 : 0) && at + size <= length + 2; at++)
            strings_printf(&tokens, "%.*s", size, edge + at);
    }
    return tokens;
}

static double plain_factor(const struct strings *tokens, const char *token, bool counted)
{
    unsigned repeats = 0;
    for (size_t i = 0; i < tokens->count; i++)
        repeats += strcmp(tokens->items[i], token) == 0;
    return repeats == 0 ? 0 : !counted || repeats == 1 ? 2 : repeats == 2 ? 3 : repeats < 6 ? 4 : 6;
}

static double plain_dot(const struct strings *bags, size_t a, size_t b, bool counted)
{
    double dot = 0;
    for (size_t i = 0; i < bags[a].count; i++) {
        const char *token = bags[a].items[i];
        if (text_find(token, (const char *const *)bags[a].items, i) >= 0)
            continue;
        unsigned holders = 0;
        for (size_t other = 0; other < 2 * (size_t)ROWS; other++)
            holders += strings_contain(&bags[other], token);
        double rarity = log2((2.0 * ROWS + 1) / holders);
        int exponent = 0;
        double leading = round(8 * frexp(floor(4 * rarity * rarity + 1), &exponent));
        dot += ldexp(leading / 8, exponent) * plain_factor(&bags[a], token, counted) *
               plain_factor(&bags[b], token, counted);
    }
    return dot;
}

static void check_overlap(const char *definition, bool whole, int size, bool cosine)
{
    struct strings texts = random_sentences();
    struct strings bags[2 * ROWS] = {0};
    for (size_t i = 0; i < texts.count; i++)
        bags[i] = plain_tokens(texts.items[i], whole, size);
    struct join join = join_of_halves(definition, &texts);
    for (uint32_t cell = 0; cell < ROWS * ROWS; cell += 7) {
        uint32_t a = cell / ROWS;
        uint32_t b = ROWS + cell % ROWS;
        double squares[] = {plain_dot(bags, a, a, cosine), plain_dot(bags, b, b, cosine)};
        double all = cosine ? sqrt(squares[0] * squares[1]) : fmin(squares[0], squares[1]);
        double wanted = 1 - plain_dot(bags, a, b, cosine) / all;
        assert_true(fabs(feature_value(join.feature, pair_of(a, b - ROWS)) - wanted) < 1e-6);
    }
    join_dispose(&join);
    for (size_t i = 0; i < texts.count; i++)
        strings_dispose(&bags[i]);
    strings_dispose(&texts);
}

TEST(overlaps_weigh_tokens_by_rarity_and_repeats)
{
    check_overlap("words(text)", true, 0, true);
    check_overlap("grams(text)", false, 3, true);
    check_overlap("contains(text)", true, 4, false);
}

TEST(overlaps_see_through_spelling)
{
    assert_true(value_of("words(text)", "Café, NOIR!", "noir cafe") == 0);
    assert_true(value_of("words(text)", "PS-LX350H", "pslx350h") < 1);
    assert_true(value_of("grams(text)", "PS-LX350H", "pslx350h") < 0.5F);
    assert_true(value_of("words(text)", "東京大学", "京都の大学") < 1);
    assert_true(value_of("words(text)", "seizure", "seizures") == 1);
    assert_true(value_of("contains(text)", "seizure", "some had seizures at night") < 0.8F);
    assert_true(value_of("contains(text)", "renal failure", "dogs with renal failure died") == 0);
    assert_true(value_of("words(text)", "...", "...") == VALUE_MISSING);
}

TEST(points_are_as_far_apart_as_arithmetic_says)
{
    assert_true(value_of("exact(text)", " José  Díaz", "jose diaz") == 0);
    assert_true(value_of("exact(text)", "A-1", "A-2") == 1);
    assert_true(value_of("number(text)", "1,250.5", "-3") == 1253.5F);
    assert_true(value_of("number(text)", "900719925474099", "900719925474098") == 1);
    assert_true(value_of("relative(text)", "80", "100") == 0.2F);
    assert_true(value_of("relative(text)", "0", "0") == 0);
    assert_true(value_of("relative(text)", "-5", "5") == 2);
    assert_true(value_of("date(text)", "2024-02-28", "1 March 2024") == 2);
    assert_true(value_of("number(numbers(text))", "3, 50 or 900", "47 and 2000") == 3);
}

TEST(semantic_is_close_to_the_cosine_of_the_embeddings)
{
    struct model_server server = model_server_start("{}");
    struct error err;
    struct model_settings *settings =
        model_settings_load(&(struct model_flags){server.url, "judge", .embedding_model = "embedder"}, &err);
    assert_ok(settings, &err);
    struct strings texts = random_sentences();
    for (size_t i = 0; i < texts.count; i++)
        texts.items[i][strlen(texts.items[i]) - 1] = '\0';
    struct join join = join_of_halves(NULL, &texts);
    join.context.client = model_client_new(settings, &(struct model_owner){0});
    join.feature = built_feature("semantic(text)", &join.context);
    struct embeddings all;
    assert_ok(model_embed(join.context.client, (const char *const *)texts.items, texts.count, &all, &err),
              &err);
    for (uint32_t cell = 0; cell < ROWS * ROWS; cell++) {
        const float *a = all.values + cell / ROWS * all.dimensions;
        const float *b = all.values + (ROWS + cell % ROWS) * all.dimensions;
        double dot = 0, a_square = 0, b_square = 0;
        for (size_t d = 0; d < all.dimensions; d++) {
            dot += a[d] * b[d];
            a_square += a[d] * a[d];
            b_square += b[d] * b[d];
        }
        float value = feature_value(join.feature, pair_of(cell / ROWS, cell % ROWS));
        assert_true(fabs(value - (1 - dot / sqrt(a_square * b_square))) < 0.01);
    }
    free(all.values);
    model_client_free(join.context.client);
    join_dispose(&join);
    strings_dispose(&texts);
    model_settings_free(settings);
    model_server_stop(&server);
}

TEST(missing_is_farthest_and_failed_passes)
{
    assert_true(value_of("number(text)", "none", "1") == VALUE_MISSING);
    assert_true(value_of("number(text) rank", "", "1") == VALUE_MISSING);
    assert_true(value_of("number(text) missing-passes", "", "1") == VALUE_PASSES);
    struct join join = join_of("exact(script([[return assert(text ~= 'bad', 'no good') and text]]))",
                               TEXTS("bad", "fine", ""), TEXTS("fine"));
    assert_true(feature_value(join.feature, pair_of(0, 0)) == VALUE_PASSES);
    struct feature *thawed = thawed_feature(join.feature, join.context.tables);
    struct feature_health health = feature_health(thawed);
    assert_int_equal(health.records, 4);
    assert_int_equal(health.failed, 1);
    assert_int_equal(health.missing, 1);
    assert_contains(health.problem, "no good");
    struct extraction extraction = feature_extraction(thawed, LEFT, 1);
    assert_string_equal(extraction.values.items[0], "fine");
    extraction_dispose(&extraction);
    feature_free(thawed);
    join_dispose(&join);
}

TEST(ties_share_a_rank_and_strangers_rank_last)
{
    struct join join =
        join_of("edit(text) rank", TEXTS("abc"), TEXTS("abd", "xyz", "abc", "abe", "a", "", "z"));
    float *ranks = whole_grid(join.feature, tables_space(join.context.tables));
    assert_memory_equal(ranks, ((float[]){2, 7, 1, 2, 4, VALUE_MISSING, 7}), 7 * sizeof *ranks);
    free(ranks);
    join_dispose(&join);
}

static void assert_described(const char *definition, float value, const char *wanted)
{
    struct join join = join_of(definition, TEXTS("1"), TEXTS("1"));
    struct figure figure = feature_describe(join.feature, value);
    assert_string_equal(figure.text, wanted);
    join_dispose(&join);
}

TEST(values_are_described_in_natural_units)
{
    assert_described("date(text)", 2.9F, "2 days");
    assert_described("date(text)", 0, "same day");
    assert_described("exact(text)", 0.5F, "equal");
    assert_described("words(text)", 0.35F, "0.35");
    assert_described("words(text) rank", 3.5F, "rank 3");
    assert_described("relative(text)", 0.125F, "12.5%");
    assert_described("number(text)", 12345, "12,345");
    assert_described("number(text)", VALUE_MISSING, "missing");
}

/* The other rows make "the" common. */
static void assert_marked(const char *definition, const char *left, const char *right, const char *wanted)
{
    struct join join = join_of(definition, TEXTS(left, "the", "the"), TEXTS(right, "the", "the", "the"));
    struct highlights marks = {0};
    feature_highlight(join.feature, pair_of(0, 0), &marks);
    struct buffer text = {0};
    for (size_t i = 0; i < marks.count; i++) {
        struct highlight mark = marks.items[i];
        buffer_printf(&text, mark.side == LEFT ? "<%.*s>" : "[%.*s]", (int)mark.span.length,
                      table_cell(join.tables[mark.side], 0, mark.column) + mark.span.start);
    }
    assert_string_equal(buffer_text(&text), wanted);
    buffer_dispose(&text);
    free(marks.items);
    join_dispose(&join);
}

TEST(highlights_mark_what_brings_a_pair_close)
{
    assert_marked("words(text)", "the Café opens", "the old cafe", "<Café>[cafe]");
    assert_marked("words(text)", "Sony PS-LX350H", "deck pslx350h", "<PS-LX350H>[pslx350h]");
    assert_marked("grams(text)", "the turntables", "a turntable", "<turntables>[turntable]");
    assert_marked("date(dates(text))", "on 3 May 2021 and 2020-01-01", "by 2021-05-04",
                  "<3 May 2021>[2021-05-04]");
    assert_marked("number(numbers(text))", "7 of 1,200", "about 1190", "<1,200>[1190]");
    assert_marked("exact(codes(text))", "case AB-1234.", "see ab1234", "<AB-1234>[ab1234]");
    assert_marked("exact(text)", "one", "two", "");
    assert_marked("words(text)", "", "two", "");
}

static void assert_extracted(const struct feature *feature, enum side side, uint32_t row, const char *wanted)
{
    struct extraction extraction = feature_extraction(feature, side, row);
    assert_int_equal(extraction.values.count, 1);
    assert_string_equal(extraction.values.items[0], wanted);
    extraction_dispose(&extraction);
}

TEST(values_prepared_in_advance_are_each_rows_own)
{
    struct join join = join_of("exact(codes(text))", TEXTS("case AB-12", "case CD-34"), TEXTS("see EF-56"));
    feature_prepare_to_show(join.feature);
    assert_extracted(join.feature, LEFT, 1, "cd34");
    assert_extracted(join.feature, RIGHT, 0, "ef56");
    join_dispose(&join);
}

TEST(each_row_shows_its_own_values_however_often_it_is_asked)
{
    struct join join = join_of("exact(codes(text))", TEXTS("case AB-12", "case CD-34"), TEXTS("see EF-56"));
    for (unsigned time = 0; time < 2; time++) {
        assert_extracted(join.feature, LEFT, 1, "cd34");
        assert_extracted(join.feature, RIGHT, 0, "ef56");
        assert_extracted(join.feature, LEFT, 0, "ab12");
    }
    join_dispose(&join);
}

static void assert_refused(const struct buffer *bytes, size_t length, struct tables tables)
{
    struct error err;
    assert_null(feature_thaw(bytes->data, length, tables, &err));
    assert_int_equal(err.kind, ERROR_INPUT);
}

/* With its checksum mended, a changed byte may make another feature, but never one that is unsafe to use. */
static void try_resealed(const struct buffer *bytes, struct tables tables)
{
    struct buffer empty = {0}, mended = {0};
    buffer_add(&empty, "", 0);
    wire_seal(&empty, 0);
    buffer_add(&mended, bytes->data, bytes->length - empty.length);
    wire_seal(&mended, 0);
    struct error err;
    struct feature *feature = feature_thaw(mended.data, mended.length, tables, &err);
    if (feature) {
        struct highlights marks = {0};
        float *grid = whole_grid(feature, tables_space(tables));
        assert_true(grid[0] >= VALUE_PASSES);
        feature_highlight(feature, pair_of(0, 0), &marks);
        free(marks.items);
        free(grid);
    }
    feature_free(feature);
    buffer_dispose(&mended);
    buffer_dispose(&empty);
}

TEST(damaged_bytes_are_refused)
{
    static const char *const definitions[] = {"words(text) rank", "edit(text)", "number(numbers(text))",
                                              "exact(script('return text'))"};
    setenv("FDJ_THREADS", "1", 1);
    for (size_t i = 0; i < COUNT_OF(definitions); i++) {
        struct join join = join_of(definitions[i], TEXTS("a 1 b", "", "é 2"), TEXTS("b 1 1", "2"));
        struct buffer bytes = {0};
        feature_freeze(join.feature, &bytes);
        assert_refused(&bytes, bytes.length, (struct tables){{join.tables[RIGHT], join.tables[LEFT]}});
        for (size_t at = 0; at < bytes.length; at++) {
            assert_refused(&bytes, at, join.context.tables);
            for (unsigned bit = 0; bit < 8; bit++) {
                ((unsigned char *)bytes.data)[at] ^= (unsigned char)(1U << bit);
                assert_refused(&bytes, bytes.length, join.context.tables);
                try_resealed(&bytes, join.context.tables);
                ((unsigned char *)bytes.data)[at] ^= (unsigned char)(1U << bit);
            }
        }
        buffer_dispose(&bytes);
        join_dispose(&join);
    }
}

static struct buffer frozen_with(const char *threads, const struct strings *texts)
{
    setenv("FDJ_THREADS", threads, 1);
    const char *const *items = (const char *const *)texts->items;
    struct join join = join_of("grams(text)", items, texts->count / 2, items + 9, texts->count - 9);
    struct buffer bytes = {0};
    feature_freeze(join.feature, &bytes);
    join_dispose(&join);
    return bytes;
}

TEST(a_feature_does_not_depend_on_the_threads_that_built_it)
{
    struct strings texts = {0};
    for (uint64_t i = 0; i < 6000; i++)
        strings_printf(&texts, "%x %x", (unsigned)random_mix(i), (unsigned)random_mix(i % 50));
    struct buffer alone = frozen_with("1", &texts);
    struct buffer together = frozen_with("5", &texts);
    assert_int_equal(alone.length, together.length);
    assert_memory_equal(alone.data, together.data, alone.length);
    buffer_dispose(&alone);
    buffer_dispose(&together);
    strings_dispose(&texts);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edit_is_levenshtein_over_the_longer_length),
        cmocka_unit_test(edit_counts_folded_characters),
        cmocka_unit_test(overlaps_weigh_tokens_by_rarity_and_repeats),
        cmocka_unit_test(overlaps_see_through_spelling),
        cmocka_unit_test(points_are_as_far_apart_as_arithmetic_says),
        cmocka_unit_test(semantic_is_close_to_the_cosine_of_the_embeddings),
        cmocka_unit_test(missing_is_farthest_and_failed_passes),
        cmocka_unit_test(ties_share_a_rank_and_strangers_rank_last),
        cmocka_unit_test(values_are_described_in_natural_units),
        cmocka_unit_test(highlights_mark_what_brings_a_pair_close),
        cmocka_unit_test(values_prepared_in_advance_are_each_rows_own),
        cmocka_unit_test(each_row_shows_its_own_values_however_often_it_is_asked),
        cmocka_unit_test(damaged_bytes_are_refused),
        cmocka_unit_test(a_feature_does_not_depend_on_the_threads_that_built_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
