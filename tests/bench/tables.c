#include "bench/tables.h"

#include "fdj/base/memory.h"

#include <stdio.h>

/* A contender that did not run has the mean NAN. */
#define MEAN(totals, member) ((totals).runs > 0 ? (totals).member / (totals).runs : NAN)

static void print_cell(double value, int decimals)
{
    if (isfinite(value))
        printf(" %.*f |", decimals, value);
    else
        printf(" - |");
}

static void print_contender(const struct comparison *row, enum contender by)
{
    double requests = MEAN(row->by[by], requests), tokens = MEAN(row->by[by], tokens);
    printf("| %s | %s | %s | %s |", row->name, contender_name(by), figure_count(requests).text,
           figure_count(tokens).text);
    print_cell(MEAN(row->by[by], recall), 3);
    print_cell(MEAN(row->by[by], precision), 3);
    print_cell(MEAN(row->by[BY_LADDER], requests) / requests, 2);
    print_cell(MEAN(row->by[BY_LADDER], tokens) / tokens, 2);
    print_cell(tokens / MEAN(row->by[BY_TOP_TEN], tokens), 2);
    print_cell(requests / row->left_rows, 2);
    putchar('\n');
}

void print_side_by_side(const struct comparison *rows, size_t count)
{
    printf("| Set | Method | Requests | Tokens | Recall | Precision | Times fewer requests than ladder | "
           "Times fewer tokens than ladder | Tokens over top-10's | Requests a left row |\n"
           "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < count; i++)
        for (enum contender by = 0; by <= BY_BLOCK; by++)
            if (rows[i].by[by].runs > 0)
                print_contender(&rows[i], by);
    putchar('\n');
}

void print_shares(const char *heading, const struct comparison *rows, size_t count)
{
    static const enum contender shown[] = {BY_SINGLE, BY_SINGLE_3000, BY_SINGLE_300,     BY_LADDER,
                                           BY_PAPER,  BY_CASCADE,     BY_OPTIMAL_CASCADE};
    printf("| %s | Pairs | Matches |", heading);
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        printf(" %s |", contender_name(shown[i]));
    printf(" Floor | single over ladder | single-3000 over single "
           "|\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (const struct comparison *row = rows; row < rows + count; row++) {
        printf("| %s | %s | %s |", row->name, figure_count(row->pairs).text, figure_count(row->matches).text);
        for (size_t i = 0; i < COUNT_OF(shown); i++)
            print_cell(100 * MEAN(row->by[shown[i]], requests) / row->pairs, 2);
        print_cell(100 * cost_floor(row->matches, row->pairs, TARGET_RECALL, TARGET_DELTA), 2);
        print_cell(MEAN(row->by[BY_SINGLE], requests) / MEAN(row->by[BY_LADDER], requests), 2);
        print_cell(MEAN(row->by[BY_SINGLE_3000], requests) / MEAN(row->by[BY_SINGLE], requests), 2);
        putchar('\n');
    }
    putchar('\n');
}

static void print_detail(const struct comparison *row, enum contender by)
{
    const struct run_totals *totals = &row->by[by];
    double sample = totals->calls_in[ASKED_SAMPLE];
    double proof = totals->calls_in[ASKED_CALIBRATION] + totals->calls_in[ASKED_SWEEP];
    printf("| %s | %s |", row->name, contender_name(by));
    const double parts[] = {sample, totals->calls - sample - proof, proof, totals->requests - totals->calls};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        printf(" %s |", figure_count(parts[i] / totals->runs).text);
    print_cell(by < BY_LADDER ? MEAN(*totals, rounds) : NAN, 1);
    printf(" %u/%u |", totals->missed, totals->runs);
    print_cell(totals->forecasts > 0 ? totals->forecast_ratio / totals->forecasts : NAN, 2);
    printf(" %u/%u | %.1f |\n", totals->good_forecasts, totals->forecasts, MEAN(*totals, cpu_seconds));
}

void print_details(const struct comparison *rows, size_t count)
{
    printf("| Set | Method | Sample | Finding | Random pairs | Lineups and second opinions | Rounds | Missed "
           "| Forecast over outcome | Good forecasts | CPU s |\n"
           "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < count; i++)
        for (enum contender by = 0; by <= BY_PAPER; by++)
            if (rows[i].by[by].runs > 0)
                print_detail(&rows[i], by);
}
