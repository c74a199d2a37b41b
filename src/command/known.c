#include "known.h"

#include "files.h"

#include <stdlib.h>

bool perform_known(struct work *work, const struct call *call, struct performance *performance,
                   struct error *err)
{
    if (performance->on_screen && text_equal(call_argument(call, 0), "-"))
        return FAIL(err, ERROR_INPUT,
                    "the workbench is using standard input; name a file to read: known FILE");
    struct buffer *said = &performance->said;
    char *path = path_from_user(call_argument(call, 0));
    struct pair_list pairs = {0};
    struct strings notes = {0};
    bool ok = key_read(path, work_view(work)->tables, &pairs, &notes, err) &&
              work_add_known(work, &pairs, call->consent, err);
    if (ok)
        buffer_printf(said, "Read %s from %s; the sweep judges them first, and then looks for more.",
                      figure_counted((double)pairs.count, "known pair", "known pairs").text, path);
    for (size_t i = 0; ok && i < notes.count; i++)
        buffer_printf(said, " %s.", notes.items[i]);
    strings_dispose(&notes);
    pair_list_dispose(&pairs);
    free(path);
    return ok;
}
