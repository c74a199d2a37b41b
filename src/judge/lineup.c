/* Asking lineups. A model is asked in passes: the first holds every lineup whole, and each later one holds
 * the parts into which the failures of the pass before were split. A lineup is handed on when its last part
 * is read. How a part splits depends only on its rows, so a repeat sends the same prompts and pays nothing.
 */
#include "lineup_prompt.h"

#include "fdj/base/memory.h"

#include <assert.h>
#include <string.h>

/* Some of one lineup's pairs. The rows are borrowed from its `ordered` lists. */
struct part {
    size_t index;
    struct lineup shown;
    size_t shared_by; /* the neighbouring parts that open with the same list, this one included */
};

struct parts {
    struct part *items;
    size_t count, capacity;
};

struct open_lineup {
    struct lineup ordered;
    struct pair_list picks;
    size_t parts_owed;
    bool unreadable;
};

struct asking {
    struct model_client *client;
    const struct question *question;
    struct pair_space space;
    bool split;
    const struct pick_sink *sink;
    struct open_lineup *lineups;
    struct parts this_pass, next_pass;
};

/* The pair at two places of a lineup. With one list, both places are in that list. */
static pair_id pair_at(struct pair_space space, const struct lineup *lineup, size_t first, size_t second)
{
    const struct row_list *others = &lineup->rows[lineup->rows[RIGHT].count ? RIGHT : LEFT];
    return pair_in(space, lineup->rows[LEFT].items[first], others->items[second]);
}

static void add_key_picks(const struct pair_list *key, struct pair_space space, const struct lineup *lineup,
                          struct pair_list *picks)
{
    bool one_list = space.self && !lineup->rows[RIGHT].count;
    for (size_t i = 0; i < lineup->rows[LEFT].count; i++)
        for (size_t j = 0; j < (one_list ? i : lineup->rows[RIGHT].count); j++)
            if (pair_list_holds(key, pair_at(space, lineup, i, j)))
                PUSH(picks, pair_at(space, lineup, i, j));
}

static bool ask_key(const struct pair_list *key, struct pair_space space, const struct lineup *lineups,
                    size_t count, const struct pick_sink *sink, struct error *err)
{
    struct pair_list picks = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        picks.count = 0;
        add_key_picks(key, space, &lineups[i], &picks);
        pair_list_sort(&picks);
        ok = sink->take(sink->context, i, &picks, true, err);
    }
    pair_list_dispose(&picks);
    return ok;
}

static bool finish_part(struct asking *asking, size_t index, struct error *err)
{
    struct open_lineup *lineup = &asking->lineups[index];
    if (--lineup->parts_owed > 0)
        return true;
    pair_list_sort(&lineup->picks);
    return asking->sink->take(asking->sink->context, index, &lineup->picks, !lineup->unreadable, err);
}

/* A part of one pair is picked unasked, since the single question about it costs no more than a lineup. */
static void add_smaller_part(struct asking *asking, size_t index, struct lineup shown)
{
    struct open_lineup *lineup = &asking->lineups[index];
    size_t pairs = lineup_pair_count(&shown, asking->space.self);
    if (pairs == 1) {
        PUSH(&lineup->picks, pair_at(asking->space, &shown, 0, shown.rows[RIGHT].count ? 0 : 1));
    } else if (pairs > 1) {
        PUSH(&asking->next_pass, (struct part){index, shown, 1});
        lineup->parts_owed++;
    }
}

/* The side with more text, of those that have several rows. */
static enum side side_to_halve(const struct question *question, const struct lineup *shown)
{
    if (shown->rows[LEFT].count < 2 || shown->rows[RIGHT].count < 2)
        return shown->rows[RIGHT].count < 2 ? LEFT : RIGHT;
    return lineup_rows_length(question->tables.side[LEFT], &shown->rows[LEFT]) >=
                   lineup_rows_length(question->tables.side[RIGHT], &shown->rows[RIGHT])
               ? LEFT
               : RIGHT;
}

static void split_part(struct asking *asking, const struct part *part)
{
    if (lineup_pair_count(&part->shown, asking->space.self) == 1) {
        add_smaller_part(asking, part->index, part->shown);
        return;
    }
    enum side side = side_to_halve(asking->question, &part->shown);
    struct row_list rows = part->shown.rows[side];
    struct row_list halves[2] = {{rows.items, rows.count / 2, 0},
                                 {rows.items + rows.count / 2, rows.count - rows.count / 2, 0}};
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        struct lineup smaller = part->shown;
        smaller.rows[side] = halves[i];
        add_smaller_part(asking, part->index, smaller);
    }
    /* The halves of one list also pair with each other. */
    if (!part->shown.rows[RIGHT].count)
        add_smaller_part(asking, part->index, (struct lineup){{halves[0], halves[1]}});
}

static bool fail_part(struct asking *asking, const struct part *part, struct error *err)
{
    if (asking->split)
        split_part(asking, part);
    else
        asking->lineups[part->index].unreadable = true;
    return finish_part(asking, part->index, err);
}

/* The client remembers only whole answers. A refusal or a cut-off reply is paid for too, so it is noted under
 * this key. */
static struct digest failure_key(const struct asking *asking, const struct part *part)
{
    struct chat_request request = {0};
    lineup_write_request(asking->question, &part->shown, &request);
    const char *model = model_settings_name(model_client_settings(asking->client), ROLE_JUDGE);
    const char *texts[] = {"failed lineup", model, request.system.data, request.user.data};
    struct digest key = digest_texts(texts, COUNT_OF(texts));
    buffer_dispose(&request.system);
    buffer_dispose(&request.user);
    return key;
}

static bool remember_failure(const struct asking *asking, const struct part *part, struct error *err)
{
    const struct model_owner *owner = model_client_owner(asking->client);
    struct digest key = failure_key(asking, part);
    return !owner->remember || owner->remember(owner->context, &key, "1", 1, err);
}

static bool failed_before(const struct asking *asking, const struct part *part)
{
    const struct model_owner *owner = model_client_owner(asking->client);
    struct digest key = failure_key(asking, part);
    struct buffer note = {0};
    bool failed = owner->recall && owner->recall(owner->context, &key, &note);
    buffer_dispose(&note);
    return failed;
}

static bool open_alike(const struct question *question, const struct lineup *a, const struct lineup *b)
{
    enum side side = lineup_first_side(question, a);
    size_t count = a->rows[side].count;
    return a->rows[RIGHT].count && b->rows[RIGHT].count && count == b->rows[side].count &&
           memcmp(a->rows[side].items, b->rows[side].items, count * sizeof(uint32_t)) == 0 &&
           side == lineup_first_side(question, b);
}

static void count_shared_openings(const struct question *question, struct parts *parts)
{
    for (size_t start = 0, end = 1; end <= parts->count; end++) {
        if (end < parts->count && open_alike(question, &parts->items[start].shown, &parts->items[end].shown))
            continue;
        for (size_t i = start; i < end; i++)
            parts->items[i].shared_by = end - start;
        start = end;
    }
}

static void build_part(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)attempt;
    const struct asking *asking = context;
    lineup_write_request(asking->question, &asking->this_pass.items[index].shown, request);
    request->shared_by = asking->this_pass.items[index].shared_by;
}

static bool read_part(struct asking *asking, const struct part *part, const char *text)
{
    const size_t labels[2] = {part->shown.rows[LEFT].count, part->shown.rows[RIGHT].count};
    struct pair_list places = {0};
    bool readable = lineup_read_reply(text, labels, &places);
    for (size_t i = 0; i < places.count; i++)
        PUSH(&asking->lineups[part->index].picks,
             pair_at(asking->space, &part->shown, pair_row(places.items[i], LEFT),
                     pair_row(places.items[i], RIGHT)));
    pair_list_dispose(&places);
    return readable;
}

static enum chat_next take_part(void *context, size_t index, unsigned attempt, const struct chat_reply *reply,
                                struct error *err)
{
    (void)attempt;
    struct asking *asking = context;
    const struct part *part = &asking->this_pass.items[index];
    if (reply->outcome == CHAT_ANSWERED && read_part(asking, part, reply->text))
        return finish_part(asking, part->index, err) ? CHAT_DONE : CHAT_FAIL;
    /* A prompt that is too long is not noted, as it may fit once the server has more room. */
    bool to_note = reply->outcome != CHAT_ANSWERED && reply->outcome != CHAT_TOO_LONG;
    bool ok = (!to_note || remember_failure(asking, part, err)) && fail_part(asking, part, err);
    return ok ? CHAT_DONE : CHAT_FAIL;
}

static bool run_pass(struct asking *asking, struct error *err)
{
    struct parts due = asking->next_pass;
    asking->next_pass = (struct parts){0};
    asking->this_pass.count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < due.count; i++) {
        const struct part *part = &due.items[i];
        if (!lineup_pair_count(&part->shown, asking->space.self))
            ok = finish_part(asking, part->index, err);
        else if (failed_before(asking, part))
            ok = fail_part(asking, part, err);
        else
            PUSH(&asking->this_pass, *part);
    }
    free(due.items);
    count_shared_openings(asking->question, &asking->this_pass);
    struct chat_batch batch = {.role = ROLE_JUDGE,
                               .count = asking->this_pass.count,
                               .remember = true,
                               .context = asking,
                               .build = build_part,
                               .take = take_part};
    return ok && (!batch.count || model_chat(asking->client, &batch, err));
}

static bool ask_model(struct asking *asking, const struct lineup *lineups, size_t count, struct error *err)
{
    asking->lineups = xcalloc(count, sizeof *asking->lineups);
    for (size_t i = 0; i < count; i++) {
        struct open_lineup *lineup = &asking->lineups[i];
        for (enum side side = LEFT; side <= RIGHT; side++)
            lineup->ordered.rows[side] =
                lineup_order_rows(asking->question->tables.side[side], &lineups[i].rows[side]);
        lineup->parts_owed = 1;
        PUSH(&asking->next_pass, (struct part){i, lineup->ordered, 1});
    }
    bool ok = true;
    while (ok && asking->next_pass.count)
        ok = run_pass(asking, err);
    for (size_t i = 0; i < count; i++) {
        assert(!ok || !asking->lineups[i].parts_owed);
        free(asking->lineups[i].ordered.rows[LEFT].items);
        free(asking->lineups[i].ordered.rows[RIGHT].items);
        pair_list_dispose(&asking->lineups[i].picks);
    }
    free(asking->lineups);
    free(asking->this_pass.items);
    free(asking->next_pass.items);
    return ok;
}

bool judge_lineups(const struct judge *judge, const struct question *question, const struct lineup *lineups,
                   size_t count, bool split, const struct pick_sink *sink, struct error *err)
{
    struct pair_space space = tables_space(question->tables);
    if (judge->key)
        return ask_key(judge->key, space, lineups, count, sink, err);
    if (!judge->client)
        return FAIL(err, ERROR_INPUT, "--judge me takes one pair at a time; use --lineup off");
    struct asking asking = {
        .client = judge->client, .question = question, .space = space, .split = split, .sink = sink};
    return ask_model(&asking, lineups, count, err);
}
