#include "spellings.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

enum {
    ASCII = 128, /* these characters keep their own numbers */
    LARGEST_ALPHABET = 0x110000,
};

static struct spellings *spellings_new(uint32_t count)
{
    struct spellings *spellings = xcalloc(1, sizeof *spellings);
    *spellings = (struct spellings){count, ASCII, .starts = xcalloc((size_t)count + 1, sizeof(size_t))};
    return spellings;
}

void spellings_release(void *data)
{
    struct spellings *spellings = data;
    free(spellings->starts);
    free(spellings->characters);
    free(spellings);
}

static void add_spelling(struct spellings *spellings, struct map *numbers, const struct buffer *folded,
                         struct rows *characters)
{
    size_t count = characters->count;
    size_t end = count + LESSER(folded->length, LONGEST_SPELLING);
    uint32_t *out = rows_resize(characters, end);
    for (size_t at = 0; at < folded->length && count < end; count++) {
        int32_t character = (unsigned char)folded->data[at];
        at += character < ASCII ? 1 : text_decode(folded->data + at, folded->length - at, &character);
        out[count] = (uint32_t)character;
        if (character >= ASCII) {
            uint32_t *number = map_slot(numbers, out[count]);
            out[count] = *number = *number ? *number : spellings->alphabet++;
        }
    }
    characters->count = count;
}

void *spellings_prepare(const struct corpus *corpus, struct error *err)
{
    struct spellings *spellings = spellings_new(corpus->count);
    struct map numbers = {0};
    struct buffer folded = {0};
    struct rows characters = {0};
    const struct progress *progress = corpus->context->progress;
    for (uint32_t item = 0; item < corpus->count && !progress_cancelled(progress); item++) {
        buffer_truncate(&folded, 0);
        distance_fold(&folded, corpus->texts[item]);
        add_spelling(spellings, &numbers, &folded, &characters);
        spellings->starts[item + 1] = characters.count;
    }
    spellings->characters = characters.items;
    buffer_dispose(&folded);
    map_dispose(&numbers);
    if (progress_check(progress, err))
        return spellings;
    spellings_release(spellings);
    return NULL;
}

void spellings_freeze(const void *data, struct buffer *out)
{
    const struct spellings *spellings = data;
    wire_add_number(out, spellings->alphabet - 1);
    for (uint32_t item = 0; item < spellings->count; item++)
        wire_add_number(out, spelling_of(spellings, item).count - 1);
    wire_add_numbers(out, spellings->characters, spellings->starts[spellings->count]);
}

void *spellings_thaw(enum distance_kind kind __attribute__((unused)), uint32_t count, struct wire *in)
{
    struct spellings *spellings = spellings_new(count);
    spellings->alphabet = (uint32_t)wire_number(in, LARGEST_ALPHABET) + 1;
    for (uint32_t item = 0; item < count; item++)
        spellings->starts[item + 1] = spellings->starts[item] + wire_number(in, LONGEST_SPELLING - 1) + 1;
    if (wire_holds(in, spellings->starts[count])) {
        spellings->characters = xcalloc(spellings->starts[count], sizeof *spellings->characters);
        wire_numbers(in, spellings->characters, spellings->starts[count], spellings->alphabet - 1);
    }
    return spellings;
}
