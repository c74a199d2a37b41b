#include "mail_headers.h"

#include "../scan.h"

#include "fdj/base/memory.h"

/* docs/input.md states this. */
enum {
    LIMIT_ADDRESS_GROUPS = 1000,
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
           FAIL(err, ERROR_INPUT, "over the limit of %d groups of addresses", LIMIT_ADDRESS_GROUPS);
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

/* The header on one line; NULL if it is absent. GMime 3.2 joins neighbouring words such as =?utf-8?b?w6k=?=
 * before it decodes them, and loses all that follows the first one's padding. So they are rewritten in the
 * other encoding, =?utf-8?q?=C3=A9?=. The caller frees the result. */
static char *header_line(GMimeHeader *header)
{
    const char *raw = header ? g_mime_header_get_raw_value(header) : NULL;
    if (!raw)
        return NULL;
    char *unfolded = g_mime_utils_header_unfold(raw);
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

/* A group, as in "Board: ann@example.org, bob@example.org;", gives its members. */
static void add_addresses(struct buffer *out, InternetAddressList *list)
{
    for (int i = 0; i < internet_address_list_length(list); i++) {
        InternetAddress *address = internet_address_list_get_address(list, i);
        if (INTERNET_ADDRESS_IS_GROUP(address)) {
            add_addresses(out, internet_address_group_get_members((InternetAddressGroup *)address));
            continue;
        }
        const char *name = internet_address_get_name(address);
        const char *mailbox = internet_address_mailbox_get_addr((InternetAddressMailbox *)address);
        buffer_add_text(out, out->length ? "; " : "");
        if (name && *name)
            buffer_printf(out, "%s <%s>", name, mailbox);
        else
            buffer_add_text(out, mailbox);
    }
}

/* A header that holds no address is kept as it is written, as in "From: Ann Lee". */
static void add_address_headers(struct buffer *out, GMimeHeaderList *headers, const char *name)
{
    for (int i = 0; i < g_mime_header_list_get_count(headers); i++) {
        GMimeHeader *header = g_mime_header_list_get_header_at(headers, i);
        char *line = strcasecmp(g_mime_header_get_name(header), name) == 0 ? header_line(header) : NULL;
        InternetAddressList *list =
            line && strchr(line, '@') ? internet_address_list_parse(NULL, line) : NULL;
        if (list) {
            add_addresses(out, list);
            g_object_unref(list);
        } else if (line && *line) {
            buffer_add_text(out, out->length ? "; " : "");
            add_decoded(out, line);
        }
        free(line);
    }
}

static void add_text_header(struct buffer *out, GMimeHeaderList *headers, const char *name)
{
    char *line = header_line(g_mime_header_list_get_header(headers, name));
    if (line)
        add_decoded(out, line);
    free(line);
}

void mail_headers_read(GMimeMessage *message, struct buffer fields[FIELD_COUNT])
{
    GMimeHeaderList *headers = g_mime_object_get_header_list((GMimeObject *)message);
    add_address_headers(&fields[FIELD_SENDER], headers, "From");
    add_address_headers(&fields[FIELD_RECIPIENTS], headers, "To");
    add_address_headers(&fields[FIELD_RECIPIENTS], headers, "Cc");
    add_address_headers(&fields[FIELD_RECIPIENTS], headers, "Bcc");
    add_text_header(&fields[FIELD_SUBJECT], headers, "Subject");
    GDateTime *date = g_mime_message_get_date(message);
    char *written = date ? g_date_time_format(date, "%Y-%m-%d %H:%M:%S %z") : NULL;
    if (written)
        buffer_add_text(&fields[FIELD_DATE], written);
    else
        add_text_header(&fields[FIELD_DATE], headers, "Date");
    g_free(written);
}
