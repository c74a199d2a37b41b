/* From the ids in a call to a pair, and back. */
#include "fdj/command/call.h"

static bool find_rows(struct tables tables, const char *left, const char *right, pair_id *pair)
{
    uint32_t rows[2];
    if (!table_find_row(tables.side[LEFT], left, &rows[LEFT]) ||
        !table_find_row(tables.side[RIGHT], right, &rows[RIGHT]))
        return false;
    *pair = pair_in(tables_space(tables), rows[LEFT], rows[RIGHT]);
    return true;
}

bool call_pair(const struct view *view, const struct call *call, pair_id *pair, struct error *err)
{
    const char *ids[2] = {call_argument(call, 0), call_argument(call, 1)};
    if (find_rows(view->tables, ids[LEFT], ids[RIGHT], pair))
        return pair_space_holds(tables_space(view->tables), *pair) ||
               FAIL(err, ERROR_INPUT, "a record is never paired with itself; give two different ids");
    if (find_rows(view->tables, ids[RIGHT], ids[LEFT], pair))
        return FAIL(err, ERROR_INPUT, "%.80s is an id in %s; give the left table's id first", ids[LEFT],
                    view->tables.side[RIGHT]->name);
    uint32_t row = 0;
    enum side side = table_find_row(view->tables.side[LEFT], ids[LEFT], &row) ? RIGHT : LEFT;
    const struct table *table = view->tables.side[side];
    return FAIL(err, ERROR_INPUT, "%s has no id \"%.80s\"; its ids look like %.80s", table->name, ids[side],
                table_id(table, 0));
}

void call_add_pair(struct buffer *out, struct tables tables, pair_id pair)
{
    call_add_word(out, table_id(tables.side[LEFT], pair_row(pair, LEFT)));
    buffer_add_char(out, ' ');
    call_add_word(out, table_id(tables.side[RIGHT], pair_row(pair, RIGHT)));
}
