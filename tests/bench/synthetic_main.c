/* The two experiments of the paper's section 8.4: more people in a sentence, and more filler around it. */
#include "bench/tables.h"

#include "fdj/base/memory.h"
#include "generators/generators.h"

#include <stdio.h>

enum {
    ROWS = 2000,
    STEPS = 5,
};

static void experiment(const char *heading, const unsigned people[STEPS], const unsigned filler[STEPS],
                       const unsigned *varied, const struct options *options)
{
    struct comparison rows[STEPS];
    for (size_t step = 0; step < STEPS; step++) {
        struct dataset set =
            make_movies(GENERATOR_SEED, (struct movie_options){ROWS, people[step], filler[step]});
        rows[step] = compare(figure_count(varied[step]).text, &set, options);
        dataset_dispose(&set);
    }
    print_shares(heading, rows, STEPS);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    static const unsigned one_person[STEPS] = {1, 1, 1, 1, 1}, no_filler[STEPS] = {0};
    static const unsigned people[STEPS] = {1, 2, 3, 5, 8}, filler[STEPS] = {0, 1, 2, 4, 8};
    struct options options = options_parse(argc, argv, 20);
    if (!options.method)
        options.method = "single,ladder,paper,cascade,optimal";
    if (is_chosen(options.set, "people"))
        experiment("People", people, no_filler, people, &options);
    if (is_chosen(options.set, "filler"))
        experiment("Filler", one_person, filler, filler, &options);
    return 0;
}
