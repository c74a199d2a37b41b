/* Puts one step to the model: its prompt, its schema, and patience with bad replies. */
#include "workshop.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/model/prompt.h"

#include <cJSON.h>

enum {
    MOST_NONSENSE = 3, /* replies to one question */
    DATA_BYTES = 8000,
};

struct step_question {
    struct topic topic;
    unsigned brevity, nonsense, cut_off;
};

struct sitting {
    struct workshop *workshop;
    const struct step *step;
    struct strings menus; /* template fields, as name, value, name, value... */
    char *schema;
    struct step_question questions[2 * MOST_DRAFTS];
    size_t count;
};

static void add_field(struct strings *fields, const char *name, struct buffer *value)
{
    strings_add(fields, name);
    PUSH(fields, buffer_take(value));
}

static void add_data_field(struct strings *fields, const char *name, const char *text)
{
    struct buffer value = {0};
    prompt_add_data(&value, name, text ? text : "", DATA_BYTES);
    add_field(fields, name, &value);
}

static const char *own_asset(const char *prefix, const char *name, const char *extension)
{
    char *path = xformat("src/propose/assets/%s%s.%s", prefix, name, extension);
    const char *text = asset_text(path);
    free(path);
    return text;
}

/* Disposes of `fields`. */
static void fill(struct buffer *out, const char *pattern, struct strings *fields)
{
    PUSH(fields, NULL);
    template_fill(out, pattern, (const char *const *)fields->items);
    strings_dispose(fields);
}

static void add_choice(struct buffer *lines, struct buffer *names, const char *name, const char *summary)
{
    buffer_printf(lines, "- %s: %s\n", name, summary);
    buffer_printf(names, "%s%s", names->length ? "\", \"" : "", name);
}

static struct strings menus_of(const struct workshop *workshop)
{
    struct strings fields = {0};
    struct buffer lines = {0};
    struct buffer names = {0};
    for (enum extractor_kind kind = 0; kind < EXTRACTOR_COUNT; kind++)
        add_choice(&lines, &names, extractor_name(kind), extractor_summary(kind));
    add_field(&fields, "extractors", &lines);
    add_field(&fields, "extractor_names", &names);
    for (enum distance_kind kind = 0; kind < DISTANCE_COUNT; kind++)
        if (kind != DISTANCE_SEMANTIC || workshop->offers_semantic)
            add_choice(&lines, &names, distance_name(kind), distance_summary(kind));
    add_field(&fields, "distances", &lines);
    add_field(&fields, "distance_names", &names);
    strings_add(&fields, "most");
    strings_printf(&fields, "%d", MOST_DRAFTS);
    return fields;
}

static void describe_extractor(struct buffer *out, const struct draft *draft, enum side side)
{
    const struct extractor_spec *extractor = &draft->spec.side[side];
    buffer_printf(out, "%s extractor: %s\ncolumns:%s", side_name(side), extractor_name(extractor->kind),
                  extractor->columns.count ? "" : " all");
    for (size_t i = 0; i < extractor->columns.count; i++)
        buffer_printf(out, " \"%s\"", extractor->columns.items[i]);
    buffer_printf(out, "\n%s%s\n", extractor->source ? "source:\n" : "",
                  extractor->source ? extractor->source : "");
}

static void add_draft_fields(struct strings *fields, const struct topic *topic, enum step_scope scope)
{
    const struct draft *draft = topic->draft;
    const struct part *part = &draft->parts[topic->side];
    const struct extractor_spec *extractor = &draft->spec.side[topic->side];
    struct buffer text = {0};
    buffer_printf(&text, "%s: %s", draft->name, draft->description);
    add_data_field(fields, "feature", buffer_text(&text));
    buffer_truncate(&text, 0);
    for (enum side side = LEFT; side < topic->workshop->sides; side++)
        if (scope == STEP_EACH_DRAFT || side == topic->side)
            describe_extractor(&text, draft, side);
    add_data_field(fields, "definition", buffer_text(&text));
    buffer_truncate(&text, 0);
    add_data_field(fields, "need", part->need ? part->need : draft->description);
    add_data_field(fields, "outputs", buffer_text(&part->outputs));
    /* A review may change the kind of extractor, so it gets every guide. */
    for (enum extractor_kind kind = 0; kind < EXTRACTOR_COUNT; kind++)
        if (extractor_has_source(kind) && (part->checked || kind == extractor->kind))
            buffer_add_text(&text, own_asset("guide-", extractor_name(kind), "txt"));
    add_field(fields, "guide", &text);
    strings_add(fields, "kind");
    strings_add(fields, extractor_name(extractor->kind));
    strings_add(fields, "side");
    strings_add(fields, side_name(topic->side));
}

static void build_question(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)attempt;
    struct sitting *sitting = context;
    struct workshop *workshop = sitting->workshop;
    const struct step_question *question = &sitting->questions[index];
    char **briefing = &workshop->briefings[question->brevity];
    if (!*briefing)
        *briefing = briefing_text(workshop->request, &workshop->examples, question->brevity);
    buffer_add_text(&request->system, *briefing);
    struct strings fields = strings_copy(&sitting->menus);
    if (question->topic.draft)
        add_draft_fields(&fields, &question->topic, sitting->step->scope);
    fill(&request->user, own_asset("", sitting->step->name, "txt"), &fields);
    if (question->nonsense > 0)
        buffer_printf(&request->user,
                      "\nReply %u could not be used. Give only the JSON object, in that form.\n",
                      question->nonsense);
    request->schema = sitting->schema;
    request->output_tokens = sitting->step->output_tokens << question->cut_off;
}

static enum chat_next take_answer(void *context, size_t index, unsigned attempt,
                                  const struct chat_reply *reply, struct error *err)
{
    (void)attempt;
    (void)err;
    struct sitting *sitting = context;
    struct step_question *question = &sitting->questions[index];
    cJSON *json = reply->outcome == CHAT_ANSWERED ? reply_json(reply->text) : NULL;
    question->cut_off += reply->outcome == CHAT_CUT_OFF;
    bool taken = json && sitting->step->take(&question->topic, json);
    cJSON_Delete(json);
    if (taken)
        return CHAT_DONE;
    bool again = reply->outcome == CHAT_TOO_LONG ? ++question->brevity <= MOST_BREVITY
                                                 : ++question->nonsense < MOST_NONSENSE;
    return again ? CHAT_ASK_AGAIN : CHAT_DONE;
}

static void gather_questions(struct sitting *sitting)
{
    struct workshop *workshop = sitting->workshop;
    const struct step *step = sitting->step;
    if (step->scope == STEP_ONCE) {
        sitting->questions[sitting->count++].topic.workshop = workshop;
        return;
    }
    for (struct draft *draft = workshop->drafts; draft < workshop->drafts + workshop->draft_count; draft++) {
        for (enum side side = LEFT; side < (step->scope == STEP_EACH_SIDE ? workshop->sides : 1); side++) {
            struct topic topic = {workshop, draft, side};
            if (!draft->problem && (!step->is_due || step->is_due(&topic)))
                sitting->questions[sitting->count++] =
                    (struct step_question){topic, .brevity = workshop->brevity};
        }
    }
}

/* In the questions' order, so that the order of replies makes no difference. */
static void note_failures(struct sitting *sitting)
{
    struct workshop *workshop = sitting->workshop;
    for (size_t i = 0; sitting->step->failure && i < sitting->count; i++) {
        const struct step_question *question = &sitting->questions[i];
        bool too_long = question->brevity > MOST_BREVITY;
        if (!too_long && question->nonsense < MOST_NONSENSE)
            continue;
        struct draft *draft = question->topic.draft;
        if (!draft) {
            draft = &workshop->drafts[workshop->draft_count++];
            draft->name = xstrdup("proposal");
            draft->description = xstrdup("The model was asked for features.");
        }
        replace_string(&draft->problem,
                       too_long ? "the examples do not fit the model's context" : sitting->step->failure);
    }
}

bool workshop_ask(struct workshop *workshop, const struct step *step, struct error *err)
{
    struct sitting sitting = {.workshop = workshop, .step = step, .menus = menus_of(workshop)};
    struct buffer schema = {0};
    struct strings fields = strings_copy(&sitting.menus);
    fill(&schema, own_asset("", step->name, "json"), &fields);
    sitting.schema = buffer_take(&schema);
    gather_questions(&sitting);
    struct chat_batch batch = {.role = ROLE_PROPOSER,
                               .count = sitting.count,
                               .remember = true,
                               .context = &sitting,
                               .build = build_question,
                               .take = take_answer};
    bool ok = sitting.count == 0 || model_chat(workshop->request->extract.client, &batch, err);
    note_failures(&sitting);
    for (size_t i = 0; i < sitting.count; i++)
        workshop->brevity = CLAMP(sitting.questions[i].brevity, workshop->brevity, MOST_BREVITY);
    strings_dispose(&sitting.menus);
    free(sitting.schema);
    return ok;
}
