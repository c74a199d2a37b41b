/* An input on its way to becoming a table, and how its reader talks to the user. */
#ifndef FDJ_TABLE_SOURCE_H
#define FDJ_TABLE_SOURCE_H

#include "fdj/table/table.h"

/* docs/input.md states these. */
enum {
    LIMIT_FILE_BYTES = 1 << 30,       /* also of a workbook once unzipped, and of a table's text */
    LIMIT_DOCUMENT_BYTES = 256 << 20, /* of a formatted document or an image, also once unzipped */
    LIMIT_CELL_BYTES = 16 << 20,
    LIMIT_COLUMNS = 4096,
    LIMIT_SHEETS = 1000, /* of an xls or ods file */
    LIMIT_NESTING = 100,
    LIMIT_CELLS = 100 * 1000 * 1000,
};

struct source {
    const char *name;
    const char *path;  /* NULL for standard input or memory */
    const char *bytes; /* NULL for a folder */
    size_t length;
    const struct read_options *options;
    bool is_key;           /* no flag applies to an answer key */
    bool as_first_release; /* read a folder as release 1.0 did */
    struct strings *notes;
};

/* Records a guess or an omission. `flag`, such as "encoding NAME", overrides it; it may be NULL. */
void source_note(const struct source *source, const char *flag, const char *format, ...) PRINTF_LIKE(3, 4);

/* Adds `flag` to an error as its remedy. */
void source_suggest(const struct source *source, const char *flag, struct error *err);

#define FAIL_WITH_FLAG(source, flag, err, ...)                                                               \
    (error_set((err), ERROR_INPUT, __VA_ARGS__), source_suggest((source), (flag), (err)), false)

#define ZIP_MAGIC "PK\3\4"

/* The first bytes of Office's older formats, and of its newer ones with a password. */
#define OLE_MAGIC "\xD0\xCF\x11\xE0"

bool source_starts_with(const struct source *source, const char *magic);

/* A number of `size` bytes; 0 past the end of the file. */
uint64_t source_number_at(const struct source *source, uint64_t offset, size_t size, bool big_endian);

/* True for valid UTF-8 that is more than ASCII, which text in another encoding hardly ever is by accident. */
bool source_is_evidently_utf8(const struct source *source);

struct excerpt {
    char text[72];
};

/* The start of a user's text in quotation marks, for a message. */
struct excerpt excerpt_of(const char *text);

/* For "1 row" and "2 rows". */
struct excerpt counted(size_t count, const char *noun);

/* "16 MiB" or "1 GiB", for a limit. */
struct excerpt size_text(size_t bytes);

/* Fails if a document's text is longer than a cell may be. */
bool text_within_limit(size_t length, struct error *err);

/* Fails if a document's parts are nested deeper than `limit`. */
bool nesting_within_limit(size_t depth, size_t limit, struct error *err);

/* How often something was seen, and where first, for a note. */
struct tally {
    size_t count, first;
};

static inline void tally_add(struct tally *tally, size_t place)
{
    if (tally->count++ == 0)
        tally->first = place;
}

/* A stored number to the 15 digits that spreadsheets show, or a whole one in full. */
struct excerpt number_text(double number);

#endif
