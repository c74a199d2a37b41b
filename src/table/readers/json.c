/* JSON and JSON Lines. Nested objects become columns such as "address.city", and a list becomes one cell. */
#include "../names.h"
#include "../reader.h"
#include "json_pages.h"
#include "json_text.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <cJSON.h>
#include <string.h>

enum {
    DEEPEST_WRAPPER = 4,
    LONGEST_NAME = 4096,
};

struct records {
    const struct source *source;
    struct grid *grid;
    struct dictionary names;
    struct buffer path;
    struct {
        struct buffer *items;
        size_t count, capacity;
    } cells;
    size_t width;     /* of the current record */
    bool by_position; /* the records are lists, not objects */
    bool started;     /* the first value has been seen, which decides whether values are pages */
    char *page_list;  /* the path to a page's records; NULL if no object is a page */
    size_t pages;
};

static bool is_container(const cJSON *value)
{
    return cJSON_IsArray(value) || cJSON_IsObject(value);
}

static void add_text(struct buffer *out, const cJSON *value)
{
    if (cJSON_IsString(value))
        buffer_add_text(out, value->valuestring);
    else if (cJSON_IsBool(value))
        buffer_add_text(out, cJSON_IsTrue(value) ? "true" : "false");
    for (const cJSON *item = value->child; item; item = item->next) {
        if (item != value->child)
            buffer_add_text(out, item->string ? ", " : "; ");
        if (item->string)
            buffer_printf(out, "%s: ", item->string);
        add_text(out, item);
    }
}

/* A name that a record repeats keeps both values. */
static struct buffer *cell_named(struct records *records, const char *name)
{
    size_t column = dictionary_add(&records->names, name, strlen(name));
    if (column == records->cells.count) {
        PUSH(&records->cells, (struct buffer){0});
        strings_add(&records->grid->names, name);
    }
    records->width = GREATER(records->width, column + 1);
    struct buffer *cell = &records->cells.items[column];
    if (cell->length)
        buffer_add_text(cell, "; ");
    return cell;
}

static void flatten(struct records *records, const cJSON *object)
{
    size_t length = records->path.length;
    for (const cJSON *item = object->child; item && records->cells.count <= LIMIT_COLUMNS;
         item = item->next) {
        buffer_printf(&records->path, "%s%s", length ? "." : "", item->string);
        if (cJSON_IsObject(item) && records->path.length < LONGEST_NAME)
            flatten(records, item);
        else
            add_text(cell_named(records, records->path.data), item);
        buffer_truncate(&records->path, length);
    }
}

static void add_value(struct grid *grid, const cJSON *value)
{
    struct buffer text = {0};
    add_text(&text, value);
    grid_add(grid, buffer_text(&text), text.length);
    buffer_dispose(&text);
}

static bool add_record(struct records *records, const cJSON *record, size_t place, struct error *err)
{
    if (cJSON_IsArray(record) && records->cells.count == 0) {
        struct grid *grid = records->grid;
        for (const cJSON *item = record->child; item; item = item->next) {
            /* An object is never a column's name, so there is no header, and the columns are named by number.
             */
            if (is_container(item) && !records->by_position && grid->names.count == 0)
                strings_add(&grid->names, "");
            add_value(grid, item);
        }
        records->by_position = true;
        return grid_end_row(records->grid, place, err);
    }
    if (records->by_position && !cJSON_IsNull(record))
        return FAIL(err, ERROR_INPUT, "%s %zu is not a list like those before it; write all records alike",
                    records->grid->unit, place);
    if (record->string)
        buffer_add_text(cell_named(records, cJSON_HasObjectItem(record, "id") ? "key" : "id"),
                        record->string);
    if (cJSON_IsObject(record))
        flatten(records, record);
    else if (!cJSON_IsNull(record))
        add_text(cell_named(records, "text"), record);
    if (records->cells.count > LIMIT_COLUMNS)
        return FAIL(err, ERROR_INPUT,
                    "the records have more than %d distinct fields; keep only those that you need",
                    LIMIT_COLUMNS);
    for (size_t column = 0; column < records->width; column++) {
        struct buffer *cell = &records->cells.items[column];
        grid_add(records->grid, buffer_text(cell), cell->length);
        buffer_truncate(cell, 0);
    }
    records->width = 0;
    return grid_end_row(records->grid, place, err);
}

static bool add_records(struct records *records, const cJSON *list, struct error *err)
{
    size_t place = 1;
    for (const cJSON *record = list->child; record; record = record->next)
        if (!add_record(records, record, place++, err))
            return false;
    return true;
}

/* True for {"name": ["a", "b"], "age": [1, 2]}, and for {"name": {"0": "a", "1": "b"}} as data frames write.
 */
static bool is_by_column(const cJSON *object)
{
    int size = cJSON_GetArraySize(object->child);
    for (const cJSON *column = object->child; column; column = column->next) {
        if (!is_container(column) || cJSON_GetArraySize(column) != size)
            return false;
        const cJSON *first = object->child->child;
        for (const cJSON *cell = column->child; cell && first; cell = cell->next, first = first->next)
            if (is_container(cell) ||
                (cell->string && (cell->string[strspn(cell->string, "0123456789")] || !first->string ||
                                  strcmp(cell->string, first->string) != 0)))
                return false;
    }
    return size > 0;
}

static bool add_by_column(struct grid *grid, const cJSON *object, struct error *err)
{
    size_t width = 0;
    const cJSON **cells = xcalloc((size_t)cJSON_GetArraySize(object), sizeof *cells);
    for (const cJSON *column = object->child; column; column = column->next) {
        strings_add(&grid->names, column->string);
        cells[width++] = column->child;
    }
    bool ok = true;
    for (size_t place = 1; ok && cells[0]; place++) {
        for (size_t column = 0; column < width && cells[column]; column++) {
            add_value(grid, cells[column]);
            cells[column] = cells[column]->next;
        }
        ok = grid_end_row(grid, place, err);
    }
    free(cells);
    return ok;
}

struct lists {
    struct strings paths;
    const cJSON **items;
    size_t count, capacity;
};

static void find_lists(const cJSON *object, const char *prefix, int depth, struct lists *lists)
{
    for (const cJSON *item = object->child; item && lists->count < LIMIT_COLUMNS; item = item->next) {
        char *path = xformat("%.*s%s%s", LONGEST_NAME, prefix, *prefix ? "." : "", item->string);
        if (cJSON_IsArray(item) && item->child) {
            PUSH(lists, item);
            strings_add(&lists->paths, path);
        } else if (cJSON_IsObject(item) && depth < DEEPEST_WRAPPER) {
            find_lists(item, path, depth + 1, lists);
        }
        free(path);
    }
}

/* True for {"a1": {...}, "a2": {...}}, whose records all start with the same field. */
static bool is_by_id(const cJSON *object, bool has_lists)
{
    for (const cJSON *item = object->child; item; item = item->next)
        if (!cJSON_IsObject(item) ||
            (has_lists && !(item->child && cJSON_HasObjectItem(object->child, item->child->string))))
            return false;
    return object->child && (object->child->next || !has_lists);
}

/* True for {"a1": "Ann", "a2": "Bob"}: field names seldom all have digits. */
static bool is_text_by_id(const cJSON *object)
{
    for (const cJSON *item = object->child; item; item = item->next)
        if (!cJSON_IsString(item) || !strpbrk(item->string, "0123456789"))
            return false;
    return object->child && object->child->next;
}

/* A list of records outranks one of texts, and a usual name outranks length, as a schema may be longer. */
static size_t likeliest_list(const struct lists *lists)
{
    static const char *const usual[] = {"data", "records", "results", "rows", "items"};
    size_t chosen = 0;
    uint64_t best = 0;
    for (size_t i = 0; i < lists->count; i++) {
        const cJSON *list = lists->items[i];
        uint64_t named = text_find(list->string, usual, COUNT_OF(usual)) >= 0;
        uint64_t rank =
            (uint64_t)is_container(list->child) << 33 | named << 32 | (uint64_t)cJSON_GetArraySize(list);
        chosen = rank > best ? i : chosen;
        best = GREATER(best, rank);
    }
    return chosen;
}

/* An API's reply wraps its records, as in {"count": 2, "results": [...]}. */
static bool add_wrapped(struct records *records, const cJSON *object, const struct lists *lists,
                        struct error *err)
{
    const char *given = records->source->options->sheet;
    size_t chosen = likeliest_list(lists);
    if (given && !names_require(&lists->paths, "list", given, &chosen, err))
        return false;
    if (!given)
        source_note(records->source,
                    lists->count > 1 ? "sheet NAME" : "format jsonl if the whole is one record",
                    "took the records from the list %s", excerpt_of(lists->paths.items[chosen]).text);
    const cJSON *names = cJSON_GetObjectItem(object, "columns");
    if (cJSON_IsArray(names) && cJSON_IsArray(lists->items[chosen]->child))
        for (const cJSON *name = names->child; name && cJSON_IsString(name); name = name->next)
            strings_add(&records->grid->names, name->valuestring);
    return add_records(records, lists->items[chosen], err);
}

static void decide_on_pages(struct records *records, const cJSON *first)
{
    const char *given = records->source->options->sheet;
    struct lists lists = {0};
    if (cJSON_IsObject(first) && !text_equal(given, "none"))
        find_lists(first, "", 1, &lists);
    size_t chosen = 0;
    bool named = given && names_find(&lists.paths, given, &chosen);
    chosen = named ? chosen : likeliest_list(&lists);
    if (lists.count && json_is_record_list(lists.items[chosen])) {
        if (named || json_only_wraps(first, lists.items[chosen]))
            records->page_list = xstrdup(lists.paths.items[chosen]);
        else if (!cJSON_HasObjectItem(first, "id") && !records->source->options->format)
            source_note(records->source, "sheet NAME if that list holds the records",
                        "each record's list %s is one cell", excerpt_of(lists.paths.items[chosen]).text);
    }
    strings_dispose(&lists.paths);
    free(lists.items);
}

/* One of many values, on a line or in the document's list: a record, or a page of them. */
static bool add_item(struct records *records, const cJSON *item, size_t place, struct error *err)
{
    if (!records->started)
        decide_on_pages(records, item);
    records->started = true;
    const cJSON *page = records->page_list ? json_list_at(item, records->page_list) : NULL;
    bool empty_page = records->pages && cJSON_IsArray(item) && !item->child;
    if (!records->by_position && (empty_page || json_is_record_list(item)))
        page = item;
    if (!page)
        return add_record(records, item, place, err);
    records->pages++;
    for (const cJSON *record = page->child; record; record = record->next)
        if (!add_record(records, record, place, err))
            return false;
    return true;
}

static bool add_items(struct records *records, const cJSON *list, struct error *err)
{
    size_t place = 1;
    for (const cJSON *item = list->child; item; item = item->next)
        if (!add_item(records, item, place++, err))
            return false;
    return true;
}

static void note_pages(const struct records *records)
{
    if (records->page_list)
        source_note(records->source, "sheet NAME, or none if each is one record",
                    "took the records from the list %s in %s", excerpt_of(records->page_list).text,
                    counted(records->pages, "page").text);
    else if (records->pages)
        source_note(records->source, NULL, "took the records from %s, each a list",
                    counted(records->pages, "page").text);
}

static bool add_document(struct records *records, const cJSON *document, struct error *err)
{
    if (cJSON_IsArray(document))
        return add_items(records, document, err);
    if (!cJSON_IsObject(document))
        return add_record(records, document, 1, err);
    if (is_by_column(document))
        return add_by_column(records->grid, document, err);
    struct lists lists = {0};
    find_lists(document, "", 1, &lists);
    bool ok = false;
    if (is_by_id(document, lists.count > 0) || is_text_by_id(document)) {
        source_note(records->source, NULL, "took each key, such as %s, to name a record",
                    excerpt_of(document->child->string).text);
        ok = add_records(records, document, err);
    } else {
        ok =
            lists.count ? add_wrapped(records, document, &lists, err) : add_record(records, document, 1, err);
    }
    strings_dispose(&lists.paths);
    free(lists.items);
    return ok;
}

static size_t count_lines(const char *from, const char *to)
{
    size_t count = 0;
    for (; from < to; from++)
        count += *from == '\n';
    return count;
}

/* A lone value is a document that holds the records, unless the file says that it has one a line. */
static bool add_values(struct records *records, const struct buffer *text, bool by_line, struct error *err)
{
    const char *at = text->data, *end = at + text->length, *counted_to = at;
    size_t line = 1;
    for (bool first = true; (at += strspn(at, " \t\n,")) < end; first = false) {
        const char *start = at;
        cJSON *value = cJSON_ParseWithLengthOpts(start, (size_t)(end - start), &at, false);
        line += count_lines(counted_to, value || by_line ? start : at);
        counted_to = start;
        if (!value)
            return FAIL(err, ERROR_INPUT,
                        "line %zu is not valid JSON, near %s; mend it, or export the file again", line,
                        excerpt_of(at).text);
        bool alone = first && !at[strspn(at, " \t\n")] && !(by_line && cJSON_IsObject(value));
        records->grid->unit = alone ? "record" : "line";
        bool ok = alone ? add_document(records, value, err) : add_item(records, value, line, err);
        cJSON_Delete(value);
        if (!ok)
            return false;
    }
    return true;
}

static bool read_values(const struct source *source, struct grid *grid, bool by_line, struct error *err)
{
    struct records records = {.source = source, .grid = grid};
    struct buffer text = {0};
    grid->native_numbers = true;
    bool ok =
        json_prepare(source->bytes, &text, &grid->damaged, err) && add_values(&records, &text, by_line, err);
    note_pages(&records);
    free(records.page_list);
    if (ok && grid->blank_rows)
        source_note(source, NULL, "left out %s", counted(grid->blank_rows, "empty record").text);
    for (size_t column = 0; column < records.cells.count; column++)
        buffer_dispose(&records.cells.items[column]);
    free(records.cells.items);
    buffer_dispose(&records.path);
    dictionary_dispose(&records.names);
    buffer_dispose(&text);
    return ok;
}

static bool read_json(const struct source *source, struct grid *grid, struct error *err)
{
    return read_values(source, grid, false, err);
}

static bool read_json_lines(const struct source *source, struct grid *grid, struct error *err)
{
    return read_values(source, grid, true, err);
}

/* Log lines and lists of references start with a bracket too, but no quotation mark follows it. */
static bool looks_like_json(const struct source *source)
{
    const char *start = source->bytes + strspn(source->bytes, " \t\n");
    const char *inside = start + strspn(start, "[{ \t\n");
    return inside > start && (*inside == '"' || strncmp(start, "[[", 2) == 0);
}

const struct reader json_reader = {
    .name = "json", .extensions = {".json"}, .recognise = looks_like_json, .read = read_json};
const struct reader jsonl_reader = {
    .name = "jsonl", .extensions = {".jsonl", ".ndjson"}, .read = read_json_lines};
