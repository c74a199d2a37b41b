/* The results as a table, in each of its shapes. */
#include "clusters.h"
#include "merged.h"
#include "sheet.h"
#include "writers/formula.h"

#include "fdj/base/memory.h"
#include "fdj/report/export.h"
#include "fdj/report/terms.h"
#include "fdj/workflow/likeness.h"

#include <string.h>

enum shape {
    SHAPE_INNER,
    SHAPE_LEFT,
    SHAPE_RIGHT,
    SHAPE_FULL,
    SHAPE_UNMATCHED,
    SHAPE_CLUSTERS,
    SHAPE_MERGED,
    SHAPE_UNDECIDED,
    SHAPE_DISPUTED,
    SHAPE_CONTESTED,
};

static const char *const shape_names[] = {"inner",    "left",   "right",     "full",     "unmatched",
                                          "clusters", "merged", "undecided", "disputed", "contested"};

/* The columns that are written only on request. */
struct extras {
    bool similarity, notes;
};

static int find_shape(const struct export_options *options)
{
    return options->shape ? text_find(options->shape, shape_names, COUNT_OF(shape_names)) : SHAPE_INNER;
}

static bool is_of_clusters(enum shape shape)
{
    return shape == SHAPE_CLUSTERS || shape == SHAPE_MERGED;
}

static bool read_extras(const char *list, struct extras *extras, struct error *err)
{
    *extras = (struct extras){0};
    for (const char *at = list; at && *(at += strspn(at, ", ")); at += strcspn(at, ", ")) {
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(at, ", "), at);
        bool *wanted = text_equal(name, "similarity") ? &extras->similarity
                       : text_equal(name, "notes")    ? &extras->notes
                                                      : NULL;
        if (!wanted)
            return FAIL(err, ERROR_INPUT,
                        "--with cannot add \"%s\"; give similarity, notes or both, or use --carry for a "
                        "table's own columns",
                        name);
        *wanted = true;
    }
    return true;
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
        return FAIL(err, ERROR_INPUT,
                    "there is no shape \"%s\"; use inner, left, right, full, unmatched, clusters, merged, "
                    "undecided, disputed or contested",
                    options->shape);
    if (!sheet_find_writer(options->format, NULL))
        return refuse_format(options->format, err);
    struct extras extras;
    if (!is_of_clusters((enum shape)find_shape(options)))
        return read_extras(options->with, &extras, err);
    if (options->with)
        return FAIL(err, ERROR_INPUT,
                    "--with adds columns about pairs, and the shape %s lists records; leave it out",
                    options->shape);
    return tables_space(work_view(work)->tables).self ||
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

static void add_extras(struct work *work, struct sheet *sheet, struct extras extras, pair_id pair)
{
    struct tables tables = work_view(work)->tables;
    bool whole = pair_space_holds(tables_space(tables), pair);
    if (extras.similarity) {
        char score[16];
        snprintf(score, sizeof score, "%.3f", whole ? pair_likeness(tables, pair) : 0);
        sheet_add_cell(sheet, CELL_LITERAL, whole ? score : NULL);
    }
    if (extras.notes)
        sheet_add_cell(sheet, CELL_TEXT, whole ? work_pair(work, pair).note : NULL);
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

/* A lookup has several matches for a left row only if the user said yes to several. */
static void keep_one_for_each_left_row(struct pair_list *sorted)
{
    size_t kept = 0;
    for (size_t i = 0; i < sorted->count; i++)
        if (kept == 0 || pair_row(sorted->items[i], LEFT) != pair_row(sorted->items[kept - 1], LEFT))
            sorted->items[kept++] = sorted->items[i];
    sorted->count = kept;
}

static void list_shape(struct work *work, enum shape shape, struct pair_list *out)
{
    if (shape == SHAPE_DISPUTED || shape == SHAPE_CONTESTED)
        export_list_unsettled(work, shape == SHAPE_DISPUTED ? PAIRS_DISPUTED : PAIRS_CONTESTED, out);
    else
        work_list(work, shape == SHAPE_UNDECIDED ? PAIRS_UNDECIDED : PAIRS_MATCHES, out);
    if (shape == SHAPE_LEFT && work_view(work)->sweep.looks_up)
        keep_one_for_each_left_row(out);
}

void export_list_unsettled(struct work *work, enum pair_set set, struct pair_list *out)
{
    work_list(work, set, out);
    size_t kept = 0;
    for (size_t i = 0; i < out->count; i++)
        if (work_pair(work, out->items[i]).decided_by != DECIDED_BY_USER)
            out->items[kept++] = out->items[i];
    out->count = kept;
}

/* NO_ROW sorts last, so unmatched left rows keep their places and unmatched right rows come at the end. */
static struct pair_list list_rows(struct work *work, struct pair_space space, enum shape shape)
{
    struct pair_list pairs = {0};
    struct pair_list rows = {0};
    list_shape(work, shape, &pairs);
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

static void write_pairs(struct work *work, enum shape shape, struct extras extras, struct sheet *sheet)
{
    struct tables tables = work_view(work)->tables;
    struct pair_space space = tables_space(tables);
    sheet_add_column(sheet, "", "left_id");
    sheet_add_column(sheet, "", "right_id");
    sheet_add_column(sheet, "", "decided_by");
    add_record_columns(sheet, "left_", tables.side[LEFT]);
    add_record_columns(sheet, "right_", tables.side[RIGHT]);
    if (extras.similarity)
        sheet_add_column(sheet, "", "similarity");
    if (extras.notes)
        sheet_add_column(sheet, "", "note");

    /* An unmatched row that is in an undecided pair is marked so, since it may have a match. */
    struct pair_list undecided = {0};
    work_list(work, PAIRS_UNDECIDED, &undecided);
    bool *doubtful[2] = {rows_among(&undecided, space, LEFT), rows_among(&undecided, space, RIGHT)};
    struct pair_list rows = list_rows(work, space, shape);
    for (size_t i = 0; i < rows.count; i++) {
        pair_id pair = rows.items[i];
        enum side present = pair_row(pair, LEFT) == NO_ROW ? RIGHT : LEFT;
        if (shape == SHAPE_UNDECIDED || !pair_space_holds(space, pair))
            add_pair(sheet, tables, pair, doubtful[present][pair_row(pair, present)] ? "undecided" : NULL);
        else if (shape == SHAPE_DISPUTED || shape == SHAPE_CONTESTED)
            add_pair(sheet, tables, pair, shape_names[shape]);
        else
            add_pair(sheet, tables, pair, terms_decider(work_pair(work, pair).decided_by));
        add_extras(work, sheet, extras, pair);
    }
    pair_list_dispose(&rows);
    pair_list_dispose(&undecided);
    free(doubtful[LEFT]);
    free(doubtful[RIGHT]);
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
        sheet_add_number(sheet, member->cluster);
        sheet_add_cell(sheet, CELL_ID, table_id(table, member->row));
        sheet_add_number(sheet, member->size);
        sheet_add_number(sheet, member->links);
        sheet_add_cell(sheet, CELL_LITERAL, member->chained ? "true" : "false");
        add_record(sheet, table, member->row);
    }
    free(members);
    pair_list_dispose(&matches);
}

bool export_rows(struct work *work, const char *path, const struct export_options *options, struct error *err)
{
    struct output output;
    struct extras extras;
    if (!export_check(work, options, err) || !read_extras(options->with, &extras, err) ||
        !export_check_path(work, path, err) || !export_check_extension(path, options, err) ||
        !output_open(&output, path, err))
        return false;
    struct sheet sheet =
        sheet_new(&output, sheet_find_writer(options->format, path), options->raw, options->bom);
    enum shape shape = (enum shape)find_shape(options);
    if (shape == SHAPE_CLUSTERS)
        write_clusters(work, &sheet);
    else if (shape == SHAPE_MERGED)
        merged_write(work, &sheet);
    else
        write_pairs(work, shape, extras, &sheet);
    return sheet_finish(&sheet, err);
}
