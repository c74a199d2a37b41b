/* The commands that the user has given. */
#include "database.h"

bool store_add_journal(struct store *store, const char *command, struct error *err)
{
    return db_write(store, "INSERT INTO journal VALUES (NULL, strftime('%Y-%m-%dT%H:%M:%SZ', 'now'), ?)",
                    PARAMETERS(db_text(command)), err);
}

bool store_get_journal(struct store *store, struct strings *times, struct strings *commands,
                       struct error *err)
{
    struct query query = query_start(store, "SELECT time, command FROM journal ORDER BY id", NULL);
    while (query_next(&query)) {
        strings_add(times, query_text(&query, 0));
        strings_add(commands, query_text(&query, 1));
    }
    return query_end(&query, "journal", err);
}
