/* The plain path measures one pair at a time, without an index, and ranks by counting. Every other path must
 * give the same bits. */
#include "support/extracting.h"
#include "support/features.h"
#include "support/model_server.h"

#include "fdj/base/memory.h"
#include "fdj/feature/search.h"
#include "fdj/filter/filter.h"

#include <pthread.h>

static const char *const definitions[] = {
    "words(title)",
    "grams(title)",
    "grams(record)",
    "contains(title, text)",
    "words(sentences(text)) missing-passes",
    "exact(code)",
    "exact(script([[return assert(record.code ~= 'a-1') and record.code]]))",
    "edit(title)",
    "edit(text)",
    "edit(code, script([[return assert(record.code ~= 'b-0') and record.code]]))",
    "edit(pattern('\\w+', title))",
    "number(amount)",
    "relative(amount) missing-passes",
    "number(numbers(text), amount)",
    "date(day)",
    "semantic(title)",
    "semantic(title, sentences(text))",
};

enum {
    RANK_MODES = 3,
    VIEWS = RANK_MODES * COUNT_OF(definitions),
    MOST_PREDICATES = 6,
    RULES = 60,
};

struct view {
    struct feature *feature;
    float *plain; /* by left row and right row */
};

struct world {
    struct table *tables[2];
    struct pair_space space;
    struct pair_list pairs;
    struct view views[VIEWS];
};

static struct world worlds[3];

/* Low numbers are much the commonest, as with words. */
static unsigned skewed(struct random *random, unsigned bound)
{
    return (unsigned)(pow(bound + 1, random_unit(random)) - 1);
}

static void add_words(struct buffer *out, struct random *random, unsigned count)
{
    static const char *const syllables[] = {"ka", "to", "mi", "ré", "su", "n", "lo", "ж", "7", "-be", "山"};
    for (unsigned i = 0; i < count; i++) {
        buffer_add_text(out, i == 0 ? "" : random_below(random, 9) ? " " : ". The ");
        for (unsigned word = skewed(random, 900) + 1; word > 0; word /= COUNT_OF(syllables))
            buffer_add_text(out, syllables[word % COUNT_OF(syllables)]);
    }
}

static struct table *random_table(uint64_t seed, uint32_t rows)
{
    struct table *table = table_new("random", (const char *[]){"title", "text", "code", "amount", "day"}, 5);
    struct random random = random_stream(seed, "table", 0);
    for (uint32_t row = 0; row < rows; row++) {
        struct buffer cells[5] = {{0}};
        struct random twin = random_stream(random_below(&random, 150), "title", 0);
        add_words(&cells[0], &twin, 1 + skewed(&twin, 14));
        add_words(&cells[0], &random, skewed(&random, 3));
        add_words(&cells[1], &random, skewed(&random, 70));
        buffer_printf(&cells[2], "%c-%u", 'a' + skewed(&random, 4), skewed(&random, 30));
        buffer_printf(&cells[3], "%.1f", (skewed(&random, 4000) - 20.0) / 10);
        buffer_printf(&cells[4], "2020-%02u-%02u", 1 + skewed(&random, 12), 1 + skewed(&random, 28));
        const char *texts[COUNT_OF(cells)];
        for (size_t i = 0; i < COUNT_OF(cells); i++)
            texts[i] = i > 0 && random_below(&random, 20) == 0 ? "" : buffer_text(&cells[i]);
        add_numbered_row(table, texts);
        for (size_t i = 0; i < COUNT_OF(cells); i++)
            buffer_dispose(&cells[i]);
    }
    return table;
}

static size_t cell_of(struct pair_space space, pair_id pair)
{
    return (size_t)pair_row(pair, LEFT) * space.rows[RIGHT] + pair_row(pair, RIGHT);
}

static float *plain_distances(const struct feature *feature, struct pair_space space)
{
    float *values = xcalloc((size_t)space.rows[LEFT] * space.rows[RIGHT], sizeof *values);
    struct searcher *searcher = searcher_new(feature, LEFT, NULL);
    float *value = values;
    for (uint32_t left = 0; left < space.rows[LEFT]; left++) {
        for (uint32_t right = 0; right < space.rows[RIGHT]; right++, value++) {
            searcher_measure(searcher, left, (struct row_set){&right, 1}, value);
            *value = feature_waives(feature, left, right) ? VALUE_PASSES : *value;
        }
    }
    searcher_free(searcher);
    return values;
}

static int compare_floats(const void *a, const void *b)
{
    return ORDER(*(const float *)a, *(const float *)b);
}

/* The distance between rows that have nothing in common. */
static float unrelated(const struct feature *feature)
{
    return feature_spec(feature)->distance <= DISTANCE_EDIT ? 1 : INFINITY;
}

/* Lowers each rank of a row or column to 1 plus the number of its distances that are less. */
static void rank_line(const float *distances, float last, float *ranks, size_t count, size_t step)
{
    float *sorted = xcalloc(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = distances[i * step] < 0 ? INFINITY : distances[i * step];
    sort_items(sorted, count, sizeof *sorted, compare_floats);
    for (size_t i = 0; i < count; i++) {
        float distance = distances[i * step];
        const float *first = bsearch(&distance, sorted, count, sizeof *sorted, compare_floats);
        while (first && first > sorted && first[-1] == distance)
            first--;
        float rank = distance < 0 || distance == INFINITY ? distance : (float)(first - sorted + 1);
        rank = distance == last && last < INFINITY ? (float)count : rank;
        ranks[i * step] = LESSER(ranks[i * step], rank);
    }
    free(sorted);
}

static float *plain_ranks(const struct view *view, struct pair_space space, enum rank_mode mode)
{
    size_t width = space.rows[RIGHT];
    float *ranks = xcalloc(space.rows[LEFT] * width, sizeof *ranks);
    for (size_t i = 0; i < space.rows[LEFT] * width; i++)
        ranks[i] = INFINITY;
    for (size_t row = 0; (space.self || mode == RANK_LEFT) && row < space.rows[LEFT]; row++)
        rank_line(view->plain + row * width, unrelated(view->feature), ranks + row * width, width, 1);
    for (size_t row = 0; (space.self || mode == RANK_RIGHT) && row < width; row++)
        rank_line(view->plain + row, unrelated(view->feature), ranks + row, space.rows[LEFT], width);
    return ranks;
}

static struct tables tables_of(const struct world *world)
{
    return (struct tables){{world->tables[LEFT], world->tables[world->tables[RIGHT] ? RIGHT : LEFT]}};
}

/* The plain values come from the feature as built, and all the others from its thawed copy. */
static void make_world(struct world *world, uint32_t left, uint32_t right, struct model_client *client)
{
    world->tables[LEFT] = random_table(left, left);
    world->tables[RIGHT] = right ? random_table(right, right) : NULL;
    struct extract_context context = {.tables = tables_of(world), .client = client};
    struct pair_space space = world->space = tables_space(context.tables);
    for (uint32_t row = 0; row < left; row++)
        for (uint32_t other = space.self ? row + 1 : 0; other < space.rows[RIGHT]; other++)
            PUSH(&world->pairs, pair_of(row, other));
    for (size_t i = 0; i < COUNT_OF(definitions); i++) {
        struct feature *built = built_feature(definitions[i], &context);
        struct view *views = &world->views[RANK_MODES * i];
        views[RANK_NONE] =
            (struct view){thawed_feature(built, context.tables), plain_distances(built, space)};
        for (enum rank_mode mode = RANK_LEFT; mode <= RANK_RIGHT; mode++)
            views[mode] = (struct view){feature_with_rank(views[RANK_NONE].feature, mode),
                                        plain_ranks(&views[RANK_NONE], space, mode)};
        feature_free(built);
    }
}

static int set_up(void **state __attribute__((unused)))
{
    setenv("FDJ_THREADS", "3", 1);
    struct model_server server = model_server_start("{}");
    struct error err;
    struct model_settings *settings =
        model_settings_load(&(struct model_flags){server.url, "judge", .embedding_model = "embedder"}, &err);
    assert_ok(settings, &err);
    struct model_client *client = model_client_new(settings, &(struct model_owner){0});
    make_world(&worlds[0], 37, 601, client);
    make_world(&worlds[1], 290, 21, client);
    make_world(&worlds[2], 131, 0, client);
    model_client_free(client);
    model_settings_free(settings);
    model_server_stop(&server);
    return 0;
}

static int tear_down(void **state __attribute__((unused)))
{
    for (struct world *world = worlds; world < worlds + COUNT_OF(worlds); world++) {
        for (size_t i = 0; i < VIEWS; i++) {
            feature_free(world->views[i].feature);
            free(world->views[i].plain);
        }
        pair_list_dispose(&world->pairs);
        table_free(world->tables[LEFT]);
        table_free(world->tables[RIGHT]);
    }
    return 0;
}

static void assert_same_value(const struct feature *feature, pair_id pair, float found, float wanted)
{
    if (found != wanted || signbit(found) != signbit(wanted))
        fail_msg("%s gives %a, not %a, for rows %u and %u", feature_spec_format(feature_spec(feature)), found,
                 wanted, pair_row(pair, LEFT), pair_row(pair, RIGHT));
}

static void check_view(const struct world *world, const struct view *view, struct random *random)
{
    float *values = whole_grid(view->feature, world->space);
    for (uint32_t left = 0, cell = 0; left < world->space.rows[LEFT]; left++)
        for (uint32_t right = 0; right < world->space.rows[RIGHT]; right++, cell++)
            assert_same_value(view->feature, pair_of(left, right), values[cell], view->plain[cell]);
    pair_id pairs[700];
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        pairs[i] = pair_draw(world->space, random);
    assert_true(feature_values(view->feature, pairs, COUNT_OF(pairs), values, NULL));
    values[0] = feature_value(view->feature, pairs[0]);
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_same_value(view->feature, pairs[i], values[i], view->plain[cell_of(world->space, pairs[i])]);
    free(values);
}

TEST(grids_and_lists_of_pairs_equal_the_plain_values)
{
    struct random random = random_stream(1, "pairs", 0);
    for (const struct world *world = worlds; world < worlds + COUNT_OF(worlds); world++)
        for (size_t i = 0; i < VIEWS; i++)
            check_view(world, &world->views[i], &random);
}

static void check_nearest(const struct world *world, const struct view *view, enum side side, uint32_t row)
{
    uint32_t found[25];
    assert_true(
        feature_nearest(view->feature, side, (struct row_set){&row, 1}, COUNT_OF(found), found, NULL));
    uint32_t count = world->space.rows[side == LEFT ? RIGHT : LEFT];
    bool *taken = xcalloc(count + 1, sizeof *taken);
    for (size_t place = 0; place < COUNT_OF(found); place++) {
        uint32_t best = NO_ROW;
        float least = unrelated(view->feature);
        for (uint32_t other = 0; other < count; other++) {
            float value =
                view->plain[cell_of(world->space, side == LEFT ? pair_of(row, other) : pair_of(other, row))];
            if (!taken[other] && value >= 0 && value < least) {
                best = other;
                least = value;
            }
        }
        assert_int_equal(found[place], best);
        taken[LESSER(best, count)] = true;
    }
    free(taken);
}

TEST(nearest_rows_come_by_distance_and_then_by_row)
{
    for (const struct world *world = worlds; world < worlds + COUNT_OF(worlds); world++)
        for (size_t i = 0; i < VIEWS; i += RANK_MODES)
            for (uint32_t row = 0; row < 8; row++)
                check_nearest(world, &world->views[i], row % 2 ? RIGHT : LEFT, row);
}

struct rule {
    struct predicate predicates[MOST_PREDICATES];
    const float *plain[MOST_PREDICATES];
    size_t count;
};

/* Mostly a value that some pair has, or the float just below it, where rounding would show. */
static float random_cutoff(const struct world *world, const float *plain, struct random *random)
{
    static const float special[] = {INFINITY, 3.4e38F, 0, -0.5F, VALUE_PASSES, -2};
    if (random_below(random, 8) == 0)
        return special[random_below(random, COUNT_OF(special))];
    float cutoff = INFINITY;
    for (unsigned draws = 1 + skewed(random, 1500); draws > 0; draws--) {
        float value = plain[cell_of(world->space, pair_draw(world->space, random))];
        cutoff = value >= 0 ? LESSER(cutoff, value) : cutoff;
    }
    return random_below(random, 3) ? cutoff : nextafterf(cutoff, -1);
}

static void add_predicate(struct rule *rule, const struct world *world, size_t view, unsigned clause,
                          struct random *random)
{
    const float *plain = rule->plain[rule->count] = world->views[view].plain;
    rule->predicates[rule->count++] =
        (struct predicate){world->views[view].feature, random_cutoff(world, plain, random), clause};
}

static bool rule_passes(const struct rule *rule, size_t cell)
{
    unsigned lacking = 0;
    for (size_t i = 0; i < rule->count; i++)
        lacking |= 1U << rule->predicates[i].clause;
    for (size_t i = 0; i < rule->count; i++)
        if (rule->plain[i][cell] <= rule->predicates[i].cutoff)
            lacking &= ~(1U << rule->predicates[i].clause);
    return lacking == 0;
}

/* Checks the survivors against the pairs from `*next` on, and moves past them. */
static void check_survivors(const struct world *world, const struct rule *rule, const struct survivors *found,
                            size_t *next)
{
    for (size_t i = 0; i < found->pairs.count; i++) {
        while (*next < world->pairs.count &&
               !rule_passes(rule, cell_of(world->space, world->pairs.items[*next])))
            ++*next;
        assert_true(*next < world->pairs.count);
        pair_id pair = world->pairs.items[(*next)++];
        assert_int_equal(found->pairs.items[i], pair);
        for (size_t p = 0; p < rule->count; p++) {
            float value = rule->plain[p][cell_of(world->space, pair)];
            assert_same_value(rule->predicates[p].feature, pair, found->values[i * rule->count + p],
                              value <= rule->predicates[p].cutoff ? value : INFINITY);
        }
    }
}

static void check_rule(const struct world *world, const struct rule *rule, size_t enough)
{
    struct filter *filter = filter_new(world->space, rule->predicates, rule->count);
    struct survivors found = {0};
    struct progress progress = {0};
    struct error err;
    size_t next = 0;
    while (!filter_finished(filter)) {
        assert_ok(filter_next(filter, enough, &found, &progress, &err), &err);
        check_survivors(world, rule, &found, &next);
        const struct pair_list *pairs = &found.pairs;
        assert_true(pairs->count >= enough || filter_finished(filter));
        if (pairs->count >= enough)
            assert_int_equal(pair_row(pairs->items[enough - 1], LEFT),
                             pair_row(pairs->items[pairs->count - 1], LEFT));
    }
    for (; next < world->pairs.count; next++)
        assert_false(rule_passes(rule, cell_of(world->space, world->pairs.items[next])));
    assert_int_equal(progress.done, world->space.rows[LEFT]);
    survivors_dispose(&found);
    filter_free(filter);
}

TEST(each_feature_alone_passes_exactly_the_pairs_within_its_cutoff)
{
    struct random random = random_stream(2, "cutoffs", 0);
    for (const struct world *world = worlds; world < worlds + COUNT_OF(worlds); world++) {
        for (size_t view = 0; view < VIEWS; view++) {
            for (unsigned trial = 0; trial < (view % RANK_MODES == RANK_NONE ? 6 : 2); trial++) {
                struct rule rule = {0};
                add_predicate(&rule, world, view, 0, &random);
                check_rule(world, &rule, SIZE_MAX);
            }
        }
    }
}

TEST(random_rules_pass_exactly_the_plain_pairs_in_any_portions)
{
    struct random random = random_stream(3, "rules", 0);
    for (const struct world *world = worlds; world < worlds + COUNT_OF(worlds); world++) {
        for (size_t trial = 0; trial < RULES; trial++) {
            struct rule rule = {0};
            for (unsigned clause = 0; rule.count < trial % (MOST_PREDICATES + 1);
                 clause += random_below(&random, 5) < 2)
                add_predicate(&rule, world, random_below(&random, VIEWS), clause, &random);
            check_rule(world, &rule, 1 + skewed(&random, 20000));
        }
    }
}

TEST(an_index_that_is_built_in_parts_gives_the_plain_values)
{
    struct world world = {.tables = {random_table(1, 5), random_table(2, 7300)}};
    struct extract_context context = {.tables = tables_of(&world)};
    world.space = tables_space(context.tables);
    struct random random = random_stream(4, "parts", 0);
    const char *const overlaps[] = {"words(title)", "grams(title)", "contains(title)"};
    for (size_t i = 0; i < COUNT_OF(overlaps); i++) {
        struct view view = {.feature = built_feature(overlaps[i], &context)};
        view.plain = plain_distances(view.feature, world.space);
        check_view(&world, &view, &random);
        feature_free(view.feature);
        free(view.plain);
    }
    table_free(world.tables[LEFT]);
    table_free(world.tables[RIGHT]);
}

static struct table *table_of_one_value(uint32_t rows)
{
    struct table *table = text_table(NULL, 0);
    for (uint32_t row = 0; row < rows; row++)
        add_numbered_row(table, (const char *[]){"all the same"});
    return table;
}

static void *cancel_once_started(void *argument)
{
    struct progress *progress = argument;
    while (atomic_load(&progress->done) == 0)
        clock_sleep(0.001);
    atomic_store(&progress->cancelled, true);
    return NULL;
}

static void check_streaming(const char *definition, const struct table *table)
{
    struct extract_context context = {.tables = {{table, table}}};
    struct feature *feature = built_feature(definition, &context);
    struct filter *filter = filter_new(tables_space(context.tables), &(struct predicate){feature, 1, 0}, 1);
    struct survivors found = {0};
    struct progress progress = {0};
    struct error err;
    assert_ok(filter_next(filter, 1, &found, &progress, &err), &err);
    assert_int_equal(found.pairs.count, table->row_count - 1);
    assert_true(progress.done < table->row_count / 10);

    pthread_t canceller;
    progress.done = 0;
    assert_int_equal(pthread_create(&canceller, NULL, cancel_once_started, &progress), 0);
    assert_false(filter_next(filter, SIZE_MAX, &found, &progress, &err));
    pthread_join(canceller, NULL);
    assert_int_equal(err.kind, ERROR_STOPPED);
    assert_int_equal(found.pairs.count, 0);

    assert_ok(filter_next(filter, 1, &found, NULL, &err), &err);
    assert_int_equal(found.pairs.count, table->row_count - 2);
    assert_int_equal(found.pairs.items[0], pair_of(1, 2));
    survivors_dispose(&found);
    filter_free(filter);
    feature_free(feature);
}

TEST(a_rule_that_passes_everything_streams_and_resumes_after_a_cancel)
{
    struct table *table = table_of_one_value(30000);
    check_streaming("exact(text)", table);
    check_streaming("words(text)", table);
    table_free(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grids_and_lists_of_pairs_equal_the_plain_values),
        cmocka_unit_test(nearest_rows_come_by_distance_and_then_by_row),
        cmocka_unit_test(each_feature_alone_passes_exactly_the_pairs_within_its_cutoff),
        cmocka_unit_test(random_rules_pass_exactly_the_plain_pairs_in_any_portions),
        cmocka_unit_test(an_index_that_is_built_in_parts_gives_the_plain_values),
        cmocka_unit_test(a_rule_that_passes_everything_streams_and_resumes_after_a_cancel),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
