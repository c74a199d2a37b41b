#include "pane.h"

const struct pane *pane_of(enum pane_id id)
{
    static const struct pane *const panes[PANE_COUNT] = {
        [PANE_PAIRS] = &pairs_pane,       [PANE_FEATURES] = &features_pane,
        [PANE_SCAFFOLD] = &scaffold_pane, [PANE_DETAIL] = &detail_pane,
        [PANE_LESSON] = &lesson_pane,     [PANE_HELP] = &help_pane,
        [PANE_MESSAGES] = &messages_pane, [PANE_SETTINGS] = &settings_pane,
        [PANE_TASKS] = &tasks_pane,       [PANE_QUESTION] = &question_pane,
        [PANE_REVIEW] = &review_pane,     [PANE_FIGURES] = &figures_pane,
        [PANE_PREVIEW] = &preview_pane,   [PANE_SPOT_CHECK] = &spot_check_pane,
    };
    return panes[id];
}
