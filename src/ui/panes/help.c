/* The help, written from the command table. */
#include "parts.h"

#include <string.h>

enum {
    KEY_COLUMN = 36,
    KEYS_WIDTH = 11,
    SUMMARY_COLUMN = 31,
    NAME_WIDTH = 12,
};

/* The keys that work in `pane`, each with what it does; for PANE_NONE, those that work everywhere. */
static void add_keys(struct lines *lines, const struct workbench *bench, enum pane_id pane, int width)
{
    bool own = pane != PANE_NONE;
    unsigned common = IN_PANES | ANYWHERE, places = own ? pane_places(pane) : common;
    struct shortcut all[MOST_SHORTCUTS], winner;
    const struct command *summarised = NULL;
    int across = own ? 1 : GREATER(width / KEY_COLUMN, 1), shown = 0;
    for (size_t i = 0, count = shortcut_list(all); i < count; i++) {
        const struct binding *binding = all[i].binding;
        if (!command_applies(all[i].command, bench->view) ||
            !(binding->place & (own ? places & ~common : common)) ||
            !shortcut_find(binding_key(binding).text, places, &winner) || winner.binding != binding)
            continue;
        struct line *line = shown % across ? &lines->items[lines->count - 1] : lines_add(lines);
        line_pad(line, shown++ % across * KEY_COLUMN);
        line_add_left(line, INK_KEY, figure_keys(bench, binding->keys).text, KEYS_WIDTH);
        line_add(line, INK_TEXT, binding->label);
        if (!own || width < 2 * KEY_COLUMN || all[i].command == summarised)
            continue;
        summarised = all[i].command;
        struct line whole = lines->items[--lines->count];
        line_pad(&whole, SUMMARY_COLUMN);
        line_add(&whole, INK_FAINT, all[i].command->summary);
        lines_wrap(lines, &whole, width, SUMMARY_COLUMN);
    }
}

static void add_command(struct lines *lines, const struct command *command, int width)
{
    struct line usage = {0}, summary = {0};
    line_add(&usage, INK_ACCENT, command->name);
    line_printf(&usage, INK_FAINT, " %s", command->usage);
    lines_wrap(lines, &usage, width, 8);
    line_add(&summary, INK_TEXT, command->summary);
    add_labelled(lines, "", 4, &summary, width);
}

static void add_term(struct lines *lines, const char *name, const char *summary, int width)
{
    struct line line = {0};
    line_add_left(&line, INK_ACCENT, name, NAME_WIDTH);
    line_add(&line, INK_TEXT, summary);
    lines_wrap(lines, &line, width, NAME_WIDTH);
}

static void add_definitions(struct lines *lines, int width)
{
    add_section(lines, "Writing a feature", width);
    add_passage(lines, "definition", NULL, width);
    add_section(lines, "Distances", width);
    for (enum distance_kind kind = 0; kind < DISTANCE_COUNT; kind++)
        add_term(lines, distance_name(kind), distance_summary(kind), width);
    add_section(lines, "Extractors", width);
    for (enum extractor_kind kind = 0; kind < EXTRACTOR_COUNT; kind++)
        add_term(lines, extractor_name(kind), extractor_summary(kind), width);
}

static void add_everything(struct lines *lines, const struct workbench *bench, int width)
{
    static const char *const headings[PANE_COUNT] = {[PANE_PAIRS] = "Keys for pairs",
                                                     [PANE_FEATURES] = "Keys for features",
                                                     [PANE_SCAFFOLD] = "Keys for the scaffold",
                                                     [PANE_LESSON] = "Keys in the teaching view",
                                                     [PANE_QUESTION] = "Keys for judging",
                                                     [PANE_REVIEW] = "Keys for reviewing",
                                                     [PANE_PREVIEW] = "Keys for trying the condition",
                                                     [PANE_SPOT_CHECK] = "Keys in the spot check"};
    enum pane_id here = bench->question.serial        ? PANE_QUESTION
                        : bench->review.open          ? PANE_REVIEW
                        : bench->focus == PANE_LESSON ? PANE_LESSON
                                                      : bench->subject;
    add_section(lines, headings[here], width);
    add_keys(lines, bench, here, width);
    add_section(lines, "Keys everywhere", width);
    add_keys(lines, bench, PANE_NONE, width);
    for (enum pane_id id = 0; id < PANE_COUNT; id++) {
        if (id != here &&
            (pane_is_list(id) || id == PANE_REVIEW || id == PANE_PREVIEW || id == PANE_SPOT_CHECK)) {
            add_section(lines, headings[id], width);
            add_keys(lines, bench, id, width);
        }
    }
    add_section(lines, "Words and marks", width);
    add_passage(lines, "legend", NULL, width);
    for (const struct command *command = command_table; command < command_table + COMMAND_COUNT; command++) {
        if (command->heading) {
            char *heading = xformat("Commands after ':' · %s", command->heading);
            add_section(lines, heading, width);
            free(heading);
        }
        if (command_applies(command, bench->view))
            add_command(lines, command, width);
    }
    add_definitions(lines, width);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct command *topic = bench->help_topic;
    struct lines *lines = &window->content.body;
    add_title(&window->content, "Help");
    line_add_marked(&window->content.corner, INK_FAINT, "`j` `k` scroll");
    if (!topic) {
        add_everything(lines, bench, window_width(window));
        return;
    }
    add_command(lines, topic, window_width(window));
    if (strstr(topic->usage, "DEFINITION") || command_id(topic) == COMMAND_EDITOR)
        add_definitions(lines, window_width(window));
}

const struct pane help_pane = {compose, NULL};
