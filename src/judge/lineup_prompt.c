/* A lineup names each side's columns once, and then gives one line to each record:
 *
 *     Condition: the left record and the right record are the same product
 *     Left records (name|maker|price):
 *     A1: Kettle K2||19.90
 *     A2: Toaster T5|Acme
 *     Right records:
 *     B1: Acme T5 two-slot toaster
 *     Pairs:
 *
 * Only a label starts a line. Line breaks in users' text are written as \n, so that text can neither open
 * another record nor end the list. */
#include "lineup_prompt.h"

#include "pair_prompt.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

enum {
    LABEL_BYTES = sizeof "A12: \n" - 1,
    TOKENS_PER_PICK = 7,
    PICKS_PER_RECORD = 6, /* a denser reply is cut off, and the lineup split */
    SPARE_REPLY_TOKENS = 128,
    MOST_REPLY_TOKENS = 4096,
    EMPTY_REPLY_TOKENS = 2,
};

static bool breaks_line(int32_t character)
{
    return (character >= '\n' && character <= '\r') || (character >= 0x1C && character <= 0x1E) ||
           character == 0x85 || character == 0x2028 || character == 0x2029;
}

/* A run of line breaks becomes one \n, and the field separator \|. */
static void add_on_one_line(struct buffer *out, const char *text)
{
    const char *end = text + strlen(text), *unwritten = text;
    bool after_break = false;
    while (text < end) {
        int32_t character = (unsigned char)*text;
        size_t size = character < 0x80 ? 1 : text_decode(text, (size_t)(end - text), &character);
        bool is_break = breaks_line(character);
        if (is_break || character == '|') {
            buffer_add(out, unwritten, (size_t)(text - unwritten));
            buffer_add_text(out, !is_break ? "\\|" : after_break ? "" : "\\n");
            unwritten = text + size;
        }
        after_break = is_break;
        text += size;
    }
    buffer_add(out, unwritten, (size_t)(end - unwritten));
}

void lineup_add_record(struct buffer *out, const struct table *table, uint32_t row)
{
    size_t columns = table->columns.count;
    while (columns > 0 && !*table_cell(table, row, columns - 1))
        columns--;
    for (size_t column = 0; column < columns; column++) {
        if (column)
            buffer_add_char(out, '|');
        add_on_one_line(out, table_cell(table, row, column));
    }
}

struct row_text {
    uint32_t row;
    char *text;
};

static int compare_row_texts(const void *first, const void *second)
{
    const struct row_text *a = first, *b = second;
    int order = strcmp(a->text, b->text);
    return order ? order : ORDER(a->row, b->row);
}

struct row_list lineup_order_rows(const struct table *table, const struct row_list *rows)
{
    struct row_text *texts = xcalloc(rows->count, sizeof *texts);
    for (size_t i = 0; i < rows->count; i++) {
        struct buffer text = {0};
        lineup_add_record(&text, table, rows->items[i]);
        texts[i] = (struct row_text){rows->items[i], buffer_take(&text)};
    }
    sort_items(texts, rows->count, sizeof *texts, compare_row_texts);
    struct row_list ordered = {0};
    for (size_t i = 0; i < rows->count; i++) {
        PUSH(&ordered, texts[i].row);
        free(texts[i].text);
    }
    free(texts);
    return ordered;
}

size_t lineup_rows_length(const struct table *table, const struct row_list *rows)
{
    struct buffer text = {0};
    for (size_t i = 0; i < rows->count; i++)
        lineup_add_record(&text, table, rows->items[i]);
    size_t length = text.length;
    buffer_dispose(&text);
    return length;
}

static void add_instructions(struct buffer *out, bool self, bool one_list)
{
    const char *pair = one_list ? "records, in either order,"
                       : self   ? "an A and a B record, in either order,"
                                : "an A and a B record";
    template_fill(out, asset_text("src/judge/assets/lineup.txt"),
                  (const char *[]){"pair", pair, "example", one_list ? "A3 A9" : "A3 B7", NULL});
}

static void add_condition(struct buffer *out, const char *condition, bool self)
{
    static const char *const names[2][2] = {{"the A record", "the B record"},
                                            {"one record", "the other record"}};
    struct buffer named = {0};
    while (*condition) {
        enum side side;
        size_t length = placeholder_at(condition, &side);
        if (length) {
            buffer_add_text(&named, names[self][side]);
            condition += length;
        } else {
            buffer_add_char(&named, *condition++);
        }
    }
    buffer_add_text(out, "Condition: ");
    add_on_one_line(out, buffer_text(&named));
    buffer_add_char(out, '\n');
    buffer_dispose(&named);
}

/* A lone column goes without its name, as in the single question. */
static void add_heading(struct buffer *out, const char *title, const struct table *table)
{
    buffer_add_text(out, title);
    if (table->columns.count > 1) {
        for (size_t column = 0; column < table->columns.count; column++) {
            buffer_add_text(out, column ? "|" : " (");
            add_on_one_line(out, table->columns.items[column]);
        }
        buffer_add_char(out, ')');
    }
    buffer_add_text(out, ":\n");
}

static void add_list(struct buffer *out, const struct question *question, const struct lineup *lineup,
                     enum side side)
{
    const struct table *table = question->tables.side[side];
    if (!tables_space(question->tables).self)
        add_heading(out, side == LEFT ? "Left records" : "Right records", table);
    for (size_t i = 0; i < lineup->rows[side].count; i++) {
        buffer_printf(out, "%c%zu: ", "AB"[side], i + 1);
        lineup_add_record(out, table, lineup->rows[side].items[i]);
        buffer_add_char(out, '\n');
    }
}

enum side lineup_first_side(const struct question *question, const struct lineup *lineup)
{
    if (tables_space(question->tables).self)
        return LEFT;
    const struct row_list *left = &lineup->rows[LEFT], *right = &lineup->rows[RIGHT];
    return lineup_rows_length(question->tables.side[RIGHT], right) * left->count <
                   lineup_rows_length(question->tables.side[LEFT], left) * right->count
               ? RIGHT
               : LEFT;
}

static unsigned reply_room(const struct lineup *lineup, bool self)
{
    size_t records = lineup->rows[LEFT].count + lineup->rows[RIGHT].count;
    size_t picks = LESSER(lineup_pair_count(lineup, self), PICKS_PER_RECORD * records);
    return (unsigned)LESSER(SPARE_REPLY_TOKENS + TOKENS_PER_PICK * picks, MOST_REPLY_TOKENS);
}

void lineup_write_request(const struct question *question, const struct lineup *lineup,
                          struct chat_request *request)
{
    bool self = tables_space(question->tables).self;
    add_instructions(&request->system, self, self && !lineup->rows[RIGHT].count);
    add_condition(&request->user, question->condition ? question->condition : "", self);
    if (self)
        add_heading(&request->user, "Records", question->tables.side[LEFT]);
    enum side first = lineup_first_side(question, lineup);
    add_list(&request->user, question, lineup, first);
    request->shared_bytes = request->user.length;
    add_list(&request->user, question, lineup, other_side(first));
    buffer_add_text(&request->user, "Pairs:");
    request->output_tokens = reply_room(lineup, self);
}

double lineup_fixed_tokens(const struct question *question)
{
    struct chat_request request = {0};
    lineup_write_request(question, &(struct lineup){0}, &request);
    double tokens = model_tokens_in(request.system.length + request.user.length) + EMPTY_REPLY_TOKENS;
    buffer_dispose(&request.system);
    buffer_dispose(&request.user);
    return tokens;
}

double lineup_record_tokens(const struct question *question, enum side side, uint32_t row)
{
    return model_tokens_in(LABEL_BYTES +
                           lineup_rows_length(question->tables.side[side], &(struct row_list){&row, 1, 1}));
}
