/* The model proposer against the scripted server. */
#include "support/customer.h"
#include "support/extracting.h"
#include "support/proposer_rules.h"

#include "fdj/base/memory.h"
#include "fdj/propose/propose.h"

#include <string.h>

#define REPAIRS(symptom, feature)                                                                            \
    "{'contains': ['Task: repair', '" symptom "'], 'reply': {'features': [" feature "]}},"
#define DAY PROPOSED("day", "date", "dates", "")

static struct model_server server;

struct studio {
    struct customer *customer;
    struct table *tables[2];
    struct proposal_request request;
    struct buffer listing; /* a "name = definition" or "name ! problem" line for each proposal */
    struct error err;
};

/* `rules` ends with a comma, and goes before the usual ones. */
static struct studio *studio_new(const char *rules)
{
    static const char *const texts[] = {
        "On 3 March 2024 Officer Ann Lee opened case CR-1001 on Mill Road.",
        "Officer Anne Lee closed CR-1001 on 2024-03-04.",
        "On 9 May 2024 Officer Bo Chan opened case CR-2002 on Kiln Street.",
        "CR-2002 was reviewed on 10 May 2024.",
        "Officer Cy Dunn is in no example.",
    };
    model_server_script(&server, "{'rules': [%s %s]}", rules, proposer_rules);
    struct studio *studio = xcalloc(1, sizeof *studio);
    studio->customer = customer_new(&server, (struct model_flags){0});
    for (enum side side = LEFT; side <= RIGHT; side++)
        studio->tables[side] = text_table(texts, COUNT_OF(texts));
    studio->request = (struct proposal_request){
        .extract = {.tables = {{studio->tables[LEFT], studio->tables[LEFT]}}, studio->customer->client},
        .condition = "They describe one incident.",
        .badly_covered = 2,
        .allowance = INFINITY};
    PUSH(&studio->request.matches, pair_of(0, 1));
    PUSH(&studio->request.matches, pair_of(2, 3));
    PUSH(&studio->request.near_misses, pair_of(0, 2));
    return studio;
}

static void studio_free(struct studio *studio)
{
    customer_free(studio->customer);
    table_free(studio->tables[LEFT]);
    table_free(studio->tables[RIGHT]);
    pair_list_dispose(&studio->request.matches);
    pair_list_dispose(&studio->request.near_misses);
    buffer_dispose(&studio->listing);
    free(studio);
}

/* The listing, or NULL if the proposer failed. */
static const char *propose(struct studio *studio)
{
    struct proposals proposals = {0};
    bool ok = propose_by_model(&studio->request, &proposals, &studio->err);
    buffer_truncate(&studio->listing, 0);
    for (const struct proposal *it = proposals.items; it && it < proposals.items + proposals.count; it++)
        buffer_printf(&studio->listing, "%s %c %s\n", it->name, it->problem ? '!' : '=',
                      it->problem ? it->problem : it->definition);
    proposals_dispose(&proposals);
    return ok ? buffer_text(&studio->listing) : NULL;
}

static const char usual[] = "day = date(dates())\n"
                            "case_number = exact(pattern(\"\\b[A-Z]{2}-\\d+\"))\n"
                            "officer = edit(model(\"The full name of the officer.\"))\n"
                            "opening = words(script([[return text:sub(1, 200)]]))\n"
                            "wording = grams(record)\n";

TEST(one_request_gives_every_kind_of_extractor_checked_on_the_examples_alone)
{
    struct studio *studio = studio_new("");
    assert_string_equal(propose(studio), usual);
    assert_int_equal(model_server_count(&server, "Task: "), 1);
    assert_int_equal(model_server_count(&server, "They describe one incident."), 1);
    assert_int_equal(model_server_count(&server, "Example 3 does not match"), 1);
    assert_int_equal(model_server_count(&server, "<task>"), 4);
    assert_int_equal(model_server_count(&server, "Cy Dunn"), 0);
    studio_free(studio);
}

TEST(each_side_of_two_tables_gets_its_own_extractor)
{
    struct studio *studio = studio_new(
        PROPOSES("{'name': 'day', 'distance': 'date', 'spelling': 'plain', 'missing_passes': true,"
                 " 'left': {'extractor': 'dates'}, 'right': {'extractor': 'column', 'columns': ['text']}}"));
    studio->request.extract.tables.side[RIGHT] = studio->tables[RIGHT];
    assert_string_equal(propose(studio), "day = date(dates(), column(text)) plain missing-passes\n");
    studio_free(studio);
}

TEST(a_model_extractor_is_priced_and_tried_before_it_is_proposed)
{
    struct studio *studio = studio_new("");
    studio->request.allowance = 1;
    assert_contains(propose(studio), "officer ! running it on every record would cost as much as 4 verdicts");
    assert_int_equal(model_server_count(&server, ""), 1);
    assert_int_equal(model_server_count(&server, "- model: "), 0);
    studio_free(studio);

    studio = studio_new("{'contains': '<task>', 'reply': {'task1': ['the same for all']}},");
    assert_contains(propose(studio), "officer ! it does not bring the example matches closer");
    assert_int_equal(model_server_count(&server, "- model: "), 1);
    studio_free(studio);
}

TEST(examples_are_varied_and_badly_covered)
{
    struct studio *studio = studio_new(PROPOSES(DAY));
    struct table *table = studio->tables[LEFT];
    studio->request.matches.count = studio->request.near_misses.count = 0;
    for (int i = 0; i < 10; i++) {
        const char *text = i < 8 ? "One of many copies." : i == 8 ? "Something unusual." : "Served well.";
        add_numbered_row(table, &text);
        add_numbered_row(table, &text);
        PUSH(&studio->request.matches, pair_of(table->row_count - 2, table->row_count - 1));
    }
    studio->request.badly_covered = 9;
    assert_non_null(propose(studio));
    assert_true(model_server_count(&server, "Example 2 matches.\\n<left_record>\\nSomething unusual") > 0);
    assert_int_equal(model_server_count(&server, "Served well"), 0);
    assert_int_equal(model_server_count(&server, "Example 7"), 0);
    studio_free(studio);
}

TEST(a_stopped_round_resumes_and_nothing_is_paid_for_twice)
{
    struct studio *unbroken = studio_new("");
    assert_non_null(propose(unbroken));
    size_t calls = model_server_count(&server, "");
    studio_free(unbroken);

    struct studio *studio = studio_new("");
    for (studio->customer->caps.calls = 1; !propose(studio); studio->customer->caps.calls += 3)
        assert_int_equal(studio->err.kind, ERROR_STOPPED);
    assert_string_equal(propose(studio), usual);
    assert_int_equal(model_server_count(&server, ""), calls);
    studio_free(studio);
}

TEST(errors_are_fed_back_for_repair)
{
    /* clang-format off */
    static const char *const cases[][2] = {
        {PROPOSES(PROPOSED("opening", "words", "script", "return ("))
         REPAIRS("unexpected symbol", PROPOSED("opening", "words", "script", "return 1")),
         "opening = words(script([[return 1]]))\n"},
        {PROPOSES(PROPOSED("opening", "words", "script", "return io.read()"))
         REPAIRS("example 1, left: failed: ", PROPOSED("opening", "words", "pattern", "CR")),
         "opening = words(pattern(\"CR\"))\n"},
        {PROPOSES(PROPOSED("street", "exact", "pattern", "Boulevard"))
         REPAIRS("finds no value", PROPOSED("street", "exact", "pattern", "Road")),
         "street = exact(pattern(\"Road\"))\n"},
        {PROPOSES("{'name': 'day', 'distance': 'date', 'left': {'extractor': 'dates', 'columns': ['when']}}")
         REPAIRS("when", DAY),
         "day = date(dates())\n"},
        /* A repair that makes things worse is taken back. */
        {PROPOSES(PROPOSED("first", "exact", "script", "assert(not text:find([[Kiln]])) return 1"))
         REPAIRS("assertion failed", PROPOSED("first", "exact", "pattern", "((")),
         "first = exact(script([=[assert(not text:find([[Kiln]])) return 1]=]))\n"},
        /* Code comes back in fences, and with less-than signs as the prompt wrote them. */
        {PROPOSES(PROPOSED("street", "exact", "pattern", "```regex\\n(?&lt;=on )Mill\\n```")),
         "street = exact(pattern(\"(?<=on )Mill\"))\n"},
    };
    /* clang-format on */
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct studio *studio = studio_new(cases[i][0]);
        assert_string_equal(propose(studio), cases[i][1]);
        assert_int_equal(model_server_count(&server, ""), i + 1 < COUNT_OF(cases) ? 2 : 1);
        studio_free(studio);
    }
}

TEST(nonsense_is_shown_as_such_and_spares_the_other_proposals)
{
    static const char *const cases[][2] = {
        {PROPOSED("odd", "words", "magic", ""), "odd ! the model chose no extractor that exists\n"},
        {PROPOSED("odd", "words", "script", ""), "odd ! the model did not write its extractor\n"},
        {PROPOSED("odd", "semantic", "column", ""), "odd ! the model chose no distance that is on offer\n"},
        {PROPOSED("odd", "words", "script", "return nil"), "odd ! it finds no value"},
        {PROPOSED("odd", "words", "script", "error(42)"), "odd ! "},
        {"{'name': 'odd', 'left': [1, 2]}, 7", "odd ! "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *rules =
            xformat(PROPOSES("%s, " DAY) "{'contains': 'Task: repair', 'reply': 'Lovely!'},", cases[i][0]);
        struct studio *studio = studio_new(rules);
        const char *listing = propose(studio);
        assert_contains(listing, cases[i][1]);
        assert_contains(listing, "day = date(dates())\n");
        studio_free(studio);
        free(rules);
    }
}

TEST(a_model_that_never_makes_sense_is_asked_twice)
{
    struct studio *studio = studio_new("{'reply': 'Once upon a time'},");
    for (int i = 0; i < 2; i++)
        assert_string_equal(propose(studio), "proposal ! the model's reply was not a list of features\n");
    assert_int_equal(model_server_count(&server, ""), 2);
    studio_free(studio);
}

TEST(examples_shrink_until_they_fit_the_model)
{
    struct buffer text = {0};
    while (text.length < 5000)
        buffer_add_text(&text, "It was 3 March 2024. ");
    struct studio *studio =
        studio_new("{'longer_than': 6000, 'status': 400, 'code': 'context_length_exceeded'}," PROPOSES(DAY));
    add_numbered_row(studio->tables[LEFT], (const char *[]){text.data});
    studio->request.matches.items[0] = pair_of(0, 5);
    studio->request.matches.items[1] = pair_of(1, 5);
    assert_string_equal(propose(studio), "day = date(dates())\n");
    assert_true(model_server_count(&server, "Task: propose") > 1);
    buffer_dispose(&text);
    studio_free(studio);
}

TEST(later_rounds_show_values_vetoes_and_hints_and_repeat_nothing)
{
    struct studio *studio = studio_new("");
    struct feature_spec spec;
    assert_ok(feature_spec_parse("date(dates())", &spec, &studio->err), &studio->err);
    struct feature *feature = feature_build(&spec, &studio->request.extract, &studio->err);
    struct known_feature known[] = {
        {"when", "date(dates())", "Days apart.", .feature = feature},
        {"all", "grams(record) rank", .vetoed = true, .veto_reason = "too much boilerplate"},
        {"", "words(lead())", .unseen = true},
    };
    studio->request.known = known;
    studio->request.known_count = COUNT_OF(known);
    const char *listing = propose(studio);
    assert_contains(listing, "case_number = ");
    assert_null(strstr(listing, "day"));
    assert_null(strstr(listing, "wording"));
    assert_int_equal(model_server_count(&server, "date(dates())\\n  distances: 1 day; 1 day"), 1);
    assert_int_equal(model_server_count(&server, "<tried_without_gain>\\nwords(lead())"), 1);
    assert_int_equal(model_server_count(&server, "reason: too much boilerplate\\n</vetoed_features>"), 1);

    struct strings hints = {0};
    strings_add(&hints, "Try the <address>");
    studio->request.hints = &hints;
    assert_contains(propose(studio), "street = ");
    assert_true(model_server_count(&server, "<hint>\\nTry the &lt;address>") > 0);
    strings_dispose(&hints);
    feature_free(feature);
    feature_spec_dispose(&spec);
    studio_free(studio);
}

TEST(a_bad_key_or_no_model_fails_the_round)
{
    struct studio *studio = studio_new("{'status': 401},");
    assert_null(propose(studio));
    assert_int_equal(studio->err.kind, ERROR_FAILED);
    studio->request.extract.client = NULL;
    assert_null(propose(studio));
    assert_contains(studio->err.message, "fdj doctor");
    studio_free(studio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_request_gives_every_kind_of_extractor_checked_on_the_examples_alone),
        cmocka_unit_test(a_model_extractor_is_priced_and_tried_before_it_is_proposed),
        cmocka_unit_test(examples_are_varied_and_badly_covered),
        cmocka_unit_test(each_side_of_two_tables_gets_its_own_extractor),
        cmocka_unit_test(a_stopped_round_resumes_and_nothing_is_paid_for_twice),
        cmocka_unit_test(errors_are_fed_back_for_repair),
        cmocka_unit_test(nonsense_is_shown_as_such_and_spares_the_other_proposals),
        cmocka_unit_test(a_model_that_never_makes_sense_is_asked_twice),
        cmocka_unit_test(examples_shrink_until_they_fit_the_model),
        cmocka_unit_test(later_rounds_show_values_vetoes_and_hints_and_repeat_nothing),
        cmocka_unit_test(a_bad_key_or_no_model_fails_the_round),
    };
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    return failures;
}
