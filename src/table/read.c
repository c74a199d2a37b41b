/* From a file to a table: the reader's grid, its layout, then the ids and the columns that the user chose. */
#include "columns.h"
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "folder.h"
#include "layout.h"
#include "names.h"
#include "reader.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const struct read_options default_options;

static bool ids_are_distinct(const struct grid *grid, const struct layout *layout, size_t id,
                             struct error *err)
{
    struct dictionary seen = {0};
    struct excerpt name = excerpt_of(layout->names.items[id]);
    bool ok = true;
    for (size_t i = 0; ok && i < layout->rows.count; i++) {
        const char *cell = grid_cell(grid, layout->rows.items[i], layout->columns.items[id]);
        unsigned place = grid->rows.items[layout->rows.items[i]].place;
        uint32_t first = dictionary_add(&seen, cell, strlen(cell));
        if (!*cell)
            ok = FAIL(err, ERROR_INPUT, "column %s is empty in %s %u", name.text, grid->unit, place);
        else if (first != i)
            ok = FAIL(err, ERROR_INPUT, "column %s has %s in both %s %u and %s %u", name.text,
                      excerpt_of(cell).text, grid->unit, grid->rows.items[layout->rows.items[first]].place,
                      grid->unit, place);
    }
    dictionary_dispose(&seen);
    return ok;
}

static bool choose_id(const struct source *source, const struct grid *grid, const struct layout *layout,
                      size_t *id, struct error *err)
{
    const char *given = source->options->id_column;
    if (given) {
        if (!names_require(&layout->names, "column", given, id, err))
            return false;
        if (ids_are_distinct(grid, layout, *id, err))
            return true;
        source_suggest(source,
                       "id with a column that names each row once, or leave it out to number the rows", err);
        return false;
    }
    struct error problem;
    if (!names_find(&layout->names, grid->id_name ? grid->id_name : "id", id)) {
        *id = layout->row_labels && ids_are_distinct(grid, layout, 0, &problem) ? 0 : NO_ID;
        if (*id != NO_ID)
            source_note(source, "id COLUMN", "took the first column, which has no name, for the ids");
    } else if (!ids_are_distinct(grid, layout, *id, &problem)) {
        source_note(source, "id COLUMN", "%s, so the rows are numbered from 1", problem.message);
        *id = NO_ID;
    }
    return true;
}

/* An id such as an invoice number may be the very evidence that the other table quotes. */
static void note_unseen_id(const struct source *source, const struct layout *layout, size_t id)
{
    if (source->options->id_column && !source->options->columns && layout->names.count > 1 &&
        strcasecmp(layout->names.items[id], "id") != 0)
        source_note(source, "columns A,B, listing it with the others",
                    "column %s only names the rows, so neither the judge nor the filter sees it",
                    excerpt_of(layout->names.items[id]).text);
}

static struct table *fill_table(const char *name, const struct grid *grid, const struct layout *layout,
                                size_t id, const struct indexes *chosen)
{
    const char **texts = xcalloc(chosen->count, sizeof *texts);
    for (size_t i = 0; i < chosen->count; i++)
        texts[i] = layout->names.items[chosen->items[i]];
    struct table *table = table_new(name, texts, chosen->count);
    table->id_column = id == NO_ID ? NULL : xstrdup(layout->names.items[id]);
    for (size_t number = 0; number < layout->rows.count; number++) {
        size_t row = layout->rows.items[number];
        for (size_t i = 0; i < chosen->count; i++)
            texts[i] = grid_cell(grid, row, layout->columns.items[chosen->items[i]]);
        char numeral[24];
        snprintf(numeral, sizeof numeral, "%zu", number + 1);
        table_add_row(table, id == NO_ID ? numeral : grid_cell(grid, row, layout->columns.items[id]), texts);
    }
    free(texts);
    return table;
}

/* An answer key may be written in these ids, and must not then be read as row numbers. */
static struct table *keep_rejected_ids(const struct grid *grid, const struct layout *layout,
                                       const struct table *table)
{
    size_t column = 0, shown = 0;
    if (table->id_column || !names_find(&layout->names, "id", &column) ||
        names_find(&table->columns, "id", &shown))
        return NULL;
    return fill_table(table->name, grid, layout, NO_ID, &(struct indexes){&column, 1, 1});
}

static struct table *table_from_grid(const struct source *source, const struct grid *grid, struct error *err)
{
    struct layout layout;
    struct chosen_columns chosen = {0};
    struct table *table = NULL;
    size_t id = NO_ID;
    if (layout_find(source, grid, &layout, err) && choose_id(source, grid, &layout, &id, err) &&
        columns_choose(source, &layout.names, id, &chosen, err)) {
        note_unseen_id(source, &layout, id);
        table = fill_table(source->name, grid, &layout, id, &chosen.judged);
        if (chosen.carried.count)
            table->carried = fill_table(source->name, grid, &layout, id, &chosen.carried);
        table->rejected_ids = keep_rejected_ids(grid, &layout, table);
    }
    free(chosen.judged.items);
    free(chosen.carried.items);
    layout_dispose(&layout);
    if (grid->damaged)
        source_note(source, NULL, "replaced bytes that are not text in %s",
                    counted(grid->damaged, "cell").text);
    if (table && !notations_decide(source, grid, table, err)) {
        table_free(table);
        return NULL;
    }
    return table;
}

static struct table *table_from_source(struct source source, struct error *err)
{
    struct strings notes = {0};
    struct grid grid = {0};
    source.notes = &notes;
    if (!source.options)
        source.options = &default_options;
    struct digest checksum = digest_bytes(source.bytes ? source.bytes : "", source.length);
    bool ok = source.bytes ? reader_run(&source, &grid, err) : folder_read(&source, &grid, &checksum, err);
    struct table *table = ok ? table_from_grid(&source, &grid, err) : NULL;
    grid_dispose(&grid);
    if (!table) {
        error_prefix(err, "%s", source.path ? source.path : source.name);
        strings_dispose(&notes);
        return NULL;
    }
    table->checksum = checksum;
    table->notes = notes;
    return table;
}

struct table *table_parse(const char *name, const char *bytes, size_t length,
                          const struct read_options *options, struct error *err)
{
    return table_from_source(
        (struct source){.name = name, .bytes = length ? bytes : "", .length = length, .options = options},
        err);
}

static bool is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static struct table *table_from_folder(struct source source, struct error *err)
{
    char *absolute = realpath(source.path, NULL);
    source.name = absolute ? basename(absolute) : source.path;
    struct table *table = table_from_source(source, err);
    free(absolute);
    return table;
}

struct table *table_read(const char *path, const struct read_options *options, struct error *err)
{
    if (is_folder(path))
        return table_from_folder((struct source){.path = path, .options = options}, err);
    struct source source = {.options = options};
    struct buffer contents = {0};
    struct table *table = source_load(&source, path, &contents, err) ? table_from_source(source, err) : NULL;
    buffer_dispose(&contents);
    return table;
}

bool table_is_first_release_of(const struct table *saved, const struct table *fresh, const char *path,
                               const struct read_options *options)
{
    /* Otherwise documents have been added since, and the saved records are not this folder's. */
    bool same_files =
        text_equal(saved->checksum.hex, fresh->checksum.hex) || folder_had_unread_kinds(&saved->notes);
    if (!same_files || !is_folder(path))
        return false;
    struct error ignored;
    struct table *then = table_from_folder(
        (struct source){.path = path, .options = options, .as_first_release = true}, &ignored);
    bool same = then && text_equal(table_digest(then).hex, table_digest(saved).hex);
    table_free(then);
    return same;
}
