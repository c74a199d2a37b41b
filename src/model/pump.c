/* The loop that keeps requests in flight.
 *
 * Each item of a batch holds one slot from its first request to its last reply, also while it waits to try
 * again, so a failing server never sees more items than there are slots. A request starts only if the caps
 * cover its worst case on top of the worst cases of all in flight. The number allowed in flight halves
 * when the server is busy, and grows by one each time that so many replies have come.
 *
 * Some servers fail on one text every time, which must not keep a join from ever ending. So before such a
 * failure stops the batch, a trial request without the text goes out. If that is answered, the item counts as
 * refused.
 *
 * Writing a prompt's start to a provider's cache costs more than plain input, and it can be read only once
 * the writing request is answered. So requests with the same start wait for the first of them.
 *
 * When the batch must stop, replies on their way are paid for, so they get a moment to arrive. */
#include "pump.h"

#include "bill.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>

enum {
    MOST_TRIES = 8,
    MOST_TIMEOUTS = 4,
    MOST_FIRST_TRIES = 3, /* to reach a server that has never answered */
    SPARE_REFUSALS = 24,  /* once refusals outnumber replies by so many, the texts are not to blame */
};

/* All in seconds. */
static const double tick = 0.05;
static const double first_backoff = 0.25, longest_backoff = 20;
static const double longest_wait = 600; /* for a busy server, without any reply */
static const double probe_time = 1;     /* the first request goes alone for this long */
static const double cancel_grace = 0.6, failure_grace = 2;
static const double least_patience = 15, usual_patience = 120, proposer_patience = 600, flex_patience = 900;

static const double slowest_growth = 1.0 / 64;

enum slot_state {
    SLOT_FREE,
    SLOT_WAITING,
    SLOT_FLYING,
    SLOT_HELD, /* until the request that caches its prefix is back */
};

struct slot {
    enum slot_state state;
    struct model_call call;
    double due, sent_at, reserved;
    unsigned tries, timeouts, busy_tries, revision;
    struct fault suspect; /* the failure that the trial request checks */
};

struct pump {
    struct model_client *client;
    const struct pump_batch *batch;
    struct channel *channel;
    struct slot *slots;
    size_t slot_count, next, finished, flying;
    double started_at;
    double busy_since; /* the first rate limit since the last reply or pause; infinite if none */
    bool stopping;
    double deadline; /* once stopping */
    struct error *err;
};

static void stop(struct pump *pump, const struct error *why, double grace)
{
    if (!pump->stopping || grace == 0)
        *pump->err = *why;
    pump->deadline = fmin(pump->deadline, clock_seconds() + grace);
    pump->stopping = true;
}

static void stop_for(struct pump *pump, const struct fault *fault)
{
    struct error why;
    fault_explain(fault, pump->channel->route, pump->batch->role, &why);
    stop(pump, &why, failure_grace);
}

static void forget_request(struct slot *slot)
{
    cJSON_Delete(slot->call.body);
    slot->call.body = NULL;
}

static void follow(struct pump *pump, struct slot *slot, enum step step, const struct error *err)
{
    /* After a failure, such as a full disk, there is nowhere to put further replies. */
    if (step == STEP_FAIL)
        stop(pump, err, err->kind == ERROR_STOPPED ? failure_grace : 0);
    if (step == STEP_DONE) {
        slot->state = SLOT_FREE;
        pump->finished++;
    }
}

static bool fits_caps(struct pump *pump, double cost)
{
    double reserved = 0;
    for (size_t i = 0; i < pump->slot_count; i++)
        reserved += pump->slots[i].state == SLOT_FLYING ? pump->slots[i].reserved : 0;
    struct error why;
    enum admission admission =
        bill_admit(pump->client, pump->batch->role, cost, pump->flying, reserved, &why);
    if (admission == NOT_ADMITTED)
        stop(pump, &why, 0);
    return admission == ADMITTED;
}

static bool is_cached(const struct channel *channel, const struct digest *prefix)
{
    for (size_t i = 0; i < LESSER(channel->cached_count, REMEMBERED_PREFIXES); i++)
        if (text_equal(channel->cached[i].hex, prefix->hex))
            return true;
    return false;
}

static bool is_being_cached(const struct pump *pump, const struct digest *prefix)
{
    if (!*prefix->hex || is_cached(pump->channel, prefix))
        return false;
    for (const struct slot *slot = pump->slots; slot < pump->slots + pump->slot_count; slot++)
        if (slot->state == SLOT_FLYING && text_equal(slot->call.prefix.hex, prefix->hex))
            return true;
    return false;
}

/* If the request failed, the first of those that waited for it does the caching. */
static void release_held(struct pump *pump, const struct digest *prefix, bool answered)
{
    struct channel *channel = pump->channel;
    if (!*prefix->hex)
        return;
    if (answered && !is_cached(channel, prefix))
        channel->cached[channel->cached_count++ % REMEMBERED_PREFIXES] = *prefix;
    for (struct slot *slot = pump->slots; slot < pump->slots + pump->slot_count; slot++)
        if (slot->state == SLOT_HELD && text_equal(slot->call.prefix.hex, prefix->hex))
            slot->state = SLOT_WAITING;
}

/* False if the caps or a cancel hold the request back. */
static bool launch(struct pump *pump, struct slot *slot)
{
    struct model_client *client = pump->client;
    if (!slot->call.body || slot->revision != pump->channel->revision) {
        forget_request(slot);
        struct error err;
        enum step step = pump->batch->write(pump->batch->context, &slot->call, &err);
        follow(pump, slot, step, &err);
        if (step != STEP_SEND)
            return true;
        slot->revision = pump->channel->revision;
    }
    /* Writing may have waited for the server to tell its window. */
    if (progress_cancelled(client->owner.progress))
        return false;
    if (is_being_cached(pump, &slot->call.prefix)) {
        slot->state = SLOT_HELD;
        return true;
    }
    slot->reserved = bill_worst_cost(client, pump->batch->role, &slot->call);
    if (!fits_caps(pump, slot->reserved))
        return false;
    if (!pump->channel->replies)
        client_announce(client, pump->batch->role);
    if (!client->http)
        client->http = http_new(pump->slot_count);
    char *body = cJSON_PrintUnformatted(slot->call.body);
    char *url = server_url(pump->channel->route->server, slot->call.path);
    http_send(client->http, (size_t)(slot - pump->slots), pump->channel->route->server, url, body);
    free(url);
    cJSON_free(body);
    slot->state = SLOT_FLYING;
    slot->sent_at = clock_seconds();
    pump->flying++;
    return true;
}

/* The earliest item that is due, else a new one. */
static struct slot *next_slot(struct pump *pump, double now)
{
    struct slot *due = NULL, *unused = NULL;
    for (struct slot *slot = pump->slots; slot < pump->slots + pump->slot_count; slot++) {
        if (slot->state == SLOT_WAITING && slot->due <= now && (!due || slot->call.index < due->call.index))
            due = slot;
        if (slot->state == SLOT_FREE && !unused)
            unused = slot;
    }
    if (due || !unused || pump->next == pump->batch->count)
        return due;
    *unused = (struct slot){.state = SLOT_WAITING, .call = {.index = pump->next++}};
    return unused;
}

/* The first request goes alone, so that a bad key or a refused parameter is met once and not in every slot.
 */
static void launch_all(struct pump *pump)
{
    const struct progress *progress = pump->client->owner.progress;
    double now = clock_seconds();
    bool probing = !pump->channel->replies && now < pump->started_at + probe_time;
    size_t allowed = probing ? 1 : (size_t)pump->channel->pace.allowed;
    if (progress && progress->paused)
        pump->busy_since = INFINITY;
    while (!pump->stopping && pump->flying < allowed && now >= pump->channel->pace.quiet_until &&
           !(progress && (progress->paused || progress->cancelled))) {
        struct slot *slot = next_slot(pump, now);
        if (!slot || !launch(pump, slot))
            break;
    }
}

/* Aborts the requests in flight that cost nothing, to send them again later. Left in a crowded server's
 * queue, they would overfill its cache again. */
static void withdraw_free_requests(struct pump *pump)
{
    for (size_t i = 0; i < pump->slot_count; i++) {
        struct slot *slot = &pump->slots[i];
        if (slot->state != SLOT_FLYING || slot->reserved > 0)
            continue;
        http_abort(pump->client->http, i);
        slot->state = SLOT_WAITING;
        pump->flying--;
        release_held(pump, &slot->call.prefix, false);
    }
}

/* Allows fewer requests in flight. One that was sent before the last narrowing tells nothing new. A crowded
 * server throws away the work of all its requests, so it starts again from one at a time, and is given more
 * ever more slowly. */
static void narrow(struct pump *pump, const struct slot *slot, enum fault_kind kind)
{
    struct pace *pace = &pump->channel->pace;
    if (slot->sent_at < pace->narrowed_at)
        return;
    pace->allowed = kind == FAULT_CROWDED ? 1 : fmax(pace->allowed / 2, 1);
    pace->narrowed_at = clock_seconds();
    if (kind != FAULT_CROWDED)
        return;
    pace->growth = fmax(pace->growth / 4, slowest_growth);
    if (pump->channel->route->server->address.local)
        withdraw_free_requests(pump);
}

static bool is_overload(enum fault_kind kind)
{
    return kind == FAULT_BUSY || kind == FAULT_CROWDED;
}

static double seconds_busy(struct pump *pump)
{
    double now = clock_seconds();
    pump->busy_since = fmin(pump->busy_since, now);
    return now - pump->busy_since;
}

static bool out_of_tries(struct pump *pump, const struct slot *slot, enum fault_kind kind, double wait)
{
    if (is_overload(kind))
        return seconds_busy(pump) + wait > longest_wait;
    return wait > longest_wait || slot->timeouts >= MOST_TIMEOUTS ||
           slot->tries >=
               (!pump->channel->replies && kind == FAULT_UNREACHABLE ? MOST_FIRST_TRIES : MOST_TRIES);
}

static void try_without_content(struct pump *pump, struct slot *slot, const struct fault *fault)
{
    const struct channel *channel = pump->channel;
    if (slot->call.trial || (fault->kind != FAULT_SERVER && fault->kind != FAULT_REJECTED) ||
        pump->batch->role == ROLE_EMBEDDER || channel->refusals >= channel->replies + SPARE_REFUSALS) {
        stop_for(pump, fault);
        return;
    }
    slot->call.trial = true;
    slot->suspect = *fault;
}

static void tell_of_retry(struct pump *pump, const struct fault *fault, unsigned tries)
{
    const char *host = pump->channel->route->server->address.host;
    if (fault->kind == FAULT_CROWDED)
        model_client_tell(pump->client, "%s has no room for so many requests at once; sending fewer.", host);
    else if (fault->kind == FAULT_BUSY)
        model_client_tell(pump->client, "%s is rate-limited or overloaded; slowing down.", host);
    else if (fault->kind == FAULT_TIMEOUT || tries > MOST_FIRST_TRIES)
        model_client_tell(pump->client, "Requests to %s are %s; trying again.", host,
                          fault->kind == FAULT_TIMEOUT ? "timing out" : "failing");
    if (fault->wait >= 60)
        model_client_tell(pump->client, "%s asks for a wait of about %s.", host,
                          figure_counted(round(fault->wait / 60), "minute", "minutes").text);
}

static void try_later(struct pump *pump, struct slot *slot, const struct fault *fault)
{
    struct pace *pace = &pump->channel->pace;
    unsigned tries = is_overload(fault->kind) ? ++slot->busy_tries : ++slot->tries;
    slot->timeouts += fault->kind == FAULT_TIMEOUT;
    double backoff = fmin(first_backoff * pow(2, tries - 1), longest_backoff);
    double wait = fault->wait > 0 ? fault->wait : backoff * (1 - random_unit(&pump->client->jitter) / 2);
    if (out_of_tries(pump, slot, fault->kind, wait)) {
        try_without_content(pump, slot, fault);
        return;
    }
    slot->due = clock_seconds() + wait;
    if (fault->wait > 0)
        pace->quiet_until = fmax(pace->quiet_until, slot->due);
    if (is_overload(fault->kind) || fault->kind == FAULT_TIMEOUT)
        narrow(pump, slot, fault->kind);
    tell_of_retry(pump, fault, tries);
}

/* True if the request is worth sending again at once, in another style. */
static bool adapt(struct pump *pump, const struct slot *slot, const struct fault *fault)
{
    struct channel *channel = pump->channel;
    if (slot->revision != channel->revision)
        return true;
    bool adapted = style_search_adapt(&channel->search, fault,
                                      (struct demand){slot->call.output_tokens, slot->call.has_schema});
    channel->revision += adapted;
    return adapted;
}

static void refuse(struct pump *pump, struct slot *slot, const struct fault *fault)
{
    struct error err;
    slot->call.trial = false;
    follow(pump, slot, pump->batch->refused(pump->batch->context, &slot->call, fault, &err), &err);
}

static void take_fault(struct pump *pump, struct slot *slot, const struct fault *fault)
{
    switch (fault->kind) {
    case FAULT_SERVER: /* some servers report a refused parameter as their own failure */
        if (!adapt(pump, slot, fault))
            try_later(pump, slot, fault);
        break;
    case FAULT_BUSY:
    case FAULT_CROWDED:
    case FAULT_UNREACHABLE:
    case FAULT_TIMEOUT:
        try_later(pump, slot, fault);
        break;
    case FAULT_TOO_LONG:
    case FAULT_CUT_OFF:
    case FAULT_FILTERED:
        refuse(pump, slot, fault);
        break;
    case FAULT_REJECTED:
        if (!adapt(pump, slot, fault))
            try_without_content(pump, slot, fault);
        break;
    default:
        stop_for(pump, fault);
    }
}

static void take_success(struct pump *pump, struct slot *slot, const cJSON *json)
{
    struct channel *channel = pump->channel;
    double now = clock_seconds();
    struct error err;
    enum step step = pump->batch->read(pump->batch->context, &slot->call, json, &err);
    if (step == STEP_GARBLED) {
        try_later(pump, slot,
                  &(struct fault){.kind = FAULT_SERVER, .text = "its replies do not follow the protocol"});
        return;
    }
    if (slot->call.trial && step != STEP_FAIL) {
        channel->refusals++;
        style_search_undo_guesses(&channel->search);
        channel->revision++;
        model_client_tell(pump->client, "%s fails on a few requests every time; they count as refused.",
                          channel->route->server->address.host);
        refuse(pump, slot, &slot->suspect);
        return;
    }
    channel->replies++;
    /* The proposer's schemas differ from step to step. */
    if (slot->revision == channel->revision)
        style_search_succeed(&channel->search, slot->call.has_schema && pump->batch->role != ROLE_PROPOSER);
    channel->pace.slowest = fmax(channel->pace.slowest, now - slot->sent_at);
    channel->pace.allowed =
        fmin(channel->pace.allowed + channel->pace.growth / channel->pace.allowed, (double)pump->slot_count);
    pump->busy_since = INFINITY;
    follow(pump, slot, step, &err);
}

static void take_reply(struct pump *pump, struct slot *slot, const struct http_reply *reply)
{
    slot->state = SLOT_WAITING;
    pump->flying--;
    forget_request(slot);
    cJSON *json = cJSON_ParseWithLength(buffer_text(&reply->body), reply->body.length);
    struct fault fault = fault_read(pump->channel->route->server, reply, json);
    release_held(pump, &slot->call.prefix, fault.kind == FAULT_NONE);
    if (fault.kind == FAULT_NONE)
        take_success(pump, slot, json);
    else
        take_fault(pump, slot, &fault);
    cJSON_Delete(json);
}

/* Unless the user has set a timeout, a model that has been quick is not waited for as long as a slow one. */
static double patience(const struct pump *pump, const struct slot *slot)
{
    if (pump->client->settings->timeout_seconds > 0)
        return pump->client->settings->timeout_seconds;
    if (pump->channel->route->flex)
        return flex_patience;
    if (pump->batch->role == ROLE_PROPOSER)
        return proposer_patience;
    double seconds =
        pump->channel->replies ? fmax(10 * pump->channel->pace.slowest, least_patience) : usual_patience;
    return fmin(seconds * pow(4, slot->timeouts), proposer_patience);
}

static void time_out(struct pump *pump)
{
    double now = clock_seconds();
    for (size_t i = 0; i < pump->slot_count && now < pump->deadline; i++) {
        struct slot *slot = &pump->slots[i];
        if (slot->state == SLOT_FLYING && now - slot->sent_at > patience(pump, slot)) {
            http_abort(pump->client->http, i);
            take_reply(pump, slot, &(struct http_reply){.failure = HTTP_TIMED_OUT, .detail = "no answer"});
        }
    }
}

static void wait_for_reply(struct pump *pump)
{
    if (!pump->flying) {
        clock_sleep(tick / 5);
        return;
    }
    size_t lane = 0;
    const struct http_reply *reply = http_next(pump->client->http, tick, &lane);
    if (reply)
        take_reply(pump, &pump->slots[lane], reply);
    else
        time_out(pump);
}

static bool is_over(const struct pump *pump)
{
    return pump->finished == pump->batch->count ||
           (pump->stopping && (!pump->flying || clock_seconds() >= pump->deadline));
}

bool pump_run(struct model_client *client, const struct pump_batch *batch, struct error *err)
{
    struct pump pump = {.client = client,
                        .batch = batch,
                        .channel = &client->channels[batch->role],
                        .slot_count = client->settings->concurrency,
                        .busy_since = INFINITY,
                        .deadline = INFINITY,
                        .err = err};
    pump.slots = xcalloc(pump.slot_count, sizeof *pump.slots);
    pump.started_at = clock_seconds();
    while (!is_over(&pump)) {
        struct error why;
        if (progress_cancelled(client->owner.progress)) {
            progress_stopped(&why);
            stop(&pump, &why, cancel_grace);
        }
        launch_all(&pump);
        if (!is_over(&pump))
            wait_for_reply(&pump);
    }
    for (size_t i = 0; i < pump.slot_count; i++) {
        if (pump.slots[i].state == SLOT_FLYING)
            http_abort(client->http, i);
        forget_request(&pump.slots[i]);
    }
    free(pump.slots);
    return pump.finished == batch->count;
}
