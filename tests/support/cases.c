#include "support/cases.h"

#include "support/test.h"

#include "fdj/base/buffer.h"
#include "fdj/base/memory.h"

static void add_document(struct buffer *out, char side, unsigned row)
{
    static const char *const officers[] = {"Ada Birch", "Ben Crane", "Cleo Dunn", "Dara Núñez", "Eli Frost",
                                           "Fay Grant", "Gus Hale",  "Hana Ives", "Ivo Jarvis", "Jo Keane"};
    static const char *const streets[] = {"Mill", "Quay", "Elm", "Forge", "Heath", "Kiln", "Orchard"};
    static const char *const openings[] = {"A caller reported noise.", "A witness gave a statement.",
                                           "Property was logged."};
    unsigned number = row % CASE_COUNT;
    buffer_printf(out, "%c%u,%s Officer %s went to %s Road on 2024-%02u-%02u. Filed as CR-%u.\n", side, row,
                  openings[(row / CASE_COUNT + (side == 'R')) % COUNT_OF(openings)],
                  officers[number % COUNT_OF(officers)], streets[number % COUNT_OF(streets)], 1 + number / 4,
                  1 + number * 5 % 28, 1000 + number * 37);
}

void write_cases(void)
{
    static const char *const names[] = {"left.csv", "right.csv", "key.csv"};
    struct buffer files[3] = {{0}};
    buffer_add_text(&files[0], "id,text\n");
    buffer_add_text(&files[1], "id,text\n");
    buffer_add_text(&files[2], "left_id,right_id\n");
    for (unsigned row = 0; row < CASE_ROWS; row++) {
        add_document(&files[0], 'L', row);
        add_document(&files[1], 'R', row);
        for (unsigned other = row % CASE_COUNT; other < CASE_ROWS; other += CASE_COUNT)
            buffer_printf(&files[2], "L%u,R%u\n", row, other);
    }
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        scratch_file(names[i], buffer_text(&files[i]));
        buffer_dispose(&files[i]);
    }
}
