/* The settings and a preview of the tables. It is also the guided start, which asks for what is missing. */
#include "parts.h"

#include <string.h>

enum {
    NAME_WIDTH = 18,
    VALUE_WIDTH = 9,
    PREVIEW_ROWS = 4,
    LEAST_COLUMN = 10,
};

static void add_setting(struct lines *lines, const struct view *view, size_t id, int width)
{
    struct buffer value = {0};
    setting_add_value(&value, view->settings, &setting_table[id]);
    struct line text = {.selectable = true, .item = id};
    if (id == SETTING_JUDGE && view->settings->judge == JUDGE_MODEL)
        buffer_printf(&value, ": %s",
                      view->settings->judge_name ? view->settings->judge_name : "none is set up");
    line_add(&text, value.length ? INK_STRONG : INK_WARNING, value.length ? value.data : "not given yet");
    line_pad(&text, GREATER(text.width + 2, VALUE_WIDTH));
    char *name = xformat(" %s", setting_table[id].name);
    add_labelled(lines, name, NAME_WIDTH, &text, width);
    free(name);
    struct line *line = &lines->items[lines->count - 1];
    line_pad(line, LESSER(GREATER(line->width, NAME_WIDTH + VALUE_WIDTH), width));
    if (line->width + (int)strlen(setting_table[id].summary) <= width)
        line_add(line, INK_FAINT, setting_table[id].summary);
    buffer_dispose(&value);
}

/* Each column gets what its first rows need, up to an even share of what is left. */
static void add_preview(struct lines *lines, const struct table *table, int width)
{
    char *heading =
        xformat("%s · %s", table->name, figure_counted(table->row_count, "record", "records").text);
    add_section(lines, heading, width);
    free(heading);
    size_t first = lines->count, rows = LESSER(table->row_count, PREVIEW_ROWS) + 1;
    for (size_t row = 0; row < rows; row++)
        lines_add(lines);
    struct line *out = &lines->items[first];
    for (size_t column = 0; column <= table->columns.count && out->width < width; column++) {
        int most = GREATER((width - out->width) / (int)(table->columns.count + 1 - column), LEAST_COLUMN);
        int start = out->width, end = start;
        for (size_t row = 0; row < rows; row++) {
            const char *name = column             ? table->columns.items[column - 1]
                               : table->id_column ? table->id_column
                                                  : "row";
            const char *text = !row     ? name
                               : column ? table_cell(table, (uint32_t)row - 1, column - 1)
                                        : table_id(table, (uint32_t)row - 1);
            line_add_bytes(&out[row], row ? INK_TEXT : INK_FAINT, text,
                           text_prefix_length(text, 4 * (size_t)most));
            line_clip(&out[row], start + most - 2);
            end = GREATER(end, out[row].width + 2);
        }
        for (size_t row = 0; row < rows; row++)
            line_pad(&out[row], end);
    }
}

void add_previews(struct lines *lines, struct tables tables, int width)
{
    add_preview(lines, tables.side[LEFT], width);
    if (tables.side[RIGHT] != tables.side[LEFT])
        add_preview(lines, tables.side[RIGHT], width);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct view *view = bench->view;
    struct lines *lines = &window->content.body;
    int width = window_width(window);
    bool asking = !view->settings->condition;
    add_title(&window->content, question_is_set(view) ? "Settings" : "Getting started");
    if (asking) {
        add_passage(lines, "start-condition", FIELDS("example", task_table[present_task(bench)].example),
                    width);
        add_previews(lines, view->tables, width);
        add_section(lines, "Settings", width);
    } else if (!question_is_set(view)) {
        add_passage(lines, "start-judge", NULL, width);
    }
    for (size_t id = 0; id < setting_count; id++) {
        add_setting(lines, view, id, width);
        if (id == SETTING_JUDGE && !asking && !question_is_set(view)) {
            lines_add(lines);
            lines_add_prose(lines, INK_TEXT, model_setup_advice(), width);
            lines_add(lines);
        }
    }
    struct line path = {0};
    line_add(&path, INK_TEXT, view->path ? view->path : "none: this work is in memory only");
    add_labelled(lines, " session file", NAME_WIDTH, &path, width);
    if (!asking)
        add_previews(lines, view->tables, width);
}

static void change(struct workbench *bench, size_t item)
{
    struct call call = {.command = &command_table[COMMAND_SET], .incomplete = true};
    strings_add(&call.arguments, setting_table[item].name);
    prompt_ask(bench, call);
}

const struct pane settings_pane = {compose, change};
