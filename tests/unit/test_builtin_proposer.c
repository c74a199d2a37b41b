/* The built-in proposer, on small joins in which one known thing decides. */
#include "support/extracting.h"
#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/propose/propose.h"

#include <ctype.h>
#include <string.h>

enum {
    ROWS = 80,
    MOST_COLUMNS = 3,
};

/* Left row i matches right row i; in a self-join, rows 2i and 2i + 1 match. */
struct join {
    struct table *side[2];
    struct proposal_request request;
    struct proposals proposals;
    struct buffer listing; /* a "name = definition" line for each proposal */
};

static void add_word(struct buffer *out, struct random *random, bool capitalised)
{
    for (int i = 0; i < 7; i++) {
        const char *letters = i % 2 ? "aeiou" : "bcdfghklmnprstvz";
        char letter = letters[random_below(random, strlen(letters))];
        buffer_add_char(out, (char)(capitalised && i == 0 ? toupper(letter) : letter));
    }
}

/* Words from a vocabulary of 300. */
static void add_filler(struct buffer *out, struct random *random)
{
    for (int i = 0; i < 40; i++) {
        struct random word = random_stream(random_below(random, 300), "filler", 0);
        add_word(out, &word, i % 10 == 0);
        buffer_add_text(out, i % 10 == 9 ? ". " : " ");
    }
}

static void add_value(struct buffer *out, char kind, struct random *random)
{
    if (kind == 'n' || kind == 'w')
        add_word(out, random, kind == 'n');
    else if (kind == 'c')
        buffer_printf(out, "XK-%u", 10000 + (unsigned)random_below(random, 90000));
    else if (kind == 'd')
        buffer_printf(out, "2024-%02u-%02u", 1 + (unsigned)random_below(random, 12),
                      1 + (unsigned)random_below(random, 28));
    else if (kind == 'z')
        for (int i = 0; i < 4; i++)
            text_add_character(out, 0x4E00 + (int32_t)random_below(random, 400));
    else
        add_filler(out, random);
}

/* In a form, %n is a name, %w a word, %c a code, %d a date, %z four Chinese characters and %f filler. With a
 * digit for the percent sign, the value is the same for the same digit in the matching row. */
static char *fill_form(const char *form, uint64_t entity, struct random *noise)
{
    struct buffer out = {0};
    for (; *form; form++) {
        struct random shared = random_stream(entity, "entity", (uint64_t)*form);
        struct random *random = *form == '%' ? noise : &shared;
        if (*form == '%' || isdigit((unsigned char)*form))
            add_value(&out, *++form, random);
        else
            buffer_add_char(&out, *form);
    }
    return buffer_take(&out);
}

/* `columns` holds a name and a form for each column, then NULL. */
static struct table *table_of(const char *const *columns, enum side side, bool self)
{
    const char *names[MOST_COLUMNS];
    size_t count = 0;
    for (; columns[2 * count]; count++)
        names[count] = columns[2 * count];
    struct table *table = table_new("test", names, count);
    struct random noise = random_stream(1, "noise", side);
    for (uint32_t row = 0; row < ROWS; row++) {
        struct strings cells = {0};
        for (size_t i = 0; i < count; i++)
            PUSH(&cells, fill_form(columns[2 * i + 1], self ? row / 2 : row, &noise));
        add_numbered_row(table, (const char *const *)cells.items);
        strings_dispose(&cells);
    }
    return table;
}

/* Takes over the tables. `right` is NULL for a self-join. */
static struct join join_of_tables(struct table *left, struct table *right)
{
    bool self = !right;
    struct join join = {.side = {left, right}};
    join.request.extract.tables = (struct tables){{join.side[LEFT], join.side[self ? LEFT : RIGHT]}};
    for (uint32_t row = 0; row < ROWS; row += 1 + self)
        PUSH(&join.request.matches, pair_of(row, row + self));
    return join;
}

static struct join join_of(const char *const *left, const char *const *right)
{
    bool self = !right || !right[0];
    return join_of_tables(table_of(left, LEFT, self), self ? NULL : table_of(right, RIGHT, false));
}

static void join_dispose(struct join *join)
{
    table_free(join->side[LEFT]);
    table_free(join->side[RIGHT]);
    pair_list_dispose(&join->request.matches);
    proposals_dispose(&join->proposals);
    buffer_dispose(&join->listing);
}

/* Also checks what holds for every proposal. */
static const char *listing_of(struct join *join)
{
    buffer_truncate(&join->listing, 0);
    for (size_t i = 0; i < join->proposals.count; i++) {
        const struct proposal *proposal = &join->proposals.items[i];
        struct feature_spec spec;
        struct error err;
        assert_ok(feature_spec_parse(proposal->definition, &spec, &err), &err);
        assert_ok(feature_spec_check(&spec, join->request.extract.tables, &err), &err);
        assert_false(feature_spec_is_paid(&spec));
        feature_spec_dispose(&spec);
        assert_true(islower((unsigned char)proposal->name[0]));
        assert_int_equal(strspn(proposal->name, "abcdefghijklmnopqrstuvwxyz0123456789_"),
                         strlen(proposal->name));
        for (size_t j = 0; j < i; j++)
            assert_string_not_equal(proposal->definition, join->proposals.items[j].definition);
        buffer_printf(&join->listing, "%s = %s\n", proposal->name, proposal->definition);
    }
    return buffer_text(&join->listing);
}

static const char *propose(struct join *join)
{
    struct error err;
    proposals_dispose(&join->proposals);
    assert_ok(propose_builtin(&join->request, &join->proposals, &err), &err);
    return listing_of(join);
}

static struct feature *build(const struct join *join, const char *definition)
{
    struct feature_spec spec;
    struct error err;
    assert_ok(feature_spec_parse(definition, &spec, &err), &err);
    struct feature *feature = feature_build(&spec, &join->request.extract, &err);
    assert_ok(feature, &err);
    feature_spec_dispose(&spec);
    return feature;
}

/* The non-matches that a threshold lets pass if it keeps every match. */
static size_t false_passes(const struct join *join, const char *definition)
{
    struct feature *feature = build(join, definition);
    const struct pair_list *matches = &join->request.matches;
    float threshold = 0;
    for (size_t i = 0; i < matches->count; i++)
        threshold = fmaxf(threshold, feature_value(feature, matches->items[i]));
    size_t passing = 0;
    for (uint32_t left = 0; left < ROWS; left++)
        for (uint32_t right = join->side[RIGHT] ? 0 : left + 1; right < ROWS; right++)
            passing += feature_value(feature, pair_of(left, right)) <= threshold;
    feature_free(feature);
    return passing - matches->count;
}

TEST(the_first_proposal_finds_what_decides_a_match)
{
    static const struct {
        const char *left[2 * MOST_COLUMNS + 1], *right[2 * MOST_COLUMNS + 1];
    } cases[] = {
        /* Columns whose names mislead. */
        {{"a", "1w 2w", "b", "%w %w"}, {"a", "%w %w", "b", "1w 2w"}},
        {{"given", "1n", "family", "2n", "note", "%f"}, {"note", "%f", "customer", "2n, 1n"}},
        /* One value among filler, and among others of its kind. */
        {{"text", "%f see 1c and %c. %f"}, {0}},
        {{"text", "%f Then %n %n, 1n 2n, %n %n and %n %n met. %f"}, {0}},
        {{"text", "Sent: %d\nDue: 1d\nFiled: %d\n%f"}, {"posted", "%d", "paid", "1d"}},
        /* A document against a label, or against the name that opens another. */
        {{"text", "%f %f The 1w 2w broke. %f"}, {"part", "1w 2w"}},
        {{"text", "%f It stars %n %n and 1n 2n. %f"}, {"page", "1n 2n acts with %n %n. %f %f"}},
        {{"\u6B63\u6587", "%z%z%z\u3002%z1z%z\u3002%z%z%z"}, {"\u540D", "1z"}},
        {{"\u6B63\u6587", "%z%z%z%z%z%z1c%z%z%z%z%z%z"}, {0}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct join join = join_of(cases[i].left, cases[i].right);
        const char *listing = propose(&join);
        if (join.proposals.count == 0 || false_passes(&join, join.proposals.items[0].definition) > ROWS / 2)
            fail_msg("case %zu got:\n%s", i, listing);
        join_dispose(&join);
    }
}

static const char *const reports[] = {"text", "On 1d, Officer 2n 3n met %n %n about 4c. %f", NULL};

TEST(each_kind_of_evidence_is_offered_under_a_plain_name)
{
    struct join join = join_of(reports, NULL);
    const char *listing = propose(&join);
    assert_contains(listing, "close_date = date(dates())\n");
    assert_contains(listing, "_code = ");
    assert_contains(listing, "_officer = ");
    join_dispose(&join);
}

/* Every third row's price is unrelated to its partner's. */
static struct table *priced_table(enum side side)
{
    struct table *table = table_new("test", (const char *[]){"item", "price"}, 2);
    struct random noise = random_stream(1, "noise", side);
    for (uint32_t row = 0; row < ROWS; row++) {
        struct random shared = random_stream(row, "price", 0);
        double price = 10 + 500 * random_unit(row % 3 ? &shared : &noise) + random_unit(&noise);
        char *cells[] = {fill_form("1w 2w", row, &noise), xformat("%.2f", price)};
        add_numbered_row(table, (const char *const *)cells);
        free(cells[0]);
        free(cells[1]);
    }
    return table;
}

TEST(an_amount_that_fails_some_matches_is_offered_only_to_order_a_search)
{
    struct join join = join_of_tables(priced_table(LEFT), priced_table(RIGHT));
    assert_null(strstr(propose(&join), "(column(price))"));
    join.request.orders_search = true;
    assert_contains(propose(&join), "(column(price))");
    join_dispose(&join);
}

TEST(a_later_round_serves_the_matches_that_are_left_behind)
{
    struct join join = join_of((const char *[]){"ref", "1c", "who", "2n 3n", NULL},
                               (const char *[]){"ref", "1c", "who", "2n 3n", NULL});
    struct feature *feature = build(&join, "exact(ref) rank");
    join.request.known = &(struct known_feature){"ref", "exact(ref) rank", .feature = feature};
    join.request.known_count = 1;
    join.request.round = 1;
    /* Another way to compare its spelling could add nothing. */
    static const char *const repeats[] = {"same_ref ", "similar_ref ", "ref_grams ", "ref_within "};
    propose(&join);
    for (size_t i = 0; i < COUNT_OF(repeats); i++)
        assert_null(strstr(buffer_text(&join.listing), repeats[i]));
    feature_free(feature);

    for (uint32_t i = 0; i < 10; i++) {
        char *name = xformat("Late Comer%c", 'a' + i);
        add_numbered_row(join.side[LEFT], (const char *[]){"", name});
        add_numbered_row(join.side[RIGHT], (const char *[]){"", name});
        join.request.matches.items[i] = pair_of(ROWS + i, ROWS + i);
        free(name);
    }
    feature = build(&join, "exact(ref) rank");
    join.request.known = &(struct known_feature){"ref", "exact(ref) rank", .feature = feature};
    assert_contains(propose(&join), "column(who)");
    feature_free(feature);
    join_dispose(&join);
}

TEST(a_veto_is_respected_and_a_hint_followed)
{
    struct join join = join_of(reports, NULL);
    join.request.known = &(struct known_feature){"mine", "exact(codes()) rank", .vetoed = true};
    join.request.known_count = 1;
    assert_null(strstr(propose(&join), "exact(codes())"));
    struct strings hints = {0};
    strings_add(&hints, "look at the Date");
    join.request.hints = &hints;
    propose(&join);
    assert_string_equal(join.proposals.items[0].definition, "date(dates())");
    strings_dispose(&hints);
    join_dispose(&join);
}

TEST(starters_need_no_match_and_pair_columns_by_content)
{
    struct join join = join_of((const char *[]){"a", "1w 2w", "b", "%f", NULL},
                               (const char *[]){"c", "%f", "d", "1w 2w", NULL});
    propose_starters(join.request.extract.tables, NULL, &join.proposals);
    assert_contains(listing_of(&join), "grams(column(a), column(d))");
    join.request.matches.count = 0;
    assert_contains(propose(&join), "column(a), column(d)");
    join_dispose(&join);
}

TEST(tables_with_nothing_to_tell_still_get_a_starter)
{
    static const char *const forms[] = {"", "the same", "?!", "1c"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct join join = join_of((const char *[]){"a", forms[i], NULL}, (const char *[]){"b", "%w", NULL});
        propose_starters(join.request.extract.tables, NULL, &join.proposals);
        assert_contains(listing_of(&join), "grams(record)");
        propose(&join);
        join_dispose(&join);
    }
}

static const char *const latin[] = {"A", "B", "E", "K", "M", "H", "O", "P", "C", "T"};

/* A join of one column a side, in which row i spells a random number with one symbol for each digit. */
static struct join spelt_join(const char *const *left_symbols, const char *const *right_symbols)
{
    struct join join = {.side = {text_table(NULL, 0), text_table(NULL, 0)}};
    join.request.extract.tables = (struct tables){{join.side[LEFT], join.side[RIGHT]}};
    for (uint32_t row = 0; row < ROWS; row++) {
        for (enum side side = LEFT; side <= RIGHT; side++) {
            struct random random = random_stream(row, "spelt", 0);
            struct buffer cell = {0};
            for (int i = 0; i < 5; i++)
                buffer_add_text(&cell,
                                (side == LEFT ? left_symbols : right_symbols)[random_below(&random, 10)]);
            add_numbered_row(join.side[side], (const char *[]){cell.data});
            buffer_dispose(&cell);
        }
        PUSH(&join.request.matches, pair_of(row, row));
    }
    return join;
}

static bool any_separates(const struct join *join)
{
    for (size_t i = 0; i < join->proposals.count; i++)
        if (false_passes(join, join->proposals.items[i].definition) <= ROWS / 4)
            return true;
    return false;
}

TEST(starters_and_proposals_see_through_spelling)
{
    static const char *const syllables[] = {"ba", "da", "ka", "la", "ma", "na", "ra", "sha", "ta", "ya"};
    const char *const *const cases[][2] = {
        {syllables, (const char *[]){"ба", "да", "ка", "ла", "ма", "на", "ра", "ша", "та", "я"}},
        {syllables, (const char *[]){"ب", "د", "ك", "ل", "م", "ن", "ر", "ش", "ت", "ي"}},
        {latin, (const char *[]){"А", "В", "Е", "К", "М", "Н", "О", "Р", "С", "Т"}},
        {(const char *[]){"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"},
         (const char *[]){"०", "१", "२", "३", "४", "५", "६", "७", "८", "९"}},
        {(const char *[]){"Art ", "Bay ", "East ", "Key ", "Mill ", "Hill ", "Oak ", "Port ", "City ",
                          "Town "},
         latin},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct join join = spelt_join(cases[i][LEFT], cases[i][RIGHT]);
        propose_starters(join.request.extract.tables, NULL, &join.proposals);
        if (!any_separates(&join))
            fail_msg("case %zu started with:\n%s", i, listing_of(&join));
        const char *listing = propose(&join);
        if (!any_separates(&join))
            fail_msg("case %zu got:\n%s", i, listing);
        join_dispose(&join);
    }
}

TEST(ascii_tables_are_not_respelt_and_lists_are_searched_by_entry)
{
    struct join join = join_of((const char *[]){"text", "%f %f The 1w 2w broke. %f", NULL},
                               (const char *[]){"parts", "%w %w; 1w 2w; %w", NULL});
    const char *listing = propose(&join);
    assert_contains(listing, "items()");
    assert_null(strstr(listing, " plain"));
    join_dispose(&join);
}

TEST(a_wide_table_pairs_columns_by_what_matches_share)
{
    enum {
        COLUMNS = 40
    };
    struct join join = {0};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct strings texts = {0};
        for (int i = 0; i < COLUMNS; i++)
            strings_printf(&texts, "%s%d", side_name(side), i);
        join.side[side] = table_new("wide", (const char *const *)texts.items, COLUMNS);
        struct random noise = random_stream(1, "noise", side);
        for (uint32_t row = 0; row < ROWS / 4; row++) {
            strings_dispose(&texts);
            for (int i = 0; i < COLUMNS; i++)
                PUSH(&texts, fill_form(i == (side == LEFT ? 7 : 31) ? "1w" : "%w", row, &noise));
            add_numbered_row(join.side[side], (const char *const *)texts.items);
            if (side == LEFT)
                PUSH(&join.request.matches, pair_of(row, row));
        }
        strings_dispose(&texts);
        join.request.extract.tables.side[side] = join.side[side];
    }
    assert_contains(propose(&join), "column(left7), column(right31)");
    join_dispose(&join);
}

TEST(a_cancel_stops_the_round)
{
    struct join join = join_of(reports, NULL);
    struct progress progress = {.cancelled = true};
    struct error err;
    join.request.extract.progress = &progress;
    assert_false(propose_builtin(&join.request, &join.proposals, &err));
    assert_int_equal(err.kind, ERROR_STOPPED);
    join_dispose(&join);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_proposal_finds_what_decides_a_match),
        cmocka_unit_test(each_kind_of_evidence_is_offered_under_a_plain_name),
        cmocka_unit_test(an_amount_that_fails_some_matches_is_offered_only_to_order_a_search),
        cmocka_unit_test(a_later_round_serves_the_matches_that_are_left_behind),
        cmocka_unit_test(a_veto_is_respected_and_a_hint_followed),
        cmocka_unit_test(starters_need_no_match_and_pair_columns_by_content),
        cmocka_unit_test(tables_with_nothing_to_tell_still_get_a_starter),
        cmocka_unit_test(starters_and_proposals_see_through_spelling),
        cmocka_unit_test(ascii_tables_are_not_respelt_and_lists_are_searched_by_entry),
        cmocka_unit_test(a_wide_table_pairs_columns_by_what_matches_share),
        cmocka_unit_test(a_cancel_stops_the_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
