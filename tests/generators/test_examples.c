#include "support/test.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "generators/generators.h"

#include <string.h>
#include <sys/stat.h>

/* NULL if there is no such file. */
static char *contents(const char *folder, const char *name)
{
    char *path = xformat("%s/%s", folder, name);
    struct buffer text = {0};
    struct error err;
    file_read(path, 1 << 20, &text, &err);
    free(path);
    return text.data;
}

static void assert_same_files(const char *committed, const char *generated)
{
    static const char *const names[] = {"left.csv", "right.csv", "matches.csv"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char *old = contents(committed, names[i]), *new = contents(generated, names[i]);
        assert_true(new || i == RIGHT);
        if (strcmp(old ? old : "", new ? new : "") != 0)
            fail_msg("%s/%s is not what its generator writes; run `make examples`", committed, names[i]);
        free(old);
        free(new);
    }
}

TEST(the_committed_examples_are_their_generators_output)
{
    for (const struct generator *generator = generators; generator->name; generator++) {
        if (!generator->bundled)
            continue;
        struct path generated = scratch_path(generator->name);
        struct dataset set = generator->make(GENERATOR_SEED);
        struct error err;
        assert_int_equal(mkdir(generated.text, 0700), 0);
        assert_ok(dataset_write(&set, generated.text, &err), &err);
        char *committed = xformat("sessions/%s", generator->name);
        assert_same_files(committed, generated.text);
        free(committed);
        dataset_dispose(&set);
    }
}

static void assert_partners_between(struct dataset set, unsigned fewest, unsigned most)
{
    uint32_t rows = set.side[LEFT]->row_count;
    unsigned *partners = xcalloc(rows, sizeof *partners);
    for (size_t i = 0; i < set.matches.count; i++)
        for (enum side side = LEFT; side <= RIGHT; side++)
            partners[pair_row(set.matches.items[i], side)]++;
    for (uint32_t row = 0; row < rows; row++)
        assert_in_range(partners[row], fewest, most);
    free(partners);
    dataset_dispose(&set);
}

TEST(an_incident_has_two_to_five_documents)
{
    assert_partners_between(make_incidents(GENERATOR_SEED), 1, 4);
}

TEST(more_people_and_filler_add_no_matches)
{
    assert_partners_between(make_movies(2, (struct movie_options){.rows = 100, .people = 5, .filler = 8}), 1,
                            1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_committed_examples_are_their_generators_output),
        cmocka_unit_test(an_incident_has_two_to_five_documents),
        cmocka_unit_test(more_people_and_filler_add_no_matches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
