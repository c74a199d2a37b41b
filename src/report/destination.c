/* Keeps an export from replacing the work that it comes from. A session knows its inputs by name and
 * checksum, not by place, as it may have moved since. */
#include "fdj/report/export.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/store/store.h"
#include "fdj/workflow/view.h"

#include <string.h>
#include <sys/stat.h>

static bool is_input(const struct view *view, const char *path)
{
    const struct table *const *tables = view->tables.side;
    const char *name = file_name(path);
    bool named_as_key = view->settings->judge == JUDGE_KEY && view->settings->judge_name &&
                        text_equal(name, file_name(view->settings->judge_name));
    struct stat status;
    if (!(named_as_key || text_equal(name, tables[LEFT]->name) || text_equal(name, tables[RIGHT]->name)) ||
        stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    struct buffer bytes = {0};
    struct error unreadable;
    file_read(path, SIZE_MAX, &bytes, &unreadable);
    struct digest checksum = digest_bytes(buffer_text(&bytes), bytes.length);
    /* The session has no checksum of its key, so a file of that name counts as the key unless it has an
     * export's columns. */
    bool exported = strstr(buffer_text(&bytes), "decided_by") || strstr(buffer_text(&bytes), "cluster_size");
    buffer_dispose(&bytes);
    return text_equal(checksum.hex, tables[LEFT]->checksum.hex) ||
           text_equal(checksum.hex, tables[RIGHT]->checksum.hex) || (named_as_key && !exported);
}

static bool is_session_log(const struct view *view, const char *path)
{
    if (!file_has_extension(path, "-wal") && !file_has_extension(path, "-shm"))
        return false;
    char *stem = xstrndup(path, strlen(path) - strlen("-wal"));
    bool same = file_same(stem, view->path);
    free(stem);
    return same;
}

bool export_check_path(struct work *work, const char *path, struct error *err)
{
    const struct view *view = work_view(work);
    if (!path || strcmp(path, "-") == 0)
        return true;
    if (file_same(path, view->path) || is_session_log(view, path) || store_is_session(path))
        return FAIL(err, ERROR_INPUT, "writing %s would destroy a session; choose another name", path);
    return !is_input(view, path) ||
           FAIL(err, ERROR_INPUT, "writing %s would destroy an input; choose another name", path);
}
