/* Text recognition (OCR), by the program tesseract. */
#ifndef FDJ_TABLE_OCR_H
#define FDJ_TABLE_OCR_H

#include "../source.h"

/* False after --ocr none. */
bool ocr_is_wanted(const struct source *source);

/* Refuses a language in --ocr that tesseract does not have. */
bool ocr_check_languages(const struct source *source, struct error *err);

/* Appends the text in an image. Fails with ERROR_FAILED if tesseract is missing. The caller must know the
 * bytes to be an image: tesseract takes anything else for a list of files and addresses to fetch. */
bool ocr_read(const struct source *source, const char *image, size_t length, struct buffer *out,
              struct error *err);

#endif
