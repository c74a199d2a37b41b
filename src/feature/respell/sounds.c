/* A word's consonants, with similar ones merged, so that "Mohammed", "Muhamad" and the Arabic "mhmd" agree.
 * Arabic and Hebrew write few vowels, and each language romanises the same sound in its own way. */
#include "steps.h"

#include <string.h>

struct sound {
    const char *letters;
    char sound; /* 0 for none */
};

/* The first that fits counts. V, W and Y go with the vowels, since several scripts use one letter for both.
 */
static const struct sound sounds[] = {
    {"ch", 's'}, {"cz", 's'}, {"ce", 's'}, {"ci", 's'}, {"kh", 0},  {"z", 's'}, {"j", 's'}, {"x", 's'},
    {"c", 'k'},  {"g", 'k'},  {"q", 'k'},  {"b", 'p'},  {"f", 'p'}, {"d", 't'}, {"a", 0},   {"e", 0},
    {"i", 0},    {"o", 0},    {"u", 0},    {"h", 0},    {"v", 0},   {"w", 0},   {"y", 0},   {NULL, 0},
};

void add_consonants(const char *word, struct buffer *out)
{
    size_t start = out->length;
    for (const char *at = word; *at;) {
        const struct sound *known = sounds;
        while (known->letters && strncmp(at, known->letters, strlen(known->letters)) != 0)
            known++;
        const char *sound = known->letters ? &known->sound : at;
        /* "Ts", "tch" and "dzh" are single letters in other scripts. */
        while (*sound == 's' && out->length > start && out->data[out->length - 1] == 't')
            buffer_truncate(out, out->length - 1);
        bool doubled = *sound >= 'a' && out->length > start && out->data[out->length - 1] == *sound;
        if (*sound && !doubled)
            buffer_add_char(out, *sound);
        at += known->letters ? strlen(known->letters) : 1;
    }
    if (out->length == start)
        buffer_add_char(out, 'a');
}
