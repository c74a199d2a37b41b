/* The work's results as files. Each is written whole or not at all; a NULL path is standard output. The
 * caller holds the work's lock. */
#ifndef FDJ_REPORT_EXPORT_H
#define FDJ_REPORT_EXPORT_H

#include "fdj/workflow/view.h"

#define EXPORT_SHAPES "inner|left|right|full|unmatched|clusters|merged|undecided|disputed|contested"

/* NULL means the default. Values are the user's own words, checked here. */
struct export_options {
    const char *shape;  /* one of EXPORT_SHAPES */
    const char *with;   /* further columns: similarity and notes, separated by commas */
    const char *format; /* csv, tsv, jsonl, json or xlsx; by default the path's extension decides */
    bool raw;           /* leave cells that a spreadsheet would run as formulas */
    bool bom;           /* start CSV and TSV with the mark by which Excel knows UTF-8 */
};

bool export_check(struct work *work, const struct export_options *options, struct error *err);
bool export_rows(struct work *work, const char *path, const struct export_options *options,
                 struct error *err);

/* Refuses a path that is the session or one of its inputs. Every export checks this by itself. */
bool export_check_path(struct work *work, const char *path, struct error *err);

/* Refuses a path whose extension promises what export_rows cannot write, such as .ods. */
bool export_check_extension(const char *path, const struct export_options *options, struct error *err);

/* Ids are written as they are. This is one that a spreadsheet would run from that export, or NULL. */
const char *export_risky_id(struct work *work, const char *path, const struct export_options *options);

/* Replaces `out` with the pairs of the set on which the user has not decided. */
void export_list_unsettled(struct work *work, enum pair_set set, struct pair_list *out);

/* A self-join's clusters of three or more records that would fall in two without one of their matches. */
size_t export_count_single_links(struct work *work);

/* The run's figures as JSON. */
bool export_summary(struct work *work, const char *path, struct error *err);

/* The audit report as one HTML file. Run JOB_REFRESH first, or it has no histograms. */
bool export_report(struct work *work, const char *path, struct error *err);

#endif
