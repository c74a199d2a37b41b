/* Parquet, through the program duckdb, which writes the rows as JSON Lines. */
#include "../program.h"
#include "../reader.h"

/* No settings file is read, and no extension is fetched or loaded. Every value becomes text first, as JSON's
 * numbers would round a long decimal. */
static const char query[] = "SET autoinstall_known_extensions = false; SET autoload_known_extensions = false;"
                            "SET memory_limit = '2GB'; SET temp_directory = ''; SET threads = 2;"
                            "COPY (SELECT COLUMNS(*)::VARCHAR FROM read_parquet('" PROGRAM_INPUT
                            "')) TO '/dev/stdout' (FORMAT json);";

static bool read_parquet(const struct source *source, struct grid *grid, struct error *err)
{
    const char *arguments[] = {"duckdb", "-init", "/dev/null", "-batch", "-bail", "-c", query, NULL};
    struct program duckdb = {arguments, "the package duckdb-cli, or export the table as CSV",
                             "duckdb cannot read this Parquet file, which may be damaged; export it again",
                             LIMIT_FILE_BYTES};
    struct buffer lines = {0};
    bool ok = program_run(duckdb, source->bytes, source->length, &lines, err);
    if (ok) {
        struct source decoded = *source;
        decoded.bytes = buffer_text(&lines);
        decoded.length = lines.length;
        ok = jsonl_reader.read(&decoded, grid, err);
    } else {
        err->kind = ERROR_INPUT;
    }
    buffer_dispose(&lines);
    return ok;
}

const struct reader parquet_reader = {
    .name = "parquet", .binary = true, .magic = "PAR1\x15", .read = read_parquet};
