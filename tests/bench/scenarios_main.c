/* The sweep in situations that one run to the end does not show: larger tables, classifying, a cap, and a
 * user who steers. */
#include "bench/compare.h"

#include "fdj/base/memory.h"
#include "generators/generators.h"
#include "generators/phrases.h"

#include <stdio.h>
#include <string.h>

enum {
    SMALL_ROWS = 1000,
    TEXTS = 3000,
    CATEGORIES = 77,
    CAP = 3000,
    STEERED_AT = 3000, /* requests */
};

/* Matches a condition's name to the title alone, which the whole abstract would drown. */
static const struct definition good_feature = {"in_title", "contains(title, condition) stems"};

static void print_heading(const char *title)
{
    printf("\n| %s | Requests | Tokens | Requests a left row | Recall | Missed | Tokens over the first row's "
           "|\n|---|--:|--:|--:|--:|--:|--:|\n",
           title);
}

static void print_row(const char *name, const struct dataset *set, struct run_totals totals,
                      struct run_totals first)
{
    printf("| %s | %s | %s | %.2f | %.3f | %u/%u | %.2f |\n", name,
           figure_count(totals.requests / totals.runs).text, figure_count(totals.tokens / totals.runs).text,
           totals.requests / totals.runs / set->side[LEFT]->row_count, totals.recall / totals.runs,
           totals.missed, totals.runs, totals.tokens / first.tokens);
    fflush(stdout);
}

static struct run_totals run_contender(const struct dataset *set, enum contender by, struct options options)
{
    options.method = contender_name(by);
    return compare("synthetic", set, &options).by[by];
}

/* Nine in ten customers are in both lists, with a misspelt name in the second. */
static struct dataset make_customers(unsigned rows)
{
    struct phrases book = phrases_open("shapes", GENERATOR_SEED);
    struct draft draft = {
        {{.columns = {"name", "address", "employer"}}, {.columns = {"name", "address", "employer"}}}};
    static const char *const patterns[] = {"<person>", "<address>", "<company>"};
    for (unsigned row = 0; row < rows; row++) {
        bool in_both = row % 10 > 0;
        struct phrase cells[3];
        for (enum side side = LEFT; side <= RIGHT; side++) {
            for (size_t i = 0; i < COUNT_OF(cells); i++)
                if (side == LEFT || !in_both || (i > 0 && happens(&book, 0.15)))
                    cells[i] = phrase_of(&book, patterns[i]);
            if (side == RIGHT)
                cells[0] = phrase_misspelt(&book, cells[0]);
            draft_add(&draft, side, in_both ? row + 1 : 0,
                      (const char *[]){cells[0].text, cells[1].text, cells[2].text});
        }
    }
    struct dataset set = draft_finish(&draft, &book.random);
    phrases_close(&book);
    return set;
}

static void scale(const struct options *options)
{
    print_heading("Synthetic customers, rows a side");
    struct run_totals first = {0};
    for (unsigned rows = SMALL_ROWS; rows <= 10 * SMALL_ROWS; rows *= 10) {
        struct dataset set = make_customers(rows);
        struct run_totals totals = run_contender(&set, BY_SWEEP, *options);
        first = rows == SMALL_ROWS ? totals : first;
        print_row(figure_count(rows).text, &set, totals, first);
        dataset_dispose(&set);
    }
}

/* Each text has from 1 to `most` categories, and names only half of them, so no feature finds the rest. */
static struct dataset make_texts(unsigned most)
{
    struct phrases book = phrases_open("shapes", GENERATOR_SEED);
    struct draft draft = {{{.columns = {"text"}}, {.columns = {"category"}}}};
    struct strings names = {0};
    for (uint32_t tag = 1; tag <= CATEGORIES; tag++) {
        struct phrase name = phrase_fresh(&book, "<part>", &names);
        draft_add(&draft, RIGHT, tag, (const char *[]){name.text});
    }
    for (unsigned row = 0; row < TEXTS; row++) {
        struct buffer text = {0};
        uint32_t tags[MOST_TAGS] = {0};
        phrases_add(&book, &text, "<person> of <company> writes: <routine>", NULL);
        for (unsigned i = between(&book, 1, most); i > 0; i--) {
            tags[i - 1] = between(&book, 1, CATEGORIES);
            if (happens(&book, 0.5))
                buffer_printf(&text, " Check the %s.",
                              draft.side[RIGHT].items[tags[i - 1] - 1].cells.items[0]);
        }
        memcpy(draft_add(&draft, LEFT, 0, (const char *[]){text.data})->tags, tags, sizeof tags);
        buffer_dispose(&text);
    }
    struct dataset set = draft_finish(&draft, &book.random);
    strings_dispose(&names);
    phrases_close(&book);
    return set;
}

static void classify(const struct options *options)
{
    print_heading("3,000 synthetic texts, 77 categories");
    struct dataset one = make_texts(1), several = make_texts(3);
    struct run_totals first = run_contender(&one, BY_LOOKUP, *options);
    print_row("One each, by lookup", &one, first, first);
    print_row("One to three each", &several, run_contender(&several, BY_SWEEP, *options), first);
    print_row("The same, at precision 0.95", &several, run_contender(&several, BY_PRECISION, *options),
              first);
    dataset_dispose(&one);
    dataset_dispose(&several);
}

static struct dataset read_set(const struct options *options, const char *name)
{
    struct dataset set;
    struct error err;
    char *folder = xformat("%s/%s", options->data, name);
    must(dataset_read(folder, &set, &err), &err);
    free(folder);
    return set;
}

static void cap(const struct options *options)
{
    static const enum contender shown[] = {BY_SWEEP, BY_SINGLE, BY_LADDER};
    struct dataset set = read_set(options, "abt-buy");
    printf("\n| abt-buy, capped at 3,000 requests | Recall | Least recall | Bound shown | False bounds "
           "|\n|---|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        double recall = 0, least = 1, bounds = 0;
        unsigned untrue = 0;
        for (unsigned seed = 1; seed <= options->seeds; seed++) {
            struct entrant entrant = entrant_start(&set, shown[i], seed);
            trial_run_until(entrant.work, CAP);
            double bound = work_view(entrant.work)->sweep.recall_at_least;
            struct outcome run = entrant_end(entrant, &set);
            recall += run.recall;
            least = fmin(least, run.recall);
            bounds += bound;
            untrue += falls_short(run.recall, bound);
        }
        printf("| %s | %.3f | %.3f | %.3f | %u/%u |\n", contender_name(shown[i]), recall / options->seeds,
               least, bounds / options->seeds, untrue, options->seeds);
    }
    dataset_dispose(&set);
}

static void leave_alone(struct work *work)
{
    (void)work;
}

static void add_good_feature(struct work *work)
{
    trial_edit(work,
               (struct edit){.kind = EDIT_DEFINE, .name = good_feature.name, .text = good_feature.text});
    trial_run(work, JOB_REFRESH);
}

/* Pins the first clause where it passes only pairs with no distance at all, or rank 1. */
static void pin_badly(struct work *work)
{
    const struct view *view = work_view(work);
    const struct feature_view *feature = &view->features[view->clauses[0].predicates[0].feature];
    char *name = xstrdup(feature->name);
    trial_edit(work, (struct edit){.kind = EDIT_PIN,
                                   .name = name,
                                   .text = strstr(feature->definition, " rank") ? "1" : "0"});
    free(name);
}

static void steer(const struct options *options)
{
    static const struct {
        const char *name;
        void (*act)(struct work *work);
    } users[] = {{"Left alone", leave_alone},
                 {"A good feature is added", add_good_feature},
                 {"A far too tight pin", pin_badly}};
    struct dataset set = read_set(options, "bc5cdr");
    enum contender by = is_chosen(options->method, contender_name(BY_SINGLE)) ? BY_SINGLE : BY_SWEEP;
    print_heading(by == BY_SINGLE ? "bc5cdr, single, steered after 3,000 requests"
                                  : "bc5cdr, sweep, steered after 3,000 requests");
    struct run_totals totals[COUNT_OF(users)] = {0};
    unsigned explained = 0;
    for (size_t i = 0; i < COUNT_OF(users); i++) {
        for (unsigned seed = 1; seed <= options->seeds; seed++) {
            struct entrant entrant = entrant_start(&set, by, seed);
            trial_run_until(entrant.work, STEERED_AT);
            users[i].act(entrant.work);
            struct buffer notices = {0};
            trial_keep_notices(entrant.work, &notices);
            trial_run(entrant.work, JOB_FINISH);
            struct outcome run = entrant_end(entrant, &set);
            explained += strstr(buffer_text(&notices), "The pin on ") != NULL;
            totals_add(&totals[i], &run);
            buffer_dispose(&notices);
        }
        print_row(users[i].name, &set, totals[i], totals[0]);
    }
    printf("\nThe pin was named as hiding matches in %u of %u runs.\n", explained, options->seeds);
    dataset_dispose(&set);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(const struct options *options);
    } scenarios[] = {{"scale", scale}, {"classify", classify}, {"cap", cap}, {"steer", steer}};
    struct options options = options_parse(argc, argv, 10);
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        if (is_chosen(options.set, scenarios[i].name)) {
            scenarios[i].run(&options);
            any = true;
        }
    }
    struct error err;
    must(any || FAIL(&err, ERROR_INPUT, "SET must name scale, classify, cap or steer"), &err);
    return 0;
}
