/* A mailbox: e-mails one after another, each after a line that starts with "From ". They are split here and
 * parsed one at a time, so that a damaged message costs no other. */
#include "mail.h"

#include "fdj/base/memory.h"

#include <string.h>

static const char *next_line(const char *line, const char *end)
{
    const char *feed = memchr(line, '\n', (size_t)(end - line));
    return feed ? feed + 1 : end;
}

static bool has_from(const char *at, const char *end)
{
    return end - at >= 5 && memcmp(at, "From ", 5) == 0;
}

/* Some programs leave a sentence that starts with "From " as it is, but no header follows that. */
static bool starts_message(const char *line, const char *end)
{
    return has_from(line, end) && mail_is_header(next_line(line, end), end);
}

/* Copies the message without the ">" that guards its own "From " lines. Returns where the next one starts. */
static const char *take_message(const char *line, const char *end, struct buffer *out)
{
    while (line < end && !starts_message(line, end)) {
        const char *next = next_line(line, end), *text = line;
        while (text < next && *text == '>')
            text++;
        line += text > line && has_from(text, next);
        buffer_add(out, line, (size_t)(next - line));
        line = next;
    }
    return line;
}

static void add_message(const struct source *mailbox, const struct buffer *bytes, struct document *document)
{
    struct source source = *mailbox;
    source.bytes = buffer_text(bytes);
    source.length = bytes->length;
    struct error problem;
    if (mail_read(&source, document, &problem))
        return;
    buffer_truncate(&document->items[document->count - 1].fields[FIELD_TEXT], 0);
    char *detail =
        xformat("message %zu: %.*s", document->count, (int)strcspn(problem.message, ";"), problem.message);
    document_remark(document, REMARK_PARTLY_READ, detail);
    free(detail);
}

static bool add_messages(const struct source *source, struct document *document, struct error *err)
{
    const char *at = source->bytes, *end = source->bytes + source->length;
    if (!starts_message(at, end))
        return FAIL(err, ERROR_INPUT,
                    "not a mailbox, which starts with a \"From \" line; export it again as mbox");
    document->numbered = true;
    struct buffer message = {0};
    while (at < end) {
        buffer_truncate(&message, 0);
        at = take_message(next_line(at, end), end, &message);
        add_message(source, &message, document);
    }
    buffer_dispose(&message);
    return true;
}

static bool read_mbox(const struct source *source, struct document *document, struct error *err)
{
    struct buffer copy = {0};
    struct source mailbox = document_undo_editor(source, &copy);
    bool ok = add_messages(&mailbox, document, err);
    buffer_dispose(&copy);
    return ok;
}

const struct document_reader mbox_document = {{".mbox"}, LIMIT_FILE_BYTES, read_mbox};
