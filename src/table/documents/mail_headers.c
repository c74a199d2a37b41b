/* GMime reads a header that breaks the standard as best it can, and does not say what it dropped or guessed.
 * So its reading of addresses and dates is used only where it is complete, and the rest stay as written. */
#include "mail_headers.h"

#include "../scan.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>

/* docs/input.md states this. */
enum {
    LIMIT_ADDRESS_GROUPS = 1000,
};

struct headers {
    GMimeHeaderList *list;
    const char *charset; /* of the message's text, or NULL */
    const struct source *source;
    struct document *document;
};

/* Each colon in a list of addresses opens a group, and GMime follows groups within groups without a bound.
 * Any line may be a header, as it may belong to a forwarded message. */
bool mail_headers_check(const struct source *source, struct error *err)
{
    size_t colons = 0;
    bool in_addresses = false;
    for (size_t i = 0; i < source->length && colons <= LIMIT_ADDRESS_GROUPS; i++) {
        const char *at = source->bytes + i;
        if ((i == 0 || at[-1] == '\n') && *at != ' ' && *at != '\t') {
            in_addresses =
                SCAN_ANY(&at, "from", "sender", "reply-to", "to", "cc", "bcc") && strchr(": \t", *at);
            colons = 0;
        }
        colons += in_addresses && source->bytes[i] == ':';
    }
    return colons <= LIMIT_ADDRESS_GROUPS ||
           FAIL(err, ERROR_INPUT, "over the limit of %s groups of addresses",
                figure_count(LIMIT_ADDRESS_GROUPS).text);
}

static void add_quoted_printable(struct buffer *out, const char *base64, size_t length)
{
    char *text = xstrndup(base64, length);
    gsize size = 0;
    guchar *bytes = g_base64_decode(text, &size);
    for (gsize i = 0; i < size; i++)
        buffer_printf(out, "=%02X", bytes[i]);
    g_free(bytes);
    free(text);
}

/* Older programs write a header in the code page of the text, which GMime would take for Latin-1. The caller
 * frees the result with g_free. */
static char *unfold_as_utf8(const struct headers *headers, const char *raw)
{
    struct source source = *headers->source;
    source.bytes = raw;
    source.length = strlen(raw);
    struct buffer text = {0};
    struct error ignored;
    bool decoded = text_valid_length(raw, source.length) < source.length &&
                   document_decode(headers->document, &source, headers->charset, &text, &ignored);
    char *unfolded = g_mime_utils_header_unfold(decoded ? buffer_text(&text) : raw);
    buffer_dispose(&text);
    return unfolded;
}

/* The header on one line; NULL if it is absent. GMime 3.2 joins neighbouring words such as =?utf-8?b?w6k=?=
 * before it decodes them, and loses all that follows the first one's padding. So they are rewritten in the
 * other encoding, =?utf-8?q?=C3=A9?=. The caller frees the result. */
static char *header_line(const struct headers *headers, GMimeHeader *header)
{
    const char *raw = header ? g_mime_header_get_raw_value(header) : NULL;
    if (!raw)
        return NULL;
    char *unfolded = unfold_as_utf8(headers, raw);
    struct buffer line = {0};
    const char *at = unfolded;
    for (const char *word; (word = strstr(at, "=?"));) {
        const char *mark = word + 2 + strcspn(word + 2, "? ");
        bool is_base64 = strncasecmp(mark, "?b?", 3) == 0;
        size_t length = is_base64 ? strcspn(mark + 3, "? ") : 0;
        buffer_add(&line, at, (size_t)(mark - at));
        at = mark;
        if (length > 0 && strncmp(mark + 3 + length, "?=", 2) == 0) {
            buffer_add_text(&line, "?q?");
            add_quoted_printable(&line, mark + 3, length);
            at = mark + 3 + length;
        }
    }
    buffer_add_text(&line, at);
    g_free(unfolded);
    return buffer_take(&line);
}

static void add_decoded(struct buffer *out, const char *line)
{
    char *text = g_mime_utils_header_decode_text(NULL, line);
    buffer_add_text(out, text);
    g_free(text);
}

/* Bytes that are neither ASCII punctuation nor space. */
static size_t count_letters(const char *text)
{
    size_t count = 0;
    for (; text && *text; text++)
        count += is_ascii_letter(*text) || is_ascii_digit(*text) || (unsigned char)*text >= 0x80;
    return count;
}

/* A group, as in "Board: ann@example.org, bob@example.org;", gives its members. Returns the letters in the
 * list, with those of the groups' names. */
static size_t add_addresses(struct buffer *out, InternetAddressList *list)
{
    size_t letters = 0;
    for (int i = 0; i < internet_address_list_length(list); i++) {
        InternetAddress *address = internet_address_list_get_address(list, i);
        const char *name = internet_address_get_name(address);
        letters += count_letters(name);
        if (INTERNET_ADDRESS_IS_GROUP(address)) {
            letters +=
                add_addresses(out, internet_address_group_get_members((InternetAddressGroup *)address));
            continue;
        }
        const char *mailbox = internet_address_mailbox_get_addr((InternetAddressMailbox *)address);
        letters += count_letters(mailbox);
        buffer_add_text(out, out->length ? "; " : "");
        if (name && *name)
            buffer_printf(out, "%s <%s>", name, mailbox);
        else
            buffer_add_text(out, mailbox);
    }
    return letters;
}

/* GMime drops a name without an address, and all that follows a semicolon between addresses. */
static void add_address_line(struct buffer *out, const char *line)
{
    struct buffer written = {0}, parsed = {0};
    add_decoded(&written, line);
    InternetAddressList *list = strchr(line, '@') ? internet_address_list_parse(NULL, line) : NULL;
    bool complete = list && add_addresses(&parsed, list) >= count_letters(written.data);
    const char *text = buffer_text(complete ? &parsed : &written);
    buffer_printf(out, "%s%s", out->length && *text ? "; " : "", text);
    if (list)
        g_object_unref(list);
    buffer_dispose(&written);
    buffer_dispose(&parsed);
}

static void add_address_headers(struct buffer *out, const struct headers *headers, const char *name)
{
    for (int i = 0; i < g_mime_header_list_get_count(headers->list); i++) {
        GMimeHeader *header = g_mime_header_list_get_header_at(headers->list, i);
        char *line =
            strcasecmp(g_mime_header_get_name(header), name) == 0 ? header_line(headers, header) : NULL;
        if (line)
            add_address_line(out, line);
        free(line);
    }
}

static void add_text_header(struct buffer *out, const struct headers *headers, const char *name)
{
    char *line = header_line(headers, g_mime_header_list_get_header(headers->list, name));
    if (line)
        add_decoded(out, line);
    free(line);
}

/* As in "Tue, 2 Jan 2024 15:04:05 +0100". In other forms GMime ignores "PM", takes a zone such as CET for
 * UTC, and guesses whether the day comes first. */
static bool is_standard_date(const char *text)
{
    const char *comma = strchr(text, ',');
    const char *day = comma && comma - text <= (ptrdiff_t)strlen("Wednesday") ? comma + 1 : text;
    int end = 0;
    sscanf(day, " %*2[0-9] %*3[A-Za-z] %*4[0-9] %*8[0-9:] %n", &end);
    const char *zone = day + end;
    return end > 0 && (SCAN_ANY(&zone, "+", "-") ? strspn(zone, "0123456789") == 4
                                                 : SCAN_ANY(&zone, "GMT", "UTC", "UT", "EST", "EDT", "CST",
                                                            "CDT", "MST", "MDT", "PST", "PDT") &&
                                                       strchr(" (", *zone));
}

static void add_date(struct buffer *out, const struct headers *headers)
{
    struct buffer written = {0};
    add_text_header(&written, headers, "Date");
    GDateTime *date =
        is_standard_date(buffer_text(&written)) ? g_mime_utils_header_decode_date(written.data) : NULL;
    char *text = date ? g_date_time_format(date, "%Y-%m-%d %H:%M:%S %z") : NULL;
    buffer_add_text(out, text ? text : buffer_text(&written));
    g_free(text);
    if (date)
        g_date_time_unref(date);
    buffer_dispose(&written);
}

void mail_headers_read(GMimeMessage *message, const struct source *source, struct document *document,
                       struct buffer fields[FIELD_COUNT])
{
    GMimeObject *body = g_mime_message_get_body(message);
    struct headers headers = {g_mime_object_get_header_list((GMimeObject *)message),
                              body ? g_mime_object_get_content_type_parameter(body, "charset") : NULL, source,
                              document};
    add_address_headers(&fields[FIELD_SENDER], &headers, "From");
    add_address_headers(&fields[FIELD_RECIPIENTS], &headers, "To");
    add_address_headers(&fields[FIELD_RECIPIENTS], &headers, "Cc");
    add_address_headers(&fields[FIELD_RECIPIENTS], &headers, "Bcc");
    add_text_header(&fields[FIELD_SUBJECT], &headers, "Subject");
    add_date(&fields[FIELD_DATE], &headers);
}
