#include "task.h"

enum {
    MOST_CATEGORIES = 150,
    ROWS_PER_CATEGORY = 5,
    REFERENCE_RATIO = 2,
};

#define SAME_THING "The two listings describe the same product."
#define CATEGORY "The text belongs in this category."

const struct task task_table[TASK_COUNT] = {
    [TASK_ALL] = {"all", "Find all matches", "Every pair that fits; a row may have many partners", SAME_THING,
                  .for_one_table = true, .for_two_tables = true},
    [TASK_LOOKUP] = {"lookup", "Look up one partner", "One right row for each left row, as VLOOKUP gives",
                     SAME_THING, .for_two_tables = true, .lookup = true},
    [TASK_ONE_TO_ONE] = {"one-to-one", "Pair rows one to one",
                         "A lookup that uses each right row at most once", SAME_THING, .for_two_tables = true,
                         .one_to_one = true},
    [TASK_CLASSIFY] = {"classify", "Classify", "One category for each left row, from the right list",
                       CATEGORY, .for_two_tables = true, .lookup = true},
    [TASK_TAG] = {"tag", "Classify, several each", "Every category that applies to each left row", CATEGORY,
                  .for_two_tables = true},
    [TASK_DUPLICATES] = {"duplicates", "Find duplicates", "Rows of one table that stand for the same thing",
                         "The two records describe the same person.", .for_one_table = true},
};

bool task_suits(enum task_id id, struct tables tables)
{
    return tables_space(tables).self ? task_table[id].for_one_table : task_table[id].for_two_tables;
}

enum task_id task_suggested(struct tables tables, const char **reason)
{
    struct pair_space space = tables_space(tables);
    uint64_t left = space.rows[LEFT], right = space.rows[RIGHT];
    const struct {
        bool holds;
        enum task_id task;
        const char *reason;
    } signs[] = {
        {space.self, TASK_DUPLICATES, "there is one table"},
        {right <= MOST_CATEGORIES && left >= ROWS_PER_CATEGORY * right, TASK_CLASSIFY,
         "the right table is a short list"},
        {right >= REFERENCE_RATIO * left, TASK_LOOKUP, "the right table is much the longer"},
        {left == right, TASK_ONE_TO_ONE, "both tables have as many rows"},
        {true, TASK_ALL, "the tables' sizes point to nothing narrower"},
    };
    size_t first = 0;
    while (!signs[first].holds)
        first++;
    *reason = signs[first].reason;
    return signs[first].task;
}

enum task_id task_of_settings(const struct settings *settings)
{
    return settings->one_to_one ? TASK_ONE_TO_ONE : settings->lookup ? TASK_LOOKUP : TASK_ALL;
}
