/* Numbers as people read them. */
#include "fdj/base/text.h"

#include <math.h>
#include <stdio.h>

struct figure figure_count(double count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%.0f", fmin(fmax(count, 0), 1e20));
    struct figure figure = {{0}};
    char *end = figure.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *end++ = ',';
        *end++ = digits[i];
    }
    return figure;
}

struct figure figure_counted(double count, const char *one, const char *many)
{
    struct figure figure;
    struct figure number = figure_count(count);
    snprintf(figure.text, sizeof figure.text, "%s %s", number.text,
             text_equal(number.text, "1") ? one : many);
    return figure;
}

/* The decimal places that show two significant digits. */
static int places_for(double value)
{
    return value > 0 && value < 10 ? (int)fmin(1 - floor(log10(value)), 8) : 0;
}

struct figure figure_percent(double share)
{
    struct figure figure;
    double percent = 100 * share;
    if (percent > 99 && percent < 100)
        snprintf(figure.text, sizeof figure.text, "%.1f%%", fmin(percent, 99.9));
    else
        snprintf(figure.text, sizeof figure.text, "%.*f%%", places_for(percent), percent);
    return figure;
}

struct figure figure_dollars(double usd)
{
    struct figure figure = {"unknown"};
    if (!isnan(usd))
        snprintf(figure.text, sizeof figure.text, "$%.*f", usd < 0.01 && usd > 0 ? places_for(usd) : 2, usd);
    return figure;
}

struct figure figure_promise(double share)
{
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%g%%", floor(fmax(share, 0) * 1e6 + 1e-6) / 1e4);
    return figure;
}

struct figure figure_recall(double share)
{
    return figure_promise(floor(share * 1000 + 1e-9) / 1000);
}
