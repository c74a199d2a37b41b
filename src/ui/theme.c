#include "fdj/ui/theme.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#define EXTENSION ".theme"
#define BUILT_IN "themes/"

enum {
    LARGEST_THEME = 1 << 16,
    PALETTE = 256,
};

static const char *const role_names[INK_COUNT] = {
    [INK_TEXT] = "text",           [INK_FAINT] = "faint",   [INK_STRONG] = "strong",
    [INK_TITLE] = "title",         [INK_BORDER] = "border", [INK_FOCUS] = "focus",
    [INK_SELECTION] = "selection", [INK_HEADER] = "header", [INK_KEY] = "key",
    [INK_GOOD] = "good",           [INK_BAD] = "bad",       [INK_WARNING] = "warning",
    [INK_ACCENT] = "accent",       [INK_CHART] = "chart",   [INK_CHART_SECOND] = "chart-second",
    [INK_EVIDENCE] = "evidence",   [INK_FOUND] = "found",   [INK_DIFFERENT] = "different",
};

/* One of red, green and blue, as xterm's palette has it. */
static int channel(int colour, int which)
{
    if (colour >= 232)
        return 8 + 10 * (colour - 232);
    if (colour < 16)
        return colour == 8 ? 127 : colour >> which & 1 ? (colour < 8 ? 205 : 255) : 0;
    int level = (colour - 16) / (which == 0 ? 36 : which == 1 ? 6 : 1) % 6;
    return level ? 55 + 40 * level : 0;
}

static int nearest(const int rgb[3], int first, int end)
{
    int best = first, least = INT_MAX;
    for (int colour = first; colour < end; colour++) {
        int distance = 0;
        for (int i = 0; i < 3; i++)
            distance += (channel(colour, i) - rgb[i]) * (channel(colour, i) - rgb[i]);
        if (distance < least) {
            least = distance;
            best = colour;
        }
    }
    return best;
}

/* Chooses by hue. Choosing by distance would turn every pale colour white. */
int colour_within(int colour, int count)
{
    if (colour < count)
        return colour;
    int red = channel(colour, 0), green = channel(colour, 1), blue = channel(colour, 2);
    int high = GREATER(red, GREATER(green, blue)), low = LESSER(red, LESSER(green, blue));
    if (high == low)
        return high < 100 ? 0 : high > 180 ? 7 : COLOUR_DEFAULT;
    int middle = (high + low) / 2;
    return (red >= middle) | (green >= middle) << 1 | (blue >= middle) << 2;
}

static bool read_colour(const char *word, int *colour)
{
    static const char *const names[] = {"black", "red",     "green", "yellow",
                                        "blue",  "magenta", "cyan",  "white"};
    bool bright = strncmp(word, "bright-", 7) == 0;
    int named = text_find(word + (bright ? 7 : 0), names, COUNT_OF(names));
    size_t length = strlen(word);
    if (named >= 0) {
        *colour = named + (bright ? 8 : 0);
    } else if (*word == '#' && length == 7 && strspn(word + 1, "0123456789abcdefABCDEF") == 6) {
        int rgb = (int)strtol(word + 1, NULL, 16);
        *colour = nearest((int[]){rgb >> 16, rgb >> 8 & 0xFF, rgb & 0xFF}, 16, PALETTE);
    } else if (length > 0 && length <= 3 && strspn(word, "0123456789") == length) {
        *colour = (int)strtol(word, NULL, 10);
    } else {
        *colour = COLOUR_DEFAULT;
        return text_equal(word, "default");
    }
    return *colour < PALETTE;
}

static bool read_look(char *words, struct look *look, struct error *err)
{
    static const char *const styles[] = {"bold", "dim", "underline", "reverse"};
    *look = (struct look){.foreground = COLOUR_DEFAULT, .background = COLOUR_DEFAULT};
    bool *const flags[] = {&look->bold, &look->dim, &look->underline, &look->reverse};
    char *rest = NULL;
    for (const char *word = strtok_r(words, " \t\r", &rest); word && !text_equal(word, "#");
         word = strtok_r(NULL, " \t\r", &rest)) {
        int style = text_find(word, styles, COUNT_OF(styles));
        bool behind = text_equal(word, "on");
        if (behind && !(word = strtok_r(NULL, " \t\r", &rest)))
            return FAIL(err, ERROR_INPUT, "\"on\" needs a colour after it");
        if (style >= 0)
            *flags[style] = true;
        else if (!read_colour(word, behind ? &look->background : &look->foreground))
            return FAIL(
                err, ERROR_INPUT,
                "\"%.40s\" is no colour or style; use a name such as red, 0 to 255, #rrggbb, bold, dim, "
                "underline or reverse",
                word);
    }
    return true;
}

static bool read_line(char *line, struct theme *theme, struct error *err)
{
    line += strspn(line, " \t\r");
    if (!*line || *line == '#')
        return true;
    char *equals = strchr(line, '=');
    if (!equals)
        return FAIL(err, ERROR_INPUT, "an = is missing; write a line such as: good = green bold");
    line[strcspn(line, " \t=")] = '\0';
    int role = text_find(line, role_names, INK_COUNT);
    if (role >= 0)
        return read_look(equals + 1, &theme->looks[role], err);
    struct buffer roles = {0};
    for (size_t i = 0; i < INK_COUNT; i++)
        buffer_printf(&roles, "%s%s", i ? ", " : "", role_names[i]);
    error_set(err, ERROR_INPUT, "there is no role \"%.40s\"; the roles are %s", line, roles.data);
    buffer_dispose(&roles);
    return false;
}

static bool read_lines(const char *name, const char *text, struct theme *theme, struct error *err)
{
    bool ok = true;
    for (unsigned number = 1; ok && *text; number++) {
        size_t length = strcspn(text, "\n");
        char *line = xstrndup(text, length);
        if (!(ok = read_line(line, theme, err)))
            error_prefix(err, "theme %s, line %u", name, number);
        free(line);
        text += length + (text[length] == '\n');
    }
    return ok;
}

bool theme_parse(const char *name, const char *text, struct theme *theme, struct error *err)
{
    struct theme read = {0};
    snprintf(read.name, sizeof read.name, "%s", name);
    if (!read_lines(name, asset_text(BUILT_IN "monochrome" EXTENSION), &read, err) ||
        !read_lines(name, text, &read, err))
        return false;
    *theme = read;
    return true;
}

static bool unknown_theme(const char *name, struct error *err)
{
    struct strings names = theme_names();
    struct buffer list = {0};
    for (size_t i = 0; i < names.count; i++)
        buffer_printf(&list, "%s%s", i ? ", " : "", names.items[i]);
    error_set(err, ERROR_INPUT, "there is no theme \"%.80s\"; choose from %s", name, buffer_text(&list));
    buffer_dispose(&list);
    strings_dispose(&names);
    return false;
}

bool theme_load(const char *name, struct theme *theme, struct error *err)
{
    char *relative = xformat(BUILT_IN "%s" EXTENSION, name);
    bool is_path = strchr(name, '/') != NULL;
    char *path = is_path ? xstrdup(name) : file_config_path(relative);
    const struct asset *asset = asset_find(relative);
    struct buffer text = {0};
    bool ok = false;
    if (path && (is_path || access(path, F_OK) == 0))
        ok = file_read_settings(path, LARGEST_THEME, &text, err) &&
             theme_parse(name, buffer_text(&text), theme, err);
    else
        ok = asset ? theme_parse(name, asset->data, theme, err) : unknown_theme(name, err);
    buffer_dispose(&text);
    free(path);
    free(relative);
    return ok;
}

static void add_name(struct strings *names, const char *file)
{
    if (!file_has_extension(file, EXTENSION))
        return;
    char *name = xstrndup(file, strlen(file) - strlen(EXTENSION));
    if (*name && !strings_contain(names, name))
        strings_add(names, name);
    free(name);
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

struct strings theme_names(void)
{
    struct strings names = {0};
    for (const struct asset *asset = assets; asset->path; asset++)
        if (strncmp(asset->path, BUILT_IN, strlen(BUILT_IN)) == 0)
            add_name(&names, asset->path + strlen(BUILT_IN));
    char *path = file_config_path(BUILT_IN);
    DIR *folder = path ? opendir(path) : NULL;
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));)
        add_name(&names, entry->d_name);
    if (folder)
        closedir(folder);
    free(path);
    sort_items(names.items, names.count, sizeof *names.items, by_name);
    return names;
}
