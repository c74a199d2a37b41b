/* Any text is refused with its line, or gives every role colours that any terminal can be given. */
#include "fdj/base/memory.h"
#include "fdj/ui/theme.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_colour(int colour)
{
    assert(colour >= COLOUR_DEFAULT && colour < 256);
    assert(colour_within(colour, 8) >= COLOUR_DEFAULT && colour_within(colour, 8) < 8);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size);
    struct theme theme;
    struct error err = {0};
    bool ok = theme_parse("fuzz", text, &theme, &err);
    assert(ok || (err.kind == ERROR_INPUT && strstr(err.message, "theme fuzz, line ")));
    for (enum ink ink = 0; ok && ink < INK_COUNT; ink++) {
        check_colour(theme.looks[ink].foreground);
        check_colour(theme.looks[ink].background);
    }
    free(text);
    return 0;
}
