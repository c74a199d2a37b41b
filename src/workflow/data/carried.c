#include "carried.h"

#include "json.h"

#include "fdj/base/memory.h"

static const char *const document_names[] = {[LEFT] = "carried/left", [RIGHT] = "carried/right"};

bool carried_save(struct store *store, enum side side, const struct table *carried, struct error *err)
{
    if (!carried)
        return true;
    cJSON *json = cJSON_CreateObject();
    json_add_texts(json, "columns", &carried->columns);
    cJSON *rows = cJSON_AddArrayToObject(json, "rows");
    for (uint32_t row = 0; row < carried->row_count; row++) {
        cJSON *cells = cJSON_CreateArray();
        for (size_t i = 0; i < carried->columns.count; i++)
            cJSON_AddItemToArray(cells, cJSON_CreateStringReference(table_cell(carried, row, i)));
        cJSON_AddItemToArray(rows, cells);
    }
    return json_save(store, document_names[side], json, err);
}

/* False unless the array holds exactly `count` strings. */
static bool read_cells(const cJSON *array, const char **cells, size_t count)
{
    const cJSON *cell = cJSON_IsArray(array) ? array->child : NULL;
    size_t taken = 0;
    for (; cell && taken < count && cJSON_IsString(cell); cell = cell->next)
        cells[taken++] = cell->valuestring;
    return taken == count && !cell;
}

static bool read_rows(const cJSON *json, struct table *table)
{
    struct strings columns = json_texts(json, "columns");
    const char **cells = xcalloc(columns.count, sizeof *cells);
    const cJSON *rows = json_member(json, "rows"), *row = cJSON_IsArray(rows) ? rows->child : NULL;
    struct table *carried = table_new(table->name, (const char *const *)columns.items, columns.count);
    for (; row && carried->row_count < table->row_count && read_cells(row, cells, columns.count);
         row = row->next)
        table_add_row(carried, table_id(table, carried->row_count), cells);
    table->carried = carried;
    free(cells);
    strings_dispose(&columns);
    return !row && carried->row_count == table->row_count;
}

bool carried_load(struct store *store, enum side side, struct table *table, struct error *err)
{
    cJSON *json = NULL;
    if (table && !json_load(store, document_names[side], &json, err))
        return false;
    bool sound = !json || read_rows(json, table);
    cJSON_Delete(json);
    return sound || json_damaged(document_names[side], err);
}
