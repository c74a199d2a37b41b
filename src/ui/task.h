/* What people come to do, in their own words. A task is only a choice of the settings `lookup` and
 * `one-to-one`, so the session keeps nothing else of it. */
#ifndef FDJ_UI_TASK_H
#define FDJ_UI_TASK_H

#include "fdj/workflow/view.h"

/* In the order of the `task` command's choices. */
enum task_id {
    TASK_ALL,
    TASK_LOOKUP,
    TASK_ONE_TO_ONE,
    TASK_CLASSIFY,
    TASK_TAG,
    TASK_DUPLICATES,
    TASK_COUNT,
};

struct task {
    const char *word; /* for the `task` command */
    const char *title, *summary;
    const char *example; /* of a condition */
    bool for_one_table, for_two_tables;
    bool lookup, one_to_one;
};

extern const struct task task_table[TASK_COUNT];

bool task_suits(enum task_id id, struct tables tables);

/* The task that the tables' sizes point to. `reason` is set to why, as a clause. */
enum task_id task_suggested(struct tables tables, const char **reason);

/* The plainest task that has these settings. */
enum task_id task_of_settings(const struct settings *settings);

#endif
