#include "inventory.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "names.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#define LIST_DOCUMENT_READER(name) &name##_document,
static const struct document_reader *const readers[] = {DOCUMENT_READERS(LIST_DOCUMENT_READER)};

struct search {
    const struct source *source;
    struct inventory *inventory;
    struct strings wanted; /* the extensions in --documents, with their points */
};

const struct document_reader *inventory_reader(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        for (size_t k = 0; k < COUNT_OF(readers[i]->extensions) && readers[i]->extensions[k]; k++)
            if (file_has_extension(name, readers[i]->extensions[k]))
                return readers[i];
    return NULL;
}

bool inventory_in_first_release(const char *name)
{
    const struct document_reader *reader = inventory_reader(name);
    return reader == &text_document || reader == &pdf_document;
}

struct strings inventory_extensions(void)
{
    struct strings extensions = {0};
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        for (size_t k = 0; k < COUNT_OF(readers[i]->extensions) && readers[i]->extensions[k]; k++)
            strings_add(&extensions, readers[i]->extensions[k] + 1);
    return extensions;
}

static bool read_wanted(struct search *search, struct error *err)
{
    struct strings known = inventory_extensions();
    char *list = xstrdup(search->source->options->documents), *rest = list;
    bool ok = true;
    for (const char *word; ok && (word = strsep(&rest, ","));) {
        size_t index = 0;
        ok = names_require(&known, "document type", word + strspn(word, " *."), &index, err);
        if (ok)
            strings_printf(&search->wanted, ".%s", known.items[index]);
    }
    free(list);
    strings_dispose(&known);
    return ok;
}

static bool is_wanted(const struct search *search, const char *name)
{
    if (search->source->as_first_release)
        return inventory_in_first_release(name);
    /* Word keeps a small file called ~$name.docx beside a document that is open. */
    if (!inventory_reader(name) ||
        (strncmp(file_name(name), "~$", 2) == 0 && !inventory_in_first_release(name)))
        return false;
    for (size_t i = 0; i < search->wanted.count; i++)
        if (file_has_extension(name, search->wanted.items[i]))
            return true;
    return search->wanted.count == 0;
}

static bool list_folder(struct search *search, const char *prefix);

/* A link to a file is followed, but not one to a folder, which could lead in circles. */
static void list_entry(struct search *search, const char *prefix, const char *entry)
{
    struct inventory *inventory = search->inventory;
    char *name = xformat("%s%s%s", prefix, *prefix ? "/" : "", entry),
         *path = xformat("%s/%s", inventory->root, name);
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        if (!list_folder(search, name))
            strings_printf(&inventory->closed, "%s (%s)", name, strerror(errno));
    } else {
        bool document = is_wanted(search, name) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
        strings_add(document ? &inventory->documents : &inventory->others, name);
    }
    free(path);
    free(name);
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && strcmp(entry->d_name, "__MACOSX") != 0;
}

static int compare_entries(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* Fails with errno set. */
static bool list_folder(struct search *search, const char *prefix)
{
    char *path = xformat("%s/%s", search->inventory->root, prefix);
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_visible, compare_entries), problem = errno;
    for (int i = 0; i < count; i++) {
        list_entry(search, prefix, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    free(path);
    errno = problem;
    return count >= 0;
}

bool inventory_make(const struct source *source, struct inventory *inventory, struct error *err)
{
    *inventory = (struct inventory){0};
    struct search search = {.source = source, .inventory = inventory};
    bool ok = read_wanted(&search, err);
    inventory->root = realpath(source->path, NULL);
    if (ok && (!inventory->root || !list_folder(&search, "")))
        ok = FAIL(err, ERROR_INPUT, "cannot list the folder: %s; check its permissions", strerror(errno));
    strings_dispose(&search.wanted);
    return ok;
}

void inventory_dispose(struct inventory *inventory)
{
    strings_dispose(&inventory->documents);
    strings_dispose(&inventory->others);
    strings_dispose(&inventory->closed);
    free(inventory->root);
}
