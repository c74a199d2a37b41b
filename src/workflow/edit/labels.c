/* Labelling a pair. A label changes the output but neither the design nor the guarantee, so it needs no
 * checkpoint, and its undo entry holds only the pair's former label. */
#include "edit.h"

static void append_label(void *array, const struct digest *question, const struct label *label)
{
    cJSON *json = json_append_object(array);
    json_add_text(json, "question", question->hex);
    cJSON_AddItemToObject(json, "pair", json_pair(label->pair));
    json_add_answer(json, "answer", label->answer);
    json_add_text(json, "note", label->note);
}

/* The note is borrowed from `json`. */
static bool read_label(const struct work *work, const cJSON *json, struct digest *question,
                       struct label *label, struct error *err)
{
    bool sound = true;
    *question = json_digest(json, "question", &sound);
    label->pair = json_read_pair(json_member(json, "pair"), work->space, &sound);
    label->answer = json_answer(json, "answer", &sound);
    label->note = json_text(json, "note");
    return (sound && label->answer != ANSWER_UNDECIDED) || json_damaged("undo history", err);
}

/* An entry of the form {"label": {...}} with the pair's stored label, which may be blank. NULL on failure. */
static cJSON *present_entry(struct work *work, const struct digest *question, pair_id pair, struct error *err)
{
    cJSON *found = cJSON_CreateArray();
    cJSON *entry = NULL;
    if (store_find_label(work->store, question, pair, append_label, found, err)) {
        if (!found->child)
            append_label(found, question, &(struct label){.pair = pair});
        entry = cJSON_CreateObject();
        cJSON_AddItemToObject(entry, "label", cJSON_DetachItemFromArray(found, 0));
    }
    cJSON_Delete(found);
    return entry;
}

/* Corrects the output's counts for this one pair, so that a label costs the same however many there are. In a
 * lookup it can displace other pairs, so there they are counted again. */
static void put_in_memory(struct work *work, const struct label *label)
{
    bool counts_were_current = work->counts.revision == work->revision && !work->standing.by_rows;
    counts_add_pair(work, label->pair, -1, &work->counts);
    labels_put(&work->question.labels, label);
    counts_add_pair(work, label->pair, 1, &work->counts);
    work_touch(work);
    if (counts_were_current)
        work->counts.revision = work->revision;
}

/* An undo can concern an earlier question, if the judge has changed since. */
static bool change_label(struct work *work, const struct digest *question, const struct label *label,
                         struct history_step step, struct error *err)
{
    if (!store_begin(work->store, err))
        return false;
    cJSON *former = present_entry(work, question, label->pair, err);
    bool ok =
        history_commit(work, step, former, former && store_put_label(work->store, question, label, err), err);
    cJSON_Delete(former);
    if (ok && text_equal(question->hex, work->question.digest.hex))
        put_in_memory(work, label);
    else
        work_touch(work);
    return ok;
}

bool label_edit(struct work *work, const struct edit *edit, struct error *err)
{
    if (!pair_space_holds(work->space, edit->pair) || edit->answer == ANSWER_UNDECIDED)
        return FAIL(err, ERROR_INPUT, "name a pair of this join, and overrule it with yes, no or none");
    struct label before = labels_find(&work->question.labels, edit->pair);
    struct label label = before;
    const char *note = text_equal(edit->note, "") ? NULL : edit->note;
    if (edit->kind == EDIT_OVERRULE)
        label.answer = edit->answer;
    if (edit->kind == EDIT_NOTE || note)
        label.note = note;
    if (label.answer == before.answer && text_equal(label.note, before.note))
        return true;
    return change_label(work, &work->question.digest, &label,
                        (struct history_step){HISTORY_EDIT, edit->label}, err);
}

bool label_restore(struct work *work, const cJSON *json, struct history_step step, struct error *err)
{
    struct digest question;
    struct label label;
    return read_label(work, json, &question, &label, err) && change_label(work, &question, &label, step, err);
}

static bool store_all(struct work *work, const cJSON *array, bool as_blanks, struct error *err)
{
    bool ok = true;
    for (const cJSON *item = array->child; ok && item; item = item->next) {
        struct digest question;
        struct label label;
        ok = read_label(work, item, &question, &label, err) &&
             store_put_label(work->store, &question, as_blanks ? &(struct label){.pair = label.pair} : &label,
                             err);
    }
    return ok;
}

bool labels_exchange(struct work *work, const cJSON *wanted, cJSON *former, struct error *err)
{
    return store_each_label(work->store, NULL, append_label, former, err) &&
           store_all(work, former, true, err) && store_all(work, wanted, false, err);
}
