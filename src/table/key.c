/* Answer keys. The tables' ids say what the key cannot: whether it has a header, which column is which side,
 * and what an id was before a spreadsheet rewrote it. */
#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "key_doubts.h"
#include "reader.h"
#include "scan.h"

enum lookup {
    LOOKUP_UNKNOWN,
    LOOKUP_AMBIGUOUS,
    LOOKUP_LOOSE,
    LOOKUP_EXACT,
};

#define SEVERAL_ROWS UINT32_MAX
#define NO_LABEL SIZE_MAX

struct id_index {
    const struct table *table;
    struct dictionary forms; /* loose forms of the ids; made at the first id that is not exact */
    uint32_t *rows;          /* of each form */
};

struct key {
    const struct source *source;
    struct grid grid;
    struct id_index ids[2];
    size_t first_row, columns[2], label;
    struct pair_list denied; /* labelled as not matching */
};

/* What survives a spreadsheet: 007, 7.0, '7 and ="7" are all 7, 1,234 is 1234, and letter case is lost. */
static void add_loose_form(struct buffer *out, const char *id)
{
    size_t length = strlen(id);
    bool formula = length > 3 && strncmp(id, "=\"", 2) == 0 && id[length - 1] == '"';
    size_t skipped = formula ? 2 : *id == '\'';
    id += skipped;
    length -= skipped + formula;
    if (strspn(id, "0123456789,.") < length) {
        text_fold(out, id, length);
        return;
    }
    size_t zeros = 0;
    while (zeros < length && id[length - 1 - zeros] == '0')
        zeros++;
    if (zeros > 0 && zeros < 3 && zeros < length && !is_ascii_digit(id[length - 1 - zeros]))
        length -= zeros + 1;
    for (size_t i = 0; i < length; i++) {
        bool groups = !is_ascii_digit(id[i]) && strspn(id + i + 1, "0123456789") == 3;
        if (!groups && (id[i] != '0' || out->length || i + 1 == length))
            buffer_add_char(out, id[i]);
    }
}

static void index_loose_forms(struct id_index *index)
{
    struct buffer form = {0};
    index->rows = xcalloc(index->table->row_count, sizeof *index->rows);
    for (uint32_t row = 0; row < index->table->row_count; row++) {
        buffer_truncate(&form, 0);
        add_loose_form(&form, table_id(index->table, row));
        size_t known = dictionary_size(&index->forms);
        uint32_t number = dictionary_add(&index->forms, buffer_text(&form), form.length);
        index->rows[number] = number == known ? row : SEVERAL_ROWS;
    }
    buffer_dispose(&form);
}

static enum lookup look_up(struct id_index *index, const char *id, uint32_t *row)
{
    if (table_find_row(index->table, id, row))
        return LOOKUP_EXACT;
    if (!index->rows)
        index_loose_forms(index);
    struct buffer form = {0};
    add_loose_form(&form, id);
    uint32_t number = dictionary_find(&index->forms, buffer_text(&form), form.length);
    buffer_dispose(&form);
    if (number == DICTIONARY_ABSENT)
        return LOOKUP_UNKNOWN;
    *row = index->rows[number];
    return *row == SEVERAL_ROWS ? LOOKUP_AMBIGUOUS : LOOKUP_LOOSE;
}

static const char *id_at(const struct key *key, size_t row, enum side side)
{
    return grid_cell(&key->grid, row, key->columns[side]);
}

static bool holds_id(struct key *key, size_t row)
{
    uint32_t found = 0;
    for (size_t column = 0; column < LESSER(key->grid.width, 3); column++) {
        const char *cell = grid_cell(&key->grid, row, column);
        if (look_up(&key->ids[LEFT], cell, &found) || look_up(&key->ids[RIGHT], cell, &found))
            return true;
    }
    return false;
}

static const char *column_name(const struct key *key, size_t column)
{
    if (key->grid.names.count)
        return column < key->grid.names.count ? key->grid.names.items[column] : "";
    return key->first_row ? grid_cell(&key->grid, key->first_row - 1, column) : "";
}

/* Passes over titles and the header. Rows of unknown ids look much the same, but have digits in both cells.
 */
static void find_first_row(struct key *key)
{
    const struct grid *grid = &key->grid;
    for (bool has_header = grid->names.count; !has_header && key->first_row < grid->rows.count;
         key->first_row++) {
        size_t row = key->first_row;
        if (grid_filled(grid, row) < 2 && row + 1 < grid->rows.count)
            continue;
        if (holds_id(key, row) ||
            (text_is_value(grid_cell(grid, row, 0)) && text_is_value(grid_cell(grid, row, 1))))
            break;
        bool next_names = row + 2 < grid->rows.count && !holds_id(key, row + 1) &&
                          grid->rows.items[row + 1].place > grid->rows.items[row].place + 1;
        has_header = !next_names;
    }
}

/* Data frames are saved with their row numbers first, in a column without a name. */
static void find_id_columns(struct key *key)
{
    size_t first = 0;
    while (
        first + 2 < key->grid.width && !*column_name(key, first) &&
        (*column_name(key, key->grid.width - 1) || !*grid_cell(&key->grid, key->grid.rows.count - 1, first)))
        first++;
    key->columns[LEFT] = first;
    key->columns[RIGHT] = first + 1;
}

static size_t count_known(struct key *key, bool swapped)
{
    size_t known = 0;
    uint32_t found = 0;
    for (size_t row = key->first_row; row < key->grid.rows.count; row++)
        known += look_up(&key->ids[swapped], id_at(key, row, LEFT), &found) &&
                 look_up(&key->ids[!swapped], id_at(key, row, RIGHT), &found);
    return known;
}

/* Where both tables number their rows, either order fits, and only the names tell. */
static void orient(struct key *key)
{
    size_t straight = count_known(key, false), swapped = count_known(key, true);
    bool named_swapped = strcasestr(column_name(key, key->columns[LEFT]), "right") &&
                         strcasestr(column_name(key, key->columns[RIGHT]), "left");
    if (swapped < straight || (swapped == straight && !named_swapped))
        return;
    key->columns[LEFT]++;
    key->columns[RIGHT]--;
    source_note(key->source, NULL, "the ids of the right table come first, so the columns are swapped");
}

static bool is_one_of(const char *text, const char *const *words)
{
    while (*words && strcasecmp(text, *words) != 0)
        words++;
    return *words;
}

#define IS_ONE_OF(text, ...) is_one_of((text), (const char *const[]){__VA_ARGS__, NULL})

/* Labelled samples list non-matches too. */
static void find_label(struct key *key)
{
    key->label = NO_LABEL;
    for (size_t column = 2; column < key->grid.width; column++)
        if (IS_ONE_OF(column_name(key, column), "label", "match", "is_match", "matching"))
            key->label = column;
}

static bool is_denied(const struct key *key, size_t row)
{
    return IS_ONE_OF(grid_cell(&key->grid, row, key->label), "0", "0.0", "false", "no", "n");
}

static bool is_rounded(const char *id)
{
    size_t mantissa = strspn(id, "0123456789.,");
    return mantissa > 0 && strncasecmp(id + mantissa, "E+", 2) == 0;
}

static bool resolve(struct key *key, size_t row, uint32_t rows[2], enum lookup *worst, struct error *err)
{
    *worst = LOOKUP_EXACT;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const char *id = id_at(key, row, side);
        enum lookup lookup = look_up(&key->ids[side], id, &rows[side]);
        if (lookup == LOOKUP_AMBIGUOUS || (lookup == LOOKUP_UNKNOWN && is_rounded(id)))
            return FAIL(
                err, ERROR_INPUT,
                "a spreadsheet seems to have changed the id %s in %s %u, which no longer names one row "
                "of %s; save the ids as text",
                excerpt_of(id).text, key->grid.unit, key->grid.rows.items[row].place,
                key->ids[side].table->name);
        *worst = LESSER(*worst, lookup);
    }
    return true;
}

static void tally_note(const struct key *key, struct tally tally, const char *verb, const char *reason)
{
    if (tally.count)
        source_note(key->source, NULL, "%s %s %s, first %s and %s in %s %u", verb,
                    counted(tally.count, "pair").text, reason, excerpt_of(id_at(key, tally.first, LEFT)).text,
                    excerpt_of(id_at(key, tally.first, RIGHT)).text, key->grid.unit,
                    key->grid.rows.items[tally.first].place);
}

/* The first column that holds this text in some row, or NULL. */
static const char *column_holding(const struct table *table, const char *text)
{
    for (size_t column = 0; *text && column < table->columns.count; column++)
        for (uint32_t row = 0; row < table->row_count; row++)
            if (text_equal(table_cell(table, row, column), text))
                return table->columns.items[column];
    return NULL;
}

/* Adds the flags that would make the key's first pair name two rows, if there are such. */
static bool add_id_flags(struct buffer *out, struct key *key, bool swapped)
{
    bool self = key->ids[LEFT].table == key->ids[RIGHT].table;
    buffer_truncate(out, 0);
    for (enum side side = LEFT; side <= (self ? LEFT : RIGHT); side++) {
        const char *id = id_at(key, key->first_row, swapped ? !side : side);
        uint32_t row = 0;
        if (look_up(&key->ids[side], id, &row))
            continue;
        const char *column = column_holding(key->ids[side].table, id);
        if (!column)
            return false;
        const char *flag = side == LEFT ? "left-id" : "right-id";
        buffer_printf(out, " --%s %s", self ? "id" : flag, excerpt_of(column).text);
    }
    return out->length > 0;
}

static bool refuse_unknown_ids(struct key *key, struct error *err)
{
    struct buffer flags = {0};
    bool found = add_id_flags(&flags, key, false) || add_id_flags(&flags, key, true);
    error_set(err, ERROR_INPUT,
              "no pair names rows of the tables: the key starts with %s and %s, and the tables' ids with %s "
              "and %s; choose the id columns with%s",
              excerpt_of(id_at(key, key->first_row, LEFT)).text,
              excerpt_of(id_at(key, key->first_row, RIGHT)).text,
              excerpt_of(table_id(key->ids[LEFT].table, 0)).text,
              excerpt_of(table_id(key->ids[RIGHT].table, 0)).text,
              found ? flags.data : " --left-id and --right-id");
    buffer_dispose(&flags);
    return false;
}

static bool refuse_contradiction(const struct key *key, const struct pair_list *matches,
                                 const struct pair_list *denied, struct error *err)
{
    for (size_t i = 0; i < denied->count; i++)
        if (pair_list_holds(matches, denied->items[i]))
            return FAIL(err, ERROR_INPUT,
                        "the pair %s and %s is labelled both as matching and as not; keep one of its rows",
                        excerpt_of(table_id(key->ids[LEFT].table, pair_row(denied->items[i], LEFT))).text,
                        excerpt_of(table_id(key->ids[RIGHT].table, pair_row(denied->items[i], RIGHT))).text);
    return true;
}

static bool collect(struct key *key, struct pair_space space, struct pair_list *matches, struct error *err)
{
    struct tally unknown = {0}, loose = {0}, itself = {0}, denied = {0};
    for (size_t row = key->first_row; row < key->grid.rows.count; row++) {
        uint32_t rows[2] = {0};
        enum lookup lookup = LOOKUP_EXACT;
        if (!resolve(key, row, rows, &lookup, err))
            return false;
        if (lookup == LOOKUP_LOOSE)
            tally_add(&loose, row);
        if (lookup == LOOKUP_UNKNOWN)
            tally_add(&unknown, row);
        else if (is_denied(key, row))
            tally_add(&denied, row);
        else if (space.self && rows[LEFT] == rows[RIGHT])
            tally_add(&itself, row);
        if (lookup != LOOKUP_UNKNOWN && !(space.self && rows[LEFT] == rows[RIGHT]))
            PUSH(is_denied(key, row) ? &key->denied : matches, pair_in(space, rows[LEFT], rows[RIGHT]));
    }
    if (unknown.count && unknown.count == key->grid.rows.count - key->first_row)
        return refuse_unknown_ids(key, err);
    tally_note(key, unknown, "left out", "with an id that is not in its table");
    tally_note(key, denied, "left out", "labelled as not matching");
    tally_note(key, itself, "left out", "of a row with itself");
    tally_note(key, loose, "matched", "by ignoring zeros, separators or letter case");
    pair_list_sort(matches);
    return refuse_contradiction(key, matches, &key->denied, err);
}

/* A key that was made with some column's numbers would fit the row numbers just as well, and be wrong. */
static void note_row_numbers(const struct source *source, const struct table *table)
{
    if (!table->id_column)
        source_note(source, NULL,
                    "its ids for %s are taken as row numbers from 1; if they come from a column, name it "
                    "with --left-id or --right-id",
                    table->name);
}

/* In a self-join, both columns name rows of the one table. */
static bool check_row_numbers(const struct key *key, struct error *err)
{
    bool self = key->ids[LEFT].table == key->ids[RIGHT].table;
    for (enum side side = LEFT; side <= (self ? LEFT : RIGHT); side++) {
        struct key_ids ids = {.grid = &key->grid,
                              .first_row = key->first_row,
                              .first_column =
                                  self ? LESSER(key->columns[LEFT], key->columns[RIGHT]) : key->columns[side],
                              .column_count = self ? 2 : 1,
                              .name = column_name(key, key->columns[side]),
                              .flag = self           ? "id"
                                      : side == LEFT ? "left-id"
                                                     : "right-id"};
        if (!key->ids[side].table->id_column && !key_means_row_numbers(&ids, key->ids[side].table, err))
            return false;
    }
    return true;
}

static bool read_pairs(struct key *key, struct tables tables, struct pair_list *matches, struct error *err)
{
    if (!reader_run(key->source, &key->grid, err))
        return false;
    if (key->grid.width == 1)
        return FAIL(err, ERROR_INPUT,
                    "an answer key needs two columns of ids, and this has one; separate "
                    "them with commas");
    find_first_row(key);
    if (key->first_row == key->grid.rows.count) {
        source_note(key->source, NULL, "the answer key lists no pairs, so nothing matches");
        return true;
    }
    find_id_columns(key);
    find_label(key);
    note_row_numbers(key->source, tables.side[LEFT]);
    if (tables.side[LEFT] != tables.side[RIGHT]) {
        note_row_numbers(key->source, tables.side[RIGHT]);
        orient(key);
    }
    return check_row_numbers(key, err) && collect(key, tables_space(tables), matches, err);
}

static bool key_from_source(struct source source, struct tables tables, struct pair_list *matches,
                            struct strings *notes, struct error *err)
{
    source.options = &(struct read_options){0};
    source.is_key = true;
    source.notes = notes;
    struct key key = {.source = &source,
                      .ids = {{.table = tables.side[LEFT]}, {.table = tables.side[RIGHT]}}};
    *matches = (struct pair_list){0};
    bool ok = read_pairs(&key, tables, matches, err);
    if (!ok) {
        error_prefix(err, "%s", source.path ? source.path : source.name);
        pair_list_dispose(matches);
    }
    for (enum side side = LEFT; side <= RIGHT; side++) {
        dictionary_dispose(&key.ids[side].forms);
        free(key.ids[side].rows);
    }
    pair_list_dispose(&key.denied);
    grid_dispose(&key.grid);
    return ok;
}

bool key_parse(const char *name, const char *bytes, size_t length, struct tables tables,
               struct pair_list *matches, struct strings *notes, struct error *err)
{
    struct source source = {.name = name, .bytes = length ? bytes : "", .length = length};
    return key_from_source(source, tables, matches, notes, err);
}

bool key_read(const char *path, struct tables tables, struct pair_list *matches, struct strings *notes,
              struct error *err)
{
    struct source source = {0};
    struct buffer contents = {0};
    bool ok =
        source_load(&source, path, &contents, err) && key_from_source(source, tables, matches, notes, err);
    buffer_dispose(&contents);
    return ok;
}
