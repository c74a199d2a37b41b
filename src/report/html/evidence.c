/* The report's lists as JSON. Each record is given once, however many pairs it is in, and the page draws
 * only the pairs in sight; that keeps a long report small and quick. */
#include "../json.h"
#include "page.h"

#include "fdj/base/memory.h"

#include <inttypes.h>

/* Highlighting a pair takes time and room in proportion to its text. Once a list's pairs have reached this
 * many bytes, the rest go without highlights and distances, and each says so. */
#define MOST_EXPLAINED_BYTES 4000000

struct evidence_writer {
    struct work *work;
    const struct view *view;
    const struct spot_check *check;
    struct buffer *out;
    bool *listed[2]; /* by row; the same array twice in a self-join */
};

static void add_item(struct buffer *out, const char *text)
{
    json_separate(out);
    json_add_string(out, text);
}

static void open_array(struct buffer *out)
{
    json_separate(out);
    buffer_add_char(out, '[');
}

static void add_member(struct buffer *out, const char *name, const char *text)
{
    if (text && *text) {
        buffer_printf(out, ",\"%s\":", name);
        json_add_string(out, text);
    }
}

/* For each clause and working predicate: [value, passes], or null where it is not measured. */
static void add_values(const struct evidence_writer *evidence, const struct explanation *explanation)
{
    const struct view *view = evidence->view;
    struct buffer *out = evidence->out;
    buffer_add_text(out, ",\"values\":[");
    for (size_t c = 0; c < view->clause_count; c++) {
        const struct clause_outcome *outcome = &explanation->clauses[c];
        open_array(out);
        for (size_t p = 0; p < view->clauses[c].count; p++) {
            const struct feature *feature = view->features[view->clauses[c].predicates[p].feature].feature;
            if (terms_is_idle(&view->clauses[c], p))
                continue;
            if (!feature || isnan(outcome->values[p])) {
                add_item(out, NULL);
                continue;
            }
            open_array(out);
            add_item(out, feature_describe(feature, outcome->values[p]).text);
            buffer_printf(out, ",%d]", outcome->predicate_passes[p]);
        }
        buffer_add_char(out, ']');
    }
    buffer_add_char(out, ']');
}

/* Four numbers each: side, column, first byte, length. */
static void add_marks(struct buffer *out, const struct highlights *highlights)
{
    buffer_add_text(out, ",\"marks\":[");
    for (size_t i = 0; i < highlights->count; i++) {
        const struct highlight *mark = &highlights->items[i];
        buffer_printf(out, "%s%d,%zu,%zu,%zu", i ? "," : "", (int)mark->side, mark->column, mark->span.start,
                      mark->span.length);
    }
    buffer_add_char(out, ']');
}

static void add_pair(const struct evidence_writer *evidence, pair_id pair, bool explained)
{
    static const char *const withheld[] = {[WITHHELD_DISPUTED] = "a second opinion said no",
                                           [WITHHELD_DOUBTFUL] = "the second opinion was undecided",
                                           [WITHHELD_SPARE] = "the left record has a better partner",
                                           [WITHHELD_CONTESTED] = "the right record went to another"};
    struct buffer *out = evidence->out;
    struct pair_view about = work_pair(evidence->work, pair);
    struct explanation explanation = {0};
    if (explained)
        work_explain(evidence->work, pair, &explanation);
    json_separate(out);
    buffer_printf(out, "\n{\"rows\":[%" PRIu32 ",%" PRIu32 "]", pair_row(pair, LEFT), pair_row(pair, RIGHT));
    add_member(out, "verdict", answer_word(about.verdict));
    add_member(out, "outcome", about.outcome == about.verdict ? NULL : answer_word(about.outcome));
    add_member(out, "by", about.decided_by == DECIDED_BY_JUDGE ? NULL : terms_decider(about.decided_by));
    if (pair_list_holds(&evidence->check->result.disagreements, pair))
        add_member(out, "checked", answer_word(spot_check_answer_of(evidence->check, pair)));
    add_member(out, "withheld", withheld[about.withheld]);
    add_member(out, "second", explanation.second_reply);
    add_member(out, "note", about.note);
    add_member(out, "reply", explanation.reply);
    add_member(out, "reason", explanation.reason);
    if (explained) {
        add_values(evidence, &explanation);
        add_marks(out, &explanation.highlights);
    }
    buffer_add_char(out, '}');
    explanation_dispose(&explanation);
    for (enum side side = LEFT; side <= RIGHT; side++)
        evidence->listed[side][pair_row(pair, side)] = true;
}

static void add_list(const struct evidence_writer *evidence, const struct page_list *list)
{
    buffer_printf(evidence->out, "\"%s\":[", list->name);
    for (size_t i = 0, bytes = 0; i < list->pairs.count; i++) {
        pair_id pair = list->pairs.items[i];
        add_pair(evidence, pair, bytes < MOST_EXPLAINED_BYTES);
        for (enum side side = LEFT; side <= RIGHT && bytes < MOST_EXPLAINED_BYTES; side++)
            bytes += record_size(evidence->view->tables.side[side], pair_row(pair, side));
    }
    buffer_add_text(evidence->out, "],");
}

/* For each clause and working predicate: [feature, threshold]. */
static void add_rules(struct buffer *out, const struct view *view)
{
    buffer_add_text(out, "\"rules\":[");
    for (size_t c = 0; c < view->clause_count; c++) {
        open_array(out);
        for (size_t p = 0; p < view->clauses[c].count; p++) {
            if (terms_is_idle(&view->clauses[c], p))
                continue;
            open_array(out);
            add_item(out, view->features[view->clauses[c].predicates[p].feature].name);
            add_item(out, view->clauses[c].predicates[p].threshold.text);
            buffer_add_char(out, ']');
        }
        buffer_add_char(out, ']');
    }
    buffer_add_text(out, "],");
}

/* Its records are [id, cells...] by row, and 0 where no listed pair needs one. */
static void add_table(struct buffer *out, const struct table *table, const bool *listed)
{
    json_separate(out);
    buffer_add_text(out, "{\"columns\":[");
    for (size_t i = 0; i < table->columns.count; i++)
        add_item(out, table->columns.items[i]);
    buffer_add_text(out, "],\"records\":[");
    for (uint32_t row = 0; row < table->row_count; row++) {
        json_separate(out);
        buffer_add_text(out, listed[row] ? "\n[" : "0");
        if (!listed[row])
            continue;
        add_item(out, table_id(table, row));
        for (size_t i = 0; i < table->columns.count; i++)
            add_item(out, table_cell(table, row, i));
        buffer_add_char(out, ']');
    }
    buffer_add_char(out, ']');
    add_member(out, "name", table->name);
    buffer_add_char(out, '}');
}

void page_add_evidence(struct page *page)
{
    struct tables tables = page->view->tables;
    struct pair_space space = tables_space(tables);
    bool *listed = xcalloc((size_t)space.rows[LEFT] + space.rows[RIGHT], sizeof *listed);
    struct evidence_writer evidence = {page->work,
                                       page->view,
                                       &page->check,
                                       &page->html,
                                       {listed, space.self ? listed : listed + space.rows[LEFT]}};
    page_add(page, "evidence");
    buffer_add_char(&page->html, '{');
    for (enum list_id id = 0; id < LIST_COUNT; id++)
        add_list(&evidence, &page->lists[id]);
    add_rules(&page->html, page->view);
    buffer_add_text(&page->html, "\"tables\":[");
    for (enum side side = LEFT; side <= (space.self ? LEFT : RIGHT); side++)
        add_table(&page->html, tables.side[side], evidence.listed[side]);
    buffer_add_text(&page->html, "]}");
    page_add(page, "evidence-end");
    free(listed);
}
