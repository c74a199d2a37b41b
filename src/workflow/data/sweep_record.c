/* The sweep in the session file: the document sweep/DIGEST and the pair list picks/DIGEST. */
#include "sweep_record.h"

#include "fdj/base/memory.h"

#include <inttypes.h>
#include <stdio.h>

#define LARGEST 1e18

static const char *const kind_names[] = {[ROUND_PAIRS] = "pairs", [ROUND_LINEUPS] = "lineups"};
static const char *const trial_names[] = {
    [TRIAL_NOT_RUN] = "not run", [TRIAL_PASSED] = "passed", [TRIAL_FAILED] = "failed"};
static const char *const second_names[] = {
    [SECOND_AUTO] = "auto", [SECOND_SURPRISING] = "surprising", [SECOND_ALL] = "all", [SECOND_OFF] = "off"};

void sweep_record_dispose(struct sweep_record *record)
{
    for (size_t i = 0; i < record->rounds.count; i++) {
        pair_list_dispose(&record->rounds.items[i].leads);
        pair_list_dispose(&record->rounds.items[i].plants);
    }
    free(record->rounds.items);
    pair_list_dispose(&record->trial.plants);
    pair_list_dispose(&record->trial.never_noticed);
    free(record->trial.failure);
    free(record->second.model);
    pair_list_dispose(&record->picks.pairs);
    free(record->search.stretches.items);
    free(record->points.items);
    *record = (struct sweep_record){0};
}

struct sweep_round *sweep_open_round(const struct sweep_record *record)
{
    struct sweep_round *last =
        record->rounds.count > 0 ? &record->rounds.items[record->rounds.count - 1] : NULL;
    return last && !last->finished ? last : NULL;
}

static void add_count(cJSON *json, const char *key, uint64_t count)
{
    cJSON_AddNumberToObject(json, key, (double)count);
}

/* As text, since a double cannot hold 64 bits. */
static void add_bits(cJSON *json, const char *key, uint64_t bits)
{
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, bits);
    json_add_text(json, key, text);
}

static void add_pairs(cJSON *json, const char *key, const struct pair_list *pairs)
{
    cJSON *array = cJSON_AddArrayToObject(json, key);
    for (size_t i = 0; i < pairs->count; i++)
        cJSON_AddItemToArray(array, json_pair(pairs->items[i]));
}

static void round_to_json(const struct sweep_round *round, cJSON *json)
{
    json_add_text(json, "kind", kind_names[round->kind]);
    add_bits(json, "seed", round->seed);
    add_bits(json, "key", round->key);
    add_count(json, "position", round->position);
    add_count(json, "second_position", round->second_position);
    if (round->kind == ROUND_PAIRS) {
        add_count(json, "draws", round->draws);
        add_count(json, "open_pairs", round->open_pairs);
    } else {
        add_count(json, "colours", round->colours);
        add_count(json, "most_pairs", round->most_pairs);
        cJSON_AddNumberToObject(json, "noticing", round->noticing);
        add_pairs(json, "plants", &round->plants);
        add_count(json, "controls", round->controls);
        add_count(json, "noticed", round->noticed);
    }
    cJSON_AddBoolToObject(json, "finished", round->finished);
    add_pairs(json, "leads", &round->leads);
}

static void trial_to_json(const struct trial_record *trial, cJSON *json)
{
    json_add_text(json, "state", trial_names[trial->state]);
    add_pairs(json, "plants", &trial->plants);
    add_bits(json, "seed", trial->seed);
    add_count(json, "most_pairs", trial->most_pairs);
    cJSON_AddNumberToObject(json, "most_tokens", trial->most_tokens);
    add_count(json, "noticed", trial->noticed);
    add_pairs(json, "never_noticed", &trial->never_noticed);
    cJSON_AddNumberToObject(json, "wrong_picks", trial->wrong_picks);
    json_add_text(json, "failure", trial->failure);
}

static void second_to_json(const struct second_record *second, cJSON *json)
{
    json_add_text(json, "question", *second->question.hex ? second->question.hex : NULL);
    json_add_text(json, "model", second->model);
    cJSON_AddBoolToObject(json, "checked", second->checked);
    cJSON_AddBoolToObject(json, "dropped", second->dropped);
    add_count(json, "asked", second->asked);
    add_count(json, "rejected", second->rejected);
}

static void picks_to_json(const struct picks_record *picks, cJSON *json)
{
    cJSON_AddNumberToObject(json, "precision", picks->precision);
    cJSON_AddNumberToObject(json, "delta", picks->delta);
    add_bits(json, "seed", picks->seed);
    cJSON_AddBoolToObject(json, "tested", picks->tested);
    cJSON_AddBoolToObject(json, "accepted", picks->accepted);
}

static void search_to_json(const struct search_record *search, cJSON *json)
{
    cJSON *stretches = cJSON_AddArrayToObject(json, "stretches");
    for (size_t i = 0; i < search->stretches.count; i++) {
        const struct stretch *stretch = &search->stretches.items[i];
        cJSON *item = json_append_object(stretches);
        add_count(item, "end", stretch->end);
        add_count(item, "cost", (uint64_t)stretch->cost);
        add_count(item, "matches", stretch->matches);
        cJSON_AddBoolToObject(item, "surprising", stretch->surprising);
    }
    add_count(json, "first_stretch", search->first_stretch);
    json_add_text(json, "design", *search->design.hex ? search->design.hex : NULL);
    json_add_text(json, "pins", *search->pins.hex ? search->pins.hex : NULL);
    cJSON_AddBoolToObject(json, "past_pins", search->past_pins);
    add_count(json, "pool_size", (uint64_t)search->pool_size);
    add_count(json, "expected", (uint64_t)search->expected);
    add_count(json, "waves", search->waves);
    cJSON_AddBoolToObject(json, "wave_open", search->wave_open);
    add_count(json, "list_cursor", search->list_cursor);
    add_count(json, "learned_matches", search->learned_matches);
    add_count(json, "learned_hits", search->learned_hits);
    add_count(json, "followed_rounds", search->followed_rounds);
    cJSON_AddBoolToObject(json, "ended", search->ended);
}

static void point_to_json(const struct sweep_point *point, cJSON *json)
{
    add_count(json, "requests", point->requests);
    cJSON_AddNumberToObject(json, "usd", point->usd);
    add_count(json, "matches", point->matches);
    cJSON_AddNumberToObject(json, "recall", point->recall);
}

bool sweep_record_save(const struct sweep_record *record, struct store *store, const struct digest *question,
                       struct error *err)
{
    if (!store_begin(store, err))
        return false;
    cJSON *json = cJSON_CreateObject();
    cJSON *rounds = cJSON_AddArrayToObject(json, "rounds");
    for (size_t i = 0; i < record->rounds.count; i++)
        round_to_json(&record->rounds.items[i], json_append_object(rounds));
    cJSON_AddNumberToObject(json, "delta", record->delta);
    cJSON_AddBoolToObject(json, "by_rows", record->by_rows);
    json_add_text(json, "second_opinion", second_names[record->second_opinion]);
    cJSON_AddNumberToObject(json, "noticing_limit", record->noticing_limit);
    trial_to_json(&record->trial, cJSON_AddObjectToObject(json, "trial"));
    second_to_json(&record->second, cJSON_AddObjectToObject(json, "second"));
    picks_to_json(&record->picks, cJSON_AddObjectToObject(json, "picks"));
    search_to_json(&record->search, cJSON_AddObjectToObject(json, "search"));
    cJSON *points = cJSON_AddArrayToObject(json, "points");
    for (size_t i = 0; i < record->points.count; i++)
        point_to_json(&record->points.items[i], json_append_object(points));
    bool ok = json_save(store, name_by_digest("sweep", question).text, json, err) &&
              store_put_pairs(store, name_by_digest("picks", question).text, &record->picks.pairs, err);
    return store_commit(store, ok, err);
}

/* One JSON object being read. `sound` is cleared at the first member that is absent or out of range. */
struct reading {
    const cJSON *json;
    struct pair_space space;
    bool *sound;
};

static struct reading within(struct reading outer, const cJSON *json)
{
    outer.json = json;
    return outer;
}

static double read_number(struct reading from, const char *key, double most)
{
    return json_number(json_member(from.json, key), 0, most, from.sound);
}

static uint64_t read_count(struct reading from, const char *key, double most)
{
    return (uint64_t)read_number(from, key, most);
}

static uint64_t read_bits(struct reading from, const char *key)
{
    const char *text = json_text(from.json, key);
    *from.sound &= text != NULL;
    return text ? strtoull(text, NULL, 10) : 0;
}

static struct digest read_digest_if_any(struct reading from, const char *key)
{
    return json_member(from.json, key) ? json_digest(from.json, key, from.sound) : (struct digest){""};
}

static struct pair_list read_pairs(struct reading from, const char *key)
{
    struct pair_list pairs = {0};
    const cJSON *item = NULL;
    const cJSON *array = json_member(from.json, key);
    cJSON_ArrayForEach (item, array)
        PUSH(&pairs, json_read_pair(item, from.space, from.sound));
    return pairs;
}

static struct sweep_round read_round(struct reading from)
{
    struct sweep_round round = {
        .kind = (enum round_kind)json_choice(from.json, "kind", kind_names, COUNT_OF(kind_names), from.sound),
        .seed = read_bits(from, "seed"),
        .key = read_bits(from, "key"),
        .position = read_count(from, "position", LARGEST),
        .second_position = read_count(from, "second_position", LARGEST),
        .plants = read_pairs(from, "plants"),
        .finished = json_flag(from.json, "finished"),
        .leads = read_pairs(from, "leads")};
    pair_list_sort(&round.leads);
    if (round.kind == ROUND_PAIRS) {
        round.open_pairs = read_count(from, "open_pairs", (double)pair_space_size(from.space));
        round.draws = read_count(from, "draws", (double)round.open_pairs);
    } else {
        round.colours = (uint32_t)read_count(from, "colours", UINT32_MAX);
        round.most_pairs = (unsigned)read_count(from, "most_pairs", UINT32_MAX);
        round.noticing = read_number(from, "noticing", 1);
        round.controls = (unsigned)read_count(from, "controls", UINT32_MAX);
        round.noticed = (unsigned)read_count(from, "noticed", round.controls);
    }
    *from.sound &= round.draws > 0 || round.colours > 1;
    return round;
}

static struct trial_record read_trial(struct reading from)
{
    struct trial_record trial = {.state = (enum trial_state)json_choice(from.json, "state", trial_names,
                                                                        COUNT_OF(trial_names), from.sound),
                                 .plants = read_pairs(from, "plants"),
                                 .never_noticed = read_pairs(from, "never_noticed"),
                                 .seed = read_bits(from, "seed"),
                                 .most_pairs = (unsigned)read_count(from, "most_pairs", UINT32_MAX),
                                 .most_tokens = read_number(from, "most_tokens", LARGEST),
                                 .wrong_picks = read_number(from, "wrong_picks", 1),
                                 .failure = xstrdup(json_text(from.json, "failure"))};
    trial.noticed = (unsigned)read_count(from, "noticed", (double)trial.plants.count);
    *from.sound &= trial.noticed + trial.never_noticed.count <= trial.plants.count;
    *from.sound &= trial.state != TRIAL_PASSED || (trial.noticed > 0 && trial.most_pairs > 1);
    return trial;
}

static struct second_record read_second(struct reading from)
{
    return (struct second_record){.question = read_digest_if_any(from, "question"),
                                  .model = xstrdup(json_text(from.json, "model")),
                                  .checked = json_flag(from.json, "checked"),
                                  .dropped = json_flag(from.json, "dropped"),
                                  .asked = (unsigned)read_count(from, "asked", UINT32_MAX),
                                  .rejected = (unsigned)read_count(from, "rejected", UINT32_MAX)};
}

static struct picks_record read_picks(struct reading from)
{
    return (struct picks_record){.precision = read_number(from, "precision", 1),
                                 .delta = read_number(from, "delta", 1),
                                 .seed = read_bits(from, "seed"),
                                 .tested = json_flag(from.json, "tested"),
                                 .accepted = json_flag(from.json, "accepted")};
}

static struct search_record read_search(struct reading from, size_t rounds)
{
    struct search_record search = {.design = read_digest_if_any(from, "design"),
                                   .pins = read_digest_if_any(from, "pins"),
                                   .past_pins = json_flag(from.json, "past_pins"),
                                   .pool_size = read_number(from, "pool_size", LARGEST),
                                   .expected = read_number(from, "expected", LARGEST),
                                   .waves = (unsigned)read_count(from, "waves", UINT32_MAX),
                                   .wave_open = json_flag(from.json, "wave_open"),
                                   .list_cursor = read_count(from, "list_cursor", LARGEST),
                                   .learned_matches = read_count(from, "learned_matches", LARGEST),
                                   .learned_hits = read_count(from, "learned_hits", LARGEST),
                                   .followed_rounds = read_count(from, "followed_rounds", (double)rounds),
                                   .ended = json_flag(from.json, "ended")};
    const cJSON *item = NULL;
    const cJSON *stretches = json_member(from.json, "stretches");
    cJSON_ArrayForEach (item, stretches) {
        struct reading one = within(from, item);
        PUSH(&search.stretches, (struct stretch){.end = read_count(one, "end", LARGEST),
                                                 .cost = read_number(one, "cost", LARGEST),
                                                 .matches = read_count(one, "matches", LARGEST),
                                                 .surprising = json_flag(item, "surprising")});
    }
    search.first_stretch = read_count(from, "first_stretch", (double)search.stretches.count);
    *from.sound &= !search.wave_open || search.waves > 0;
    return search;
}

static void read_record(struct sweep_record *record, struct reading from)
{
    const cJSON *item = NULL;
    const cJSON *rounds = json_member(from.json, "rounds");
    cJSON_ArrayForEach (item, rounds) {
        *from.sound &= !sweep_open_round(record);
        PUSH(&record->rounds, read_round(within(from, item)));
    }
    record->delta = read_number(from, "delta", 1);
    *from.sound &= record->delta > 0 || record->rounds.count == 0;
    record->by_rows = json_flag(from.json, "by_rows");
    record->second_opinion = (enum second_opinion)json_choice(from.json, "second_opinion", second_names,
                                                              COUNT_OF(second_names), from.sound);
    record->noticing_limit = read_number(from, "noticing_limit", 1);
    record->trial = read_trial(within(from, json_member(from.json, "trial")));
    record->second = read_second(within(from, json_member(from.json, "second")));
    record->picks = read_picks(within(from, json_member(from.json, "picks")));
    record->search = read_search(within(from, json_member(from.json, "search")), record->rounds.count);
    const cJSON *points = json_member(from.json, "points");
    cJSON_ArrayForEach (item, points) {
        struct reading one = within(from, item);
        PUSH(&record->points, (struct sweep_point){.requests = read_count(one, "requests", LARGEST),
                                                   .usd = read_number(one, "usd", LARGEST),
                                                   .matches = read_count(one, "matches", LARGEST),
                                                   .recall = read_number(one, "recall", 1)});
    }
}

bool sweep_record_load(struct sweep_record *record, struct store *store, const struct digest *question,
                       struct pair_space space, struct error *err)
{
    *record = (struct sweep_record){.noticing_limit = 1};
    struct name name = name_by_digest("sweep", question);
    cJSON *json = NULL;
    bool ok = json_load(store, name.text, &json, err);
    if (!json)
        return ok;
    bool sound = true;
    read_record(record, (struct reading){json, space, &sound});
    cJSON_Delete(json);
    struct pair_list *picks = &record->picks.pairs;
    if (!store_get_pairs(store, name_by_digest("picks", question).text, picks, err))
        return false;
    pair_list_sort(picks);
    for (size_t i = 0; i < picks->count; i++)
        sound &= pair_space_holds(space, picks->items[i]);
    return sound || json_damaged(name.text, err);
}
