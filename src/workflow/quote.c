/* Whether a job can start, and what it would take. */
#include "quote.h"
#include "certify/certify.h"

#include <stdio.h>

/* Rough sizes of the stages that come before any forecast. */
#define SAMPLE_CALLS 2500
#define USER_SAMPLE_CALLS 300
#define PAPER_SAMPLE_MATCHES 50
#define ROUND_CALLS 30
#define ROUND_INPUT_TOKENS 2500
#define ROUND_OUTPUT_TOKENS 400
#define USUAL_ROUNDS 2

static bool judge_is_ready(const struct work *work, struct error *err)
{
    const char *name = model_settings_name(work->models, ROLE_JUDGE);
    if (work->settings.judge != JUDGE_MODEL)
        return true;
    if (!name)
        return FAIL(err, ERROR_INPUT,
                    "no model is set up to judge; run fdj doctor, or set judge to me or key:FILE");
    return text_equal(model_digest(name).hex, work->judge.hex) ||
           FAIL(err, ERROR_INPUT,
                "the verdicts so far came from %.80s under its own instructions; start fdj with that model, "
                "or set judge model to begin a new question with %.80s",
                work->settings.judge_name, name);
}

static bool can_calibrate(const struct work *work, struct error *err)
{
    if (work->settings.recall == 1 || ledger_is_complete(&work->question.ledger))
        return FAIL(err, ERROR_INPUT, "there is nothing to calibrate when every pair is judged; use run");
    if (!needs_new_attempt(work))
        return true;
    if (work->question.sample.size == 0 ||
        (work->design.scaffold.count == 0 && !needs_measuring(work, SCOPE_ALL)))
        return FAIL(err, ERROR_INPUT,
                    "there is no scaffold to calibrate; design one, or use run to judge every pair");
    if (work->design.scaffold.count > most_clauses(work->settings.recall))
        return FAIL(err, ERROR_INPUT,
                    "this recall target allows at most %zu clauses; remove some, or rebuild",
                    most_clauses(work->settings.recall));
    return work->question.delta_spent + work->settings.delta < 1 - 1e-9 ||
           FAIL(err, ERROR_INPUT,
                "a further attempt would leave no confidence at all; lower delta, or use run to judge every "
                "pair");
}

static bool can_explain(const struct work *work, pair_id pair, struct error *err)
{
    enum answer answer = ledger_find(&work->question.ledger, pair).latest;
    if (work->settings.judge != JUDGE_MODEL)
        return FAIL(err, ERROR_INPUT,
                    "only a model can be asked for its reason, and the judge here is not one");
    return answer == ANSWER_YES || answer == ANSWER_NO ||
           FAIL(err, ERROR_INPUT, "the judge has not decided this pair; use ask or retry first");
}

static bool is_in_order(const struct work *work, const struct job *job, struct error *err)
{
    const struct attempt *attempt = work->question.attempt;
    bool calibrated = work_is_calibrated(work);
    if ((job->kind == JOB_ASK || job->kind == JOB_REASON) && !pair_space_holds(work->space, job->pair))
        return FAIL(err, ERROR_INPUT, "there is no such pair");
    switch (job->kind) {
    case JOB_PROPOSE:
        return work->question.sample.matches.count > 0 ||
               FAIL(err, ERROR_INPUT,
                    "proposals need matches to learn from, and the sample has none; use sample");
    case JOB_CALIBRATE:
        return can_calibrate(work, err);
    case JOB_CLIMB:
        if (!calibrated)
            return FAIL(err, ERROR_INPUT, "there is no rung to climb from; calibrate first");
        return attempt->reached < attempt->ladder.count ||
               FAIL(err, ERROR_INPUT, "this is the top rung; use run to join");
    case JOB_JOIN:
        return calibrated || should_judge_everything(work) ||
               FAIL(err, ERROR_INPUT,
                    "the thresholds are not calibrated; use calibrate, or run for all that is left");
    case JOB_REASON:
        return can_explain(work, job->pair, err);
    default:
        return true;
    }
}

bool job_can_start(const struct work *work, const struct job *job, struct error *err)
{
    if (work->busy)
        return FAIL(err, ERROR_STOPPED, "a job is running; wait for it, or cancel it");
    if (job->kind == JOB_REFRESH)
        return true;
    if (work->read_only)
        return FAIL(err, ERROR_INPUT, "the session is open for reading only");
    if (!work->settings.condition)
        return FAIL(err, ERROR_INPUT,
                    "there is no condition yet; say when two records match with set condition");
    if (work->settings.proposer == PROPOSER_MODEL && !model_proposes(work) &&
        (job->kind == JOB_PROPOSE ||
         (!work->question.sample.designed && (job->kind == JOB_DESIGN || job->kind == JOB_FINISH))))
        return FAIL(err, ERROR_INPUT,
                    "no model is set up to propose features; run fdj doctor, or set proposer to builtin");
    return judge_is_ready(work, err) && is_in_order(work, job, err);
}

static void add_judge_calls(const struct work *work, double calls, struct quote *quote)
{
    double askable =
        (double)(work->pairs - work->question.ledger.judged + work->question.ledger.undecided.count);
    calls = round(fmin(calls, askable - quote->judge_calls));
    quote->judge_calls += calls;
    quote->calls += calls;
    quote->usd += calls > 0 ? calls * judge_price(work) : 0;
    quote->confirm |= calls > 1 && work->settings.judge != JUDGE_KEY;
}

static void add_rounds(const struct work *work, double rounds, struct quote *quote)
{
    if (!model_proposes(work))
        return;
    quote->calls += rounds * ROUND_CALLS;
    quote->usd += rounds * ROUND_CALLS *
                  model_settings_price(work->models, ROLE_PROPOSER, ROUND_INPUT_TOKENS, ROUND_OUTPUT_TOKENS);
    quote->confirm = true;
}

static void add_extraction(const struct work *work, double calls, struct quote *quote)
{
    quote->calls += round(calls);
    quote->usd += extraction_price(work, calls);
    quote->confirm |= calls > 0;
}

/* Before any verdict, suppose one match for each row of the shorter table. */
static double guess_matches(const struct work *work)
{
    double rows = LESSER(work->space.rows[LEFT], work->space.rows[RIGHT]);
    return work->question.sample.size > 0 ? fmax(matches_estimate(work), 1)
           : work->space.self             ? rows / 2
                                          : rows;
}

static double sample_calls(const struct work *work)
{
    if (certifier_of(work)->uniform_sample)
        return (double)work->pairs * drawing_cost(PAPER_SAMPLE_MATCHES, guess_matches(work));
    return work->settings.judge == JUDGE_USER
               ? USER_SAMPLE_CALLS
               : SAMPLE_CALLS + first_rung_draws(work, guess_matches(work)) / 50;
}

static void add_design(const struct work *work, struct quote *quote)
{
    add_judge_calls(work, work->question.sample.size == 0 ? sample_calls(work) : 0, quote);
    add_rounds(work, work->question.sample.designed ? 0 : USUAL_ROUNDS, quote);
}

static double climb_calls(const struct work *work)
{
    const struct attempt *attempt = work->question.attempt;
    double matches =
        (double)attempt->ladder.rungs[attempt->reached].matches - (double)attempt->drawn.matches.count;
    return (double)work->pairs * drawing_cost(matches, guess_matches(work));
}

static void add_calls(struct work *work, const struct job *job, const struct forecast *forecast,
                      struct quote *quote)
{
    enum job_kind kind = job->kind;
    if (kind == JOB_DESIGN || (kind == JOB_FINISH && !forecast->known))
        add_design(work, quote);
    if (kind == JOB_REFRESH || kind == JOB_DESIGN || kind == JOB_PROPOSE)
        add_extraction(work, measuring_calls(work), quote);
    if (kind == JOB_PROPOSE)
        add_rounds(work, 1, quote);
    if (kind == JOB_CALIBRATE || kind == JOB_FINISH) {
        bool guessed = !forecast->known && !work_is_calibrated(work);
        add_judge_calls(
            work, guessed ? first_rung_draws(work, guess_matches(work)) : forecast->calibrate_calls, quote);
        add_extraction(work, forecast->extract_calls, quote);
    }
    add_judge_calls(work,
                    kind == JOB_JOIN || kind == JOB_FINISH ? forecast->confirm_calls
                    : kind == JOB_SAMPLE                   ? sample_calls(work)
                    : kind == JOB_CLIMB                    ? climb_calls(work)
                    : kind == JOB_RETRY                    ? (double)work->question.ledger.undecided.count
                                                           : kind == JOB_ASK || kind == JOB_REASON,
                    quote);
}

static void describe_calls(const struct work *work, const struct job *job, const struct forecast *forecast,
                           const struct quote *quote, struct buffer *text)
{
    if (forecast->known && (job->kind == JOB_FINISH || job->kind == JOB_JOIN)) {
        describe_forecast(work, forecast, text);
        return;
    }
    bool to_model = job->kind == JOB_REFRESH || job->kind == JOB_PROPOSE;
    buffer_printf(text, "%s %s %s",
                  job->kind == JOB_FINISH ? "A first guess, until there is a filter:"
                                          : "This will take about",
                  figure_count(quote->calls).text, to_model ? "calls" : calls_word(work, quote->calls));
    add_price(text, quote->usd);
    buffer_add_char(text, '.');
    struct spending spent = work_spent(work);
    if (spent.usd + quote->usd > work->settings.caps.usd ||
        (double)spent.calls + quote->calls > (double)work->settings.caps.calls)
        buffer_add_text(text, " A cap would stop the work before that; see max-cost and max-calls.");
    if (work->settings.judge == JUDGE_USER && job->kind == JOB_DESIGN)
        buffer_printf(
            text, " A guarantee would then take some %s more; stopping early gives an uncertified result.",
            figure_count(first_rung_draws(work, guess_matches(work))).text);
}

static void describe_stakes(const struct work *work, const struct job *job, struct quote *quote,
                            struct buffer *text)
{
    enum model_role role = work->settings.judge == JUDGE_MODEL ? ROLE_JUDGE : ROLE_PROPOSER;
    if (quote->confirm && (role == ROLE_JUDGE || model_proposes(work)) &&
        !model_settings_local(work->models, role) && model_settings_host(work->models, role))
        buffer_printf(text, " Records go to %s.", model_settings_host(work->models, role));
    bool attempts = job->kind == JOB_CALIBRATE
                        ? needs_new_attempt(work)
                        : job->kind == JOB_FINISH && !work->filter.locked && !should_judge_everything(work);
    if (attempts && work->question.attempt) {
        quote->confirm = true;
        buffer_printf(text,
                      " This is a new attempt, and each spends its delta: confidence falls from %s to %s.",
                      promised_confidence(work->question.delta_spent).text,
                      promised_confidence(work->question.delta_spent + work->settings.delta).text);
    }
    if ((job->kind == JOB_JOIN || job->kind == JOB_FINISH) && work_is_calibrated(work) &&
        !work->filter.certifiable && stage_of(work) != STAGE_DONE) {
        quote->confirm = true;
        buffer_add_text(text, " A pin is tighter than calibration certified, so the result will not be "
                              "certified; unpin it, or climb, to avoid that.");
    }
}

bool work_quote(struct work *work, const struct job *job, struct quote *quote, struct error *err)
{
    *quote = (struct quote){0};
    if (!job_can_start(work, job, err))
        return false;
    if (work->pairs == 0)
        return true;
    struct forecast forecast = forecast_of(work);
    struct buffer text = {0};
    add_calls(work, job, &forecast, quote);
    if (quote->calls > 0)
        describe_calls(work, job, &forecast, quote, &text);
    describe_stakes(work, job, quote, &text);
    snprintf(quote->text, sizeof quote->text, "%s",
             buffer_text(&text) + (text.length > 0 && *text.data == ' '));
    buffer_dispose(&text);
    return true;
}
