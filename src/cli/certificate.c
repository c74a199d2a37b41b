#include "certificate.h"

#include "fdj/base/memory.h"
#include "fdj/report/terms.h"

#include <ctype.h>
#include <string.h>

#define BETWEEN_CLAUSES "; "

static void add_sentence(struct strings *lines, const char *label, int margin, const char *text,
                         size_t length)
{
    strings_printf(lines, "%-*s%c%.*s.", margin, label, toupper((unsigned char)*text), (int)length - 1,
                   text + 1);
}

/* Scripts read the one line that the ladder and the paper's method have always had. A sweep has more to say,
 * so each clause of its reason gets a line, and the assumption a label too. */
void certificate_lines(const struct view *view, const char *label, int margin, const char *opening,
                       struct strings *lines)
{
    const struct guarantee *guarantee = &view->guarantee;
    if (!view->sweep.active) {
        strings_printf(lines, "%-*s%s%s (%s)", margin, label, opening, guarantee->promise, guarantee->reason);
        return;
    }
    strings_printf(lines, "%-*s%s%s", margin, label, opening, guarantee->promise);
    const char *assumed = *guarantee->assumption ? strstr(guarantee->reason, guarantee->assumption) : NULL;
    for (const char *clause = guarantee->reason; *clause;) {
        const char *end = strstr(clause, BETWEEN_CLAUSES);
        size_t length = end ? (size_t)(end - clause) : strlen(clause);
        bool is_assumption = assumed && clause >= assumed && clause < assumed + strlen(guarantee->assumption);
        if (length > 0 && !is_assumption)
            add_sentence(lines, "", margin, clause, length);
        clause += length + (end ? strlen(BETWEEN_CLAUSES) : 0);
    }
    if (*guarantee->assumption)
        add_sentence(lines, "Assumption", margin, guarantee->assumption, strlen(guarantee->assumption));
}

void certificate_note_judge(const struct view *view, int margin, struct strings *lines)
{
    if (terms_judge_is_simulated(view))
        strings_printf(lines, "%-*ssimulated: it reads an answer key, and is no language model", margin,
                       "Judge");
}
