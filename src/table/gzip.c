#include "gzip.h"

#define ZLIB_CONST
#include <zlib.h>

enum {
    WITH_GZIP_HEADER = 16 + MAX_WBITS,
};

static bool too_large(struct error *err)
{
    return FAIL(err, ERROR_INPUT, "the file unpacks to over the limit of %s; split it",
                size_text(LIMIT_FILE_BYTES).text);
}

/* Tape and block devices pad a file with zeros. */
static bool has_more(z_stream *stream)
{
    for (; stream->avail_in > 0 && *stream->next_in == 0; stream->avail_in--)
        stream->next_in++;
    return stream->avail_in > 0;
}

/* With a NULL `out`, only checks the contents. */
static bool unpack(const struct source *source, struct buffer *out, struct error *err)
{
    z_stream stream = {.next_in = (const Bytef *)source->bytes, .avail_in = (uInt)source->length};
    int status = inflateInit2(&stream, WITH_GZIP_HEADER);
    size_t total = 0;
    while (status == Z_OK && total <= LIMIT_FILE_BYTES) {
        Bytef block[1 << 16];
        stream.next_out = block;
        stream.avail_out = sizeof block;
        status = inflate(&stream, Z_NO_FLUSH);
        total += sizeof block - stream.avail_out;
        if (out)
            buffer_add(out, block, sizeof block - stream.avail_out);
        if (status == Z_STREAM_END && has_more(&stream))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (total > LIMIT_FILE_BYTES)
        return too_large(err);
    return status == Z_STREAM_END ||
           FAIL(err, ERROR_INPUT,
                "the compressed file is damaged or cut short; download or compress it again");
}

bool gzip_unpack(const struct source *source, struct buffer *out, struct error *err)
{
    /* Only the last four bytes state a size, and may lie. So a file that could pass the limit, at deflate's
     * best ratio, is first unpacked without being kept, and a refusal takes no memory. */
    enum {
        BEST_RATIO = 1032
    };
    return (source->length < LIMIT_FILE_BYTES / BEST_RATIO || unpack(source, NULL, err)) &&
           unpack(source, out, err);
}
