/* Any script is refused with a message, or each of its calls survives being written to a journal. Any line
 * can be completed. */
#include "fdj/base/memory.h"
#include "fdj/command/script.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const struct call *call)
{
    char *line = call_format(call);
    struct call again;
    struct error err;
    assert(!strpbrk(line, "\r\n\033"));
    bool parsed = call_parse(line, &again, &err);
    assert(parsed && again.command == call->command && again.consent == call->consent);
    assert(again.arguments.count == call->arguments.count);
    for (size_t i = 0; i < call->arguments.count; i++)
        assert(strcmp(again.arguments.items[i], call->arguments.items[i]) == 0);
    call_dispose(&again);
    free(line);
}

static void check_completion(const char *line)
{
    struct table *table = table_new("fuzz", (const char *[]){"sub title"}, 1);
    table_add_row(table, "a \"b\"", (const char *[]){"text"});
    struct feature_view feature = {.name = "date"};
    struct view view = {.tables = {{table, table}}, .features = &feature, .feature_count = 1};
    struct completion completion = call_complete(&view, line);
    assert(completion.start <= strlen(line));
    strings_dispose(&completion.words);
    table_free(table);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size);
    struct script script;
    struct error err = {0};
    if (!script_parse("fuzz", text, &script, &err))
        assert(err.kind == ERROR_INPUT && strstr(err.message, "fuzz, line "));
    for (size_t i = 0; i < script.count; i++)
        if (script.items[i].command)
            check_round_trip(&script.items[i]);
    script_dispose(&script);
    check_completion(text);
    free(text);
    return 0;
}
