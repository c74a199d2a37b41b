#include "pending.h"

#include "fdj/base/memory.h"

#include <assert.h>
#include <string.h>

bool pending_is(const struct pending_call *pending, enum command_id id)
{
    return pending->call.command == &command_table[id];
}

struct pending_call pending_call_for(enum command_id id)
{
    return (struct pending_call){.call.command = &command_table[id], .prepared = true};
}

void pending_drop_waiting(struct pending_calls *calls)
{
    while (calls->count)
        call_dispose(&calls->items[--calls->count].call);
}

void pending_add_line(struct pending_calls *calls, const char *line)
{
    struct pending_call pending = {.source = FROM_KEY};
    struct error err;
    bool parsed = call_parse(line, &pending.call, &err);
    assert(parsed);
    if (parsed)
        PUSH(calls, pending);
}

void pending_add_last(struct pending_calls *calls, struct pending_call pending)
{
    PUSH(calls, pending);
    memmove(calls->items + 1, calls->items, (calls->count - 1) * sizeof pending);
    calls->items[0] = pending;
}

void pending_ask(struct pending_calls *calls, struct pending_call pending, const char *question)
{
    call_dispose(&calls->asked.call);
    calls->asked = pending;
    replace_string(&calls->question, question);
}

void pending_dispose(struct pending_calls *calls)
{
    pending_drop_waiting(calls);
    free(calls->items);
    call_dispose(&calls->running.call);
    call_dispose(&calls->asked.call);
    free(calls->question);
}
