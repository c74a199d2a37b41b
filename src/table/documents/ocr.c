#include "ocr.h"

#include "../program.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

#define PACKAGE "tesseract-ocr"

bool ocr_is_wanted(const struct source *source)
{
    return !text_equal(source->options->ocr, "none") && !source->as_first_release;
}

bool ocr_check_languages(const struct source *source, struct error *err)
{
    if (!source->options->ocr || !ocr_is_wanted(source))
        return true;
    const char *arguments[] = {"tesseract", "--list-langs", NULL};
    struct buffer installed = {0};
    bool ok =
        program_run((struct program){arguments, PACKAGE, "tesseract lists no languages", LIMIT_CELL_BYTES},
                    "", 0, &installed, err);
    char *list = xstrdup(source->options->ocr), *rest = list;
    for (const char *language; ok && (language = strsep(&rest, "+"));) {
        char *line = xformat("\n%s\n", language);
        ok = strstr(buffer_text(&installed), line) ||
             FAIL_WITH_FLAG(source, "ocr with names from `tesseract --list-langs`, as in eng+deu", err,
                            "tesseract has no language %s, which a package such as " PACKAGE "-deu would add",
                            excerpt_of(language).text);
        free(line);
    }
    free(list);
    buffer_dispose(&installed);
    if (!ok)
        err->kind = ERROR_INPUT;
    return ok;
}

bool ocr_read(const struct source *source, const char *image, size_t length, struct buffer *out,
              struct error *err)
{
    const char *languages = source->options->ocr ? source->options->ocr : "eng";
    const char *arguments[] = {"tesseract", "stdin", "stdout",          "-l",
                               languages,   "-c",    "page_separator=", NULL};
    return program_run((struct program){arguments, PACKAGE, "tesseract could not read it", LIMIT_CELL_BYTES},
                       image, length, out, err);
}
