#include "support/test.h"

#include "fdj/base/file.h"

#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void test_failed(const char *file, int line, const char *message)
{
    print_error("%s\n", message);
    _fail(file, line);
    abort();
}

void test_contains(const char *file, int line, const char *text, const char *part)
{
    if (text && strstr(text, part))
        return;
    print_error("expected \"%s\" in:\n", part);
    test_failed(file, line, text ? text : "(null)");
}

size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

struct path scratch_path(const char *name)
{
    struct path path;
    const char *folder = getenv("TMPDIR");
    snprintf(path.text, sizeof path.text, "%s/%s", folder ? folder : "/tmp", name);
    return path;
}

struct path scratch_file(const char *name, const char *text)
{
    struct path path = scratch_path(name);
    struct error err;
    assert_ok(file_write(path.text, text, strlen(text), &err), &err);
    return path;
}

const char *scratch_read(const char *name, struct buffer *out)
{
    struct error err;
    buffer_truncate(out, 0);
    assert_ok(file_read(scratch_path(name).text, SIZE_MAX, out, &err), &err);
    return buffer_text(out);
}

int scratch_sql(const char *name, const char *sql)
{
    sqlite3 *db = NULL;
    assert_int_equal(sqlite3_open(scratch_path(name).text, &db), SQLITE_OK);
    assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    int changes = sqlite3_total_changes(db);
    sqlite3_close(db);
    return changes;
}
