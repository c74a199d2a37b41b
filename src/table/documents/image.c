/* Scans and photographs of text. */
#include "../document.h"
#include "ocr.h"

#include <string.h>

/* docs/input.md states this. */
enum {
    LIMIT_MEGAPIXELS = 150,
};

/* A JPEG file is a chain of segments, of which a "start of frame" holds the size. */
static uint64_t jpeg_pixels(const struct source *source)
{
    for (uint64_t at = 2; source_number_at(source, at, 1, true) == 0xFF;) {
        uint64_t marker = source_number_at(source, at + 1, 1, true);
        if (marker >= 0xC0 && marker <= 0xCF && marker != 0xC4 && marker != 0xC8 && marker != 0xCC)
            return source_number_at(source, at + 5, 2, true) * source_number_at(source, at + 7, 2, true);
        at += marker == 0xFF ? 1 : 2 + source_number_at(source, at + 2, 2, true);
    }
    return 0;
}

/* Of the first page, whose directory has entries of 12 bytes: a tag, a type, a count and a value. */
static uint64_t tiff_pixels(const struct source *source)
{
    enum {
        TAG_WIDTH = 256,
        TAG_HEIGHT = 257,
        TYPE_SHORT = 3
    };
    bool big = source->bytes[0] == 'M';
    uint64_t directory = source_number_at(source, 4, 4, big), sides[2] = {0};
    for (uint64_t i = 0, count = source_number_at(source, directory, 2, big); i < count; i++) {
        uint64_t entry = directory + 2 + 12 * i, tag = source_number_at(source, entry, 2, big);
        size_t size = source_number_at(source, entry + 2, 2, big) == TYPE_SHORT ? 2 : 4;
        if (tag == TAG_WIDTH || tag == TAG_HEIGHT)
            sides[tag - TAG_WIDTH] = source_number_at(source, entry + 8, size, big);
    }
    return sides[0] * sides[1];
}

/* 0 for what is not an image, whatever its name says. */
static uint64_t count_pixels(const struct source *source)
{
    if (source_starts_with(source, "\x89PNG\r\n\x1A\n"))
        return source_number_at(source, 16, 4, true) * source_number_at(source, 20, 4, true);
    if (source_starts_with(source, "\xFF\xD8\xFF"))
        return jpeg_pixels(source);
    uint64_t mark = source_number_at(source, 0, 4, true);
    return mark == 0x49492A00 || mark == 0x4D4D002A ? tiff_pixels(source) : 0;
}

static bool read_image(const struct source *source, struct document *document, struct error *err)
{
    if (!ocr_is_wanted(source)) {
        document_remark(document, REMARK_SKIPPED, "");
        return true;
    }
    uint64_t pixels = count_pixels(source);
    if (pixels == 0)
        return FAIL(err, ERROR_INPUT, "not a PNG, JPEG or TIFF image");
    if (pixels > (uint64_t)LIMIT_MEGAPIXELS * 1000 * 1000)
        return FAIL(err, ERROR_INPUT, "over the limit of %d megapixels", LIMIT_MEGAPIXELS);
    if (ocr_read(source, source->bytes, source->length, document_add_text(document), err)) {
        document_remark(document, REMARK_RECOGNISED, "");
        return true;
    }
    if (err->kind != ERROR_FAILED)
        return false;
    document_dispose(document);
    document_remark(document, REMARK_NEEDS_TESSERACT, "");
    return true;
}

const struct document_reader image_document = {
    {".png", ".jpg", ".jpeg", ".tif", ".tiff"}, LIMIT_DOCUMENT_BYTES, read_image};
