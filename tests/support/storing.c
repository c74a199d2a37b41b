#include "support/storing.h"

#include <string.h>

struct store *scratch_store(const char *name)
{
    struct error err;
    struct store *store = store_create(name ? scratch_path(name).text : NULL, &err);
    assert_ok(store, &err);
    return store;
}

struct store *reopen_store(const char *name, bool read_only)
{
    struct error err;
    struct store *store = store_open(scratch_path(name).text, read_only, &err);
    assert_ok(store, &err);
    return store;
}

void put_document(struct store *store, const char *name, const char *text)
{
    struct error err;
    assert_ok(store_put(store, name, text, strlen(text), &err), &err);
}

void assert_document(struct store *store, const char *name, const char *expected)
{
    struct error err;
    struct buffer text = {0};
    assert_ok(store_get(store, name, &text, &err), &err);
    assert_string_equal(buffer_text(&text), expected);
    buffer_dispose(&text);
}

void print_label(void *out, const struct digest *asked, const struct label *label)
{
    (void)asked;
    const char *answer = label->answer == ANSWER_YES ? "yes" : label->answer == ANSWER_NO ? "no" : "none";
    buffer_printf(out, "%u-%u %s %s;", pair_row(label->pair, LEFT), pair_row(label->pair, RIGHT), answer,
                  label->note ? label->note : "-");
}

void assert_labels(struct store *store, const struct digest *asked, const char *const *expected)
{
    struct error err;
    struct buffer text = {0};
    assert_ok(store_each_label(store, asked, print_label, &text, &err), &err);
    size_t count = 0;
    for (; expected[count]; count++)
        assert_contains(buffer_text(&text), expected[count]);
    assert_int_equal(occurrences(buffer_text(&text), ";"), count);
    buffer_dispose(&text);
}

struct table *save_awkward_table(const char *name)
{
    struct error err;
    struct table *table = table_new("t.csv", (const char *[]){"na\"me", "x'); --"}, 2);
    table_add_row(table, "007", (const char *[]){"line\none\t\\ \x1B", ""});
    table_add_row(table, "7", (const char *[]){"\xE6\x97\xA5\xF0\x9F\x98\x80", "[1]"});
    table->notations[1].day_first = true;
    table->checksum = digest_bytes("", 0);
    strings_add(&table->notes, "a guess");
    struct store *store = scratch_store(name);
    assert_ok(store_save_table(store, LEFT, table, &err), &err);
    store_close(store);
    return table;
}
