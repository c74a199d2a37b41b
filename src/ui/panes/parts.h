/* What the panes share. */
#ifndef FDJ_UI_PANES_PARTS_H
#define FDJ_UI_PANES_PARTS_H

#include "../state.h"

/* charts.c. A bar of `share` of `width` columns; a meter also draws the rest. */
void add_bar(struct line *line, enum ink ink, double share, int width);
void add_meter(struct line *line, double share, int width);
void add_sparkline(struct line *line, enum ink ink, const struct cover *cover);

/* "now", or "before → now" if they differ. `better` says which way it went, if that is known. */
void add_change(struct line *line, const char *before, const char *now, int better);

/* "0", "≤ 10", "≤ 100"... */
struct figure cover_label(unsigned bin);

/* A row that names the axes, then one a bin; those with matches are selectable as `first_item` plus the bin.
 * `before` may be NULL. */
void add_histogram(struct lines *lines, enum ink ink, const struct cover *cover, const struct cover *before,
                   size_t first_item, int width);

/* parts.c. A passage of assets/passages.txt, with `fields` as for template_fill, or NULL. */
void add_passage(struct lines *lines, const char *name, const char *const *fields, int width);

/* For a passage's fields: FIELDS("pairs", COUNT(view->pairs)). */
#define FIELDS(...)                                                                                          \
    (const char *const[])                                                                                    \
    {                                                                                                        \
        __VA_ARGS__, NULL                                                                                    \
    }
#define COUNT(number) figure_count((double)(number)).text

/* A blank line unless it comes first, and a heading. */
void add_section(struct lines *lines, const char *heading, int width);

/* A label, and text wrapped beside it. Disposes of `text`. */
void add_labelled(struct lines *lines, const char *label, int label_width, struct line *text, int width);
void add_title(struct content *content, const char *name);

/* The clause in which a feature stands, or NULL. */
const struct clause_view *clause_with(const struct view *view, size_t feature);
bool has_pins(const struct view *view);

/* The sweep counts requests of any kind, and the other methods the pairs judged. */
double calls_so_far(const struct view *view);
double calls_in_the_end(const struct view *view);

/* Cut in the middle if it must be, since names of features and models often differ only at the end. */
void add_name(struct line *line, enum ink ink, const char *name, int width);

/* "AND date ≤ 2 days" or " OR place ≤ 0.4", with the name cut to fit `width`. */
void add_predicate(struct line *line, const struct view *view, size_t clause, size_t index, int width);

/* A binding's keys, with arrows for their names where the terminal has them. */
struct figure figure_keys(const struct workbench *bench, const char *keys);
struct figure figure_duration(double seconds);
void add_verdict_mark(struct line *line, const struct pair_view *pair);
void add_guarantee_state(struct line *line, const struct guarantee *guarantee);
void open_detail(struct workbench *bench, size_t item);

/* records.c. Both records, side by side if there is room. With `highlights`, differences are marked too. With
 * `rows`, long cells are cut down to what surrounds the highlights and search hits, so that the whole about
 * fits in that many. */
void add_records(struct lines *lines, const struct workbench *bench, pair_id pair,
                 const struct highlights *highlights, int width, int rows);

/* One record in exactly `width` columns. */
void add_record_briefly(struct line *line, const struct table *table, uint32_t row, bool with_id, int width);

/* Both records on one line, each in exactly `each` columns. */
void add_records_briefly(struct line *line, struct tables tables, pair_id pair, int each);

/* detail_pair.c. The selected pair's verdict and records, cut to about `height` rows unless that is 0. False
 * if no pair is selected. */
bool add_pair_page(struct lines *lines, struct workbench *bench, int width, int height);

/* Parts of that page: the verdict as a sentence, and a row for each predicate. */
void add_verdict(struct lines *lines, const struct view *view, const struct pair_view *pair,
                 const struct explanation *explanation, int width);
void add_clause_outcomes(struct lines *lines, const struct view *view, const struct explanation *explanation,
                         int width);

/* The detail pane, for a selected pair, feature or clause. */
void compose_pair(struct workbench *bench, struct window *window);
void compose_feature(struct workbench *bench, struct window *window);
void compose_clause(struct workbench *bench, struct window *window);
void open_feature_bar(struct workbench *bench, size_t item);
void open_clause_bar(struct workbench *bench, size_t item);

/* scaffold.c. A section on the guarantee, with its reason. */
void add_guarantee(struct lines *lines, const struct view *view, int width);

/* The scaffold as one expression, with what it passes and keeps and the forecast. */
void add_scaffold_in_brief(struct lines *lines, const struct workbench *bench, int width);

/* bound.c, for the sweep. The bound on recall, rounded down to a whole percentage. */
struct figure figure_bound(const struct view *view);

/* "Recall at least 84% so far"; and what that assumes of the judge. */
struct line bound_label(const struct view *view, bool in_full);
struct line assumption_label(const struct view *view);

/* The matches and the bound against spending: on one line, or with axes. */
void add_small_plot(struct line *line, const struct view *view, int columns);
void add_plot(struct lines *lines, const struct view *view, int width);

/* Each adds nothing until there is something to tell. The last is a section with the plot and both others. */
void add_checks(struct lines *lines, const struct sweep_view *sweep, int label_width, int width);
void add_trial_result(struct lines *lines, const struct sweep_view *sweep, int width);
void add_sweep_progress(struct lines *lines, const struct view *view, int width);

/* settings.c. The first rows of each table. */
void add_previews(struct lines *lines, struct tables tables, int width);

/* tour.c. The teaching view under the sweep. */
void compose_tour(struct workbench *bench, struct window *window);
void take_tour_suggestion(struct workbench *bench, size_t item);
const char *advice_in_tour(const struct workbench *bench);

/* The first step of both teaching views. */
void add_problem(struct lines *lines, const struct view *view, int width);

/* lesson.c */
size_t lesson_for_stage(const struct view *view);

#endif
