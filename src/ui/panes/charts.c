#include "parts.h"

enum {
    LABEL_WIDTH = 12,
    WIDEST_BAR = 40,
};

/* Any share above 0 gets at least one cell. */
static int cells_for(double share, int width)
{
    return share > 0 ? CLAMP((int)lround(fmin(share, 1) * width), 1, width) : 0;
}

void add_bar(struct line *line, enum ink ink, double share, int width)
{
    line_repeat(line, ink, ink == INK_CHART_SECOND ? "▒" : "■", cells_for(share, width));
}

void add_meter(struct line *line, double share, int width)
{
    add_bar(line, INK_CHART, share, width);
    line_repeat(line, INK_BORDER, "·", width - cells_for(share, width));
}

static unsigned tallest(const struct cover *cover)
{
    unsigned most = 1;
    for (unsigned bin = 0; bin < COVER_BINS; bin++)
        most = GREATER(most, cover->bins[bin]);
    return most;
}

void add_sparkline(struct line *line, enum ink ink, const struct cover *cover)
{
    static const char *const levels[] = {"·", "▁", "▂", "▃", "▄", "▅", "▆", "▇"};
    for (unsigned bin = 0; bin < COVER_BINS; bin++) {
        int level = cells_for((double)cover->bins[bin] / tallest(cover), (int)COUNT_OF(levels) - 1);
        line_add(line, level ? ink : INK_BORDER, levels[level]);
    }
}

void add_change(struct line *line, const char *before, const char *now, int better)
{
    bool changed = before && !text_equal(before, now);
    if (changed)
        line_printf(line, INK_FAINT, "%s → ", before);
    line_add(line, !changed ? INK_TEXT : better > 0 ? INK_GOOD : better < 0 ? INK_WARNING : INK_STRONG, now);
}

struct figure cover_label(unsigned bin)
{
    static const struct figure labels[COVER_BINS] = {{"0"},     {"≤ 10"},   {"≤ 100"}, {"≤ 1k"},
                                                     {"≤ 10k"}, {"≤ 100k"}, {"≤ 1M"},  {"> 1M"}};
    return labels[bin];
}

void add_histogram(struct lines *lines, enum ink ink, const struct cover *cover, const struct cover *before,
                   size_t first_item, int width)
{
    unsigned count = COVER_BINS;
    while (count > 1 && !cover->bins[count - 1] && !(before && before->bins[count - 1]))
        count--;
    int bar = LESSER(width - LABEL_WIDTH - (before ? 15 : 7), WIDEST_BAR);
    line_add(lines_add(lines), INK_FAINT, "look-alikes  sampled matches");
    for (unsigned bin = 0; bin < count; bin++) {
        struct line *line = cover->bins[bin] ? lines_add_item(lines, first_item + bin) : lines_add(lines);
        line_add_right(line, INK_FAINT, cover_label(bin).text, LABEL_WIDTH - 1);
        line_add(line, INK_TEXT, "  ");
        if (!cover->bins[bin] && !(before && before->bins[bin])) {
            line_add(line, INK_BORDER, "·");
            continue;
        }
        add_bar(line, ink, (double)cover->bins[bin] / tallest(cover), bar);
        line_add(line, INK_TEXT, cover->bins[bin] ? " " : "");
        add_change(line, before ? figure_count(before->bins[bin]).text : NULL,
                   figure_count(cover->bins[bin]).text, 0);
    }
}
