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

/* Cut in the middle if it must be, since features' names often differ only at the end. */
void add_name(struct line *line, enum ink ink, const char *name, int width);

/* "AND date ≤ 2 days" or " OR place ≤ 0.4", with the name cut to fit `width`. */
void add_predicate(struct line *line, const struct view *view, size_t clause, size_t index, int width);

/* A binding's keys, with arrows for their names where the terminal has them. */
struct figure figure_keys(const struct workbench *bench, const char *keys);
void add_verdict_mark(struct line *line, const struct pair_view *pair);
void add_guarantee_state(struct line *line, const struct guarantee *guarantee);
void open_detail(struct workbench *bench, size_t item);

/* records.c. Both records, side by side if there is room. With `highlights`, differences are marked too. With
 * `rows`, long cells are cut down to what surrounds the highlights and search hits, so that the whole about
 * fits in that many. */
void add_records(struct lines *lines, const struct workbench *bench, pair_id pair,
                 const struct highlights *highlights, int width, int rows);

/* Both records on one line, each in exactly `each` columns. */
void add_records_briefly(struct line *line, struct tables tables, pair_id pair, int each);

/* detail_pair.c. The selected pair's verdict and records, cut to about `height` rows unless that is 0. False
 * if no pair is selected. */
bool add_pair_page(struct lines *lines, struct workbench *bench, int width, int height);

/* The detail pane, for a selected pair, feature or clause. */
void compose_pair(struct workbench *bench, struct window *window);
void compose_feature(struct workbench *bench, struct window *window);
void compose_clause(struct workbench *bench, struct window *window);
void open_feature_bar(struct workbench *bench, size_t item);
void open_clause_bar(struct workbench *bench, size_t item);

/* scaffold.c. A section on the guarantee, with its reason. */
void add_guarantee(struct lines *lines, const struct view *view, int width);

/* lesson.c */
size_t lesson_for_stage(const struct view *view);

#endif
