#include "merged.h"

#include "bridges.h"
#include "clusters.h"

#include "fdj/base/memory.h"
#include "fdj/report/export.h"
#include "fdj/workflow/view.h"

#include <string.h>

struct grouping {
    struct member *members;
    bool *at_bridge;
    uint32_t rows;
};

static struct grouping group_rows(struct work *work)
{
    uint32_t rows = work_view(work)->tables.side[LEFT]->row_count;
    struct pair_list matches = {0};
    work_list(work, PAIRS_MATCHES, &matches);
    struct grouping grouping = {clusters_find(rows, &matches), bridges_find(rows, &matches), rows};
    pair_list_dispose(&matches);
    return grouping;
}

static void grouping_dispose(struct grouping *grouping)
{
    free(grouping->members);
    free(grouping->at_bridge);
}

/* Two records that match each other directly need no warning. */
static bool hangs_on_one_link(const struct grouping *grouping, const struct member *cluster)
{
    for (uint32_t i = 0; cluster->size > 2 && i < cluster->size; i++)
        if (grouping->at_bridge[cluster[i].row])
            return true;
    return false;
}

/* The commonest value that is not empty; of several, the longest, and then the first. Sets `disagree` if
 * there are different ones. */
static const char *choose_value(const struct table *table, const struct member *cluster, size_t column,
                                bool *disagree)
{
    struct dictionary values = {0};
    uint32_t *votes = xcalloc(cluster->size, sizeof *votes);
    for (uint32_t i = 0; i < cluster->size; i++) {
        const char *cell = table_cell(table, cluster[i].row, column);
        if (*cell)
            votes[dictionary_add(&values, cell, strlen(cell))]++;
    }
    const char *best = "";
    uint32_t most = 0;
    for (uint32_t i = 0; i < cluster->size; i++) {
        const char *cell = table_cell(table, cluster[i].row, column);
        uint32_t count = *cell ? votes[dictionary_find(&values, cell, strlen(cell))] : 0;
        if (count > most || (count == most && strlen(cell) > strlen(best))) {
            best = cell;
            most = count;
        }
    }
    *disagree = dictionary_size(&values) > 1;
    free(votes);
    dictionary_dispose(&values);
    return best;
}

static void add_to_list(struct buffer *list, const char *item)
{
    buffer_printf(list, "%s%s", list->length ? "; " : "", item);
}

static void write_cluster(struct sheet *sheet, const struct table *table, const struct grouping *grouping,
                          const struct member *cluster)
{
    struct buffer ids = {0};
    struct buffer disagreeing = {0};
    struct strings values = {0};
    for (uint32_t i = 0; i < cluster->size; i++)
        add_to_list(&ids, table_id(table, cluster[i].row));
    for (const struct table *part = table; part; part = part->carried) {
        for (size_t column = 0; column < part->columns.count; column++) {
            bool disagree = false;
            strings_add(&values, choose_value(part, cluster, column, &disagree));
            if (disagree)
                add_to_list(&disagreeing, part->columns.items[column]);
        }
    }
    sheet_add_number(sheet, cluster->cluster);
    sheet_add_cell(sheet, CELL_ID, table_id(table, cluster->row));
    sheet_add_number(sheet, cluster->size);
    sheet_add_cell(sheet, CELL_TEXT, buffer_text(&ids));
    sheet_add_cell(sheet, CELL_LITERAL, hangs_on_one_link(grouping, cluster) ? "true" : "false");
    sheet_add_cell(sheet, CELL_TEXT, buffer_text(&disagreeing));
    for (size_t i = 0; i < values.count; i++)
        sheet_add_cell(sheet, CELL_TEXT, values.items[i]);
    strings_dispose(&values);
    buffer_dispose(&disagreeing);
    buffer_dispose(&ids);
}

void merged_write(struct work *work, struct sheet *sheet)
{
    static const char *const columns[] = {"cluster", "id",          "cluster_size",
                                          "ids",     "single_link", "disagreeing"};
    const struct table *table = work_view(work)->tables.side[LEFT];
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        sheet_add_column(sheet, "", columns[i]);
    for (const struct table *part = table; part; part = part->carried)
        for (size_t column = 0; column < part->columns.count; column++)
            sheet_add_column(sheet, "record_", part->columns.items[column]);
    struct grouping grouping = group_rows(work);
    for (uint32_t at = 0; at < grouping.rows; at += grouping.members[at].size)
        write_cluster(sheet, table, &grouping, &grouping.members[at]);
    grouping_dispose(&grouping);
}

size_t export_count_single_links(struct work *work)
{
    struct grouping grouping = group_rows(work);
    size_t count = 0;
    for (uint32_t at = 0; at < grouping.rows; at += grouping.members[at].size)
        count += hangs_on_one_link(&grouping, &grouping.members[at]);
    grouping_dispose(&grouping);
    return count;
}
