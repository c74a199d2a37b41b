/* The model proposer. One request asks for whole features. They are run on the examples, and one more request
 * asks for repairs to those that failed. Each prompt follows from the request and the earlier reply alone, so
 * a resumed run finds its replies remembered.
 *
 * The paper's Algorithm 2 asks about each part of each feature separately. That sends the examples some
 * thirty times, which can cost as much as the join. */
#include "drafts.h"
#include "proposals.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/model/prompt.h"

enum {
    FAULT_BYTES = 2500, /* for each feature */
};

static bool ask_for_features(struct briefing *briefing, struct drafts *drafts, struct error *err)
{
    struct buffer task = {0};
    template_fill(&task, asset_text("src/propose/assets/propose.txt"),
                  (const char *[]){"most", figure_count(MOST_DRAFTS).text, NULL});
    const char *failure = NULL;
    bool ok = ask_for_drafts(briefing, task.data, drafts, &failure, err);
    if (failure)
        drafts->items[drafts->count++] =
            (struct draft){xstrdup("proposal"), xstrdup("The model was asked for features."),
                           .fault = xstrdup(failure), .beyond_repair = true};
    buffer_dispose(&task);
    return ok;
}

static bool needs_repair(const struct draft *draft)
{
    return draft->fault && !draft->beyond_repair;
}

static void describe_fault(struct buffer *out, const struct draft *draft, size_t limit)
{
    char *definition = draft->complete ? feature_spec_format(&draft->spec) : NULL;
    char *text =
        xformat("name: %s\ndescription: %s\nerror: %s\ndefinition: %s\n%s", draft->name, draft->description,
                draft->fault, definition ? definition : "incomplete", buffer_text(&draft->outputs));
    prompt_add_data(out, "feature", text, limit);
    free(text);
    free(definition);
}

/* A repair replaces the draft of its name, unless it makes things worse. */
static void take_repair(struct drafts *drafts, struct draft *repair)
{
    for (size_t i = 0; i < drafts->count; i++) {
        struct draft *draft = &drafts->items[i];
        if (needs_repair(draft) && text_equal(draft->name, repair->name) &&
            (repair->usable || !draft->usable)) {
            draft_dispose(draft);
            *draft = *repair;
            *repair = (struct draft){0};
            return;
        }
    }
}

static bool repair(struct briefing *briefing, struct drafts *drafts, struct error *err)
{
    struct buffer faults = {0};
    for (size_t i = 0; i < drafts->count; i++)
        if (needs_repair(&drafts->items[i]))
            describe_fault(&faults, &drafts->items[i], (size_t)FAULT_BYTES >> briefing->brevity);
    if (faults.length == 0)
        return true;
    struct buffer task = {0};
    template_fill(&task, asset_text("src/propose/assets/repair.txt"),
                  (const char *[]){"faults", faults.data, NULL});
    struct drafts repairs = {0};
    const char *ignored = NULL;
    bool ok =
        ask_for_drafts(briefing, task.data, &repairs, &ignored, err) && drafts_check(&repairs, briefing, err);
    for (size_t i = 0; ok && i < repairs.count; i++)
        take_repair(drafts, &repairs.items[i]);
    drafts_dispose(&repairs);
    buffer_dispose(&task);
    buffer_dispose(&faults);
    return ok;
}

/* The proposals from `first` on are the model's own. */
static void hand_over(const struct proposal_request *request, const struct draft *draft, size_t first,
                      struct proposals *out)
{
    char *definition = draft->complete ? feature_spec_format(&draft->spec) : xstrdup("");
    bool repeated = draft->complete && find_known(request, &draft->spec);
    for (size_t i = first; draft->complete && i < out->count; i++)
        repeated |= text_equal(out->items[i].definition, definition);
    if (repeated)
        free(definition);
    else
        PUSH(out, (struct proposal){xstrdup(draft->name), definition, xstrdup(draft->description),
                                    draft->usable ? NULL : xstrdup(draft->fault)});
}

bool propose_by_model(const struct proposal_request *request, struct proposals *out, struct error *err)
{
    const struct model_client *client = request->extract.client;
    if (!client || !model_settings_name(model_client_settings(client), ROLE_PROPOSER))
        return FAIL(err, ERROR_INPUT,
                    "no model is set up to propose features; `fdj doctor` says how to add one");
    struct briefing briefing = briefing_new(request);
    struct drafts drafts = {0};
    bool ok = ask_for_features(&briefing, &drafts, err) && drafts_check(&drafts, &briefing, err) &&
              repair(&briefing, &drafts, err);
    for (size_t i = 0, first = out->count; ok && i < drafts.count; i++)
        hand_over(request, &drafts.items[i], first, out);
    drafts_dispose(&drafts);
    briefing_dispose(&briefing);
    return ok;
}
