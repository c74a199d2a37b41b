/* The user's tables. A record's cells are one JSON array, so the schema is the same for any columns. */
#include "database.h"

#include "fdj/base/map.h"

#include <cJSON.h>
#include <string.h>

static const struct {
    const char *name, *clear, *insert, *select;
} sides[] = {
    {"left", "DELETE FROM left_records", "INSERT INTO left_records VALUES (?, ?, ?)",
     "SELECT row, id, cells FROM left_records ORDER BY row"},
    {"right", "DELETE FROM right_records", "INSERT INTO right_records VALUES (?, ?, ?)",
     "SELECT row, id, cells FROM right_records ORDER BY row"},
};

/* Returns the array as JSON, owned by the caller, and releases it. */
static char *print_array(cJSON *array)
{
    char *json = cJSON_PrintUnformatted(array);
    cJSON_Delete(array);
    return json;
}

static bool save_heading(struct store *store, enum side side, const struct table *table, struct error *err)
{
    cJSON *array = cJSON_CreateArray();
    for (size_t i = 0; i < table->notes.count; i++)
        cJSON_AddItemToArray(array, cJSON_CreateStringReference(table->notes.items[i]));
    char *notes = print_array(array);
    struct parameter name = db_text(sides[side].name);
    bool ok = db_run(store, "INSERT OR REPLACE INTO tables VALUES (?, ?, ?, ?, ?, ?)",
                     PARAMETERS(name, db_text(table->name), db_text(table->checksum.hex),
                                db_text(table->id_column), db_integer(table->row_count), db_text(notes)),
                     err) &&
              db_run(store, "DELETE FROM columns WHERE side = ?", PARAMETERS(name), err);
    for (size_t i = 0; ok && i < table->columns.count; i++)
        ok = db_run(store, "INSERT INTO columns VALUES (?, ?, ?, ?, ?)",
                    PARAMETERS(name, db_integer((int64_t)i), db_text(table->columns.items[i]),
                               db_integer(table->notations[i].day_first),
                               db_integer(table->notations[i].decimal_comma)),
                    err);
    free(notes);
    return ok;
}

static bool save_record(struct store *store, enum side side, const struct table *table, uint32_t row,
                        struct error *err)
{
    cJSON *array = cJSON_CreateArray();
    for (size_t i = 0; i < table->columns.count; i++)
        cJSON_AddItemToArray(array, cJSON_CreateStringReference(table_cell(table, row, i)));
    char *cells = print_array(array);
    bool ok = db_run(store, sides[side].insert,
                     PARAMETERS(db_integer(row), db_text(table_id(table, row)), db_text(cells)), err);
    free(cells);
    return ok;
}

bool store_save_table(struct store *store, enum side side, const struct table *table, struct error *err)
{
    if (!store_begin(store, err))
        return false;
    bool ok = save_heading(store, side, table, err) && db_run(store, sides[side].clear, NULL, err);
    for (uint32_t row = 0; ok && row < table->row_count; row++)
        ok = save_record(store, side, table, row, err);
    return store_commit(store, ok, err);
}

/* Replaces `texts` with the column's JSON array of strings. */
static void read_array(struct query *query, int column, struct strings *texts)
{
    strings_dispose(texts);
    cJSON *array = cJSON_Parse(query_text(query, column));
    query_require(query, cJSON_IsArray(array));
    for (cJSON *item = array ? array->child : NULL; item; item = item->next) {
        query_require(query, cJSON_IsString(item));
        PUSH(texts, item->valuestring);
        item->valuestring = NULL;
    }
    cJSON_Delete(array);
}

static bool is_new(struct dictionary *seen, const char *text)
{
    size_t before = dictionary_size(seen);
    return dictionary_add(seen, text, strlen(text)) == before;
}

/* A table with the stored columns and no rows. */
static struct table *load_columns(struct store *store, enum side side, const char *name, struct error *err)
{
    struct strings columns = {0};
    struct dictionary seen = {0};
    struct {
        struct notation *items;
        size_t count, capacity;
    } notations = {0};
    struct query query = query_start(
        store, "SELECT name, day_first, decimal_comma FROM columns WHERE side = ? ORDER BY position",
        PARAMETERS(db_text(sides[side].name)));
    while (query_next(&query)) {
        const char *column = query_text(&query, 0);
        query_require(&query, *column && is_new(&seen, column));
        strings_add(&columns, column);
        PUSH(&notations, (struct notation){query_count(&query, 1, 1), query_count(&query, 2, 1)});
    }
    query_require(&query, columns.count > 0);
    struct table *table = NULL;
    if (query_end(&query, "columns", err)) {
        table = table_new(name, (const char *const *)columns.items, columns.count);
        for (size_t i = 0; i < notations.count; i++)
            table->notations[i] = notations.items[i];
    }
    free(notations.items);
    dictionary_dispose(&seen);
    strings_dispose(&columns);
    return table;
}

static bool load_records(struct store *store, enum side side, struct table *table, uint64_t row_count,
                         struct error *err)
{
    struct strings cells = {0};
    struct query query = query_start(store, sides[side].select, NULL);
    while (query_next(&query)) {
        const char *id = query_text(&query, 1);
        uint32_t namesake = 0;
        read_array(&query, 2, &cells);
        query_require(&query, query_count(&query, 0, UINT32_MAX) == table->row_count &&
                                  cells.count == table->columns.count &&
                                  !table_find_row(table, id, &namesake));
        if (!query.invalid)
            table_add_row(table, id, (const char *const *)cells.items);
    }
    query_require(&query, row_count > 0 && table->row_count == row_count);
    strings_dispose(&cells);
    return query_end(&query, "records", err);
}

static void read_heading(struct query *query, struct table *table)
{
    query_require(query, db_parse_digest(query_text(query, 1), &table->checksum));
    replace_string(&table->id_column, query_is_null(query, 2) ? NULL : query_text(query, 2));
    read_array(query, 4, &table->notes);
}

static bool refuse_empty(const struct store *store, struct error *err)
{
    return FAIL(
        err, ERROR_INPUT,
        "%s holds no records: it is damaged, or fdj was stopped while creating it; delete it and start "
        "again from the tables",
        store->name);
}

bool store_load_table(struct store *store, enum side side, struct table **table, struct error *err)
{
    *table = NULL;
    struct query query =
        query_start(store, "SELECT name, checksum, id_column, row_count, notes FROM tables WHERE side = ?",
                    PARAMETERS(db_text(sides[side].name)));
    bool found = query_next(&query);
    bool ok = true;
    if (found) {
        *table = load_columns(store, side, query_text(&query, 0), err);
        ok = *table && load_records(store, side, *table, query_count(&query, 3, UINT32_MAX), err);
        if (ok)
            read_heading(&query, *table);
    }
    ok = query_end(&query, "tables", err) && ok && (found || side == RIGHT || refuse_empty(store, err));
    if (!ok && *table) {
        table_free(*table);
        *table = NULL;
    }
    return ok;
}

bool db_read_space(struct store *store, struct pair_space *space, struct error *err)
{
    *space = (struct pair_space){{UINT32_MAX, UINT32_MAX}, false};
    struct query query = query_start(store, "SELECT row_count FROM tables ORDER BY side", NULL);
    for (enum side side = LEFT; side <= RIGHT && query_next(&query); side++) {
        space->rows[side] = space->rows[RIGHT] = (uint32_t)query_count(&query, 0, UINT32_MAX);
        space->self = side == LEFT;
    }
    return query_end(&query, "tables", err);
}
