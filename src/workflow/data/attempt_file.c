/* An attempt in the session file: the document attempt/N, the pair list inferred/N, and frozen/DIGEST for
 * each locked feature. */
#include "attempt.h"

#include "design.h"

#include "fdj/base/memory.h"

#define MOST_DRAWN_MATCHES 1e7

static void feature_to_json(const struct locked_feature *locked, cJSON *json)
{
    json_add_text(json, "name", locked->name);
    json_add_text(json, "definition", locked->definition);
    json_add_text(json, "frozen", locked->frozen.hex);
    cJSON_AddBoolToObject(json, "whole", locked->whole);
    cJSON *scale = cJSON_AddArrayToObject(json, "scale");
    for (size_t i = 0; i < locked->scale.count; i++) {
        struct knot knot = locked->scale.items[i];
        cJSON_AddItemToArray(scale, json_floats((float[]){knot.value, knot.share}, 2));
    }
}

static void lock_to_json(const struct attempt *attempt, cJSON *json)
{
    json_add_text(json, "question", attempt->question.hex);
    cJSON_AddItemToObject(json, "settings", settings_to_json(&attempt->settings));
    cJSON *features = cJSON_AddArrayToObject(json, "features");
    for (size_t i = 0; i < attempt->feature_count; i++)
        feature_to_json(&attempt->features[i], json_append_object(features));
    cJSON_AddItemToObject(json, "scaffold", scaffold_to_json(&attempt->scaffold));
    cJSON_AddItemToObject(json, "dial", json_floats(attempt->dial.base.of, attempt->dial.clauses));
    cJSON *pinned = cJSON_AddArrayToObject(json, "pinned");
    for (size_t c = 0; c < attempt->dial.clauses; c++)
        cJSON_AddItemToArray(pinned, cJSON_CreateBool(attempt->dial.pinned[c]));
    cJSON *rungs = cJSON_AddArrayToObject(json, "rungs");
    for (size_t r = 0; r < attempt->ladder.count; r++) {
        cJSON *rung = json_append_object(rungs);
        cJSON_AddNumberToObject(rung, "matches", attempt->ladder.rungs[r].matches);
        cJSON_AddNumberToObject(rung, "misses", attempt->ladder.rungs[r].misses);
    }
    cJSON_AddNumberToObject(json, "forecast_calls", round(attempt->forecast_calls));
}

static void drawn_to_json(const struct drawn *drawn, cJSON *json)
{
    cJSON_AddNumberToObject(json, "draws", (double)drawn->draws);
    cJSON *matches = cJSON_AddArrayToObject(json, "drawn_matches");
    for (size_t i = 0; i < drawn->matches.count; i++) {
        cJSON *match = json_append_object(matches);
        cJSON_AddItemToObject(match, "pair", json_pair(drawn->matches.items[i]));
        cJSON_AddItemToObject(match, "shares",
                              json_floats(point_at(&drawn->points, i), drawn->points.clauses));
    }
    cJSON *undecided = cJSON_AddArrayToObject(json, "drawn_undecided");
    for (size_t i = 0; i < drawn->undecided.count; i++)
        cJSON_AddItemToArray(undecided, json_pair(drawn->undecided.items[i]));
}

bool attempt_save(const struct attempt *attempt, struct store *store, struct error *err)
{
    if (!store_begin(store, err))
        return false;
    size_t clauses = attempt->scaffold.count;
    cJSON *json = cJSON_CreateObject();
    lock_to_json(attempt, json);
    drawn_to_json(&attempt->drawn, json);
    cJSON_AddNumberToObject(json, "reached", (double)attempt->reached);
    if (attempt->calibrated)
        cJSON_AddItemToObject(json, "certified", json_floats(attempt->certified.of, clauses));
    cJSON_AddBoolToObject(json, "accepted", attempt->accepted);
    cJSON_AddBoolToObject(json, "precision_tested", attempt->precision_tested);
    if (attempt->tested_matches > 0) {
        cJSON_AddItemToObject(json, "tested_at", json_floats(attempt->tested_at.of, clauses));
        cJSON_AddNumberToObject(json, "tested_matches", attempt->tested_matches);
    }
    if (attempt->joined)
        cJSON_AddItemToObject(json, "joined_at", json_floats(attempt->joined_at.of, clauses));
    cJSON_AddNumberToObject(json, "survivors", (double)attempt->survivors);
    cJSON_AddBoolToObject(json, "topped_up", attempt->topped_up);
    bool ok =
        json_save(store, name_by_number("attempt", attempt->number).text, json, err) &&
        (attempt->inferred.count == 0 ||
         store_put_pairs(store, name_by_number("inferred", attempt->number).text, &attempt->inferred, err));
    return store_commit(store, ok, err);
}

static struct locked_feature feature_from_json(const cJSON *json, bool *sound)
{
    struct locked_feature locked = {.name = xstrdup(json_text(json, "name")),
                                    .definition = xstrdup(json_text(json, "definition")),
                                    .frozen = json_digest(json, "frozen", sound),
                                    .whole = json_flag(json, "whole")};
    const cJSON *item = NULL;
    const cJSON *scale = json_member(json, "scale");
    cJSON_ArrayForEach (item, scale) {
        float knot[2];
        json_read_floats(item, knot, 2, sound);
        PUSH(&locked.scale, (struct knot){knot[0], knot[1]});
    }
    *sound &= locked.name && locked.definition && scale_is_valid(&locked.scale);
    return locked;
}

/* False if the attempt has no such thresholds yet. */
static bool read_shares(const cJSON *array, size_t clauses, float *shares, bool *sound)
{
    if (!array)
        return false;
    json_read_floats(array, shares, clauses, sound);
    for (size_t c = 0; c < clauses; c++)
        *sound &= shares[c] >= 0 && shares[c] <= 1;
    return true;
}

static void scaffold_from_lock(struct attempt *attempt, const cJSON *json, bool *sound)
{
    const cJSON *item = NULL;
    const cJSON *features = json_member(json, "features");
    cJSON_ArrayForEach (item, features)
        if (attempt->feature_count < (size_t)MOST_PREDICATES)
            attempt->features[attempt->feature_count++] = feature_from_json(item, sound);
    attempt->scaffold = scaffold_from_json(json_member(json, "scaffold"), attempt->feature_count, sound);
    size_t index = 0;
    for (size_t c = 0; c < attempt->scaffold.count; c++) {
        for (size_t i = 0; i < attempt->scaffold.clauses[c].count; i++)
            *sound &= attempt->scaffold.clauses[c].features[i] == index++;
        attempt->dial.pinned[c] = cJSON_IsTrue(cJSON_GetArrayItem(json_member(json, "pinned"), (int)c));
    }
    attempt->dial.clauses = attempt->scaffold.count;
    bool has_dial =
        read_shares(json_member(json, "dial"), attempt->dial.clauses, attempt->dial.base.of, sound);
    *sound &= has_dial && index > 0 && index == attempt->feature_count;
}

static struct ladder ladder_from_json(const cJSON *json, bool *sound)
{
    struct ladder ladder = {0};
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, json) {
        double fewest = ladder.count > 0 ? ladder.rungs[ladder.count - 1].matches + 1 : 1;
        double matches = json_number(json_member(item, "matches"), fewest, MOST_DRAWN_MATCHES, sound);
        double misses = json_number(json_member(item, "misses"), 0, floor(matches) - 1, sound);
        if (ladder.count < MOST_RUNGS)
            ladder.rungs[ladder.count++] = (struct rung){(unsigned)matches, (unsigned)misses};
    }
    *sound &= ladder.count > 0;
    return ladder;
}

static struct drawn drawn_from_json(const cJSON *json, struct pair_space space, size_t clauses, bool *sound)
{
    struct drawn drawn = {.draws = (uint64_t)json_number(json_member(json, "draws"), 0, 1e18, sound)};
    const cJSON *matches = json_member(json, "drawn_matches");
    size_t count = (size_t)cJSON_GetArraySize(matches);
    drawn.points = (struct points){xcalloc(count * clauses, sizeof(float)), NULL, count, clauses};
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, matches) {
        float *shares = drawn.points.shares + drawn.matches.count * clauses;
        bool has_shares = read_shares(json_member(item, "shares"), clauses, shares, sound);
        *sound &= has_shares;
        PUSH(&drawn.matches, json_read_pair(json_member(item, "pair"), space, sound));
    }
    const cJSON *undecided = json_member(json, "drawn_undecided");
    cJSON_ArrayForEach (item, undecided)
        PUSH(&drawn.undecided, json_read_pair(item, space, sound));
    return drawn;
}

static bool attempt_from_json(struct attempt *attempt, const cJSON *json, struct pair_space space)
{
    bool sound = true;
    attempt->question = json_digest(json, "question", &sound);
    scaffold_from_lock(attempt, json, &sound);
    size_t clauses = attempt->scaffold.count;
    attempt->ladder = ladder_from_json(json_member(json, "rungs"), &sound);
    attempt->forecast_calls = json_number(json_member(json, "forecast_calls"), 0, 1e20, &sound);
    attempt->drawn = drawn_from_json(json, space, clauses, &sound);
    attempt->reached =
        (size_t)json_number(json_member(json, "reached"), 0, (double)attempt->ladder.count, &sound);
    attempt->calibrated = read_shares(json_member(json, "certified"), clauses, attempt->certified.of, &sound);
    attempt->accepted = json_flag(json, "accepted");
    attempt->precision_tested = json_flag(json, "precision_tested");
    if (read_shares(json_member(json, "tested_at"), clauses, attempt->tested_at.of, &sound))
        attempt->tested_matches = json_number(json_member(json, "tested_matches"), 0, 1e20, &sound);
    attempt->joined = read_shares(json_member(json, "joined_at"), clauses, attempt->joined_at.of, &sound);
    attempt->survivors = (uint64_t)json_number(json_member(json, "survivors"), 0, 1e18, &sound);
    attempt->topped_up = json_flag(json, "topped_up");
    size_t drawn = attempt->reached > 0 ? attempt->ladder.rungs[attempt->reached - 1].matches : 0;
    return sound && attempt->drawn.matches.count == drawn && (attempt->reached > 0 || !attempt->calibrated);
}

bool attempt_load(struct store *store, unsigned number, struct pair_space space, struct attempt **attempt,
                  struct error *err)
{
    cJSON *json = NULL;
    struct name name = name_by_number("attempt", number);
    *attempt = NULL;
    if (!json_load(store, name.text, &json, err))
        return false;
    if (!json)
        return true;
    struct attempt *loaded = xcalloc(1, sizeof *loaded);
    loaded->number = number;
    loaded->settings = settings_default();
    bool ok = settings_from_json(&loaded->settings, json_member(json, "settings"), false, err) &&
              (attempt_from_json(loaded, json, space) || json_damaged(name.text, err)) &&
              store_get_pairs(store, name_by_number("inferred", number).text, &loaded->inferred, err);
    cJSON_Delete(json);
    pair_list_sort(&loaded->inferred);
    for (size_t i = 0; ok && i < loaded->inferred.count; i++)
        ok = pair_space_holds(space, loaded->inferred.items[i]) || json_damaged(name.text, err);
    if (ok)
        *attempt = loaded;
    else
        attempt_free(loaded);
    return ok;
}
