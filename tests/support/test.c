#include "support/test.h"

#include "fdj/base/file.h"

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
