/* Edits to the scaffold by hand. After one, the search leaves the scaffold alone until it is rebuilt. */
#include "edit.h"

#include <string.h>

#define EXAMPLE "as in: a AND (b OR c)"

static void unpin_all(struct design *design)
{
    for (size_t i = 0; i < design->features.count; i++)
        design->features.items[i].pinned = false;
}

bool edit_rebuild(struct work *work, const struct edit *edit, struct error *err)
{
    (void)edit;
    if (!search_result_update(work))
        return FAIL(err, ERROR_INPUT, "the features are not measured yet; use design first");
    unpin_all(&work->design);
    work->design.scaffold = work->search_result.scaffold;
    work->design.searched = work->search_result.basis;
    work->design.by_hand = false;
    return true;
}

static bool put_in_clause(struct work *work, struct scaffold *scaffold, size_t clause, const char *name,
                          struct error *err)
{
    struct design_feature *candidate = find_candidate(work, name, err);
    if (!candidate || !edit_accept(work, &(struct edit){.name = name}, err))
        return false;
    size_t feature = (size_t)(candidate - work->design.features.items);
    if (scaffold_find(scaffold, feature) >= 0)
        return FAIL(err, ERROR_INPUT, "%s can stand in the scaffold only once", name);
    if (clause >= most_clauses(work->settings.recall))
        return FAIL(err, ERROR_INPUT, "this recall target allows at most %zu clauses",
                    most_clauses(work->settings.recall));
    return scaffold_add(scaffold, clause, feature) ||
           FAIL(err, ERROR_INPUT, "a clause holds at most %d features", MOST_ALTERNATIVES);
}

static void split_words(const char *text, struct strings *words)
{
    for (text += strspn(text, " \t"); *text; text += strspn(text, " \t")) {
        size_t length = strchr("()", *text) ? 1 : strcspn(text, " \t()");
        strings_printf(words, "%.*s", (int)length, text);
        text += length;
    }
}

struct parser {
    struct strings words;
    size_t next;
};

static bool take(struct parser *parser, const char *word)
{
    bool found =
        parser->next < parser->words.count && strcasecmp(parser->words.items[parser->next], word) == 0;
    parser->next += found;
    return found;
}

static bool parse_clause(struct work *work, struct parser *parser, struct scaffold *scaffold, bool *bare_or,
                         struct error *err)
{
    size_t clause = scaffold->count;
    bool bracketed = take(parser, "(");
    do {
        if (parser->next == parser->words.count || take(parser, "(") || take(parser, ")"))
            return FAIL(err, ERROR_INPUT, "a feature's name is missing; write an AND of ORs, " EXAMPLE);
        if (!put_in_clause(work, scaffold, clause, parser->words.items[parser->next++], err))
            return false;
    } while (take(parser, "or"));
    *bare_or |= !bracketed && scaffold->clauses[clause].count > 1;
    return !bracketed || take(parser, ")") ||
           FAIL(err, ERROR_INPUT, "only OR can stand inside brackets, and they must close, " EXAMPLE);
}

/* A feature keeps its pin if it is still in the scaffold. A clause keeps only one pin. */
static void adopt(struct design *design, const struct scaffold *scaffold)
{
    bool pinned[MOST_CLAUSES] = {0};
    for (size_t i = 0; i < design->features.count; i++) {
        int clause = scaffold_find(scaffold, i);
        bool *own = &design->features.items[i].pinned;
        *own = *own && clause >= 0 && !pinned[clause];
        if (*own)
            pinned[clause] = true;
    }
    design->scaffold = *scaffold;
    design->by_hand = true;
}

bool edit_scaffold(struct work *work, const struct edit *edit, struct error *err)
{
    struct parser parser = {0};
    split_words(edit->text ? edit->text : "", &parser.words);
    struct scaffold scaffold = {0};
    bool bare_or = false;
    bool ok = false;
    do
        ok = parse_clause(work, &parser, &scaffold, &bare_or, err);
    while (ok && take(&parser, "and"));
    if (ok && parser.next < parser.words.count)
        ok = FAIL(err, ERROR_INPUT, "AND or OR should stand before \"%.60s\", " EXAMPLE,
                  parser.words.items[parser.next]);
    if (ok && bare_or && scaffold.count > 1)
        ok = FAIL(err, ERROR_INPUT, "put brackets around each OR, " EXAMPLE);
    if (ok)
        adopt(&work->design, &scaffold);
    strings_dispose(&parser.words);
    return ok;
}

bool edit_place(struct work *work, const struct edit *edit, struct error *err)
{
    struct design *design = &work->design;
    const struct design_feature *candidate = find_candidate(work, edit->name, err);
    if (!candidate)
        return false;
    struct scaffold scaffold = design->scaffold;
    size_t before = scaffold.count;
    if (edit->number < 0 || (size_t)edit->number > before + 1)
        return FAIL(err, ERROR_INPUT, "there is no clause %d; give 1 to %zu, or no number for a new clause",
                    edit->number, before + 1);
    size_t feature = (size_t)(candidate - design->features.items);
    size_t clause = edit->number > 0 ? (size_t)edit->number - 1 : before;
    int old = scaffold_find(&scaffold, feature);
    if (old == (int)clause)
        return true;
    scaffold_remove(&scaffold, feature);
    clause -= scaffold.count < before && (size_t)old < clause;
    if (!put_in_clause(work, &scaffold, clause, edit->name, err))
        return false;
    adopt(design, &scaffold);
    return true;
}

bool edit_remove(struct work *work, const struct edit *edit, struct error *err)
{
    size_t clause = 0;
    const struct design_feature *candidate = find_placed(work, edit->name, &clause, err);
    if (!candidate)
        return false;
    design_unplace(&work->design, (size_t)(candidate - work->design.features.items));
    work->design.by_hand = true;
    return true;
}
