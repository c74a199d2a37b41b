/* Delimited text. libcsv's lenient mode lets one stray quotation mark swallow the rows after it, so rows are
 * parsed strictly, one at a time, and a row that fails is tried again within its own line. */
#include "../reader.h"
#include "../scan.h"
#include "delimiters.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <csv.h>
#include <string.h>

enum {
    NO_DELIMITER = '\0', /* decoded text holds no NUL */
    TRIAL_ROWS = 200,
    TRIAL_BYTES = 1 << 20,
};

enum quoting {
    QUOTING_STRICT,
    QUOTING_LENIENT, /* "a "b" c" is one cell */
    QUOTING_ESCAPED, /* "a \"b\" c" */
    QUOTING_NONE,
};

struct parse {
    struct grid *grid;
    char delimiter;
    const char *long_delimiter; /* what `delimiter` stands for, or NULL */
    bool unquoted, strict;      /* by --quoting */
    const char *at, *end;
    size_t line;
    bool row_ended;
    struct tally mended;  /* rows with stray quotation marks */
    struct tally swollen; /* rows whose quoted text may hold other rows */
};

/* Within quotation marks, a long delimiter was just text. */
static void add_cell(const struct parse *parse, const char *text, size_t length)
{
    if (!parse->long_delimiter || !length || !memchr(text, parse->delimiter, length)) {
        grid_add(parse->grid, text, length);
        return;
    }
    struct buffer cell = {0};
    for (size_t i = 0; i < length; i++) {
        if (text[i] == parse->delimiter)
            buffer_add_text(&cell, parse->long_delimiter);
        else
            buffer_add_char(&cell, text[i]);
    }
    grid_add(parse->grid, cell.data, cell.length);
    buffer_dispose(&cell);
}

/* Programs write ="007" so that a spreadsheet keeps the zeros. */
static void on_cell(void *bytes, size_t length, void *context)
{
    const char *text = bytes;
    bool guarded =
        length >= 3 && memcmp(text, "=\"", 2) == 0 && memchr(text + 2, '"', length - 2) == text + length - 1;
    add_cell(context, guarded ? text + 2 : text, guarded ? length - 3 : length);
}

static void on_row(int terminator, void *context)
{
    (void)terminator;
    ((struct parse *)context)->row_ended = true;
}

/* A quotation mark inside a cell that did not start with one, as in 5" disk, is just text. */
static bool feed(struct csv_parser *parser, struct parse *parse, const char *text, size_t length)
{
    for (size_t done = 0;;) {
        done += csv_parse(parser, text + done, length - done, on_cell, on_row, parse);
        if (done == length || parser->quoted || csv_error(parser) != CSV_EPARSE)
            return done == length;
        int options = csv_get_opts(parser);
        csv_set_opts(parser, (unsigned char)(options & ~CSV_STRICT));
        done += csv_parse(parser, text + done, 1, on_cell, on_row, parse);
        csv_set_opts(parser, (unsigned char)options);
    }
}

static bool feed_escaped(struct csv_parser *parser, struct parse *parse, const char *text, size_t length)
{
    for (const char *escape; (escape = memmem(text, length, "\\\"", 2));) {
        if (!feed(parser, parse, text, (size_t)(escape - text)) || !feed(parser, parse, "\"\"", 2))
            return false;
        length -= (size_t)(escape + 2 - text);
        text = escape + 2;
    }
    return feed(parser, parse, text, length);
}

/* Adds the next row's cells to the grid and moves past it, or does neither. A `width` of 0 accepts any. */
static bool parse_row(struct parse *parse, enum quoting quoting, size_t width)
{
    struct csv_parser parser;
    csv_init(&parser, CSV_REPALL_NL | (quoting == QUOTING_LENIENT ? 0 : CSV_STRICT));
    csv_set_delim(&parser, (unsigned char)parse->delimiter);
    csv_set_quote(&parser, quoting == QUOTING_NONE ? '\0' : '"');
    const char *at = parse->at;
    size_t lines = 0;
    parse->row_ended = false;
    for (bool ok = true; ok && !parse->row_ended && at < parse->end; lines++) {
        size_t length = (size_t)(strchrnul(at, '\n') - at);
        csv_set_blk_size(&parser, length + 2 + csv_get_buffer_size(&parser));
        ok = (quoting == QUOTING_ESCAPED ? feed_escaped : feed)(&parser, parse, at, length) &&
             feed(&parser, parse, "\n", 1) && quoting != QUOTING_LENIENT;
        at += length + (at[length] == '\n');
    }
    csv_free(&parser);
    if (!parse->row_ended || (width && grid_open_width(parse->grid) != width)) {
        grid_discard_row(parse->grid);
        return false;
    }
    parse->at = at;
    parse->line += lines;
    return true;
}

/* A second reading is trusted only if it gives the row as many cells as the last one, or the widest. */
static bool mend_row(struct parse *parse)
{
    const struct grid *grid = parse->grid;
    size_t line = parse->line;
    size_t last_width = grid->rows.count ? grid->rows.items[grid->rows.count - 1].width : 0;
    const char *end = strchrnul(parse->at, '\n');
    bool escapes = memmem(parse->at, (size_t)(end - parse->at), "\\\"", 2);
    for (enum quoting quoting = QUOTING_LENIENT; quoting <= QUOTING_NONE; quoting++) {
        if (escapes ? quoting == QUOTING_LENIENT : quoting == QUOTING_ESCAPED)
            continue;
        if (parse_row(parse, quoting, last_width) || parse_row(parse, quoting, grid->width)) {
            tally_add(&parse->mended, line);
            return true;
        }
    }
    return false;
}

/* True if each line from `start` on has the delimiters of a row by itself. Those of prose have a space. */
static bool lines_are_rows(const struct parse *parse, const char *start)
{
    const struct grid *grid = parse->grid;
    size_t width = grid->rows.count ? grid->rows.items[grid->rows.count - 1].width : 0, cells = 1;
    for (const char *at = start; at < parse->at && width > 1; at++) {
        cells += *at == parse->delimiter && at[1] != ' ';
        if (*at == '\n' || at + 1 == parse->at) {
            if (cells != width)
                return false;
            cells = 1;
        }
    }
    return width > 1;
}

/* True if the line has a quotation mark that is a whole cell, as one that means "the same as above" is. */
static bool has_ditto(const struct parse *parse, const char *line, const char *end)
{
    const char *mark = memchr(line, '"', (size_t)(end - line));
    return mark && (mark == line || mark[-1] == parse->delimiter) &&
           (mark + 1 == end || mark[1] == parse->delimiter) &&
           !memchr(mark + 1, '"', (size_t)(end - mark - 1));
}

static bool runs_between_dittos(const struct parse *parse, const char *start)
{
    const char *end = parse->at - (parse->at[-1] == '\n');
    const char *last = memrchr(start, '\n', (size_t)(end - start));
    return last && has_ditto(parse, start, strchr(start, '\n')) && has_ditto(parse, last + 1, end);
}

/* Two stray quotation marks make a valid cell of all the rows between them. Tab-separated files are often
 * written with no quoting at all, so there the lines are taken as rows, as they are between ditto marks;
 * elsewhere the user is told. */
static bool parse_strictly(struct parse *parse)
{
    const char *start = parse->at;
    size_t line = parse->line;
    if (!parse_row(parse, parse->unquoted ? QUOTING_NONE : QUOTING_STRICT, 0))
        return false;
    if (parse->strict || parse->line == line + 1 || !lines_are_rows(parse, start))
        return true;
    if (parse->delimiter != '\t' && !runs_between_dittos(parse, start)) {
        tally_add(&parse->swollen, line);
        return true;
    }
    grid_discard_row(parse->grid);
    parse->at = start;
    parse->line = line;
    return false;
}

static bool parse_rows(struct parse *parse, size_t most, struct error *err)
{
    parse->grid->unit = "line";
    while (parse->at < parse->end && parse->grid->rows.count < most) {
        size_t line = parse->line;
        if (!parse_strictly(parse) && (parse->strict || !mend_row(parse)))
            return FAIL(err, ERROR_INPUT,
                        "line %zu has a quotation mark that is not closed; close it, and write one inside a "
                        "quoted cell twice",
                        line);
        if (!grid_end_row(parse->grid, line, err))
            return false;
    }
    return true;
}

/* How well a delimiter fits the first rows, from 0 to 1: the share of them that it splits into the commonest
 * number of cells, with some credit for the others that it splits. */
static double fit(struct parse trial, char delimiter)
{
    struct grid grid = {0};
    struct error ignored;
    trial.grid = &grid;
    trial.delimiter = delimiter;
    trial.end = trial.at + LESSER(trial.end - trial.at, TRIAL_BYTES);
    parse_rows(&trial, TRIAL_ROWS, &ignored);
    size_t commonest = 0, split = 0, count = grid.rows.count;
    for (size_t row = 0; row < count; row++) {
        size_t width = grid.rows.items[row].width, same = 0;
        for (size_t other = 0; other < count && width > 1; other++)
            same += grid.rows.items[other].width == width;
        commonest = GREATER(commonest, same);
        split += width > 1;
    }
    bool splits_first = count > 0 && grid.rows.items[0].width > 1;
    grid_dispose(&grid);
    if (!splits_first && (split < 2 || split * 2 < count))
        return 0;
    double share = (double)(2 * commonest + split) / (double)(3 * count + trial.mended.count);
    return share * (splits_first ? 1 : 0.9);
}

static bool line_is_amount(const char *line)
{
    char *text = xstrndup(line, strcspn(line, "\n"));
    bool amount = text_is_value(text);
    free(text);
    return amount;
}

/* True for one column of sentences, names or amounts: the first line has no comma, and every later comma has
 * a space after it or stands in a number. An answer key's lines are all like such numbers. */
static bool commas_are_text(const struct parse *parse, bool is_key)
{
    const char *start = parse->at + strspn(parse->at, "\n");
    const char *second = start + strcspn(start, ",\n");
    if (*second == ',' || strncmp(second, "\n\n", 2) == 0)
        return false;
    for (const char *at = second, *line = at; *at; at++) {
        if (*at == '\n')
            line = at + 1;
        if (*at == ',' && at[1] != ' ' && (is_key || !line_is_amount(line)))
            return false;
    }
    return true;
}

static char guess_delimiter(const struct source *source, const struct parse *parse, char usual)
{
    /* On a tie, the mark that is rarer in text is the likelier delimiter. */
    const char candidates[] = {'\t', ';', usual, ',', '|'};
    char best = NO_DELIMITER;
    double best_fit = 0;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        double candidate_fit =
            candidates[i] == ',' && commas_are_text(parse, source->is_key) ? 0 : fit(*parse, candidates[i]);
        if (candidate_fit > best_fit) {
            best = candidates[i];
            best_fit = candidate_fit;
        }
    }
    return best;
}

/* An unusual mark wins if it holds the usual one, as ~|~ does, or if that does not split the first line. */
static struct delimiter guess_any_delimiter(const struct source *source, const struct parse *parse,
                                            char usual)
{
    char best = guess_delimiter(source, parse, usual);
    struct delimiter unusual = delimiter_guess_unusual(parse->at);
    const char *first = parse->at + strspn(parse->at, "\n");
    bool wraps =
        best && strchr(unusual.text, best) && unusual.text[strspn(unusual.text, (char[]){best, '\0'})];
    if (*unusual.text && (!best || wraps || !memchr(first, best, strcspn(first, "\n"))))
        return unusual;
    return (struct delimiter){{best}};
}

static bool declares_delimiter(const char *text)
{
    return strncasecmp(text, "sep=", 4) == 0 && text[4] && text[4] != '"' && text[5] == '\n';
}

static bool choose_delimiter(const struct source *source, struct parse *parse, char usual,
                             struct delimiter *delimiter, struct error *err)
{
    const char *given = source->options->delimiter, *text = parse->at;
    bool declared = declares_delimiter(text);
    if (declared) {
        *delimiter = (struct delimiter){{text[4]}};
        parse->at += 6;
        parse->line++;
    }
    if (given)
        return delimiter_parse(given, delimiter) ||
               FAIL_WITH_FLAG(source, "delimiter with the marks between cells, tab or none", err,
                              "%s cannot be a delimiter", excerpt_of(given).text);
    if (!declared) {
        *delimiter = guess_any_delimiter(source, parse, usual);
        bool as_named =
            text_equal(delimiter->text, (char[]){usual, '\0'}) && !file_has_extension(source->name, ".txt");
        if (!as_named && (*delimiter->text || strchr(text, usual)))
            source_note(source, "delimiter TEXT", "guessed the delimiter: %s",
                        delimiter_name(delimiter).text);
    }
    return true;
}

/* For a delimiter of several bytes, the parse goes on in `copy`. */
static bool use_delimiter(struct parse *parse, const struct delimiter *delimiter, struct buffer *copy,
                          struct error *err)
{
    parse->delimiter = *delimiter->text;
    if (strlen(delimiter->text) <= 1)
        return true;
    parse->delimiter = delimiter_shorten(parse->at, delimiter, copy);
    parse->long_delimiter = delimiter->text;
    parse->at = buffer_text(copy);
    parse->end = parse->at + copy->length;
    return parse->delimiter ||
           FAIL(err, ERROR_INPUT, "this holds every control character, so it is not text; save it as CSV");
}

static bool choose_quoting(const struct source *source, struct parse *parse, struct error *err)
{
    const char *given = source->options->quoting;
    parse->unquoted = text_equal(given, "none");
    parse->strict = text_equal(given, "strict");
    return !given || parse->unquoted || parse->strict ||
           FAIL_WITH_FLAG(source, "quoting none or strict", err, "%s is not understood",
                          excerpt_of(given).text);
}

static bool is_spaced(const char *line, char delimiter)
{
    for (; *line && *line != '\n'; line++)
        if (*line == delimiter && line[1] != ' ')
            return false;
    return true;
}

/* Cells are trimmed, so only the text shows that a comment's commas are those of a sentence. */
static size_t count_comment_rows(const struct parse *parse)
{
    const char *line = parse->at + strspn(parse->at, "\n");
    size_t count = 0;
    for (; *line == '#' && is_spaced(line, parse->delimiter); count++) {
        line = strchrnul(line, '\n');
        line += strspn(line, "\n");
    }
    return is_spaced(line, parse->delimiter) ? 0 : count;
}

static void note_quotes(const struct source *source, const struct parse *parse)
{
    if (parse->swollen.count)
        source_note(source, "quoting none",
                    "quoted text in %s runs over lines that look like rows, first from line %zu; check for "
                    "a stray quotation mark",
                    counted(parse->swollen.count, "row").text, parse->swollen.first);
    if (parse->mended.count)
        source_note(source, "quoting none or strict",
                    "kept stray quotation marks as text in %s, first on line %zu",
                    counted(parse->mended.count, "row").text, parse->mended.first);
}

static bool read_delimited(const struct source *source, struct grid *grid, char usual, struct error *err)
{
    struct parse parse = {
        .grid = grid, .at = source->bytes, .end = source->bytes + source->length, .line = 1};
    struct delimiter delimiter = {""};
    struct buffer copy = {0};
    bool ok = choose_quoting(source, &parse, err) &&
              choose_delimiter(source, &parse, usual, &delimiter, err) &&
              use_delimiter(&parse, &delimiter, &copy, err);
    grid->continental = parse.delimiter == ';';
    grid->comment_rows = count_comment_rows(&parse);
    ok = ok && parse_rows(&parse, SIZE_MAX, err);
    note_quotes(source, &parse);
    buffer_dispose(&copy);
    return ok;
}

static bool read_csv(const struct source *source, struct grid *grid, struct error *err)
{
    return read_delimited(source, grid, ',', err);
}

static bool read_tsv(const struct source *source, struct grid *grid, struct error *err)
{
    return read_delimited(source, grid, '\t', err);
}

/* For text that may also be a record a line: every row splits alike, and not at the marks of prose. */
static bool looks_delimited(const struct source *source)
{
    if (source->is_key || source->options->delimiter || declares_delimiter(source->bytes))
        return true;
    struct parse parse = {.at = source->bytes, .end = source->bytes + source->length};
    while (*parse.at == '#' && strchr(parse.at, '\n'))
        parse.at = strchr(parse.at, '\n') + 1;
    /* Lines of text may all hold a ~ or a ::, but not a control character. */
    if (strpbrk(delimiter_guess_unusual(parse.at).text, "\x01\x02\x1F"))
        return true;
    char delimiter = guess_delimiter(source, &parse, ',');
    const char *first = strchr(parse.at, delimiter);
    return delimiter && first && first[1] != ' ' && fit(parse, delimiter) > (delimiter == '\t' ? 0.7 : 0.95);
}

const struct reader csv_reader = {
    .name = "csv", .extensions = {".csv"}, .recognise = looks_delimited, .read = read_csv};
const struct reader tsv_reader = {.name = "tsv", .extensions = {".tsv", ".tab"}, .read = read_tsv};
