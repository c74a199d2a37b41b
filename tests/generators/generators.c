#include "generators/generators.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <string.h>
#include <unistd.h>

static struct dataset make_movie_example(uint64_t seed)
{
    return make_movies(seed, (struct movie_options){.rows = 1000, .people = 3, .filler = 1});
}

const struct generator generators[] = {
    {"incidents", make_incidents, true},
    {"products", make_products, true},
    {"movies", make_movie_example, true},
    {"suppliers", make_suppliers, true},
    {"tickets", make_tickets, true},
    {"few-matches", make_few_matches, false},
    {"big-clusters", make_big_clusters, false},
    {"long-documents", make_long_documents, false},
    {0},
};

static const char *const table_files[] = {[LEFT] = "left.csv", [RIGHT] = "right.csv"};
static const char key_file[] = "matches.csv";

static void add_cell(struct buffer *out, const char *cell)
{
    bool quoted = strpbrk(cell, ",\"\n") != NULL;
    buffer_add_text(out, quoted ? ",\"" : ",");
    for (; *cell; cell++)
        buffer_add(out, *cell == '"' ? "\"\"" : cell, *cell == '"' ? 2 : 1);
    buffer_add_text(out, quoted ? "\"" : "");
}

static struct buffer table_csv(const struct table *table)
{
    struct buffer csv = {0};
    buffer_add_text(&csv, "id");
    for (size_t column = 0; column < table->columns.count; column++)
        add_cell(&csv, table->columns.items[column]);
    for (uint32_t row = 0; row < table->row_count; row++) {
        buffer_printf(&csv, "\n%s", table_id(table, row));
        for (size_t column = 0; column < table->columns.count; column++)
            add_cell(&csv, table_cell(table, row, column));
    }
    buffer_add_char(&csv, '\n');
    return csv;
}

static struct buffer key_csv(const struct dataset *set)
{
    struct tables tables = dataset_tables(set);
    struct buffer csv = {0};
    buffer_add_text(&csv, "left_id,right_id\n");
    for (size_t i = 0; i < set->matches.count; i++)
        buffer_printf(&csv, "%s,%s\n", table_id(tables.side[LEFT], pair_row(set->matches.items[i], LEFT)),
                      table_id(tables.side[RIGHT], pair_row(set->matches.items[i], RIGHT)));
    return csv;
}

/* Takes over `text`. */
static bool write_into(const char *folder, const char *name, struct buffer text, struct error *err)
{
    char *path = xformat("%s/%s", folder, name);
    bool ok = file_write(path, text.data, text.length, err);
    free(path);
    buffer_dispose(&text);
    return ok;
}

bool dataset_write(const struct dataset *set, const char *folder, struct error *err)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (set->side[side] && !write_into(folder, table_files[side], table_csv(set->side[side]), err))
            return false;
    return write_into(folder, key_file, key_csv(set), err);
}

bool dataset_read(const char *folder, struct dataset *set, struct error *err)
{
    *set = (struct dataset){0};
    bool ok = true;
    for (enum side side = LEFT; ok && side <= RIGHT; side++) {
        char *path = xformat("%s/%s", folder, table_files[side]);
        if (side == LEFT || access(path, F_OK) == 0) {
            set->side[side] = table_read(path, &(struct read_options){0}, err);
            ok = set->side[side] != NULL;
        }
        free(path);
    }
    char *path = xformat("%s/%s", folder, key_file);
    struct strings notes = {0};
    ok = ok && key_read(path, dataset_tables(set), &set->matches, &notes, err);
    strings_dispose(&notes);
    free(path);
    if (!ok)
        dataset_dispose(set);
    return ok;
}
