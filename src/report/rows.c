/* The results as a table, in each of its shapes. */
#include "clusters.h"
#include "sheet.h"
#include "writers/formula.h"

#include "fdj/base/memory.h"
#include "fdj/report/export.h"
#include "fdj/report/terms.h"

#include <inttypes.h>

enum shape {
    SHAPE_INNER,
    SHAPE_LEFT,
    SHAPE_RIGHT,
    SHAPE_FULL,
    SHAPE_UNMATCHED,
    SHAPE_CLUSTERS,
    SHAPE_UNDECIDED,
};

static const char *const shape_names[] = {"inner",     "left",     "right",    "full",
                                          "unmatched", "clusters", "undecided"};

static int find_shape(const struct export_options *options)
{
    return options->shape ? text_find(options->shape, shape_names, COUNT_OF(shape_names)) : SHAPE_INNER;
}

static bool refuse_format(const char *format, struct error *err)
{
    char *formats = sheet_list_formats("");
    error_set(err, ERROR_INPUT, "there is no output format \"%s\"; use %s", format, formats);
    free(formats);
    return false;
}

bool export_check(struct work *work, const struct export_options *options, struct error *err)
{
    if (find_shape(options) < 0)
        return FAIL(
            err, ERROR_INPUT,
            "there is no shape \"%s\"; use inner, left, right, full, unmatched, clusters or undecided",
            options->shape);
    if (!sheet_find_writer(options->format, NULL))
        return refuse_format(options->format, err);
    return find_shape(options) != SHAPE_CLUSTERS || tables_space(work_view(work)->tables).self ||
           FAIL(err, ERROR_INPUT, "clusters need a self-join; for two tables use the shape full");
}

bool export_check_extension(const char *path, const struct export_options *options, struct error *err)
{
    static const char *const others[] = {".xls", ".ods", ".parquet", ".sqlite", ".db", ".html", ".fdj"};
    for (size_t i = 0; path && !options->format && i < COUNT_OF(others); i++) {
        if (!file_has_extension(path, others[i]))
            continue;
        char *extensions = sheet_list_formats(".");
        error_set(err, ERROR_INPUT, "cannot write matches as %s; end the name %s in %s", others[i], path,
                  extensions);
        free(extensions);
        return false;
    }
    return true;
}

const char *export_risky_id(struct work *work, const char *path, const struct export_options *options)
{
    const struct sheet_writer *writer = sheet_find_writer(options->format, path);
    if (options->raw || !writer || !writer->delimited)
        return NULL;
    struct tables tables = work_view(work)->tables;
    for (enum side side = LEFT; side <= RIGHT; side++)
        for (uint32_t row = 0; row < tables.side[side]->row_count; row++)
            if (text_is_formula(table_id(tables.side[side], row)))
                return table_id(tables.side[side], row);
    return NULL;
}

static void add_record_columns(struct sheet *sheet, const char *prefix, const struct table *table)
{
    for (size_t i = 0; i < table->columns.count; i++)
        sheet_add_column(sheet, prefix, table->columns.items[i]);
    if (table->carried)
        add_record_columns(sheet, prefix, table->carried);
}

static void add_record(struct sheet *sheet, const struct table *table, uint32_t row)
{
    for (size_t i = 0; i < table->columns.count; i++)
        sheet_add_cell(sheet, CELL_TEXT, row == NO_ROW ? NULL : table_cell(table, row, i));
    if (table->carried)
        add_record(sheet, table->carried, row);
}

/* Either row of the pair may be NO_ROW. */
static void add_pair(struct sheet *sheet, struct tables tables, pair_id pair, const char *decided_by)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        uint32_t row = pair_row(pair, side);
        sheet_add_cell(sheet, CELL_ID, row == NO_ROW ? NULL : table_id(tables.side[side], row));
    }
    sheet_add_cell(sheet, CELL_TEXT, decided_by);
    for (enum side side = LEFT; side <= RIGHT; side++)
        add_record(sheet, tables.side[side], pair_row(pair, side));
}

/* For each row of one side, whether any of the pairs has it. The caller frees it. */
static bool *rows_among(const struct pair_list *pairs, struct pair_space space, enum side side)
{
    bool *found = xcalloc(space.rows[side], sizeof *found);
    for (size_t i = 0; i < pairs->count; i++)
        for (enum side end = LEFT; end <= RIGHT; end++)
            if (end == side || space.self)
                found[pair_row(pairs->items[i], end)] = true;
    return found;
}

static void list_unmatched(const struct pair_list *matches, struct pair_space space, enum side side,
                           struct pair_list *out)
{
    bool *matched = rows_among(matches, space, side);
    for (uint32_t row = 0; row < space.rows[side]; row++)
        if (!matched[row])
            PUSH(out, side == LEFT ? pair_of(row, NO_ROW) : pair_of(NO_ROW, row));
    free(matched);
}

/* NO_ROW sorts last, so lone left rows keep their places and lone right rows come at the end. */
static struct pair_list list_rows(struct work *work, struct pair_space space, enum shape shape)
{
    struct pair_list pairs = {0};
    struct pair_list rows = {0};
    work_list(work, shape == SHAPE_UNDECIDED ? PAIRS_UNDECIDED : PAIRS_MATCHES, &pairs);
    bool both = shape == SHAPE_FULL || shape == SHAPE_UNMATCHED;
    if (shape == SHAPE_LEFT || both)
        list_unmatched(&pairs, space, LEFT, &rows);
    if (shape == SHAPE_RIGHT || (both && !space.self))
        list_unmatched(&pairs, space, RIGHT, &rows);
    if (shape != SHAPE_UNMATCHED)
        pair_list_append(&rows, &pairs);
    pair_list_dispose(&pairs);
    pair_list_sort(&rows);
    return rows;
}

static void write_pairs(struct work *work, enum shape shape, struct sheet *sheet)
{
    struct tables tables = work_view(work)->tables;
    struct pair_space space = tables_space(tables);
    sheet_add_column(sheet, "", "left_id");
    sheet_add_column(sheet, "", "right_id");
    sheet_add_column(sheet, "", "decided_by");
    add_record_columns(sheet, "left_", tables.side[LEFT]);
    add_record_columns(sheet, "right_", tables.side[RIGHT]);

    /* A lone row with an undecided pair must not pass for one that matches nothing. */
    struct pair_list undecided = {0};
    work_list(work, PAIRS_UNDECIDED, &undecided);
    bool *doubtful[2] = {rows_among(&undecided, space, LEFT), rows_among(&undecided, space, RIGHT)};
    struct pair_list rows = list_rows(work, space, shape);
    for (size_t i = 0; i < rows.count; i++) {
        pair_id pair = rows.items[i];
        enum side present = pair_row(pair, LEFT) == NO_ROW ? RIGHT : LEFT;
        if (shape == SHAPE_UNDECIDED || !pair_space_holds(space, pair))
            add_pair(sheet, tables, pair, doubtful[present][pair_row(pair, present)] ? "undecided" : NULL);
        else
            add_pair(sheet, tables, pair, terms_decider(work_pair(work, pair).decided_by));
    }
    pair_list_dispose(&rows);
    pair_list_dispose(&undecided);
    free(doubtful[LEFT]);
    free(doubtful[RIGHT]);
}

static void add_number(struct sheet *sheet, uint32_t number)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%" PRIu32, number);
    sheet_add_cell(sheet, CELL_LITERAL, digits);
}

static void write_clusters(struct work *work, struct sheet *sheet)
{
    static const char *const columns[] = {"cluster", "id", "cluster_size", "links", "chained"};
    const struct table *table = work_view(work)->tables.side[LEFT];
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        sheet_add_column(sheet, "", columns[i]);
    add_record_columns(sheet, "record_", table);
    struct pair_list matches = {0};
    work_list(work, PAIRS_MATCHES, &matches);
    struct member *members = clusters_find(table->row_count, &matches);
    for (const struct member *member = members; member < members + table->row_count; member++) {
        add_number(sheet, member->cluster);
        sheet_add_cell(sheet, CELL_ID, table_id(table, member->row));
        add_number(sheet, member->size);
        add_number(sheet, member->links);
        sheet_add_cell(sheet, CELL_LITERAL, member->chained ? "true" : "false");
        add_record(sheet, table, member->row);
    }
    free(members);
    pair_list_dispose(&matches);
}

bool export_rows(struct work *work, const char *path, const struct export_options *options, struct error *err)
{
    struct output output;
    if (!export_check(work, options, err) || !export_check_path(work, path, err) ||
        !export_check_extension(path, options, err) || !output_open(&output, path, err))
        return false;
    const struct sheet_writer *writer = sheet_find_writer(options->format, path);
    if (options->bom && writer->delimited)
        fputs("\xEF\xBB\xBF", output.stream);
    struct sheet sheet = sheet_new(output.stream, writer, options->raw);
    enum shape shape = (enum shape)find_shape(options);
    if (shape == SHAPE_CLUSTERS)
        write_clusters(work, &sheet);
    else
        write_pairs(work, shape, &sheet);
    if (sheet_finish(&sheet, err))
        return output_commit(&output, err);
    output_abandon(&output);
    return false;
}
