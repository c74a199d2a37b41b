/* E-mails, through GMime. The text is that of the message's own parts, and of messages forwarded in it. */
#include "mail.h"

#include "../glib_log.h"
#include "../unicode.h"
#include "html.h"
#include "mail_headers.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <pthread.h>
#include <string.h>

struct reading {
    const struct source *source;
    struct document *document;
    struct buffer *text;
};

static bool has_type(GMimeObject *part, const char *type, const char *subtype)
{
    return g_mime_content_type_is_type(g_mime_object_get_content_type(part), type, subtype);
}

static bool add_text(struct reading *reading, GMimeObject *part, struct error *err)
{
    GMimeDataWrapper *content = g_mime_part_get_content((GMimePart *)part);
    if (!content)
        return true;
    GMimeStream *decoded = g_mime_stream_mem_new();
    g_mime_data_wrapper_write_to_stream(content, decoded);
    const GByteArray *bytes = g_mime_stream_mem_get_byte_array((GMimeStreamMem *)decoded);
    struct source source = *reading->source;
    source.bytes = bytes->len ? (const char *)bytes->data : "";
    source.length = bytes->len;
    const char *charset = g_mime_object_get_content_type_parameter(part, "charset");
    buffer_add_text(reading->text, reading->text->length ? "\n" : "");
    bool ok = has_type(part, "text", "html")
                  ? html_text(&source, charset, reading->document, reading->text, err)
                  : document_decode(reading->document, &source, charset, reading->text, err);
    g_object_unref(decoded);
    return ok && text_within_limit(reading->text->length, err);
}

static bool add_leaf(struct reading *reading, GMimeObject *part, struct error *err)
{
    if ((has_type(part, "text", "plain") || has_type(part, "text", "html")) &&
        !g_mime_part_is_attachment((GMimePart *)part))
        return add_text(reading, part, err);
    const char *name = g_mime_part_get_filename((GMimePart *)part);
    if (!has_type(part, "application", "pgp-signature") && !has_type(part, "application", "pkcs7-signature"))
        document_remark(reading->document, REMARK_ATTACHMENTS, name ? excerpt_of(name).text : "");
    return true;
}

static bool add_part(struct reading *reading, GMimeObject *part, unsigned depth, struct error *err);

/* Alternatives say the same, the plainest first, so only the first that has any text is read. */
static bool add_parts(struct reading *reading, GMimeMultipart *parts, unsigned depth, struct error *err)
{
    bool alternatives = has_type((GMimeObject *)parts, "multipart", "alternative");
    int count = g_mime_multipart_get_count(parts);
    if (count == 0)
        document_remark(reading->document, REMARK_PARTLY_READ, "a message's parts are damaged");
    for (int i = 0; i < count; i++) {
        size_t before = reading->text->length;
        if (!add_part(reading, g_mime_multipart_get_part(parts, i), depth + 1, err))
            return false;
        const char *added = buffer_text(reading->text) + before;
        size_t length = reading->text->length - before;
        unicode_trim(&added, &length);
        if (alternatives && length > 0)
            break;
    }
    return true;
}

static bool add_forwarded(struct reading *reading, GMimeMessage *message, unsigned depth, struct error *err)
{
    static const char *const labels[FIELD_COUNT] = {"", "From", "To", "Date", "Subject"};
    struct buffer fields[FIELD_COUNT] = {{0}};
    mail_headers_read(message, reading->source, reading->document, fields);
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (fields[field].length)
            buffer_printf(reading->text, "\n%s: %s", labels[field], fields[field].data);
        buffer_dispose(&fields[field]);
    }
    return add_part(reading, g_mime_message_get_mime_part(message), depth + 1, err);
}

static bool add_part(struct reading *reading, GMimeObject *part, unsigned depth, struct error *err)
{
    if (!nesting_within_limit(depth, LIMIT_NESTING, err))
        return false;
    if (GMIME_IS_MULTIPART(part))
        return add_parts(reading, (GMimeMultipart *)part, depth, err);
    if (GMIME_IS_MESSAGE_PART(part)) {
        GMimeMessage *message = g_mime_message_part_get_message((GMimeMessagePart *)part);
        return !message || add_forwarded(reading, message, depth, err);
    }
    return !GMIME_IS_PART(part) || add_leaf(reading, part, err);
}

bool mail_is_header(const char *line, const char *end)
{
    const char *at = line;
    while (at != end && *at > ' ' && *at != ':')
        at++;
    return at > line && at < end && *at == ':';
}

static void start_gmime(void)
{
    glib_log_silence();
    g_mime_init();
}

bool mail_read(const struct source *source, struct document *document, struct error *err)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_gmime);
    struct document_record *record = document_add_record(document);
    if (!mail_headers_check(source, err))
        return false;
    GMimeStream *stream = g_mime_stream_mem_new_with_buffer(source->bytes, source->length);
    GMimeParser *parser = g_mime_parser_new_with_stream(stream);
    GMimeMessage *message = g_mime_parser_construct_message(parser, NULL);
    bool ok = message || FAIL(err, ERROR_INPUT, "not an e-mail");
    if (message) {
        struct reading reading = {source, document, &record->fields[FIELD_TEXT]};
        mail_headers_read(message, source, document, record->fields);
        ok = add_part(&reading, g_mime_message_get_mime_part(message), 0, err);
        g_object_unref(message);
    }
    g_object_unref(parser);
    g_object_unref(stream);
    return ok;
}

/* An export may have left a mailbox's "From " line first. */
static bool read_eml(const struct source *source, struct document *document, struct error *err)
{
    struct buffer copy = {0};
    struct source message = document_undo_editor(source, &copy);
    const char *end = message.bytes + message.length, *feed = memchr(message.bytes, '\n', message.length);
    if (feed && source_starts_with(&message, "From ")) {
        message.bytes = feed + 1;
        message.length = (size_t)(end - message.bytes);
    }
    bool ok = mail_is_header(message.bytes, end) ? mail_read(&message, document, err)
                                                 : FAIL(err, ERROR_INPUT, "not an e-mail");
    buffer_dispose(&copy);
    return ok;
}

const struct document_reader eml_document = {{".eml"}, LIMIT_DOCUMENT_BYTES, read_eml};
