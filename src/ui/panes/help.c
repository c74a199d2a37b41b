/* The help, written from the command table. */
#include "parts.h"

#include <string.h>

enum {
    KEY_COLUMN = 36,
    KEYS_WIDTH = 13,
    NAME_WIDTH = 12,
};

static void add_keys(struct lines *lines, unsigned places, unsigned wanted, int width)
{
    struct shortcut all[MOST_SHORTCUTS], winner;
    int across = GREATER(width / KEY_COLUMN, 1), shown = 0;
    for (size_t i = 0, count = shortcut_list(all); i < count; i++) {
        const struct binding *binding = all[i].binding;
        if (!(binding->place & wanted) || !shortcut_find(binding_key(binding).text, places, &winner) ||
            winner.binding != binding)
            continue;
        struct line *line = shown % across ? &lines->items[lines->count - 1] : lines_add(lines);
        line_pad(line, shown++ % across * KEY_COLUMN);
        line_add_left(line, INK_KEY, binding->keys, KEYS_WIDTH);
        line_add(line, INK_TEXT, binding->label);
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
                                                     [PANE_QUESTION] = "Keys for judging"};
    enum pane_id here = bench->question.serial        ? PANE_QUESTION
                        : bench->focus == PANE_LESSON ? PANE_LESSON
                                                      : bench->subject;
    unsigned common = IN_PANES | ANYWHERE;
    add_section(lines, headings[here], width);
    add_keys(lines, pane_of(here)->places, pane_of(here)->places & ~common, width);
    add_section(lines, "Keys everywhere", width);
    add_keys(lines, common, common, width);
    for (enum pane_id id = PANE_PAIRS; id <= PANE_SCAFFOLD; id++) {
        if (id != here) {
            add_section(lines, headings[id], width);
            add_keys(lines, pane_of(id)->places, pane_of(id)->places & ~common, width);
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

const struct pane help_pane = {IN_PAGE, false, compose, NULL};
