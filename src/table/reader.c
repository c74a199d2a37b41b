#include "reader.h"

#include "code_page.h"
#include "encoding.h"
#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "gzip.h"
#include "names.h"
#include "scan.h"

#include <string.h>

#define LIST_READER(name) &name##_reader,
static const struct reader *const readers[] = {READERS(LIST_READER)};

static bool has_extension(const struct reader *reader, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(reader->extensions) && reader->extensions[i]; i++)
        if (file_has_extension(name, reader->extensions[i]))
            return true;
    return false;
}

static const struct reader *reader_named(const char *format, struct error *err)
{
    struct strings names = {0};
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        strings_add(&names, readers[i]->name);
    size_t place = 0;
    bool found = names_require(&names, "format", format, &place, err);
    strings_dispose(&names);
    return found ? readers[place] : NULL;
}

static const struct reader *binary_reader(const struct source *source)
{
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (readers[i]->binary && (readers[i]->magic ? source_starts_with(source, readers[i]->magic)
                                                     : readers[i]->recognise(source)))
            return readers[i];
    return NULL;
}

static const struct reader *text_reader(const struct source *source)
{
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (readers[i]->outranks_extension && readers[i]->recognise(source))
            return readers[i];
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (!readers[i]->binary && has_extension(readers[i], source->name))
            return readers[i];
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (!readers[i]->binary && readers[i]->recognise && readers[i]->recognise(source))
            return readers[i];
    return &csv_reader;
}

static bool is_tar(const struct source *source)
{
    static const char mark[] = "\0ustar";
    const size_t place = 256;
    return source->length > place + sizeof mark && memcmp(source->bytes + place, mark, sizeof mark - 1) == 0;
}

static bool refuse_foreign(const struct source *source, struct error *err)
{
    static const char *const kinds[][2] = {
        {GZIP_MAGIC, "compressed twice; unpack it with gunzip first"},
        {"\xFD"
         "7zXZ",
         "compressed; unpack it with unxz first"},
        {"\x28\xB5\x2F\xFD", "compressed; unpack it with unzstd first"},
        {"BZh91AY&SY", "compressed; unpack it with bunzip2 first"},
        {"7z\xBC\xAF", "an archive; unpack it with 7z first"},
        {"\x89PNG\r\n", "one image; name the folder that holds the documents"},
        {"{\\rtf", "one RTF document; name the folder that holds the documents"},
        {"%PDF-", "one PDF document; name the folder that holds the documents"},
        {"<?xml", "XML; export it as CSV, JSON or .xlsx"},
        {"<!DOCTYPE", "a web page, perhaps from a failed download; save the table as CSV"},
        {"<!doctype", "a web page, perhaps from a failed download; save the table as CSV"},
        {"<html", "a web page, perhaps from a failed download; save the table as CSV"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (source_starts_with(source, kinds[i][0]))
            return FAIL(err, ERROR_INPUT, "this is %s", kinds[i][1]);
    return !is_tar(source) || FAIL(err, ERROR_INPUT, "this is an archive; unpack it with tar first");
}

/* A table copied from a chat or a README comes between lines of backquotes. The line ends stay, so that lines
 * keep their numbers. */
static void remove_fence(struct source *source, struct buffer *text)
{
    const char *opening = source->bytes + strspn(source->bytes, " \n");
    size_t end = text->length;
    while (end > 0 && strchr(" \n", text->data[end - 1]))
        end--;
    if (strncmp(opening, "```", 3) != 0 || end < 4 || strncmp(text->data + end - 4, "\n```", 4) != 0 ||
        opening > text->data + end - 4)
        return;
    buffer_truncate(text, end - 3);
    source->bytes = strchr(opening, '\n');
    source->length = text->length - (size_t)(source->bytes - text->data);
}

/* Several code pages may fit, so the note shows a word by which the user can judge. */
static void note_encoding(const struct source *source, const char *encoding, const char *text)
{
    const char *at = text;
    while (*at && (unsigned char)*at < 0x80)
        at++;
    while (at > text && is_ascii_letter(at[-1]))
        at--;
    char *word = xstrndup(at, strcspn(at, " \t\n,;|\""));
    bool is_code_page = strncmp(encoding, "UTF-", 4) != 0;
    struct excerpt telling =
        code_page_telling_word(encoding, source->bytes, is_code_page ? source->length : 0);
    source_note(source, "encoding NAME", "guessed the encoding %s, which gives %s", encoding,
                *telling.text ? telling.text : excerpt_of(word).text);
    free(word);
}

static bool read_text(const struct reader *reader, const struct source *source, struct grid *grid,
                      struct error *err)
{
    struct buffer text = {0};
    struct excerpt guess;
    bool ok = encoding_decode(source, &text, &guess, err);
    if (ok) {
        if (*guess.text)
            note_encoding(source, guess.text, text.data);
        struct source decoded = *source;
        decoded.bytes = text.data;
        decoded.length = text.length;
        remove_fence(&decoded, &text);
        ok = (reader ? reader : text_reader(&decoded))->read(&decoded, grid, err);
    }
    buffer_dispose(&text);
    return ok;
}

static bool read_unpacked(const struct source *source, struct grid *grid, struct error *err)
{
    const char *format = source->options->format;
    const struct reader *reader = format ? reader_named(format, err) : binary_reader(source);
    if (!reader && (format || !refuse_foreign(source, err)))
        return false;
    return reader && reader->binary ? reader->read(source, grid, err) : read_text(reader, source, grid, err);
}

bool reader_run(const struct source *source, struct grid *grid, struct error *err)
{
    if (!source_starts_with(source, GZIP_MAGIC))
        return read_unpacked(source, grid, err);
    /* The extension before .gz tells the format. */
    char *name =
        xstrndup(source->name, strlen(source->name) - (file_has_extension(source->name, ".gz") ? 3 : 0));
    struct buffer contents = {0};
    bool ok = gzip_unpack(source, &contents, err);
    struct source unpacked = *source;
    unpacked.name = name;
    unpacked.path = NULL;
    unpacked.bytes = buffer_text(&contents);
    unpacked.length = contents.length;
    ok = ok && read_unpacked(&unpacked, grid, err);
    buffer_dispose(&contents);
    free(name);
    return ok;
}

bool source_load(struct source *source, const char *path, struct buffer *contents, struct error *err)
{
    bool piped = strcmp(path, "-") == 0;
    source->name = piped ? "standard input" : file_name(path);
    source->path = piped ? NULL : path;
    if (!file_read(path, LIMIT_FILE_BYTES, contents, err))
        return false;
    source->bytes = buffer_text(contents);
    source->length = contents->length;
    return true;
}
