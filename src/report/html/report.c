/* The report: one HTML file that loads nothing from anywhere. What any reader needs comes first, and the
 * statistics after. */
#include "page.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/report/export.h"
#include "fdj/workflow/reuse.h"

static void add_matches(struct page *page)
{
    page_add(page, "matches");
    if (page->view->matches && page->view->clause_count)
        page_add(page, "matches-marks");
    page_add_list(page, LIST_MATCHES);
    page_add(page, "section-end");
}

static void add_doubt(struct page *page, const char *fragment, enum list_id list)
{
    page_add(page, fragment);
    page_add_list(page, list);
}

static void add_doubts(struct page *page)
{
    page_add(page, "doubts");
    if (page->view->sweep.active)
        add_doubt(page, "doubts-hits", LIST_HITS);
    else
        add_doubt(page, "doubts-misses", LIST_MISSES);
    if (page->lists[LIST_DISPUTED].total)
        add_doubt(page, "doubts-disputed", LIST_DISPUTED);
    if (page->lists[LIST_CONTESTED].total)
        add_doubt(page, "doubts-contested", LIST_CONTESTED);
    add_doubt(page, "doubts-undecided", LIST_UNDECIDED);
    page_add(page, "section-end");
}

static void add_change_since(struct page *page, const char *what, struct changes changes)
{
    PAGE_ADD(page, "change-since", "what", what, "new", COUNT_TEXT(changes.added), "gone",
             COUNT_TEXT(changes.gone));
}

static void add_changes_since_reuse(struct page *page)
{
    struct reuse_summary reuse = work_reuse_summary(page->work);
    if (!reuse.name)
        return;
    bool self = tables_space(page->view->tables).self;
    PAGE_ADD(page, "changes-since", "name", reuse.name);
    add_change_since(page, "Matches", reuse.matches);
    add_change_since(page, self ? "Records" : "Left records", reuse.counts.rows[LEFT]);
    if (!self)
        add_change_since(page, "Right records", reuse.counts.rows[RIGHT]);
    page_add(page, "facts-end");
}

static void add_inputs(struct page *page)
{
    struct tables tables = page->view->tables;
    page_add(page, "inputs");
    for (enum side side = LEFT; side <= (tables_space(tables).self ? LEFT : RIGHT); side++) {
        const struct table *table = tables.side[side];
        struct buffer columns = {0};
        for (size_t i = 0; i < table->columns.count; i++)
            buffer_printf(&columns, "%s%s", i ? ", " : "", table->columns.items[i]);
        PAGE_ADD(page, "input", "name", table->name, "rows", COUNT_TEXT(table->row_count), "checksum",
                 table->checksum.hex, "id", table->id_column ? table->id_column : "the row number", "columns",
                 buffer_text(&columns));
        for (size_t i = 0; i < table->notes.count; i++)
            PAGE_ADD(page, "input-note", "note", table->notes.items[i]);
        page_add(page, "facts-end");
        buffer_dispose(&columns);
    }
    add_changes_since_reuse(page);
    page_add(page, "section-end");
}

static void add_second_prompt(struct page *page)
{
    char *prompt = second_opinion_instructions(page->view->settings->condition);
    PAGE_ADD(page, "judge-second", "prompt", prompt);
    free(prompt);
}

static void add_judge(struct page *page)
{
    static const char *const judges[] = {
        [JUDGE_MODEL] = "judge-model", [JUDGE_KEY] = "judge-key", [JUDGE_USER] = "judge-user"};
    const struct settings *settings = page->view->settings;
    char *prompt = judge_instructions(settings->condition ? settings->condition : "");
    page_add(page, "judge");
    PAGE_ADD(page, terms_judge_is_simulated(page->view) ? "judge-simulated" : judges[settings->judge], "name",
             settings->judge_name ? settings->judge_name : "(not yet chosen)", "prompt", prompt);
    if (page->view->sweep.second.asked)
        add_second_prompt(page);
    page_add(page, "section-end");
    free(prompt);
}

static void add_spending(struct page *page, const char *name, const struct spending *spending)
{
    PAGE_ADD(page, "spending-row", "name", name, "calls", COUNT_TEXT(spending->calls), "input",
             COUNT_TEXT(spending->input_tokens), "output", COUNT_TEXT(spending->output_tokens), "cost",
             figure_dollars(terms_cost(spending)).text);
}

static void add_calls(struct page *page, const char *name, uint64_t calls)
{
    PAGE_ADD(page, "cost-row", "name", name, "calls", COUNT_TEXT(calls), "share",
             terms_share(page->view, (double)calls).text);
}

static void add_cost(struct page *page)
{
    static const char *const stages[ASKED_IN_COUNT] = {
        [ASKED_SAMPLE] = "Finding examples to design the filter",
        [ASKED_CALIBRATION] = "Calibrating on random pairs",
        [ASKED_JOIN] = "Checking the pairs that passed",
        [ASKED_TOP_UP] = "Checking pairs just past the thresholds",
        [ASKED_PRECISION] = "Testing precision",
        [ASKED_BY_HAND] = "Asked by hand, or to try the condition",
        [ASKED_SEARCH] = "Searching the likeliest pairs",
        [ASKED_PICK] = "Confirming what lineups picked",
        [ASKED_SWEEP] = "Checking random pairs",
        [ASKED_KNOWN] = "Checking another tool’s pairs",
        [ASKED_REUSED] = "Taken from an earlier session",
        [ASKED_COPY] = "Given the verdict on identical records",
    };
    static const char *const purposes[PURPOSE_COUNT] = {
        "Labelling samples", "Constructing features", "Extracting from every record", "Checking candidates"};
    const struct view *view = page->view;
    page_add(page, "cost");
    for (size_t i = 0; i < ASKED_IN_COUNT; i++)
        if (view->calls_in[i])
            add_calls(page, stages[i], view->calls_in[i]);
    add_calls(page, "Total", view->judge_calls);
    page_add(page, "table-end");
    if (view->settings->judge == JUDGE_MODEL || view->spent.input_tokens || view->spent.unpriced_calls) {
        page_add(page, "spending");
        for (size_t i = 0; i < PURPOSE_COUNT; i++)
            add_spending(page, purposes[i], &view->spending[i]);
        add_spending(page, "Total", &view->spent);
        page_add(page, "table-end");
    }
    page_add(page, "section-end");
}

static void add_edits(struct page *page)
{
    size_t start = page->html.length;
    for (size_t i = 0; i < page->view->feature_count; i++) {
        const struct feature_view *feature = &page->view->features[i];
        if (feature->state == FEATURE_VETOED)
            PAGE_ADD(page, "change-veto", "name", feature->name, "reason", feature->veto_reason);
        if (feature->edited || feature->origin == ORIGIN_USER)
            PAGE_ADD(page, "change-definition", "name", feature->name, "definition", feature->definition);
    }
    if (page->view->by_hand)
        page_add(page, "change-scaffold");
    for (size_t i = 0; i < page->view->clause_count; i++)
        if (page->view->clauses[i].pinned)
            PAGE_ADD(page, "change-threshold", "number", COUNT_TEXT(i + 1));
    if (page->html.length == start)
        page_add(page, "change-none");
}

static void add_changes(struct page *page, const struct strings *times, const struct strings *commands)
{
    page_add(page, "changes");
    page_add_spot_check(page);
    page_add(page, "changes-labels");
    page_add_list(page, LIST_ANNOTATED);
    page_add(page, "changes-edits");
    add_edits(page);
    page_add(page, "journal");
    for (size_t i = 0; i < commands->count; i++)
        PAGE_ADD(page, "journal-row", "time", times->items[i], "command", commands->items[i]);
    page_add(page, "journal-end");
    page_add(page, "section-end");
}

static char *build_body(struct work *work, const struct spot_check *check, const struct strings *times,
                        const struct strings *commands)
{
    struct page page = {.work = work, .view = work_view(work), .check = *check};
    page_choose_pairs(&page);
    page_add_opening(&page);
    add_matches(&page);
    page_add_methods(&page);
    add_changes(&page, times, commands);
    add_doubts(&page);
    page_add_certificate(&page);
    add_inputs(&page);
    add_judge(&page);
    page_add_decomposition(&page);
    add_cost(&page);
    page_add(&page, "closing");
    page_add_evidence(&page);
    page_dispose_lists(&page);
    return buffer_take(&page.html);
}

bool export_report(struct work *work, const char *path, struct error *err)
{
    struct strings times = {0};
    struct strings commands = {0};
    struct spot_check check = {0};
    bool ok = export_check_path(work, path, err) && spot_check_read(work, &check, err) &&
              work_get_journal(work, &times, &commands, err);
    if (ok) {
        struct page title = {0};
        PAGE_ADD(&title, "title", "condition", work_view(work)->settings->condition);
        char *body = build_body(work, &check, &times, &commands);
        /* The browser runs only a script that has the nonce. That is a digest of the body, so no record can
         * hold it. */
        struct digest nonce = digest_texts((const char *[]){buffer_text(&title.html), body}, 2);
        struct buffer html = {0};
        template_fill(&html, asset_text("src/report/assets/report.html"),
                      (const char *[]){"title", buffer_text(&title.html), "body", body, "nonce", nonce.hex,
                                       "style", asset_text("src/report/assets/report.css"), "script",
                                       asset_text("src/report/assets/report.js"), NULL});
        ok = file_write(path, html.data, html.length, err);
        buffer_dispose(&html);
        buffer_dispose(&title.html);
        free(body);
    }
    spot_check_dispose(&check);
    strings_dispose(&times);
    strings_dispose(&commands);
    return ok;
}
