#include "proposals.h"

#include "fdj/base/memory.h"

#include <string.h>

void proposals_dispose(struct proposals *proposals)
{
    for (size_t i = 0; i < proposals->count; i++) {
        struct proposal *proposal = &proposals->items[i];
        free(proposal->name);
        free(proposal->definition);
        free(proposal->description);
        free(proposal->problem);
    }
    free(proposals->items);
    *proposals = (struct proposals){0};
}

void add_slug(struct buffer *out, const char *text, size_t limit)
{
    struct buffer folded = {0};
    text_fold(&folded, text, strlen(text));
    size_t start = out->length;
    bool gap = false;
    for (const char *at = buffer_text(&folded); *at && out->length - start + gap < limit; at++) {
        /* A name that began with a digit could be taken for a number in a command. */
        if ((*at < 'a' || *at > 'z') && (*at < '0' || *at > '9' || out->length == 0)) {
            gap = out->length > start;
            continue;
        }
        buffer_printf(out, "%s%c", gap ? "_" : "", *at);
        gap = false;
    }
    buffer_dispose(&folded);
}

const struct known_feature *find_known(const struct proposal_request *request,
                                       const struct feature_spec *spec)
{
    for (size_t i = 0; i < request->known_count; i++) {
        struct feature_spec known;
        struct error unreadable;
        if (request->known[i].unseen ||
            !feature_spec_parse(request->known[i].definition, &known, &unreadable))
            continue;
        bool same = feature_spec_alike(&known, spec);
        feature_spec_dispose(&known);
        if (same)
            return &request->known[i];
    }
    return NULL;
}

double word_sets_likeness(const struct map *a, const struct map *b)
{
    if (a->count == 0 || b->count == 0)
        return 0;
    const struct map *smaller = a->count < b->count ? a : b;
    const struct map *larger = smaller == a ? b : a;
    size_t shared = 0;
    for (size_t i = 0; i < smaller->capacity; i++)
        shared += smaller->values[i] && map_get(larger, smaller->keys[i] - 1);
    return (double)shared / sqrt((double)a->count * (double)b->count);
}
