/* The reply to a lineup, and the same bytes as the text of a record in one. */
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/judge/lineup.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void read_reply(const char *text, const size_t labels[2])
{
    struct pair_list picks = {0};
    bool readable = lineup_read_reply(text, labels, &picks);
    require(readable || !picks.count);
    /* Only a reply that says so has no picks. JSON may spell a word with escapes. */
    require(!readable || picks.count || strcasestr(text, "no") || strpbrk(text, "[\\"));
    for (size_t i = 0; i < picks.count; i++) {
        uint32_t first = pair_row(picks.items[i], LEFT), second = pair_row(picks.items[i], RIGHT);
        require(labels[RIGHT] ? first < labels[LEFT] && second < labels[RIGHT]
                              : first < second && second < labels[LEFT]);
        require(i == 0 || picks.items[i - 1] < picks.items[i]);
    }
    pair_list_dispose(&picks);
}

static void show_as_record(const char *text)
{
    struct table *table = table_new("records", (const char *[]){"first", "second"}, 2);
    table_add_row(table, "1", (const char *[]){text, text});
    struct buffer line = {0};
    lineup_add_record(&line, table, 0);
    require(!strpbrk(buffer_text(&line), "\n\r\v\f") && !strstr(buffer_text(&line), "\u2028"));
    buffer_dispose(&line);
    table_free(table);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer text = {0};
    text_add_valid(&text, (const char *)data, size);
    read_reply(buffer_text(&text), (size_t[]){12, 7});
    read_reply(buffer_text(&text), (size_t[]){12, 0});
    show_as_record(buffer_text(&text));
    buffer_dispose(&text);
    return 0;
}
