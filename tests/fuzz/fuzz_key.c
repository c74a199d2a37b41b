/* Answer keys give sorted pairs of rows that exist, or a clear error. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char file[] = "id,name\n1,a\n2,b\n007,c\n07,d\n1200,e\nAb,f\n";
    struct error err = {0};
    struct table *left = table_parse("left.csv", file, sizeof file - 1, NULL, &err),
                 *right = table_parse("right.csv", file, sizeof "id,name\n1,a\n2,b" - 1, NULL, &err);
    struct tables tables = {{left, size % 2 ? left : right}};
    struct pair_list matches;
    struct strings notes = {0};
    assert(key_parse("key", (const char *)data, size, tables, &matches, &notes, &err) ||
           err.kind == ERROR_INPUT);
    for (size_t i = 0; i < matches.count; i++)
        assert(pair_space_holds(tables_space(tables), matches.items[i]) &&
               (i == 0 || matches.items[i - 1] < matches.items[i]));
    pair_list_dispose(&matches);
    strings_dispose(&notes);
    table_free(left);
    table_free(right);
    return 0;
}
