/* Embeddings that nobody asked for. Built-in features need shared spelling, so they miss matches that are in
 * another language or in other words. Under the sweep, whole records are embedded if the server offers that
 * and the forecast says that it pays. That is decided after the first sample, and again before each later
 * round. */
#include "proposing.h"

#define DEFINITION "semantic(record)"

bool may_embed(struct work *work)
{
    /* A user who lets no model judge or propose expects that no record leaves the machine. */
    if (!certifier_of(work)->by_rounds || !model_settings_name(work->models, ROLE_EMBEDDER) ||
        (work->settings.judge != JUDGE_MODEL && !model_proposes(work)))
        return false;
    work_mutex_lock(work);
    bool tried = false;
    for (size_t i = 0; i < work->design.features.count; i++)
        tried |= text_equal(work->design.features.items[i].definition, DEFINITION);
    work_mutex_unlock(work);
    return !tried;
}

bool embeds_whole_records(struct work *work)
{
    work_mutex_lock(work);
    const struct design_feature *feature = design_find_definition(&work->design, DEFINITION);
    bool embeds = feature && feature->origin == ORIGIN_BUILTIN && feature->state != FEATURE_VETOED;
    work_mutex_unlock(work);
    return embeds;
}

struct feature *embed_whole_records(struct work *work, struct error *err)
{
    struct extract_context context = extract_context_for(work, NULL);
    return build_definition(DEFINITION, &context, err);
}

static bool add_features(struct work *work, const char *problem, struct error *err)
{
    static const char *const texts[][3] = {
        {"meaning", DEFINITION, "Compares what the whole records mean, by a model's embeddings."},
        {"meaning_rank", DEFINITION " rank", "meaning, as a rank among the left record's nearest"},
    };
    work_mutex_lock(work);
    for (size_t i = 0; i < (problem ? 1 : COUNT_OF(texts)); i++) {
        struct design_feature feature = {.name = (char *)texts[i][0],
                                         .definition = (char *)texts[i][1],
                                         .description = (char *)texts[i][2],
                                         .problem = (char *)problem,
                                         .state = problem ? FEATURE_VETOED : FEATURE_PENDING,
                                         .origin = ORIGIN_BUILTIN,
                                         .round = work->question.sample.rounds + 1};
        if (!design_find_definition(&work->design, feature.definition))
            design_add_renamed(&work->design, &feature);
    }
    bool ok = work_save(work, err);
    work_recompute(work);
    work_mutex_unlock(work);
    return ok;
}

/* The user did not ask for them, so a server that turns out to have no embeddings does not stop the join. */
static bool embed(struct work *work, double price, struct error *err)
{
    work_say(
        work,
        "Shared words seem to miss many matches, so the records are embedded with %s, for about the price "
        "of %s.",
        model_settings_name(work->models, ROLE_EMBEDDER),
        figure_counted(ceil(price), "verdict", "verdicts").text);
    work_step(work, "Embedding the records", PURPOSE_INFERENCE, 0);
    struct error failure;
    struct feature *feature = embed_whole_records(work, &failure);
    if (feature) {
        PUSH(&work->spares, feature);
    } else if (failure.kind == ERROR_STOPPED) {
        *err = failure;
        return false;
    } else {
        work_say(work, "The join goes on without embeddings: %s", failure.message);
    }
    return add_features(work, feature ? NULL : failure.message, err);
}

double embedding_price(const struct work *work)
{
    return feature_spec_price(&(struct feature_spec){.distance = DISTANCE_SEMANTIC}, work->space);
}

bool embed_if_it_pays(struct work *work, struct error *err)
{
    if (!may_embed(work))
        return true;
    double price = embedding_price(work);
    return price > embedding_allowance(work) || embed(work, price, err);
}
