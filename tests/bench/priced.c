#include "bench/priced.h"

#include "../../src/judge/lineup_prompt.h"
#include "../../src/judge/pair_prompt.h"
#include "../../src/workflow/sweep/sweep.h"
#include "bench/cascade.h"
#include "fdj/base/file.h"

#include <string.h>

enum {
    NEIGHBOURS = 10,
    PICK_BYTES = sizeof "A12 B12",
};

static double tokens_in(size_t bytes)
{
    return ceil((double)bytes / SIMULATED_BYTES_PER_TOKEN);
}

/* Of the condition and the records in a single question, with the other side's record empty. */
static size_t question_bytes(const char *condition, enum side side, const char *record)
{
    struct buffer text = {0};
    const char *records[2] = {"", ""};
    records[side] = record;
    add_condition_and_records(&text, condition, records, LONGEST_RECORD);
    size_t bytes = text.length;
    buffer_dispose(&text);
    return bytes;
}

struct meter {
    size_t fixed, *rows[2]; /* bytes */
    double tokens;
};

static void meter_verdict(void *context, pair_id pair, enum answer answer, unsigned stage)
{
    (void)stage;
    struct meter *meter = context;
    meter->tokens += tokens_in(meter->fixed + meter->rows[LEFT][pair_row(pair, LEFT)] +
                               meter->rows[RIGHT][pair_row(pair, RIGHT)]) +
                     tokens_in(strlen(answer == ANSWER_YES ? "yes" : "no"));
}

double tokens_of_verdicts(struct work *work)
{
    const char *condition = work->settings.condition;
    size_t empty = question_bytes(condition, LEFT, "");
    struct meter meter = {.fixed = strlen(asset_text("src/judge/assets/judge.txt")) + 1 + empty +
                                   strlen(asset_text("src/judge/assets/question.txt"))};
    struct buffer record = {0};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        meter.rows[side] = xcalloc(work->space.rows[side], sizeof(size_t));
        for (uint32_t row = 0; row < work->space.rows[side]; row++) {
            buffer_truncate(&record, 0);
            table_add_record(&record, work->tables.side[side], row);
            meter.rows[side][row] = question_bytes(condition, side, buffer_text(&record)) - empty;
        }
    }
    struct error err;
    must(store_each_verdict(work->store, &work->question.digest, meter_verdict, &meter, &err), &err);
    buffer_dispose(&record);
    free(meter.rows[LEFT]);
    free(meter.rows[RIGHT]);
    return meter.tokens;
}

static struct row_list every_row(uint32_t count)
{
    struct row_list rows = {0};
    for (uint32_t row = 0; row < count; row++)
        PUSH(&rows, row);
    return rows;
}

/* Records are written as compactly as in a lineup, and the instructions are shorter than fdj's. */
static double ask_about_neighbours(const struct dataset *set, uint32_t left, const uint32_t *nearest,
                                   struct pair_list *found)
{
    struct tables tables = dataset_tables(set);
    struct buffer prompt = {0}, reply = {0};
    buffer_add_text(
        &prompt, "Which candidates meet the condition with the record? Reply with their numbers, or none.\n"
                 "Condition: " TRIAL_CONDITION "\nRecord: ");
    lineup_add_record(&prompt, tables.side[LEFT], left);
    for (unsigned i = 0; i < NEIGHBOURS && nearest[i] != NO_ROW; i++) {
        buffer_printf(&prompt, "\n%u: ", i + 1);
        lineup_add_record(&prompt, tables.side[RIGHT], nearest[i]);
        pair_id pair = pair_in(tables_space(tables), left, nearest[i]);
        if (pair_list_holds(&set->matches, pair)) {
            PUSH(found, pair);
            buffer_printf(&reply, "%u ", i + 1);
        }
    }
    double tokens = tokens_in(prompt.length) + fmax(tokens_in(reply.length), 1);
    buffer_dispose(&prompt);
    buffer_dispose(&reply);
    return tokens;
}

struct outcome top_ten_script(const struct dataset *set)
{
    struct feature *grams = whole_record_grams(set);
    struct row_list rows = every_row(set->side[LEFT]->row_count);
    uint32_t *nearest = xcalloc(rows.count * NEIGHBOURS, sizeof *nearest);
    feature_nearest(grams, LEFT, (struct row_set){rows.items, rows.count}, NEIGHBOURS, nearest, NULL);
    struct outcome outcome = {.requests = (double)rows.count, .precision = 1};
    struct pair_list found = {0};
    for (uint32_t row = 0; row < rows.count; row++)
        outcome.tokens += ask_about_neighbours(set, row, nearest + (size_t)row * NEIGHBOURS, &found);
    pair_list_sort(&found);
    outcome.recall = (double)found.count / (double)set->matches.count;
    pair_list_dispose(&found);
    free(nearest);
    free(rows.items);
    feature_free(grams);
    return outcome;
}

/* A prompt is its fixed words and a line for each record. `lines` holds their bytes without the label. */
static double lineup_tokens(const struct lineup *lineup, size_t fixed, size_t *const lines[2])
{
    size_t bytes = fixed;
    for (enum side side = LEFT; side <= RIGHT; side++)
        for (size_t i = 0; i < lineup->rows[side].count; i++)
            bytes += strlen(i < 9    ? "A1: \n"
                            : i < 99 ? "A10: \n"
                                     : "A100: \n") +
                     lines[side][lineup->rows[side].items[i]];
    return tokens_in(bytes) + tokens_in(strlen("none"));
}

static size_t lineup_fixed_bytes(const struct question *question)
{
    struct chat_request request = {0};
    lineup_write_request(question, &(struct lineup){0}, &request);
    size_t bytes = request.system.length + 1 + request.user.length;
    buffer_dispose(&request.system);
    buffer_dispose(&request.user);
    return bytes;
}

struct outcome block_join(const struct dataset *set)
{
    struct question question = {dataset_tables(set), TRIAL_CONDITION};
    struct sizing sizing = {tables_space(question.tables),
                            {USUAL_LINEUP_PAIRS, USUAL_LINEUP_TOKENS, lineup_fixed_tokens(&question)},
                            {0}};
    struct row_list rows[2];
    float *estimates[2];
    size_t *lines[2];
    for (enum side side = LEFT; side <= RIGHT; side++) {
        rows[side] = every_row(sizing.space.rows[side]);
        sizing.tokens[side] = estimates[side] = xcalloc(rows[side].count, sizeof(float));
        lines[side] = xcalloc(rows[side].count, sizeof(size_t));
        for (uint32_t row = 0; row < rows[side].count; row++) {
            estimates[side][row] = (float)lineup_record_tokens(&question, side, row);
            lines[side][row] = lineup_rows_length(question.tables.side[side], &(struct row_list){&row, 1, 1});
        }
    }
    struct lineups lineups = {0};
    if (sizing.space.self)
        lineups_within(&sizing, rows[LEFT], &lineups);
    else
        lineups_of_block(&sizing, rows[LEFT], rows[RIGHT], &lineups);
    struct outcome outcome = {.requests = (double)lineups.count,
                              .tokens = tokens_in(set->matches.count * PICK_BYTES),
                              .recall = 1,
                              .precision = 1};
    size_t fixed = lineup_fixed_bytes(&question);
    for (size_t i = 0; i < lineups.count; i++)
        outcome.tokens += lineup_tokens(&lineups.items[i], fixed, lines);
    lineups_dispose(&lineups);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        free(rows[side].items);
        free(estimates[side]);
        free(lines[side]);
    }
    return outcome;
}
