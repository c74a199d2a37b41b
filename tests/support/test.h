/* cmocka with the headers that it needs first, and helpers that most tests use. */
#ifndef FDJ_TESTS_TEST_H
#define FDJ_TESTS_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "fdj/base/buffer.h"
#include "fdj/base/error.h"

/* Declares a test that takes no state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Fails the test with the error's message unless `call` succeeded. */
#define assert_ok(call, err) ((call) ? (void)0 : test_failed(__FILE__, __LINE__, (err)->message))

#define assert_contains(text, part) test_contains(__FILE__, __LINE__, (text), (part))

_Noreturn void test_failed(const char *file, int line, const char *message);
void test_contains(const char *file, int line, const char *text, const char *part);

size_t occurrences(const char *text, const char *part);

struct path {
    char text[512];
};

/* A path in the scratch folder, which is removed after the program ends. */
struct path scratch_path(const char *name);

/* The same, with `text` written there. */
struct path scratch_file(const char *name, const char *text);

/* Replaces `out` with the scratch file's contents, and returns them. */
const char *scratch_read(const char *name, struct buffer *out);

/* Runs SQL on a scratch database, and returns how many rows that changed. */
int scratch_sql(const char *name, const char *sql);

#endif
