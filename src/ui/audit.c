#include "audit.h"

#include "fdj/command/call.h"

void audit_follow_check(struct audit *audit, struct work *work)
{
    struct error ignored;
    if (audit->check_revision == work_view(work)->revision)
        return;
    audit->check_revision = work_view(work)->revision;
    spot_check_dispose(&audit->check);
    spot_check_read(work, &audit->check, &ignored);
}

void audit_follow_preview(struct audit *audit, struct work *work)
{
    struct error ignored;
    if (audit->preview_revision == work_view(work)->revision)
        return;
    audit->preview_revision = work_view(work)->revision;
    preview_dispose(&audit->preview);
    preview_read(work, &audit->preview, &ignored);
}

void audit_dispose(struct audit *audit)
{
    spot_check_dispose(&audit->check);
    preview_dispose(&audit->preview);
}

bool audit_add_field(const struct audit *audit, struct tables tables, const char *field, struct buffer *line)
{
    const struct spot_check *check = &audit->check;
    bool asking = check->next < check->pairs.count;
    if (text_equal(field, "spot-pair") && asking)
        call_add_pair(line, tables, check->pairs.items[check->next]);
    else if (text_equal(field, "spot-latest") && check->can_undo)
        call_add_pair(line, tables, check->latest);
    else if (text_equal(field, "spot-larger") && !asking && check->result.halving_size)
        buffer_printf(line, "%u", check->result.halving_size);
    else
        return asking ? text_equal(field, "spot-unfinished")
                      : text_equal(field, "spot-finished") ||
                            (text_equal(field, "spot-unapplied") && check->result.unapplied);
    return true;
}

const char *audit_advice_in_check(const struct audit *audit)
{
    if (audit->check.next < audit->check.pairs.count)
        return "`y` if it is true of this pair, `n` if not; `Esc` leaves, and `K` resumes";
    return audit->check.result.unapplied ? "`a` makes the output follow your answers; `X` writes the report"
                                         : "`X` writes the report, with this result in it; `Esc` goes back";
}

const char *audit_advice_in_preview(const struct audit *audit)
{
    if (audit->whole)
        return "`j` and `k` scroll; `Esc` goes back to the list";
    if (!audit->preview.current)
        return "`W` tries the new wording on the same pairs";
    for (size_t i = 0; i < audit->preview.count; i++)
        if (tried_pair_is_wrong(&audit->preview.items[i]))
            return "`e` rewords the condition, to see which verdicts change";
    return "`x` marks a wrong verdict, `e` rewords; if all is well, `r` runs the join";
}
