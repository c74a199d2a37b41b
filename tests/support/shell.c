#include "support/shell.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"

#include <cJSON.h>
#include <string.h>
#include <sys/wait.h>

void shell_run(struct shell *shell, int status, const char *format, ...)
{
    struct buffer command = {0};
    buffer_add_text(&command, "cd \"$TMPDIR\" && fdj() { \"$FDJ\" \"$@\"; } && (");
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&command, format, arguments);
    va_end(arguments);
    buffer_add_text(&command, ") >.out 2>.err");
    int result = system(command.data);
    scratch_read(".out", &shell->out);
    const char *said = scratch_read(".err", &shell->err);
    bool expected = WIFEXITED(result) && WEXITSTATUS(result) == status && !strstr(said, "Sanitizer") &&
                    !strstr(said, "runtime error");
    if (!expected)
        print_error("%s\nended with %d, not %d\n", command.data, WEXITSTATUS(result), status);
    buffer_dispose(&command);
    if (!expected)
        test_failed(__FILE__, __LINE__, said);
}

void shell_refuses(struct shell *shell, int status, const char *command, const char *message)
{
    shell_run(shell, status, "%s", command);
    const char *said = buffer_text(&shell->err);
    assert_contains(said, message);
    assert_string_equal(said + strcspn(said, "\n"), "\n");
}

const char *shell_file(struct shell *shell, const char *name)
{
    return scratch_read(name, &shell->file);
}

const cJSON *shell_member(struct shell *shell, const char *name, const char *member)
{
    cJSON_Delete(shell->json);
    shell->json = cJSON_Parse(shell_file(shell, name));
    const cJSON *found = cJSON_GetObjectItemCaseSensitive(shell->json, member);
    if (!found)
        test_failed(__FILE__, __LINE__, member);
    return found;
}

double shell_number(struct shell *shell, const char *name, const char *member)
{
    const cJSON *number = shell_member(shell, name, member);
    assert_true(cJSON_IsNumber(number));
    return number->valuedouble;
}

void shell_dispose(struct shell *shell)
{
    buffer_dispose(&shell->out);
    buffer_dispose(&shell->err);
    buffer_dispose(&shell->file);
    cJSON_Delete(shell->json);
}

static void add_listing(struct buffer *out, char side, unsigned row, unsigned item)
{
    struct random random = random_stream(1, "listings", item);
    buffer_printf(out, "%c%u,", side, row);
    for (unsigned letter = 1; letter <= 18; letter++)
        buffer_add_char(out, (char)(letter % 6 ? 'a' + (int)random_below(&random, 26) : ' '));
    buffer_printf(out, "%s item %u.\n", side == 'L' ? "new" : "boxed", item);
}

void write_listings(unsigned rows, unsigned matches)
{
    static const char *const names[] = {"left.csv", "right.csv", "key.csv"};
    struct buffer files[3] = {{0}};
    buffer_add_text(&files[0], "id,title\n");
    buffer_add_text(&files[1], "id,name\n");
    buffer_add_text(&files[2], "left_id,right_id\n");
    for (unsigned row = 0; row < rows; row++) {
        add_listing(&files[0], 'L', row, row);
        add_listing(&files[1], 'R', row, row < matches ? row : rows + row);
        if (row < matches)
            buffer_printf(&files[2], "L%u,R%u\n", row, row);
    }
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        scratch_file(names[i], buffer_text(&files[i]));
        buffer_dispose(&files[i]);
    }
}
