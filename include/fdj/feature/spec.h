/* A feature's definition, and its text form, which users type and session files keep:
 *
 *     DISTANCE(EXTRACTOR [, EXTRACTOR]) [plain | by-look | by-sound] [stems | stems-LANGUAGE]
 *                                       [rank | rank-right] [missing-passes]
 *
 *     grams(column(name), column(title, "sub title")) rank
 *     date(dates(text))
 *     exact(pattern("\b[A-Z]{2}-\d+", text)) missing-passes
 *     edit(model("The officers' surnames"))
 *
 * One extractor serves both sides. `record` is the whole record, and so is an empty list of columns.
 * A column's name alone stands for column(name). Text goes in "quotes" or 'quotes', where a backslash is
 * itself and a doubled quote is one quote, or in Lua's long brackets, [[...]] or [=[...]=]. */
#ifndef FDJ_FEATURE_SPEC_H
#define FDJ_FEATURE_SPEC_H

#include "fdj/feature/respell.h"
#include "fdj/table/table.h"

enum extractor_kind {
    EXTRACT_COLUMN, /* column(...), record */
    EXTRACT_DATES,
    EXTRACT_NUMBERS,
    EXTRACT_CODES,
    EXTRACT_NAMES,
    EXTRACT_KEYWORDS,
    EXTRACT_LEAD,
    EXTRACT_SENTENCES,
    EXTRACT_ITEMS,
    EXTRACT_ACRONYMS,
    EXTRACT_PATTERN,
    EXTRACT_SCRIPT,
    EXTRACT_MODEL,
    EXTRACTOR_COUNT,
};

enum distance_kind {
    DISTANCE_WORDS,
    DISTANCE_GRAMS,
    DISTANCE_CONTAINS,
    DISTANCE_EXACT,
    DISTANCE_EDIT,
    DISTANCE_NUMBER,
    DISTANCE_RELATIVE, /* the difference of two numbers over the larger magnitude */
    DISTANCE_DATE,
    DISTANCE_TIME,
    DISTANCE_SEMANTIC,
    DISTANCE_COUNT,
};

/* A rank is 1 plus the number of rows that are strictly closer; rows with nothing in common rank last. A
 * self-join takes the smaller of a pair's two ranks under either mode. */
enum rank_mode {
    RANK_NONE,
    RANK_LEFT,  /* among the left row's nearest */
    RANK_RIGHT, /* among the right row's nearest */
};

struct extractor_spec {
    enum extractor_kind kind;
    struct strings columns;
    char *source; /* the pattern, script or prompt */
};

struct feature_spec {
    struct extractor_spec side[2];
    enum distance_kind distance;
    enum rank_mode rank;
    bool missing_passes;
    enum respelling respelling;
    const char *stems; /* one of stem_languages(), or NULL */
};

/* Syntax only. The error says where the fault is. */
bool feature_spec_parse(const char *text, struct feature_spec *spec, struct error *err);

/* The canonical text, which parses back to the same definition. The caller frees it. */
char *feature_spec_format(const struct feature_spec *spec);

/* Checks that the columns exist and that patterns and scripts compile. */
bool feature_spec_check(const struct feature_spec *spec, struct tables tables, struct error *err);

/* True if it respells its text or cuts words to their stems. */
bool feature_spec_respells(const struct feature_spec *spec);

/* True if building it calls a model, to extract or to embed. */
bool feature_spec_is_paid(const struct feature_spec *spec);

/* Roughly what building it on every record costs, in questions to the judge. */
double feature_spec_price(const struct feature_spec *spec, struct pair_space space);

/* True if they extract the same things. */
bool feature_spec_akin(const struct feature_spec *a, const struct feature_spec *b);

/* True if they differ at most in their rank. */
bool feature_spec_alike(const struct feature_spec *a, const struct feature_spec *b);
struct feature_spec feature_spec_copy(const struct feature_spec *spec);
void feature_spec_dispose(struct feature_spec *spec);

bool extractor_spec_equal(const struct extractor_spec *a, const struct extractor_spec *b);
struct extractor_spec extractor_spec_copy(const struct extractor_spec *spec);
void extractor_spec_dispose(struct extractor_spec *spec);

/* True for the kinds that take a pattern, script or prompt. */
bool extractor_has_source(enum extractor_kind kind);

const char *extractor_name(enum extractor_kind kind);
const char *distance_name(enum distance_kind kind);

/* One line each, for help and prompts. */
const char *extractor_summary(enum extractor_kind kind);
const char *distance_summary(enum distance_kind kind);

#endif
