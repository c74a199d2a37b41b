#include "doctor.h"

#include "doctor_lineups.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/judge/judge.h"
#include "fdj/model/prompt.h"

#include <cJSON.h>
#include <math.h>
#include <unistd.h>

/* Seconds: long enough for a local model to load. */
static const double default_timeout = 60;

struct checkup {
    FILE *out;
    const struct model_settings *settings;
    struct model_client *client;
    struct spending spent;
};

static void PRINTF_LIKE(3, 4) say(FILE *out, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *line = text_vprintable(format, arguments);
    va_end(arguments);
    fprintf(out, "%-12s%s\n", label, line);
    fflush(out);
    free(line);
}

static bool count_spending(void *context, const struct spending *spending, struct error *err)
{
    (void)err;
    spending_add(&((struct checkup *)context)->spent, spending);
    return true;
}

/* Row 0 matches row 1 and not row 2. */
static bool check_verdicts(void *context, const struct verdict *verdicts, size_t count, struct error *err)
{
    (void)context;
    for (size_t i = 0; i < count; i++)
        if (verdicts[i].answer != (verdicts[i].pair == pair_of(0, 1) ? ANSWER_YES : ANSWER_NO))
            return FAIL(err, ERROR_FAILED,
                        "the server works, but the model %s (\"%.80s\"); choose a stronger one with --model",
                        verdicts[i].answer == ANSWER_UNDECIDED ? "says neither yes nor no"
                                                               : "gets an easy question wrong",
                        verdicts[i].reply);
    return true;
}

static bool try_judge(struct model_client *client, struct error *err)
{
    static const char *const cities[] = {"Paris, France", "Paris, the capital of France", "Lima, Peru"};
    struct table *table = table_new("cities", (const char *[]){"city"}, 1);
    for (size_t i = 0; i < COUNT_OF(cities); i++)
        table_add_row(table, cities[i], &cities[i]);
    struct question question = {{{table, table}}, "Both records name the same city."};
    struct judge judge = judge_by_model(client);
    bool ok = judge.ask(&judge, &question, (pair_id[]){pair_of(0, 1), pair_of(0, 2)}, 2,
                        &(struct verdict_sink){NULL, check_verdicts}, err);
    table_free(table);
    return ok;
}

static void build_json_request(void *context, size_t index, unsigned attempt, struct chat_request *request)
{
    (void)context, (void)index, (void)attempt;
    buffer_add_text(&request->user,
                    "Name the capital of Peru, as a JSON object with the one member \"city\".");
    request->schema = "{\"type\":\"object\",\"properties\":{\"city\":{\"type\":\"string\"}},"
                      "\"required\":[\"city\"],\"additionalProperties\":false}";
    request->output_tokens = 100;
}

static enum chat_next take_json(void *context, size_t index, unsigned attempt, const struct chat_reply *reply,
                                struct error *err)
{
    (void)context, (void)index, (void)attempt;
    cJSON *json = reply_json(reply->text);
    bool ok =
        cJSON_IsObject(json) || FAIL(err, ERROR_FAILED,
                                     "the server works, but the model writes no JSON (\"%.80s\"); choose a "
                                     "stronger one with --proposer-model, or use --proposer builtin",
                                     reply->text);
    cJSON_Delete(json);
    return ok ? CHAT_DONE : CHAT_FAIL;
}

static bool try_proposer(struct model_client *client, struct error *err)
{
    return model_chat(
        client, &(struct chat_batch){ROLE_PROPOSER, 1, false, NULL, build_json_request, take_json}, err);
}

static bool try_embedder(struct model_client *client, struct error *err)
{
    struct embeddings embeddings;
    bool ok = model_embed(client, (const char *[]){"Paris", "Lima"}, 2, &embeddings, err);
    free(embeddings.values);
    return ok;
}

static const struct check {
    enum model_role role;
    const char *label, *without;
    bool (*run)(struct model_client *client, struct error *err);
} checks[] = {
    {ROLE_JUDGE, "judge", "none; name one with --model, or use --judge me or --judge key:FILE", try_judge},
    {ROLE_PROPOSER, "proposer", "none; the built-in proposer needs no model", try_proposer},
    {ROLE_EMBEDDER, "embeddings", "none; only the semantic distance needs them (--embedding-model)",
     try_embedder},
};

static void describe(const struct checkup *checkup, const struct check *check)
{
    const struct model_settings *settings = checkup->settings;
    const char *variable = model_settings_key_variable(settings, check->role);
    say(checkup->out, check->label, "%s at %s%s, %s%s", model_settings_name(settings, check->role),
        model_settings_host(settings, check->role),
        model_settings_local(settings, check->role) ? " (this machine)" : "",
        variable ? "key from " : "no key", variable ? variable : "");
    double input = model_settings_price(settings, check->role, 1e6, 0);
    if (isnan(input) && !model_settings_local(settings, check->role))
        say(checkup->out, "  price",
            "unknown; unless the server reports its charges, a join needs a line in " MODEL_PRICE_FILE
            ", --max-calls or --max-cost none");
    else if (isnan(input))
        say(checkup->out, "  price", "unknown, so only --max-calls binds; add a line to " MODEL_PRICE_FILE);
    else
        say(checkup->out, "  price", "%s in and %s out for a million tokens", figure_dollars(input).text,
            figure_dollars(model_settings_price(settings, check->role, 0, 1e6)).text);
}

static void report_lineups(const struct checkup *checkup)
{
    struct buffer result = {0};
    struct error err;
    if (doctor_try_lineups(checkup->client, &result, &err))
        say(checkup->out, "  lineups", "%s", buffer_text(&result));
    else
        say(checkup->out, "  lineups", "not tried to the end: %s", err.message);
    buffer_dispose(&result);
}

static bool run_check(const struct checkup *checkup, const struct check *check)
{
    if (!model_settings_name(checkup->settings, check->role)) {
        say(checkup->out, check->label, "%s", check->without);
        return true;
    }
    describe(checkup, check);
    struct error err;
    double start = clock_seconds();
    bool ok = check->run(checkup->client, &err);
    if (ok)
        say(checkup->out, "  ok", "answered in %.1f s", clock_seconds() - start);
    else
        say(checkup->out, "  PROBLEM", "%s", err.message);
    if (ok && check->role == ROLE_JUDGE)
        report_lineups(checkup);
    return ok;
}

static void show_file(FILE *out, const char *label, const char *name)
{
    char *path = file_config_path(name);
    if (path)
        say(out, label, "%s%s", path, access(path, F_OK) == 0 ? "" : " (absent, which is fine)");
    free(path);
}

static bool run_checks(const struct model_settings *settings, FILE *out, struct error *err)
{
    struct checkup checkup = {.out = out, .settings = settings};
    checkup.client =
        model_client_new(settings, &(struct model_owner){.context = &checkup, .spent = count_spending});
    unsigned problems = 0;
    for (size_t i = 0; i < COUNT_OF(checks); i++)
        problems += !run_check(&checkup, &checks[i]);
    model_client_free(checkup.client);
    say(out, "spent", "%s on %s calls, with made-up records",
        checkup.spent.unpriced_calls ? "an unknown sum" : figure_dollars(checkup.spent.usd).text,
        figure_count((double)checkup.spent.calls).text);
    return !problems ||
           FAIL(err, ERROR_FAILED, "%s to fix", figure_counted(problems, "problem", "problems").text);
}

bool doctor_run(const struct model_flags *flags, FILE *out, struct error *err)
{
    show_file(out, "config", MODEL_CONFIG_FILE);
    show_file(out, "prices", MODEL_PRICE_FILE);
    struct model_flags impatient = *flags;
    if (impatient.timeout_seconds <= 0)
        impatient.timeout_seconds = default_timeout;
    struct model_settings *settings = model_settings_load(&impatient, err);
    if (!settings)
        return false;
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(checks); i++)
        any = any || model_settings_name(settings, checks[i].role);
    if (!any)
        fprintf(out, "\n%s", model_setup_advice());
    bool ok = any ? run_checks(settings, out, err) : FAIL(err, ERROR_FAILED, "there is no model to try");
    model_settings_free(settings);
    return ok;
}
