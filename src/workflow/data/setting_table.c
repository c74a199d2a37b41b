#include "fdj/workflow/settings.h"

#include "fdj/base/memory.h"

#include <math.h>
#include <stddef.h>

#define MEMBER(setting_type, member) .type = (setting_type), .offset = offsetof(struct settings, member)

static bool is_recall_target(double recall)
{
    return recall <= 0.999 || recall == 1;
}

/* Flags are applied, and listed, in this order. Shell completion takes its choices from a `help` that is,
 * brackets aside, a list such as "a, b or c". */
/* clang-format off */
const struct setting setting_table[] = {
    [SETTING_CONDITION] = {"condition", .flag = "on", .value = "TEXT",
        .help = "when two records match; may use {left} and {right}",
        .summary = "What makes two records a match, in plain words",
        .wanted = "a sentence of up to 20,000 bytes that says when two records match",
        MEMBER(SETTING_TEXT, condition), .most = 20000},
    [SETTING_JUDGE] = {"judge", .value = "WHO", .help = "model (default), key:FILE or me",
        .summary = "Who decides on a pair: model, me or key:FILE", .wanted = "model, me or key:FILE",
        MEMBER(SETTING_WHO, judge), .words = "model|me|key:"},
    {"recall", .value = "X", .help = "share of the matches to find (0.9)",
        .summary = "The share of all matches that must be found",
        .wanted = "a number from 0.01 to 0.999, or 1 to judge every pair",
        MEMBER(SETTING_NUMBER, recall), .least = 0.01, .most = 1, .allows = is_recall_target,
        .initial = "0.9", .traits = SETTING_UNDOABLE},
    {"precision", .value = "X", .help = "share of the output that must match (1)",
        .summary = "The share of the output that must be right", .wanted = "a number from 0.01 to 1",
        MEMBER(SETTING_NUMBER, precision), .least = 0.01, .most = 1,
        .initial = "1", .traits = SETTING_UNDOABLE},
    {"delta", .value = "X", .help = "allowed chance of missing a target (0.1)",
        .summary = "The chance allowed that a target is missed", .wanted = "a number from 0.000001 to 0.99",
        MEMBER(SETTING_NUMBER, delta), .least = 1e-6, .most = 0.99,
        .initial = "0.1", .traits = SETTING_UNDOABLE},
    {"method", .value = "NAME", .help = "sweep, ladder or paper (join: ladder;\nthe workbench: sweep)",
        .summary = "How recall is certified: sweep, ladder or paper", .wanted = "ladder, paper or sweep",
        MEMBER(SETTING_CHOICE, method), .words = "ladder|paper|sweep",
        .initial = "ladder", .traits = SETTING_UNDOABLE},
    {"lookup", .help = "find one partner for each left row",
        .summary = "Find one partner for each left row", .wanted = "yes or no",
        MEMBER(SETTING_SWITCH, lookup), .words = "yes|no",
        .initial = "no", .traits = SETTING_UNDOABLE, .method = "sweep"},
    {"one-to-one", .help = "a lookup that uses each right row once",
        .summary = "Look up, and use each right row once", .wanted = "yes or no",
        MEMBER(SETTING_SWITCH, one_to_one), .words = "yes|no",
        .initial = "no", .traits = SETTING_UNDOABLE, .method = "sweep"},
    {"lineup", .value = "N", .help = "most pairs shown in one request, or off (auto)",
        .summary = "The most pairs shown in one request: a number, auto or off",
        .wanted = "auto, off, or a number of pairs from 4 to 10,000",
        MEMBER(SETTING_WHOLE, lineup), .words = "auto|off", .least = 4, .most = 10000,
        .initial = "auto", .traits = SETTING_UNDOABLE, .method = "sweep"},
    {"noticing", .value = "X",
        .help = "share of matches that the judge is assumed to\nnotice in a lineup (measured in a trial)",
        .summary = "The share of matches that a lineup is assumed to notice, or auto",
        .wanted = "auto, or a number from 0.05 to 0.9",
        MEMBER(SETTING_NUMBER, noticing), .words = "auto", .least = 0.05, .most = 0.9,
        .initial = "auto", .traits = SETTING_UNDOABLE, .method = "sweep"},
    {"second-opinion", .value = "WHEN",
        .help = "auto (default), surprising, all or off\n(which yeses are asked again)",
        .summary = "Which yeses are asked again: auto, surprising, all or off",
        .wanted = "auto, surprising, all or off",
        MEMBER(SETTING_CHOICE, second_opinion), .words = "auto|surprising|all|off",
        .initial = "auto", .traits = SETTING_UNDOABLE, .method = "sweep"},
    {"proposer", .value = "WHO",
        .help = "auto (default), builtin or model (who suggests\nfeatures; auto asks the model if that pays)",
        .summary = "Who proposes features: model, builtin or auto", .wanted = "model, builtin or auto",
        MEMBER(SETTING_CHOICE, proposer), .words = "auto|builtin|model",
        .initial = "auto", .traits = SETTING_UNDOABLE},
    {"seed", .value = "N", .help = "makes the run repeatable (random, and recorded)",
        .summary = "Fixes every random draw", .wanted = "a whole number, 0 or more",
        MEMBER(SETTING_WHOLE, seed)},
    {"allow-undecided", .help = "certify even if many pairs stay undecided",
        .summary = "Certify despite many undecided pairs", .wanted = "yes or no",
        MEMBER(SETTING_SWITCH, allow_undecided), .words = "yes|no",
        .initial = "no", .traits = SETTING_UNDOABLE},
    {"allow-shortened", .help = "accept a no about records that were cut to fit",
        .summary = "Count a no about shortened records", .wanted = "yes or no",
        MEMBER(SETTING_SWITCH, allow_shortened), .words = "yes|no",
        .initial = "no", .traits = SETTING_UNDOABLE},
    {"max-cost", .value = "USD", .help = "hard cap for the session, or none (5)",
        .summary = "Stop at this many dollars, or none", .wanted = "an amount in dollars, or none",
        MEMBER(SETTING_NUMBER, caps.usd), .words = "none", .most = INFINITY,
        .initial = "5", .traits = SETTING_CAP},
    {"max-calls", .value = "N", .help = "hard cap on the session's requests (none)",
        .summary = "Stop at this many calls, or none", .wanted = "a whole number, or none",
        MEMBER(SETTING_WHOLE, caps.calls), .words = "none",
        .initial = "none", .traits = SETTING_CAP},
};
/* clang-format on */

const size_t setting_count = COUNT_OF(setting_table);

_Static_assert(COUNT_OF(setting_table) <= MOST_SETTINGS, "raise MOST_SETTINGS");
