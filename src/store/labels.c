/* The user's labels, a row for each. */
#include "format.h"

#include "fdj/base/text.h"

#include <cJSON.h>

static const char *const answer_names[] = {[ANSWER_NONE] = "none", [ANSWER_NO] = "no", [ANSWER_YES] = "yes"};

bool store_put_label(struct store *store, const struct digest *question, const struct label *label,
                     struct error *err)
{
    struct parameter digest = db_text(question->hex);
    struct parameter left = db_integer(pair_row(label->pair, LEFT));
    struct parameter right = db_integer(pair_row(label->pair, RIGHT));
    if (label_is_blank(label))
        return db_write(store, "DELETE FROM fdj_labels WHERE question = ? AND left_row = ? AND right_row = ?",
                        PARAMETERS(digest, left, right), err);
    return db_write(
        store, "INSERT OR REPLACE INTO fdj_labels VALUES (?, ?, ?, ?, ?)",
        PARAMETERS(digest, left, right, db_text(answer_names[label->answer]), db_text(label->note)), err);
}

#define SELECT_LABELS "SELECT question, left_row, right_row, answer, note FROM fdj_labels "

static bool hand_over(struct query query, label_taker *take, void *context, struct error *err)
{
    struct pair_space space;
    bool ok = db_read_space(query.store, &space, err);
    while (ok && query_next(&query)) {
        struct digest question;
        struct label label = {.pair = query_pair(&query, 1),
                              .answer =
                                  (enum answer)query_choice(&query, 3, answer_names, COUNT_OF(answer_names)),
                              .note = query_is_null(&query, 4) ? NULL : query_text(&query, 4)};
        query_require(&query, db_parse_digest(query_text(&query, 0), &question) &&
                                  pair_space_holds(space, label.pair));
        if (!query.invalid)
            take(context, &question, &label);
    }
    return ok && query_end(&query, "labels", err);
}

bool store_each_label(struct store *store, const struct digest *question, label_taker *take, void *context,
                      struct error *err)
{
    return hand_over(
        question ? query_start(store, SELECT_LABELS "WHERE question = ?", PARAMETERS(db_text(question->hex)))
                 : query_start(store, SELECT_LABELS, NULL),
        take, context, err);
}

bool store_find_label(struct store *store, const struct digest *question, pair_id pair, label_taker *take,
                      void *context, struct error *err)
{
    return hand_over(query_start(store, SELECT_LABELS "WHERE question = ? AND left_row = ? AND right_row = ?",
                                 PARAMETERS(db_text(question->hex), db_integer(pair_row(pair, LEFT)),
                                            db_integer(pair_row(pair, RIGHT)))),
                     take, context, err);
}

static const char *member_text(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

static bool read_row_number(const cJSON *pair, enum side side, uint32_t *row)
{
    double number = cJSON_GetNumberValue(cJSON_GetArrayItem(pair, (int)side));
    bool valid = number >= 0 && number < UINT32_MAX;
    *row = valid ? (uint32_t)number : 0;
    return valid;
}

static bool convert_annotation(struct store *store, const cJSON *annotation, struct error *err)
{
    struct digest question;
    uint32_t rows[2];
    const cJSON *pair = cJSON_GetObjectItemCaseSensitive(annotation, "pair");
    int answer = text_find(member_text(annotation, "answer"), answer_names, COUNT_OF(answer_names));
    if (answer < 0 || !db_parse_digest(member_text(annotation, "question"), &question) ||
        !read_row_number(pair, LEFT, &rows[LEFT]) || !read_row_number(pair, RIGHT, &rows[RIGHT]))
        return db_damaged(store, "an invalid entry in its labels", err);
    struct label label = {pair_of(rows[LEFT], rows[RIGHT]), (enum answer)answer,
                          member_text(annotation, "note")};
    return store_put_label(store, &question, &label, err);
}

bool labels_from_format_1(struct store *store, struct error *err)
{
    struct buffer text = {0};
    bool ok = store_get(store, "work", &text, err);
    cJSON *work = cJSON_ParseWithLength(buffer_text(&text), text.length);
    ok = ok && (work || text.length == 0 || db_damaged(store, "its document work is not JSON", err));
    const cJSON *design = cJSON_GetObjectItemCaseSensitive(work, "design");
    const cJSON *annotations = cJSON_GetObjectItemCaseSensitive(design, "annotations");
    for (const cJSON *item = annotations ? annotations->child : NULL; ok && item; item = item->next)
        ok = convert_annotation(store, item, err);
    cJSON_Delete(work);
    buffer_dispose(&text);
    return ok;
}
