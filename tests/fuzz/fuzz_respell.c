/* Any text is respelt to valid text, and each timestamp found in it stands inside it. */
#include "fuzz/tables.h"

#include "fdj/feature/moment.h"
#include "fdj/feature/respell.h"

static void check_respelling(struct respeller *respeller, const char *text)
{
    struct buffer cell = {0}, value = {0};
    respell_cell(respeller, text, &cell);
    respell_value(respeller, buffer_text(&cell), &value);
    assert(text_valid_length(buffer_text(&value), value.length) == value.length);
    buffer_dispose(&cell);
    buffer_dispose(&value);
}

static void check_moments(const char *text)
{
    struct span span;
    for (size_t from = 0; moment_find(text, from, (struct notation){0}, &span, &(int64_t){0});
         from = span.start + span.length)
        assert(span.start >= from && span.length > 0 && span.start + span.length <= strlen(text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Kept between inputs, as ICU is slow to open its rules. */
    static struct respeller *respellers[RESPELLING_COUNT];
    enum respelling kind = size % RESPELLING_COUNT;
    if (!respellers[kind])
        respellers[kind] = respeller_new(kind, "english");
    struct buffer text = {0};
    text_add_valid(&text, (const char *)data, size);
    check_respelling(respellers[kind], buffer_text(&text));
    check_moments(buffer_text(&text));
    buffer_dispose(&text);
    return 0;
}
