/* A spot check that goes out and comes back as a spreadsheet. */
#include "sheet.h"

#include "fdj/base/memory.h"
#include "fdj/report/audit.h"
#include "fdj/report/export.h"
#include "fdj/workflow/view.h"

#include <string.h>
#include <sys/stat.h>

#define CODE_COLUMN "pair"
#define ANSWER_COLUMN "answer"

static void add_columns(struct sheet *sheet, struct tables tables)
{
    sheet_add_column(sheet, "", CODE_COLUMN);
    sheet_add_column(sheet, "", ANSWER_COLUMN);
    sheet_add_column(sheet, "", "question");
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const char *prefix = side == LEFT ? "left_" : "right_";
        sheet_add_column(sheet, prefix, "id");
        for (size_t i = 0; i < tables.side[side]->columns.count; i++)
            sheet_add_column(sheet, prefix, tables.side[side]->columns.items[i]);
    }
}

/* Ids go as text that a spreadsheet will not run, since it is the code that names the pair. */
static void add_row(struct sheet *sheet, struct work *work, pair_id pair, const char *question)
{
    struct tables tables = work_view(work)->tables;
    sheet_add_cell(sheet, CELL_ID, spot_check_code(work, pair).text);
    sheet_add_cell(sheet, CELL_TEXT, "");
    sheet_add_cell(sheet, CELL_TEXT, question);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        sheet_add_cell(sheet, CELL_TEXT, table_id(tables.side[side], pair_row(pair, side)));
        for (size_t i = 0; i < tables.side[side]->columns.count; i++)
            sheet_add_cell(sheet, CELL_TEXT, table_cell(tables.side[side], pair_row(pair, side), i));
    }
}

static bool write_unanswered(struct work *work, const struct spot_check *check, const char *path,
                             struct error *err)
{
    struct output output;
    if (!output_open(&output, path, err))
        return false;
    struct sheet sheet = sheet_new(&output, sheet_find_writer(NULL, path), false, true);
    add_columns(&sheet, work_view(work)->tables);
    char *question = xformat("Answer yes, no or unsure: %s", work_view(work)->settings->condition);
    for (size_t i = 0; i < check->pairs.count; i++)
        if (check->answers[i] == ANSWER_NONE)
            add_row(&sheet, work, check->pairs.items[i], question);
    free(question);
    return sheet_finish(&sheet, err);
}

bool spot_sheet_write(struct work *work, const char *path, size_t *written, struct error *err)
{
    struct spot_check check = {0};
    bool ok = export_check_path(work, path, err) &&
              export_check_extension(path, &(struct export_options){0}, err) &&
              spot_check_read(work, &check, err);
    *written = check.pairs.count - check.answered;
    ok = ok &&
         (*written > 0 ||
          FAIL(err, ERROR_INPUT, "every pair of the spot check is answered; ask for a larger size first")) &&
         write_unanswered(work, &check, path, err);
    spot_check_dispose(&check);
    return ok;
}

bool spot_sheet_may_hold_answers(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

/* False for a word that is no answer. A blank cell is ANSWER_NONE. */
static bool read_answer(const char *cell, enum answer *answer)
{
    static const char *const words[][4] = {[ANSWER_NONE] = {"", "", "", ""},
                                           [ANSWER_NO] = {"no", "n", "false", "0"},
                                           [ANSWER_YES] = {"yes", "y", "true", "1"},
                                           [ANSWER_UNDECIDED] = {"unsure", "?", "maybe", "cannot tell"}};
    struct buffer word = {0};
    text_fold(&word, cell, strlen(cell));
    while (word.length && strchr(" \t\r\n.", word.data[word.length - 1]))
        buffer_truncate(&word, word.length - 1);
    const char *start = buffer_text(&word) + strspn(buffer_text(&word), " \t\r\n");
    size_t found = 0;
    while (found < COUNT_OF(words) && text_find(start, words[found], COUNT_OF(words[found])) < 0)
        found++;
    buffer_dispose(&word);
    *answer = found < COUNT_OF(words) ? (enum answer)found : ANSWER_NONE;
    return found < COUNT_OF(words);
}

struct answers {
    struct verdict *items;
    size_t count, capacity;
};

/* The table's ids are the codes, and its one column the answers. */
static bool read_rows(struct work *work, const struct table *table, const struct spot_check *check,
                      struct answers *answers, struct error *err)
{
    struct map place_of_row = {0};
    for (size_t i = 0; i < check->pairs.count; i++) {
        uint32_t row = 0;
        if (table_find_row(table, spot_check_code(work, check->pairs.items[i]).text, &row))
            *map_slot(&place_of_row, row) = (uint32_t)i + 1;
    }
    bool ok = true;
    for (uint32_t row = 0; ok && row < table->row_count; row++) {
        enum answer answer = ANSWER_NONE;
        uint32_t place = map_get(&place_of_row, row);
        if (!read_answer(table_cell(table, row, 0), &answer))
            ok = FAIL(err, ERROR_INPUT,
                      "the answer for %.40s is \"%.60s\"; write yes, no or unsure, or leave it blank",
                      table_id(table, row), table_cell(table, row, 0));
        else if (answer != ANSWER_NONE && !place)
            ok = FAIL(err, ERROR_INPUT,
                      "%.40s is no pair of this spot check; the sheet may be from another session, condition "
                      "or size",
                      table_id(table, row));
        else if (answer != ANSWER_NONE)
            PUSH(answers, (struct verdict){.pair = check->pairs.items[place - 1], .answer = answer});
    }
    map_dispose(&place_of_row);
    return ok;
}

bool spot_sheet_read(struct work *work, const char *path, size_t *taken, struct error *err)
{
    struct table *table =
        table_read(path, &(struct read_options){.id_column = CODE_COLUMN, .columns = ANSWER_COLUMN}, err);
    struct spot_check check = {0};
    struct answers answers = {0};
    bool ok = table && spot_check_read(work, &check, err) && read_rows(work, table, &check, &answers, err) &&
              (answers.count > 0 ||
               FAIL(err, ERROR_INPUT,
                    "its column \"" ANSWER_COLUMN "\" is blank; write yes, no or unsure there")) &&
              spot_check_answer(work, answers.items, answers.count, err);
    if (!ok)
        error_prefix(err, "no answer was taken from %s", path);
    *taken = ok ? answers.count : 0;
    free(answers.items);
    spot_check_dispose(&check);
    table_free(table);
    return ok;
}
