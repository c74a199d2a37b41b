#include "key_doubts.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

static size_t count_ids(const struct key_ids *ids)
{
    return (ids->grid->rows.count - ids->first_row) * ids->column_count;
}

static const char *id_at(const struct key_ids *ids, size_t index)
{
    return grid_cell(ids->grid, ids->first_row + index / ids->column_count,
                     ids->first_column + index % ids->column_count);
}

/* 7, 007 and 7.0 are all 7. Negative for anything but a whole number. */
static long long whole_number(const char *text)
{
    size_t digits = strspn(text, "0123456789");
    const char *rest = text + digits + (text[digits] == '.');
    return digits > 0 && digits < 18 && !rest[strspn(rest, "0")] ? strtoll(text, NULL, 10) : -1;
}

static uint64_t hash_of(const char *id)
{
    return whole_number(id) >= 0 ? (uint64_t)whole_number(id) : hash_bytes(id, strlen(id));
}

/* The column that would have been the ids, or one that the key is named after, as "left_firm" is after
 * "firm". */
static bool may_hold_ids(const struct key_ids *ids, const char *column)
{
    size_t length = strlen(column), key_length = strlen(ids->name);
    if (strcasecmp(column, "id") == 0)
        return true;
    return length <= key_length && strcasecmp(ids->name + key_length - length, column) == 0 &&
           (length == key_length || strchr("_. ", ids->name[key_length - length - 1]));
}

struct values {
    struct map rows;    /* a value's hash to its first row plus one */
    const char *defect; /* the first value that is repeated or empty; NULL if the column could be the ids */
    uint32_t defect_row;
};

static struct values index_values(const struct table *table, size_t column)
{
    struct values values = {0};
    for (uint32_t row = 0; row < table->row_count; row++) {
        const char *cell = table_cell(table, row, column);
        uint32_t *first = map_slot(&values.rows, hash_of(cell));
        if (!values.defect && (*first || !*cell)) {
            values.defect = cell;
            values.defect_row = row + 1;
        }
        *first = *first || !*cell ? *first : row + 1;
    }
    return values;
}

static bool refuse_column(const struct key_ids *ids, const struct table *table, size_t column,
                          const struct values *values, struct error *err)
{
    struct excerpt name = excerpt_of(table->columns.items[column]);
    if (!values->defect)
        return FAIL(
            err, ERROR_INPUT,
            "its ids for %s fit both the column %s and the row numbers, which name other rows; add --%s %s, "
            "or rename the key's column if it holds row numbers",
            table->name, name.text, ids->flag, name.text);
    char *defect =
        *values->defect ? xformat("repeats %s", excerpt_of(values->defect).text) : xstrdup("is empty");
    error_set(
        err, ERROR_INPUT,
        "its ids for %s fit the column %s, but that %s in record %u, so the rows are numbered and the key "
        "would name other rows; give each row its own id, or rename the column if the key holds row numbers",
        table->name, name.text, defect, values->defect_row);
    free(defect);
    return false;
}

/* There is doubt if the column knows as many of the ids as the row numbers do, and the two disagree on one.
 */
static bool check_column(const struct key_ids *ids, const struct table *table, size_t column,
                         struct error *err)
{
    struct values values = index_values(table, column);
    size_t in_column = 0, as_numbers = 0;
    bool disagree = false;
    for (size_t i = 0; i < count_ids(ids); i++) {
        long long number = whole_number(id_at(ids, i)), row = map_get(&values.rows, hash_of(id_at(ids, i)));
        in_column += row > 0;
        as_numbers += number > 0 && number <= table->row_count;
        disagree |= row > 0 && row != number;
    }
    /* Where no id is a row number and the column would do, the caller's own refusal names the flag. */
    bool ok = !disagree || in_column < as_numbers || (as_numbers == 0 && !values.defect) ||
              refuse_column(ids, table, column, &values, err);
    map_dispose(&values.rows);
    return ok;
}

static bool check_columns(const struct key_ids *ids, const struct table *table, struct error *err)
{
    for (size_t column = 0; table && column < table->columns.count; column++)
        if (may_hold_ids(ids, table->columns.items[column]) && !check_column(ids, table, column, err))
            return false;
    return true;
}

static bool check_first_number(const struct key_ids *ids, const struct table *table, struct error *err)
{
    bool has_zero = false;
    for (size_t i = 0; i < count_ids(ids); i++) {
        long long number = whole_number(id_at(ids, i));
        if (number >= table->row_count)
            return true;
        has_zero |= number == 0;
    }
    return !has_zero ||
           FAIL(err, ERROR_INPUT,
                "its ids for %s include 0, so they seem to count rows from 0, while fdj counts from 1; "
                "add 1 to each, or name the column that holds them with --%s",
                table->name, ids->flag);
}

bool key_means_row_numbers(const struct key_ids *ids, const struct table *table, struct error *err)
{
    return check_columns(ids, table, err) && check_columns(ids, table->rejected_ids, err) &&
           check_first_number(ids, table, err);
}
