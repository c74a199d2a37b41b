/* The settings as `set` takes them. */
#include "fdj/command/table.h"

#include <inttypes.h>
#include <math.h>

const struct setting *setting_find(const char *name)
{
    for (size_t i = 0; i < SETTING_COUNT; i++)
        if (text_equal(setting_table[i].name, name))
            return &setting_table[i];
    return NULL;
}

static void add_amount(struct buffer *out, double amount, bool unlimited)
{
    if (unlimited)
        buffer_add_text(out, "none");
    else
        buffer_printf(out, "%.15g", amount);
}

void setting_add_value(struct buffer *out, const struct settings *settings, enum setting_id id)
{
    const char *const words[SETTING_COUNT] = {
        [SETTING_CONDITION] = settings->condition,
        [SETTING_JUDGE] = judge_kind_name(settings->judge),
        [SETTING_METHOD] = method_name(settings->method),
        [SETTING_PROPOSER] = proposer_kind_name(settings->proposer),
        [SETTING_ALLOW_UNDECIDED] = settings->allow_undecided ? "yes" : "no",
    };
    const double shares[SETTING_COUNT] = {[SETTING_RECALL] = settings->recall,
                                          [SETTING_PRECISION] = settings->precision,
                                          [SETTING_DELTA] = settings->delta};
    if (words[id])
        buffer_add_text(out, words[id]);
    if (id == SETTING_JUDGE && settings->judge == JUDGE_KEY)
        buffer_printf(out, ":%s", settings->judge_name ? settings->judge_name : "");
    else if (shares[id] > 0)
        add_amount(out, shares[id], false);
    else if (id == SETTING_MAX_COST)
        add_amount(out, settings->caps.usd, isinf(settings->caps.usd));
    else if (id == SETTING_MAX_CALLS)
        add_amount(out, (double)settings->caps.calls, settings->caps.calls == UINT64_MAX);
    else if (id == SETTING_SEED)
        buffer_printf(out, "%" PRIu64, settings->seed);
}
