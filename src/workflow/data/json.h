/* Reading and writing the session's JSON documents. */
#ifndef FDJ_WORKFLOW_JSON_H
#define FDJ_WORKFLOW_JSON_H

#include "fdj/store/store.h"

#include <cjson/cJSON.h>

/* A document's name: "kind/12". */
struct name {
    char text[96];
};

struct name name_by_number(const char *kind, unsigned number);
struct name name_by_digest(const char *kind, const struct digest *digest);

/* Deletes `json`. */
bool json_save(struct store *store, const char *name, cJSON *json, struct error *err);

/* Leaves `*json` NULL if there is no such document. */
bool json_load(struct store *store, const char *name, cJSON **json, struct error *err);

/* Fills `err` to say that the named document is damaged. Always false. */
bool json_damaged(const char *name, struct error *err);

/* A NULL text is left out. */
void json_add_text(cJSON *object, const char *key, const char *text);
void json_add_texts(cJSON *object, const char *key, const struct strings *texts);
void json_add_answer(cJSON *object, const char *key, enum answer answer);

/* Exact, with null for infinity. */
cJSON *json_floats(const float *values, size_t count);
cJSON *json_pair(pair_id pair);
cJSON *json_append_object(cJSON *array);

/* Readers return a harmless value for what is absent or out of range. Those that take `sound` then clear it.
 */
const cJSON *json_member(const cJSON *object, const char *key);
const char *json_text(const cJSON *object, const char *key); /* NULL if absent */
bool json_flag(const cJSON *object, const char *key);
struct strings json_texts(const cJSON *object, const char *key);
double json_number(const cJSON *item, double low, double high, bool *sound);
int json_choice(const cJSON *object, const char *key, const char *const *names, size_t count, bool *sound);
enum answer json_answer(const cJSON *object, const char *key, bool *sound);
struct digest json_digest(const cJSON *object, const char *key, bool *sound);
void json_read_floats(const cJSON *array, float *values, size_t count, bool *sound);
pair_id json_read_pair(const cJSON *item, struct pair_space space, bool *sound);

#endif
