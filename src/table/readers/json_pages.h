/* Pages of JSON records, as saving one reply of an API after another leaves them. */
#ifndef FDJ_TABLE_JSON_PAGES_H
#define FDJ_TABLE_JSON_PAGES_H

#include <cJSON.h>
#include <stdbool.h>

/* True for a list that has objects, and nothing else but nulls. */
bool json_is_record_list(const cJSON *value);

/* The list at a path such as "hits.hits", or NULL. */
const cJSON *json_list_at(const cJSON *object, const char *path);

/* True if all that the object holds beside `list` is about paging, such as "next" or "total_count". An order
 * that holds its items is a record, not a page. */
bool json_only_wraps(const cJSON *object, const cJSON *list);

#endif
