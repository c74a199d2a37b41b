#include "editing.h"
#include "fdj/base/file.h"
#include "panes/parts.h"
#include "state.h"

#include <glob.h>
#include <string.h>
#include <sys/stat.h>

enum {
    HISTORY_LINES = 500,
    LARGEST_HISTORY = 1 << 22,
    OFFER_ROWS = 4,
    WIDEST_OFFER = 30,
};

void prompt_start(struct prompt *prompt)
{
    char *path = file_state_path("history"), *rest = NULL;
    struct buffer text = {0};
    struct error ignored; /* there is none the first time */
    if (path && file_read(path, LARGEST_HISTORY, &text, &ignored) && text.data)
        for (char *line = strtok_r(text.data, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
            strings_add(&prompt->commands, line);
    buffer_dispose(&text);
    free(path);
    editing_start();
}

static void save_history(const struct strings *commands)
{
    char *path = file_state_path("history");
    for (char *slash = path; slash && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, S_IRWXU);
    }
    struct buffer text = {0};
    for (size_t i = commands->count - LESSER(commands->count, HISTORY_LINES); i < commands->count; i++)
        buffer_printf(&text, "%s\n", commands->items[i]);
    struct error ignored; /* the session's journal has all that changed the work */
    if (path)
        file_write(path, text.data, text.length, &ignored);
    buffer_dispose(&text);
    free(path);
}

void prompt_stop(struct prompt *prompt)
{
    if (prompt->open)
        editing_end();
    editing_stop();
    if (prompt->entered && prompt->commands.count)
        save_history(&prompt->commands);
    call_dispose(&prompt->call);
    strings_dispose(&prompt->commands);
    strings_dispose(&prompt->texts);
    free(prompt->entered);
}

static struct strings *history_of(struct prompt *prompt)
{
    return prompt->call.command ? &prompt->texts : &prompt->commands;
}

static void begin(struct prompt *prompt, const char *text)
{
    prompt->open = true;
    editing_begin(text, history_of(prompt));
}

void prompt_open(struct workbench *bench, const char *text)
{
    call_dispose(&bench->prompt.call);
    begin(&bench->prompt, text);
}

void prompt_reopen(struct workbench *bench)
{
    if (!bench->prompt.open)
        begin(&bench->prompt, bench->prompt.entered);
}

static void add_present_text(struct buffer *text, struct workbench *bench, const struct call *call)
{
    pair_id pair = 0;
    struct error ignored;
    const char *present = NULL;
    if (command_id(call->command) == COMMAND_FILTER)
        present = bench->listing.filter.text;
    if (command_id(call->command) == COMMAND_NOTE && call_pair(bench->view, call, &pair, &ignored))
        present = work_pair(bench->work, pair).note;
    text_add_printable(text, present ? present : "");
    call_add_present_text(text, bench->view, call);
}

void prompt_ask(struct workbench *bench, struct call call)
{
    struct buffer text = {0};
    add_present_text(&text, bench, &call);
    call_dispose(&bench->prompt.call);
    bench->prompt.call = call;
    begin(&bench->prompt, buffer_text(&text));
    buffer_dispose(&text);
}

/* The part of the call that is shown before the text being typed. The caller frees it. */
static char *opening(const struct prompt *prompt)
{
    char *call = prompt->call.command ? call_format(&prompt->call) : NULL;
    char *text = xformat("%s%s", call ? call : "", call ? " " : "");
    free(call);
    return text;
}

static void offer_files(struct strings *words, const char *typed)
{
    char *pattern = xformat("%s*", typed + (*typed == '"'));
    glob_t found = {0};
    for (size_t i = glob(pattern, GLOB_MARK | GLOB_TILDE, NULL, &found) ? SIZE_MAX : 0; i < found.gl_pathc;
         i++) {
        struct buffer word = {0};
        call_add_word(&word, found.gl_pathv[i]);
        strings_add(words, buffer_text(&word));
        buffer_dispose(&word);
    }
    globfree(&found);
    free(pattern);
}

static void offer_themes(struct strings *words, const char *typed)
{
    struct strings names = theme_names();
    for (size_t i = 0; i < names.count; i++)
        if (strncmp(names.items[i], typed, strlen(typed)) == 0)
            strings_add(words, names.items[i]);
    strings_dispose(&names);
}

/* The completions at the cursor, with `start` as an offset in the text being typed. */
static struct completion completion_here(struct workbench *bench)
{
    char *before = opening(&bench->prompt);
    char *line = xformat("%s%.*s", before, (int)editing_cursor(), editing_text());
    struct completion completion = call_complete(bench->view, line);
    if (completion.wants_file)
        offer_files(&completion.words, line + completion.start);
    if (completion.wants_theme)
        offer_themes(&completion.words, line + completion.start);
    completion.start -= LESSER(completion.start, strlen(before));
    free(line);
    free(before);
    return completion;
}

static void complete(struct workbench *bench)
{
    struct completion completion = completion_here(bench);
    const struct strings *words = &completion.words;
    size_t shared = words->count ? strlen(words->items[0]) : 0;
    for (size_t i = 1; i < words->count; i++)
        shared = LESSER(shared, text_shared_length(words->items[0], words->items[i]));
    if (shared > 0 && (words->count == 1 || shared >= editing_cursor() - completion.start)) {
        const char *first = words->items[0];
        bool whole = words->count == 1 && !strchr("(/:", first[shared - 1]) && !strchr(editing_text(), '(');
        char *text = xformat("%.*s%s", (int)text_prefix_length(first, shared), first, whole ? " " : "");
        editing_replace(completion.start, text);
        free(text);
    }
    strings_dispose(&completion.words);
}

static void add_to_history(struct prompt *prompt)
{
    struct strings *history = history_of(prompt);
    if (*prompt->entered &&
        (!history->count || !text_equal(history->items[history->count - 1], prompt->entered)))
        strings_add(history, prompt->entered);
}

bool prompt_feed(struct workbench *bench, const struct input *input)
{
    if (text_equal(input->name, "Tab")) {
        complete(bench);
        return false;
    }
    enum editing_result result = editing_feed(input);
    if (result == EDITING_GOES_ON)
        return false;
    if (result == EDITING_ENTERED) {
        replace_string(&bench->prompt.entered, editing_text());
        add_to_history(&bench->prompt);
    }
    editing_end();
    bench->prompt.open = bench->message_fresh = false;
    return result == EDITING_ENTERED;
}

static void add_offers(struct lines *lines, const struct strings *words, int width)
{
    int column = 0;
    for (size_t i = 0; i < words->count; i++)
        column = GREATER(column, (int)LESSER(strlen(words->items[i]), WIDEST_OFFER) + 2);
    size_t across = (size_t)GREATER(width / GREATER(column, 1), 1), room = across * OFFER_ROWS;
    struct line *line = NULL;
    for (size_t i = 0; i < LESSER(words->count, room); i++) {
        line = i % across ? line : lines_add(lines);
        if (i + 1 == room && words->count > room)
            line_add(line, INK_FAINT, "…");
        else
            line_add_left(line, INK_ACCENT, words->items[i], LESSER(column, width));
    }
}

static void compose_guidance(struct workbench *bench, struct window *box)
{
    struct completion completion = completion_here(bench);
    struct content *content = &box->content;
    const struct command *command = completion.command;
    const char *subject = call_argument(&bench->prompt.call, 0);
    const struct setting *setting = command == &command_table[COMMAND_SET] ? setting_find(subject) : NULL;
    int width = window_width(box);
    line_add(&content->title, INK_TITLE, command ? command->name : "Commands");
    if (command) {
        line_printf(&content->title, INK_FAINT, "%s%s", *command->usage ? " " : "", command->usage);
        lines_add_text(&content->body, INK_TEXT, setting ? setting->summary : command->summary, width);
    }
    if (command == &command_table[COMMAND_ADD] || command == &command_table[COMMAND_EDIT])
        add_passage(&content->body, "definition-brief", NULL, width);
    add_offers(&content->body, &completion.words, width);
    line_add_marked(&content->corner, INK_FAINT, completion.words.count ? "`Tab` complete  " : "");
    line_add_marked(&content->corner, INK_FAINT, "`Enter` done  `Esc` cancel");
    strings_dispose(&completion.words);
}

/* Scrolls sideways by half a row at a time, to keep the cursor in sight. */
static void draw_text(struct workbench *bench, struct area screen)
{
    struct line row = {0}, text = {0};
    char *label = opening(&bench->prompt);
    line_printf(&row, INK_KEY, ":%s%s", label, editing_question());
    line_clip(&row, screen.width / 2);
    free(label);
    line_add_bytes(&text, INK_TEXT, editing_text(), editing_cursor());
    size_t cursor = text.text.length, from = 0;
    line_add(&text, INK_TEXT, editing_text() + editing_cursor());
    int room = GREATER(screen.width - row.width - 3, 4);
    while (line_fit(&text, from, room) < cursor)
        from = line_fit(&text, from, room / 2);
    line_add(&row, INK_FAINT, from ? "…" : "");
    line_add_part(&row, &text, from, cursor);
    bench->prompt.cursor_x = row.width;
    line_add_part(&row, &text, cursor, line_fit(&text, cursor, screen.width));
    paint_line(&bench->painter, 0, screen.height - 1, screen.width, &row, BACKDROP_PLAIN);
    line_dispose(&row);
    line_dispose(&text);
}

void prompt_draw(struct workbench *bench, int y)
{
    struct area screen = paint_area();
    struct window box = {.area.width = screen.width};
    compose_guidance(bench, &box);
    box.area.height = LESSER((int)box.content.body.count + 2, y - rows_above(bench->view));
    box.area.y = y - box.area.height;
    window_fit(&box, false);
    if (box.rows > 0)
        window_draw(&box, &bench->painter, false, false, NULL);
    window_clear(&box);
    draw_text(bench, screen);
}
