#include "commands.h"

#include "console.h"

#include "fdj/command/call.h"

bool command_perform(struct work *work, enum command_id id, const char *const *arguments, bool tell,
                     struct error *err)
{
    struct call call = {.command = &command_table[id]};
    for (; *arguments; arguments++)
        strings_add(&call.arguments, *arguments);
    struct performance performance = {0};
    bool ok = call_perform(work, &call, &performance, err);
    if (ok && tell)
        console_say("%s", buffer_text(&performance.said));
    buffer_dispose(&performance.said);
    call_dispose(&call);
    return ok;
}

bool command_run_job(struct work *work, enum command_id id, struct error *err)
{
    struct job job = {.kind = (enum job_kind)command_table[id].code};
    struct quote quote;
    work_mutex_lock(work);
    bool ok = work_quote(work, &job, &quote, err) && work_add_journal(work, command_table[id].name, err);
    work_mutex_unlock(work);
    if (ok && *quote.text)
        console_say("%s", quote.text);
    return ok && work_run(work, &job, err);
}
