#include "stored_reply.h"

#include "fdj/base/text.h"

#include <string.h>

/* Saved sessions are searched for this note, as for SHORTENED_NOTE. */
#define UNDECIDED_NO_NOTE "[a no, but the evidence may have been left out]"

enum {
    LONGEST_STORED_REPLY = 2000, /* bytes */
};

static const char *const outcome_notes[] = {
    [CHAT_ANSWERED] = "",
    [CHAT_EMPTY] = "[the reply was empty]",
    [CHAT_CUT_OFF] = "[the reply was cut off]",
    [CHAT_REFUSED] = "[the model refused]",
    [CHAT_TOO_LONG] = "[the question is too long for the model]",
};

char *stored_reply(const struct chat_reply *reply, size_t cut, bool no_left_undecided)
{
    struct buffer out = {0};
    buffer_add(&out, reply->text, text_prefix_length(reply->text, LONGEST_STORED_REPLY));
    if (reply->outcome != CHAT_ANSWERED)
        buffer_printf(&out, "%s%s", out.length ? " " : "", outcome_notes[reply->outcome]);
    if (cut)
        buffer_printf(&out, " " SHORTENED_NOTE "%s bytes]", figure_count((double)cut).text);
    if (no_left_undecided)
        buffer_add_text(&out, " " UNDECIDED_NO_NOTE);
    return buffer_take(&out);
}

bool verdict_is_shortened_no(const struct verdict *verdict)
{
    return verdict->reply && strstr(verdict->reply, SHORTENED_NOTE) &&
           (verdict->answer == ANSWER_NO ||
            (verdict->answer == ANSWER_UNDECIDED && strstr(verdict->reply, UNDECIDED_NO_NOTE)));
}
