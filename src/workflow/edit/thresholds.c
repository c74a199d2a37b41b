/* Edits to thresholds. A pin is kept in its feature's own units, so it means the same on any scale. */
#include "edit.h"

#include <float.h>
#include <string.h>

struct target {
    struct design_feature *candidate;
    size_t clause, index;
    const struct placed_feature *placed;
};

static bool find_target(struct work *work, const char *name, struct target *target, struct error *err)
{
    target->candidate = find_placed(work, name, &target->clause, err);
    if (!target->candidate)
        return false;
    const size_t *features = work->design.scaffold.clauses[target->clause].features;
    for (target->index = 0; &work->design.features.items[features[target->index]] != target->candidate;)
        target->index++;
    target->placed = &work->filter.placed[target->clause][target->index];
    return target->placed->scale || FAIL(err, ERROR_INPUT, "%s is not measured yet; use design first", name);
}

static void pin(struct work *work, const struct target *target, float value)
{
    design_unpin_clause(&work->design, target->clause);
    target->candidate->pinned = true;
    target->candidate->pin = value;
}

static const char *skip(const char *text, const char *word)
{
    text += strspn(text, " \t");
    return strncasecmp(text, word, strlen(word)) == 0 ? text + strlen(word) : text;
}

/* Takes "1,000" as the screen shows it, and "0,35" as much of the world types it. */
static double read_number(const char *text, const char **rest)
{
    char digits[64];
    size_t length = 0;
    for (; *text && strchr("0123456789.,e+-", *text) && length + 1 < sizeof digits; text++) {
        bool groups = *text == ',' && strspn(text + 1, "0123456789") == 3 && length > 0 && digits[0] != '0';
        if (!groups)
            digits[length++] = (char)(*text == ',' ? '.' : *text);
    }
    digits[length] = '\0';
    char *end = NULL;
    double value = strtod(digits, &end);
    *rest = text;
    return length > 0 && !*end ? value : NAN;
}

static bool read_threshold(const char *text, float *value)
{
    static const struct {
        const char *word;
        float value;
    } words[] = {{"any", INFINITY}, {"present", FLT_MAX}, {"equal", 0}, {"different", 1}, {"same day", 0}};
    text = skip(skip(skip(text, "≤"), "<="), "rank");
    text += strspn(text, " \t");
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(text, words[i].word) == 0) {
            *value = words[i].value;
            return true;
        }
    }
    double number = read_number(text, &text);
    text += strspn(text, " \t");
    number /= *text == '%' ? 100 : 1;
    *value = (float)fmin(number, FLT_MAX);
    return number >= 0 && !*skip(skip(skip(text, "%"), "days"), "day");
}

bool edit_pin(struct work *work, const struct edit *edit, struct error *err)
{
    struct target target;
    float value = 0;
    if (!find_target(work, edit->name, &target, err))
        return false;
    if (!read_threshold(edit->text ? edit->text : "", &value))
        return FAIL(
            err, ERROR_INPUT,
            "\"%.60s\" is no threshold; give a number of 0 or more in the feature's own units, or any",
            edit->text ? edit->text : "");
    pin(work, &target, value);
    return true;
}

/* Round numbers: hundredths for a distance up to 1, else two significant digits. */
static double nudged(double value, int direction, bool whole, double largest)
{
    double probe = direction > 0 ? value * 1.001 : value * 0.999;
    double step = largest <= 1 && !whole ? 0.01 : pow(10, floor(log10(fmax(probe, largest * 1e-6))) - 1);
    step = whole ? fmax(step, 1) : step;
    double steps = direction > 0 ? floor(value / step + 1e-3) + 1 : ceil(value / step - 1e-3) - 1;
    return fmax(steps * step, 0);
}

bool edit_nudge(struct work *work, const struct edit *edit, struct error *err)
{
    struct target target;
    if (!find_target(work, edit->name, &target, err))
        return false;
    const struct scale *scale = target.placed->scale;
    double largest = scale->items[scale->count - 1].value;
    double value = target.candidate->pinned ? target.candidate->pin
                                            : filter_state_cutoff(&work->filter, target.clause, target.index,
                                                                  work->filter.thresholds.of[target.clause]);
    for (int i = 0; i < abs(edit->number); i++) {
        if (edit->number > 0 && value >= largest)
            value = INFINITY;
        else
            value = nudged(CLAMP(value, 0, largest), edit->number, target.placed->whole, largest);
    }
    pin(work, &target, (float)fmax(value, 0));
    return true;
}

bool edit_unpin(struct work *work, const struct edit *edit, struct error *err)
{
    size_t clause = 0;
    if (!find_placed(work, edit->name, &clause, err))
        return false;
    design_unpin_clause(&work->design, clause);
    return true;
}

bool edit_accept_thresholds(struct work *work, const struct edit *edit, struct error *err)
{
    const struct filter_state *filter = &work->filter;
    struct attempt *attempt = work->question.attempt;
    if (!work_is_calibrated(work))
        return FAIL(err, ERROR_INPUT, "there are no calibrated thresholds to accept; calibrate first");
    if (!filter->certifiable && !edit->consent)
        return FAIL(err, ERROR_CONSENT,
                    "A pin is tighter than the calibrated thresholds. Move it to where calibration puts it?");
    for (size_t c = 0; !filter->certifiable && c < work->design.scaffold.count; c++)
        if (filter->pins.of[c] < attempt->certified.of[filter->locked_clause[c]])
            design_unpin_clause(&work->design, c);
    attempt->accepted = true;
    return attempt_save(attempt, work->store, err);
}
