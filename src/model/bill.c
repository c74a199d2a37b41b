/* A reply costs what the server says that it charged, else what the price list makes of its tokens.
 *
 * A charge that the list does not explain becomes a rate for each token, from which later worst cases follow.
 * The owner remembers that rate, so that a resumed run keeps to its cap from its first request. While nothing
 * is known of a model's price, one request goes alone to find out whether the server reports charges. */
#include "bill.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>
#include <stdio.h>

/* Writing to a provider's prompt cache costs this much more than plain input. */
static const double cache_write_factor = 1.25;

/* What a chat template adds to a prompt, at most. */
static const double framing_tokens = 64;

/* A charge does not say how it divides between input and output. An output token is taken to cost from once
 * to this many times an input token. */
static const double dearest_output = 10;

/* A charge within this factor of the listed price is that price, rounded. */
static const double rounding = 1.01;

static double listed_cost(const struct price *price, struct usage usage)
{
    const struct rates *rates = usage.input > price->long_above ? &price->long_prompt : &price->usual;
    double cached = fmin(usage.cached, usage.input), written = fmin(usage.written, usage.input - cached);
    double fresh = usage.input - cached - written;
    double usd = (fresh + written * cache_write_factor) * rates->input + cached * rates->cached +
                 usage.output * rates->output;
    return usd / 1e6 * (usage.flex ? FLEX_SHARE : 1);
}

static double cost_by_charges(const struct charges *charges, struct usage usage)
{
    return fmax(charges->even * (usage.input + usage.output),
                charges->weighted * (usage.input + dearest_output * usage.output));
}

static struct digest charges_key(const struct route *route)
{
    return digest_texts((const char *[]){"charges", route->server->address.origin, route->model}, 3);
}

static void recall_charges(const struct model_client *client, struct channel *channel)
{
    if (channel->charges.recalled)
        return;
    struct digest key = charges_key(channel->route);
    struct buffer text = {0};
    client_recall(client, &key, &text);
    char *rest = NULL;
    double even = strtod(buffer_text(&text), &rest), weighted = strtod(rest, NULL);
    if (even > 0 && weighted > 0 && isfinite(even + weighted))
        channel->charges = (struct charges){.even = even, .weighted = weighted, .reported = true};
    channel->charges.recalled = true;
    buffer_dispose(&text);
}

static bool learn_charge(const struct model_client *client, struct channel *channel, struct usage usage,
                         struct error *err)
{
    struct charges *charges = &channel->charges;
    charges->reported = true;
    double even = usage.usd / fmax(usage.input + usage.output, 1);
    double weighted = usage.usd / fmax(usage.input + dearest_output * usage.output, 1);
    if (usage.usd <= rounding * listed_cost(&channel->route->price, usage) ||
        (even <= charges->even && weighted <= charges->weighted))
        return true;
    charges->even = fmax(charges->even, even);
    charges->weighted = fmax(charges->weighted, weighted);
    struct digest key = charges_key(channel->route);
    char text[64];
    int length = snprintf(text, sizeof text, "%.17g %.17g", charges->even, charges->weighted);
    return client_remember(client, &key, text, (size_t)length, err);
}

/* No tokenizer makes more tokens than there are bytes. A server may answer a flex request at the full price.
 */
double bill_worst_cost(struct model_client *client, enum model_role role, const struct model_call *call)
{
    struct channel *channel = &client->channels[role];
    recall_charges(client, channel);
    double input = (double)call->input_bytes + framing_tokens;
    struct usage worst = {.input = input, .written = input, .output = call->output_tokens};
    return fmax(listed_cost(&channel->route->price, worst), cost_by_charges(&channel->charges, worst));
}

static bool is_unpriced(const struct channel *channel)
{
    return isnan(channel->route->price.usual.input) && !channel->charges.reported;
}

/* A model on this machine is taken to be free, and a cap on calls stands in for the cap on cost. */
static bool may_go_unpriced(const struct channel *channel, struct caps caps)
{
    return channel->route->server->address.local || caps.calls != UINT64_MAX || !isfinite(caps.usd);
}

static void explain_unpriced(const struct route *route, struct error *why)
{
    error_set(why, ERROR_STOPPED,
              "the cap on cost cannot be kept, because the price of %s is unknown and %s reports no charges; "
              "add the line \"%s INPUT OUTPUT\", in dollars for a million tokens, to " MODEL_PRICE_FILE
              " in fdj's config folder, or give --max-calls N or --max-cost none",
              route->model, route->server->address.host, route->model);
}

static void explain_cost_cap(double left, double needed, struct error *why)
{
    if (needed > 0)
        error_set(why, ERROR_STOPPED,
                  "stopped at the cap on cost: %s is left, and the next request may cost up to %s; raise "
                  "--max-cost to go on",
                  figure_dollars(fmax(left, 0)).text, figure_dollars(needed).text);
    else
        error_set(why, ERROR_STOPPED,
                  "stopped at the cap on cost: nothing is left; raise --max-cost to go on");
}

/* Of the known providers, only OpenRouter reports charges. */
static bool will_report_no_charges(const struct channel *channel)
{
    const struct server *server = channel->route->server;
    return channel->replies > 0 || server_is(server, "azure") ||
           (server->official && !server_is(server, "openrouter"));
}

enum admission bill_admit(struct model_client *client, enum model_role role, double usd, size_t flying,
                          double flying_usd, struct error *why)
{
    if (!client->owner.remaining)
        return ADMITTED;
    const struct channel *channel = &client->channels[role];
    struct caps caps = client->owner.remaining(client->owner.context);
    bool unpriced = is_unpriced(channel), finding_out = unpriced && !will_report_no_charges(channel);
    bool uncapped = unpriced && !may_go_unpriced(channel, caps);
    if (flying && finding_out && isfinite(caps.usd))
        return ADMIT_LATER;
    if (flying >= caps.calls)
        error_set(why, ERROR_STOPPED, "stopped at the cap on calls; raise --max-calls to go on");
    else if (uncapped && !finding_out)
        explain_unpriced(channel->route, why);
    else if (usd > 0 ? usd + flying_usd > caps.usd : uncapped && caps.usd <= 0)
        explain_cost_cap(caps.usd, usd, why);
    else
        return ADMITTED;
    /* With nothing in flight, nothing can come free. */
    return flying ? ADMIT_LATER : NOT_ADMITTED;
}

/* NAN if it is unknown. */
static double cost_of(const struct channel *channel, struct usage usage)
{
    if (usage.charged)
        return usage.usd;
    double usd = listed_cost(&channel->route->price, usage);
    return isnan(usd) && channel->charges.reported ? cost_by_charges(&channel->charges, usage) : usd;
}

bool bill_reply(struct model_client *client, enum model_role role, const struct model_call *call,
                struct usage usage, size_t output_bytes, struct error *err)
{
    struct channel *channel = &client->channels[role];
    const struct route *route = channel->route;
    if (usage.input <= 0 || usage.output < 0)
        model_client_tell(client, "Some replies from %s report no usage, so their tokens are estimated.",
                          route->server->address.host);
    if (usage.input > 0) {
        channel->estimated_input += model_tokens_in(call->input_bytes);
        channel->reported_input += usage.input;
    } else {
        usage.input = model_tokens_in(call->input_bytes);
    }
    if (usage.output < 0)
        usage.output = fmin(model_tokens_in(output_bytes), call->output_tokens);
    usage.flex = usage.flex && route->flex;
    double usd = cost_of(channel, usage);
    if (isnan(usd))
        model_client_tell(client,
                          "The price of %s is unknown, so only --max-calls binds. To count dollars, add it "
                          "to " MODEL_PRICE_FILE " in fdj's config folder.",
                          route->model);
    struct spending spending = {.calls = 1,
                                .input_tokens = (uint64_t)usage.input,
                                .output_tokens = (uint64_t)usage.output,
                                .unpriced_calls = isnan(usd) ? 1U : 0U,
                                .usd = isnan(usd) ? 0 : usd};
    return (!client->owner.spent || client->owner.spent(client->owner.context, &spending, err)) &&
           (!usage.charged || learn_charge(client, channel, usage, err));
}

double model_token_ratio(const struct model_client *client, enum model_role role)
{
    const struct channel *channel = &client->channels[role];
    return channel->reported_input > 0 ? channel->reported_input / channel->estimated_input : 1;
}
