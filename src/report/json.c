#include "json.h"

#include "fdj/base/text.h"

#include <string.h>

/* cJSON would leave "</script>", C1 controls and direction overrides as they are. */
void json_add_string(struct buffer *out, const char *text)
{
    if (!text) {
        buffer_add_text(out, "null");
        return;
    }
    buffer_add_char(out, '"');
    for (size_t at = 0, length = strlen(text); at < length;) {
        int32_t character = 0;
        at += text_decode(text + at, length - at, &character);
        if (character == '"' || character == '\\' || character == '\n')
            buffer_printf(out, "\\%c", character == '\n' ? 'n' : character);
        else if (character == '<' || text_is_unsafe(character))
            buffer_printf(out, "\\u%04x", (unsigned)character);
        else
            text_add_character(out, character);
    }
    buffer_add_char(out, '"');
}

void json_separate(struct buffer *out)
{
    if (out->length > 0 && out->data[out->length - 1] != '[')
        buffer_add_char(out, ',');
}
