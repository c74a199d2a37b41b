#include "alphabets.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>

/* The letters beyond ASCII, in lower case, of the languages that Windows's Latin code pages serve. */
static const char *const alphabets[] = {
    "áčďéěíňóřšťúůýž",   /* Czech */
    "áäčďéíĺľňóôŕšťúýž", /* Slovak */
    "ąćęłńóśźż",         /* Polish */
    "áéíóöőúüű",         /* Hungarian */
    "čćđšž",             /* Croatian, Slovene */
    "ăâîşţ",             /* Romanian */
    "ąčęėįšųūž",         /* Lithuanian */
    "āčēģīķļņšūž",       /* Latvian */
    "äõöüšžå",           /* Estonian, Finnish */
    "âçğıîöşûü",         /* Turkish */
    "äöüßé",             /* German */
    "àâæçéèêëîïôœùûüÿ",  /* French */
    "áéíñóúüºª",         /* Spanish */
    "àáâãçéêíóôõúüºª",   /* Portuguese */
    "àçéèíìîïóòùúü",     /* Italian, Catalan */
    "åäæöøéèóòôü",       /* Danish, Norwegian, Swedish */
    "áæðéíóöøúýþ",       /* Icelandic, Faroese */
    "áéèëíïóöúü",        /* Dutch */
};

#define ALL_LANGUAGES ((1U << COUNT_OF(alphabets)) - 1)

/* A bit for each alphabet that has the letter. */
static unsigned languages_of(int32_t letter)
{
    enum {
        DOTTED_CAPITAL_I = 0x130,
        DOTLESS_I = 0x131
    };
    uint8_t bytes[5] = {0};
    utf8proc_encode_char(letter == DOTTED_CAPITAL_I ? DOTLESS_I : utf8proc_tolower(letter), bytes);
    unsigned languages = 0;
    for (size_t i = 0; i < COUNT_OF(alphabets); i++)
        if (strstr(alphabets[i], (const char *)bytes))
            languages |= 1U << i;
    return languages;
}

struct spelling alphabets_check(const struct buffer *text)
{
    struct spelling spelling = {0};
    unsigned of_text = ALL_LANGUAGES, of_word = ALL_LANGUAGES;
    for (size_t at = 0; at < text->length;) {
        int32_t character = 0;
        at += text_decode(text->data + at, text->length - at, &character);
        utf8proc_category_t category = utf8proc_category(character);
        if (category < UTF8PROC_CATEGORY_LU || category > UTF8PROC_CATEGORY_LO) {
            of_word = ALL_LANGUAGES;
        } else if (character > 0x7F && of_word) {
            of_word &= languages_of(character);
            of_text &= of_word;
            spelling.mixed_words += !of_word;
        }
    }
    spelling.one_language = of_text;
    return spelling;
}
