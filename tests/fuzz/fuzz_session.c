/* A session file whose contents were altered is refused with a message, or can be opened and used.
 *
 * Random bytes would hardly ever pass SQLite's checks, so the input is a list of changes to a saved session.
 * Its first byte chooses the session, and its second what is done after opening it. Each change then chooses
 * a column and a row, and alters that value: one member if it is JSON, some bytes if it is a packed list. The
 * sessions are those in tests/fixtures, so run this from the project's root. No model is set up. */
#include "fuzz/scratch.h"

#include "fdj/base/file.h"
#include "fdj/report/export.h"
#include "fdj/workflow/preview.h"
#include "fdj/workflow/spot_check.h"

#include <cJSON.h>
#include <sqlite3.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    MOST_CHANGES = 8,
    LONGEST_TEXT = 48,
    LARGEST_SESSION = 1 << 20,
};

static const char *const sessions[] = {
    "format-2/swept",    "format-2/reused", "format-2/picked",   "format-2/paused",  "format-2/edited",
    "format-2/inferred", "format-2/judged", "format-2/labelled", "format-2/stopped", "format-1/edited"};

struct column {
    const char *table, *name;
    const char *key; /* tells the rows apart */
};

static const struct column documents = {"documents", "content", "rowid"};

static const struct column other_columns[] = {
    {"documents", "part", "rowid"},
    {"packed_noes", "pairs", "rowid"},
    {"packed_noes", "pair_count", "rowid"},
    {"packed_noes", "after_verdict", "rowid"},
    {"packed_noes", "stage", "rowid"},
    {"verdicts", "stage", "rowid"},
    {"verdicts", "left_row", "rowid"},
    {"verdicts", "right_row", "rowid"},
    {"verdicts", "answer", "rowid"},
    {"verdicts", "reply", "rowid"},
    {"verdicts", "question", "rowid"},
    {"fdj_labels", "left_row", "left_row"},
    {"fdj_labels", "right_row", "left_row"},
    {"fdj_labels", "answer", "left_row"},
    {"tables", "notes", "rowid"},
    {"tables", "row_count", "rowid"},
    {"tables", "side", "rowid"},
    {"tables", "id_column", "rowid"},
    {"columns", "position", "rowid"},
    {"columns", "name", "rowid"},
    {"left_records", "cells", "rowid"},
    {"left_records", "id", "rowid"},
    {"spending", "calls", "rowid"},
    {"spending", "usd", "rowid"},
};

/* What is left of the input. It gives zeros once it has run out. */
struct input {
    const uint8_t *at, *end;
};

static size_t take_byte(struct input *input)
{
    return input->at < input->end ? *input->at++ : 0;
}

static size_t take_index(struct input *input, size_t count)
{
    size_t low = take_byte(input);
    return (low | take_byte(input) << 8) % count;
}

/* Up to a line feed. */
static void take_text(struct input *input, struct buffer *out)
{
    for (size_t i = 0; i < LONGEST_TEXT && input->at < input->end; i++) {
        char byte = (char)take_byte(input);
        if (byte == '\n')
            break;
        buffer_add_char(out, byte);
    }
}

static double take_number(struct input *input)
{
    static const double edges[] = {0,   1,   -1,   0.5,  1e-9, 1e-300, 1 - 1e-16,  65536,
                                   1e6, 1e9, 1e15, 1e18, 1e30, 1e300,  UINT32_MAX, INT32_MAX};
    size_t byte = take_byte(input);
    return byte < 128 ? edges[byte % COUNT_OF(edges)] : (double)(byte - 128);
}

struct member {
    cJSON *parent, *item;
};

struct members {
    struct member *items;
    size_t count, capacity;
};

/* Of a long array only the ends are listed, or its items would crowd out the other members. */
static void list_members(cJSON *parent, struct members *members)
{
    size_t index = 0;
    for (cJSON *item = parent->child; item; item = item->next, index++) {
        if (cJSON_IsArray(parent) && index >= 3 && item->next)
            continue;
        PUSH(members, (struct member){parent, item});
        list_members(item, members);
    }
}

/* Settings and seeds are numbers in strings, so a string stays one. */
static cJSON *take_number_like(struct input *input, const cJSON *old)
{
    double number = take_number(input);
    char text[32];
    snprintf(text, sizeof text, "%.17g", number);
    return cJSON_IsString(old) ? cJSON_CreateString(text) : cJSON_CreateNumber(number);
}

/* Text that is not JSON becomes a string. */
static cJSON *take_json(struct input *input)
{
    struct buffer text = {0};
    take_text(input, &text);
    cJSON *json = cJSON_Parse(buffer_text(&text));
    json = json ? json : cJSON_CreateString(buffer_text(&text));
    buffer_dispose(&text);
    return json;
}

static cJSON *nudged(const cJSON *old, double step)
{
    if (cJSON_IsBool(old))
        return cJSON_CreateBool(!cJSON_IsTrue(old));
    return cJSON_IsArray(old) ? cJSON_CreateArray() : cJSON_CreateNumber(old->valuedouble + step);
}

static void replace(struct member member, cJSON *value)
{
    if (member.item->string)
        cJSON_ReplaceItemInObjectCaseSensitive(member.parent, member.item->string, value);
    else
        cJSON_ReplaceItemViaPointer(member.parent, member.item, value);
}

static void alter_member(struct input *input, const struct members *members)
{
    struct member member = members->items[take_index(input, members->count)];
    switch (take_byte(input) % 8) {
    case 0:
        cJSON_Delete(cJSON_DetachItemViaPointer(member.parent, member.item));
        break;
    case 1:
        for (size_t copies = 1 + take_byte(input) % 16; copies > 0; copies--)
            cJSON_AddItemToArray(member.parent, cJSON_Duplicate(member.item, true));
        break;
    case 2:
        replace(member, cJSON_Duplicate(members->items[take_index(input, members->count)].item, true));
        break;
    case 3:
        replace(member, take_json(input));
        break;
    case 4:
        replace(member, nudged(member.item, take_byte(input) % 2 ? 1 : -1));
        break;
    default:
        replace(member, take_number_like(input, member.item));
    }
}

/* False if the value is not JSON with members. */
static bool alter_json(struct input *input, struct buffer *value)
{
    cJSON *json = cJSON_Parse(buffer_text(value));
    struct members members = {0};
    if (json)
        list_members(json, &members);
    if (members.count > 0) {
        alter_member(input, &members);
        char *text = cJSON_PrintUnformatted(json);
        buffer_truncate(value, 0);
        buffer_add_text(value, text);
        cJSON_free(text);
    }
    free(members.items);
    cJSON_Delete(json);
    return members.count > 0;
}

/* Replaces a few bytes, or all from some place on. */
static void alter_bytes(struct input *input, struct buffer *value)
{
    size_t start = take_index(input, value->length + 1), cut = take_byte(input);
    size_t end = cut < 192 ? LESSER(start + cut % 8, value->length) : value->length;
    struct buffer altered = {0};
    buffer_add(&altered, buffer_text(value), start);
    take_text(input, &altered);
    buffer_add(&altered, buffer_text(value) + end, value->length - end);
    buffer_dispose(value);
    *value = altered;
}

/* Takes over `sql`. NULL if the table is missing, as from a file of format 1. */
static sqlite3_stmt *prepare(sqlite3 *database, char *sql)
{
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(database, sql, -1, &statement, NULL);
    free(sql);
    return statement;
}

static void bind_altered(struct input *input, sqlite3_stmt *row, bool as_bytes, sqlite3_stmt *update)
{
    int type = sqlite3_column_type(row, 1);
    if (type == SQLITE_INTEGER || type == SQLITE_FLOAT) {
        sqlite3_bind_double(update, 2, take_number(input));
        return;
    }
    struct buffer value = {0};
    const char *bytes = sqlite3_column_blob(row, 1);
    buffer_add(&value, bytes ? bytes : "", (size_t)sqlite3_column_bytes(row, 1));
    if (as_bytes || !alter_json(input, &value))
        alter_bytes(input, &value);
    if (type == SQLITE_BLOB)
        sqlite3_bind_blob(update, 2, buffer_text(&value), (int)value.length, SQLITE_TRANSIENT);
    else
        sqlite3_bind_text(update, 2, buffer_text(&value), (int)value.length, SQLITE_TRANSIENT);
    buffer_dispose(&value);
}

/* A change that breaks one of the table's constraints is not made. */
static void make_change(struct input *input, sqlite3 *database)
{
    size_t choice = take_byte(input);
    struct column column = choice < 208 ? documents : other_columns[choice % COUNT_OF(other_columns)];
    sqlite3_stmt *row = prepare(
        database, xformat("SELECT %s, %s FROM %s LIMIT 1 OFFSET %zu %% (SELECT max(count(*), 1) FROM %s)",
                          column.key, column.name, column.table, take_byte(input), column.table));
    if (row && sqlite3_step(row) == SQLITE_ROW) {
        sqlite3_stmt *update = prepare(
            database, xformat("UPDATE %s SET %s = ?2 WHERE %s = ?1", column.table, column.name, column.key));
        sqlite3_bind_int64(update, 1, sqlite3_column_int64(row, 0));
        bind_altered(input, row, choice >= 192 && choice < 208, update);
        sqlite3_step(update);
        sqlite3_finalize(update);
    }
    sqlite3_finalize(row);
}

static void write_altered(const char *session, struct input *input, const char *path)
{
    char *source = xformat("tests/fixtures/%s.fdj", session);
    struct buffer original = {0};
    struct error err;
    assert(file_read(source, LARGEST_SESSION, &original, &err));
    scratch_write(path, original.data, original.length);
    buffer_dispose(&original);
    free(source);
    sqlite3 *database = NULL;
    assert(sqlite3_open(path, &database) == SQLITE_OK);
    assert(sqlite3_exec(database, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN", NULL, NULL,
                        NULL) == SQLITE_OK);
    for (size_t i = 0; i < MOST_CHANGES && input->at < input->end; i++)
        make_change(input, database);
    assert(sqlite3_exec(database, "COMMIT", NULL, NULL, NULL) == SQLITE_OK);
    assert(sqlite3_close(database) == SQLITE_OK);
}

/* The remaining choices only build the view. */
enum use {
    USE_VERIFY,
    USE_SUMMARY,
    USE_ROWS,
    USE_AUDITS,
    USE_UNDO,
    USE_REPORT,
    USE_CHOICES = 8,
};

static bool verify(struct work *work, struct error *err)
{
    struct strings checked = {0}, limits = {0};
    bool ok = work_verify(work, &checked, &limits, err);
    strings_dispose(&checked);
    strings_dispose(&limits);
    return ok;
}

static bool read_audits(struct work *work, struct error *err)
{
    struct preview preview = {0};
    struct spot_check check = {0};
    bool ok = preview_read(work, &preview, err) && spot_check_read(work, &check, err);
    preview_dispose(&preview);
    spot_check_dispose(&check);
    return ok;
}

static bool undo_and_redo(struct work *work, struct error *err)
{
    struct buffer labels = {0};
    bool ok = true;
    for (int i = 0; ok && i < 4 && work_view(work)->undo_label; i++)
        ok = work_undo(work, true, &labels, err);
    ok = ok && work_redo(work, true, &labels, err);
    buffer_dispose(&labels);
    return ok;
}

static bool use_work(struct work *work, enum use use, const char *output, struct error *err)
{
    assert(work_view(work)->tables.side[LEFT]);
    switch (use) {
    case USE_VERIFY:
        return verify(work, err);
    case USE_SUMMARY:
        return export_summary(work, output, err);
    case USE_ROWS:
        return export_rows(work, output, &(struct export_options){.shape = "full", .with = "notes"}, err);
    case USE_AUDITS:
        return read_audits(work, err);
    case USE_UNDO:
        return undo_and_redo(work, err);
    case USE_REPORT:
        return export_report(work, output, err);
    default:
        return true;
    }
}

/* Measuring the features takes as long as fifty other runs. It goes by a checksum, as a flag in the input
 * would be passed on to most of that input's mutations. */
static bool measure_now_and_then(struct work *work, const uint8_t *data, size_t size, struct error *err)
{
    size_t sum = 1;
    for (size_t i = 0; i < size; i++)
        sum += data[i];
    return sum % 64 != 0 || work_run(work, &(struct job){.kind = JOB_REFRESH}, err);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setenv("FDJ_THREADS", "1", true);
    struct input input = {data, data + size};
    const char *session = sessions[take_byte(&input) % COUNT_OF(sessions)];
    enum use use = (enum use)(take_byte(&input) % USE_CHOICES);
    char *folder = scratch_make();
    char *path = xformat("%s/work.fdj", folder), *output = xformat("%s/output", folder);
    write_altered(session, &input, path);
    struct error err = {0};
    struct work *work = work_open(path, use != USE_UNDO, &err);
    assert(work || err.kind == ERROR_INPUT);
    bool ok = work && measure_now_and_then(work, data, size, &err) && use_work(work, use, output, &err);
    assert(ok || *err.message);
    work_close(work);
    free(output);
    free(path);
    scratch_remove(folder);
    return 0;
}
