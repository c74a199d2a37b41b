/* Checking, quoting and running a job of any kind. */
#include "job.h"

#include "fdj/base/c_locale.h"

#include <stdio.h>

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

static bool job_can_start(const struct work *work, const struct job *job, struct error *err)
{
    const struct job_type *type = job_type_of(job->kind);
    if (!is_idle(work, err))
        return false;
    if (type->traits & JOB_ONLY_MEASURES)
        return true;
    if (!is_writable(work, err))
        return false;
    if (!work->settings.condition)
        return FAIL(err, ERROR_INPUT,
                    "there is no condition yet; say when two records match with set condition");
    if (type->traits & JOB_TAKES_PAIR && !pair_space_holds(work->space, job->pair))
        return FAIL(err, ERROR_INPUT, "there is no such pair");
    return judge_is_ready(work, err) && (!type->can_start || type->can_start(work, job, err));
}

static void describe_calls(struct estimate *estimate)
{
    const struct work *work = estimate->work;
    const struct quote *quote = estimate->quote;
    struct buffer *text = &estimate->text;
    buffer_printf(text, "%s %s %s", estimate->opening ? estimate->opening : "This will take about",
                  figure_count(quote->calls).text,
                  estimate->not_to_judge ? "calls" : calls_word(work, quote->calls));
    add_price(text, quote->usd);
    buffer_add_char(text, '.');
    struct spending spent = work_spent(work);
    if (spent.usd + quote->usd > work->settings.caps.usd ||
        (double)spent.calls + quote->calls > (double)work->settings.caps.calls)
        buffer_add_text(text, " A cap would stop the work before that; see max-cost and max-calls.");
    buffer_add_text(text, buffer_text(&estimate->remarks));
}

static void describe_host(const struct work *work, struct buffer *text)
{
    enum model_role role = work->settings.judge == JUDGE_MODEL ? ROLE_JUDGE : ROLE_PROPOSER;
    if ((role == ROLE_JUDGE || model_proposes(work)) && !model_settings_local(work->models, role) &&
        model_settings_host(work->models, role))
        buffer_printf(text, " Records go to %s.", model_settings_host(work->models, role));
}

bool work_quote(struct work *work, const struct job *job, struct quote *quote, struct error *err)
{
    *quote = (struct quote){0};
    if (!job_can_start(work, job, err))
        return false;
    if (work->pairs == 0)
        return true;
    struct estimate estimate = {.work = work, .forecast = forecast_of(work), .quote = quote};
    job_type_of(job->kind)->estimate(&estimate);
    if (!(quote->calls > 0))
        buffer_truncate(&estimate.text, 0);
    else if (estimate.text.length == 0)
        describe_calls(&estimate);
    if (quote->confirm)
        describe_host(work, &estimate.text);
    quote->confirm |= estimate.stakes.length > 0;
    buffer_add_text(&estimate.text, buffer_text(&estimate.stakes));
    const char *text = buffer_text(&estimate.text);
    snprintf(quote->text, sizeof quote->text, "%s", text + (*text == ' '));
    buffer_dispose(&estimate.text);
    buffer_dispose(&estimate.remarks);
    buffer_dispose(&estimate.stakes);
    return true;
}

/* The sweep watches its own forecast, which is in tokens. */
static struct job_terms terms_of(struct work *work, const struct job *job)
{
    struct job_terms terms = {.kind = job->kind,
                              .attended = job->attended,
                              .warned_of_judge = work->question.unrelated.too_many,
                              .judged_before = (double)work->question.ledger.judged,
                              .agreed_calls = INFINITY};
    struct quote quote;
    struct error checked_before;
    if (job->attended && job_has(job->kind, JOB_CERTIFIES) && !certifier_of(work)->by_rounds &&
        work_quote(work, job, &quote, &checked_before))
        terms.agreed_calls = quote.judge_calls;
    return terms;
}

static void set_busy(struct work *work, bool busy)
{
    work->busy = busy;
    work_step(work, busy ? "Starting" : NULL, PURPOSE_LABELLING, 0);
}

bool work_run(struct work *work, const struct job *job, struct error *err)
{
    work_mutex_lock(work);
    bool ok = job_can_start(work, job, err);
    if (ok) {
        work->job = terms_of(work, job);
        set_busy(work, true);
    }
    work_mutex_unlock(work);
    if (!ok)
        return false;
    locale_t former = c_locale_enter();
    ok = work->pairs == 0 || job_type_of(job->kind)->run(work, job, err);
    c_locale_leave(former);
    drop_spares(work);
    work_mutex_lock(work);
    set_busy(work, false);
    work_recompute(work);
    work_mutex_unlock(work);
    return ok;
}
