/* The one place that says "certified". A method says what it has proved, and this adds the conditions that
 * hold under every method. */
#include "status.h"

#include <stdio.h>
#include <string.h>

/* Undecided pairs may number this part of the yeses. Matches are rare, so a few could hide many. */
#define UNDECIDED_SHARE 0.1

struct figure promised_confidence(double delta)
{
    return figure_promise(fmax(1 - delta, 0));
}

double recall_at_least(const struct work *work)
{
    const struct standing *standing = &work->standing;
    uint64_t most = standing->found + standing->missing;
    return most > 0 ? (double)standing->kept / (double)most : 1;
}

double spent_delta(const struct work *work)
{
    const struct sweep_record *sweep = &work->question.sweep;
    return work->question.delta_spent + (sweep->rounds.count > 0 ? sweep->delta : 0);
}

void conclude(struct assessment *assessment, enum proof proof, const char *format, ...)
{
    assessment->proof = proof;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(assessment->reason, sizeof assessment->reason, format, arguments);
    va_end(arguments);
}

void ask_for_retry(struct assessment *assessment, const char *among, size_t undecided, size_t matches)
{
    conclude(assessment, PROOF_VOID,
             "%s of %s stayed undecided beside %s matches, which could hide many more; retry them, or set "
             "allow-undecided",
             figure_count((double)undecided).text, among, figure_count((double)matches).text);
}

static void write_promise(struct guarantee *guarantee, const struct work *work, double delta)
{
    const struct settings *settings = &work->settings;
    bool withholds = work->standing.kept < work->standing.found || work->standing.doubted > 0;
    char precision[80] = "";
    if (settings->precision < 1)
        snprintf(precision, sizeof precision, " and precision at least %s",
                 figure_promise(settings->precision).text);
    if ((guarantee->exhaustive && !withholds) || settings->recall == 1)
        snprintf(guarantee->promise, sizeof guarantee->promise, "recall 100%%");
    else
        snprintf(guarantee->promise, sizeof guarantee->promise, "recall at least %.8s%s at %.12s confidence",
                 figure_promise(settings->recall).text, precision, promised_confidence(delta).text);
}

static void name_rows_in_promise(struct guarantee *guarantee)
{
    size_t length = strlen(guarantee->promise);
    snprintf(guarantee->promise + length, sizeof guarantee->promise - length,
             ", over the rows that have a partner");
}

bool could_hide_matches(const struct work *work, size_t doubtful, size_t matches)
{
    return !work->settings.allow_undecided && (double)doubtful > UNDECIDED_SHARE * (double)matches;
}

static void add_reference(const struct work *work, const char *against, struct buffer *text)
{
    const struct ledger *ledger = &work->question.ledger;
    if (*against)
        buffer_printf(text, "; it is measured against %s", against);
    else if (ledger->undecided.count > 0)
        buffer_add_text(text, "; it covers the judge's yeses");
    else
        buffer_add_text(text, "; it is measured against the judge's verdicts");
    size_t overruled = count_overruled(work);
    if (overruled > 0)
        buffer_printf(text, ", before %s by hand",
                      figure_counted((double)overruled, "overruling", "overrulings").text);
    if (ledger->undecided.count > 0)
        buffer_printf(text, ", and %s stayed undecided", figure_count((double)ledger->undecided.count).text);
}

/* Random draws cannot vouch for a judge that stopped answering after them, so all pairs asked are counted
 * too. */
static void check_undecided(const struct work *work, struct assessment *assessment)
{
    const struct ledger *ledger = &work->question.ledger;
    size_t matches = ledger->yeses.count + (ledger->undecided.count > 0 ? count_inferred(work) : 0);
    if (certifier_of(work)->by_rounds)
        matches = work->standing.found;
    size_t undecided = ledger->undecided.count + work->standing.doubtful.count;
    if (could_hide_matches(work, undecided, matches))
        ask_for_retry(assessment, "the pairs", undecided, matches);
}

/* Draws that took a shortened no for a real one may have missed matches, and nothing has counted how many. */
static void check_shortened(const struct work *work, size_t relied_on, struct assessment *assessment)
{
    if (relied_on && !work->settings.allow_shortened && !work->settings.allow_undecided &&
        !ledger_is_complete(&work->question.ledger))
        conclude(assessment, PROOF_VOID, "the proof counted %s about shortened records",
                 figure_counted((double)relied_on, "no", "noes").text);
}

static void add_shortened(const struct work *work, const struct guarantee *guarantee,
                          struct shortened_counts counts, struct buffer *text)
{
    struct figure noes = figure_counted((double)counts.standing, "no", "noes");
    bool allowed = work->settings.allow_shortened;
    if (guarantee->state == GUARANTEE_CERTIFIED && counts.standing)
        buffer_printf(text, "; %s about shortened records %s", noes.text,
                      allowed ? "counted as given" : "counted as undecided");
    else if (guarantee->state == GUARANTEE_VOID && !allowed && (counts.standing || counts.relied_on))
        buffer_add_text(text, "; a no about shortened records is undecided unless allow-shortened is set");
}

static void add_doubt_of_judge(const struct unrelated *unrelated, struct buffer *text)
{
    if (unrelated->too_many)
        buffer_printf(
            text,
            "; the judge may be too weak, as it said yes to %u of %u random pairs that have little in common",
            unrelated->yeses, unrelated->pairs);
}

struct guarantee guarantee_of(const struct work *work)
{
    static const enum guarantee_state states[] = {[PROOF_NOT_YET] = GUARANTEE_NOT_YET,
                                                  [PROOF_AWAITS_JOIN] = GUARANTEE_CALIBRATED,
                                                  [PROOF_COMPLETE] = GUARANTEE_CERTIFIED,
                                                  [PROOF_VOID] = GUARANTEE_VOID};
    struct assessment assessment = certifier_of(work)->assess(work);
    if (assessment.proof == PROOF_COMPLETE)
        check_undecided(work, &assessment);
    struct shortened_counts shortened = shortened_count(&work->question);
    if (assessment.proof == PROOF_COMPLETE)
        check_shortened(work, shortened.relied_on, &assessment);
    struct guarantee guarantee = {.state = states[assessment.proof],
                                  .delta = assessment.delta,
                                  .seed = assessment.seed,
                                  .shortened = shortened.standing,
                                  .exhaustive = ledger_is_complete(&work->question.ledger)};
    struct buffer reason = {0};
    buffer_add_text(&reason, assessment.reason);
    if (guarantee.state == GUARANTEE_CERTIFIED)
        add_reference(work, assessment.against, &reason);
    add_shortened(work, &guarantee, shortened, &reason);
    add_doubt_of_judge(&work->question.unrelated, &reason);
    if (guarantee.state == GUARANTEE_CERTIFIED && *assessment.assumption)
        buffer_printf(&reason, "; %s", assessment.assumption);
    if (guarantee.state != GUARANTEE_VOID)
        snprintf(guarantee.assumption, sizeof guarantee.assumption, "%s", assessment.assumption);
    snprintf(guarantee.reason, sizeof guarantee.reason, "%s", buffer_text(&reason));
    buffer_dispose(&reason);
    write_promise(&guarantee, work, assessment.promised_delta);
    if (work->standing.by_rows)
        name_rows_in_promise(&guarantee);
    return guarantee;
}
