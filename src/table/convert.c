#include "convert.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

/* A suffix such as //IGNORE would drop text without a word. */
static bool open_converter(const char *encoding, iconv_t *converter)
{
    if (!*encoding || strchr(encoding, '/'))
        return false;
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

bool encoding_is_known(const char *encoding)
{
    iconv_t converter;
    return open_converter(encoding, &converter) && iconv_close(converter) == 0;
}

const char *encoding_extended(const char *encoding)
{
    static const char *const supersets[][2] = {{"iso-8859-1", "WINDOWS-1252"},
                                               {"latin1", "WINDOWS-1252"},
                                               {"iso-8859-9", "WINDOWS-1254"},
                                               {"gb2312", "GB18030"},
                                               {"gbk", "GB18030"},
                                               {"shift_jis", "CP932"},
                                               {"x-sjis", "CP932"},
                                               {"euc-kr", "CP949"},
                                               {"ks_c_5601-1987", "CP949"},
                                               {"tis-620", "CP874"},
                                               {"iso-8859-8-i", "ISO-8859-8"}};
    for (size_t i = 0; i < COUNT_OF(supersets); i++)
        if (strcasecmp(encoding, supersets[i][0]) == 0)
            return supersets[i][1];
    return encoding;
}

static size_t convert(iconv_t converter, const char *bytes, size_t length, struct buffer *out)
{
    char *next = (char *)bytes;
    size_t left = length;
    /* The last call, without input, yields a letter held back in case an accent followed. */
    for (bool flushed = false, stopped = false; !flushed;) {
        char block[1 << 14], *end = block;
        size_t room = sizeof block;
        flushed = stopped;
        stopped =
            iconv(converter, flushed ? NULL : &next, &left, &end, &room) != (size_t)-1 || errno != E2BIG;
        buffer_add(out, block, sizeof block - room);
    }
    return length - left;
}

size_t encoding_convert(const char *encoding, const char *bytes, size_t length, struct buffer *out)
{
    iconv_t converter;
    if (!open_converter(encoding, &converter))
        return 0;
    size_t valid = convert(converter, bytes, length, out);
    iconv_close(converter);
    return valid;
}

void encoding_convert_all(const char *encoding, const char *bytes, size_t length, struct buffer *out)
{
    iconv_t converter;
    if (!open_converter(encoding, &converter)) {
        text_add_valid(out, bytes, length);
        return;
    }
    for (size_t done = 0;
         done < length && (done += convert(converter, bytes + done, length - done, out)) < length; done++)
        text_add_character(out, 0xFFFD);
    iconv_close(converter);
}
