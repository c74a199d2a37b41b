/* A mailbox as a table, with the records that it would give in a folder. */
#include "../collection.h"
#include "../reader.h"

#include "fdj/base/file.h"
#include "fdj/base/text.h"

static bool read_mailbox(const struct source *source, struct grid *grid, struct error *err)
{
    struct document document = {0};
    struct collection collection = collection_start(grid);
    bool ok = mbox_document.read(source, &document, err) &&
              collection_add(&collection, source->name, &document, err) &&
              collection_finish(&collection, source, err);
    collection_dispose(&collection);
    document_dispose(&document);
    return ok;
}

static bool is_mailbox(const struct source *source)
{
    return file_has_extension(source->name, ".mbox") || text_equal(source->name, "mbox");
}

/* Each message names its own encoding, so the file is not decoded as a whole. */
const struct reader mbox_reader = {
    .name = "mbox", .binary = true, .recognise = is_mailbox, .read = read_mailbox};
