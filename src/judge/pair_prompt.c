#include "pair_prompt.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/prompt.h"

#include <math.h>
#include <string.h>

enum {
    SHORTEST_CUT = 200,       /* bytes */
    FITS_ANY_WINDOW = 1000,   /* bytes of a record for which the server is not asked for its window */
    MOST_BYTES_PER_TOKEN = 8, /* no record is cut beforehand that could still fit */
};

/* A cut aims this far below the limit, as the part that is kept may hold more than its share of tokens. */
static const double margin = 0.95;

size_t placeholder_at(const char *text, enum side *side)
{
    static const char *const placeholders[2] = {"{left}", "{right}"};
    for (*side = LEFT; *side <= RIGHT; ++*side)
        if (strncmp(text, placeholders[*side], strlen(placeholders[*side])) == 0)
            return strlen(placeholders[*side]);
    return 0;
}

/* A record stands where the condition first places it, and otherwise after the condition. */
void add_condition_and_records(struct buffer *out, const char *condition, const char *const records[2],
                               size_t limit)
{
    bool placed[2] = {false, false};
    buffer_add_text(out, "Condition: ");
    while (*condition) {
        enum side side;
        size_t length = placeholder_at(condition, &side);
        if (!length) {
            buffer_add_char(out, *condition++);
            continue;
        }
        if (placed[side]) {
            buffer_printf(out, "the %s record", side_name(side));
        } else {
            buffer_add_char(out, '\n');
            prompt_add_data(out, side_name(side), records[side], limit);
        }
        placed[side] = true;
        condition += length;
    }
    buffer_add_char(out, '\n');
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (!placed[side])
            prompt_add_data(out, side_name(side), records[side], limit);
}

size_t record_length(const struct table *table, uint32_t row)
{
    struct buffer record = {0};
    table_add_record(&record, table, row);
    size_t length = record.length;
    buffer_dispose(&record);
    return length;
}

static size_t length_on(const struct shown_pair *shown, enum side side)
{
    return record_length(shown->question->tables.side[side], pair_row(shown->pair, side));
}

static size_t limit_for(const struct shown_pair *shown, size_t longest)
{
    if (shown->limit)
        return shown->limit;
    size_t window = longest > FITS_ANY_WINDOW ? model_window(shown->client, shown->role) : 0;
    return window ? CLAMP(window * MOST_BYTES_PER_TOKEN, FITS_ANY_WINDOW, LONGEST_RECORD) : LONGEST_RECORD;
}

size_t shown_pair_cut(const struct shown_pair *shown)
{
    size_t left = length_on(shown, LEFT), right = length_on(shown, RIGHT), longest = GREATER(left, right);
    size_t limit = limit_for(shown, longest);
    return limit < longest ? limit : 0;
}

void shown_pair_add(struct buffer *out, const struct shown_pair *shown)
{
    struct buffer records[2] = {{0}};
    for (enum side side = LEFT; side <= RIGHT; side++)
        table_add_record(&records[side], shown->question->tables.side[side], pair_row(shown->pair, side));
    size_t longest = GREATER(records[LEFT].length, records[RIGHT].length), limit = limit_for(shown, longest);
    add_condition_and_records(out, shown->question->condition,
                              (const char *[]){buffer_text(&records[LEFT]), buffer_text(&records[RIGHT])},
                              limit);
    if (limit < longest)
        model_client_tell(
            shown->client,
            "Some records are too long for %s: the judge sees their start and their end, without the middle.",
            model_settings_name(model_client_settings(shown->client), shown->role));
    buffer_dispose(&records[LEFT]);
    buffer_dispose(&records[RIGHT]);
}

/* The share of a prompt that should fit in `window` tokens. It is always below 1, so shortening ends. */
static double share_that_fits(struct overflow overflow, double window, size_t prompt_bytes,
                              unsigned reply_room)
{
    double tokens = overflow.prompt_tokens ? overflow.prompt_tokens : model_tokens_in(prompt_bytes);
    double share = (window - reply_room) / tokens;
    /* Figures by which the prompt should have fitted are wrong, and say nothing of how much to cut. */
    return share < 1 ? margin * share : 0.75;
}

bool shown_pair_shorten(struct shown_pair *shown, struct overflow overflow, size_t other_bytes,
                        unsigned reply_room)
{
    size_t left = length_on(shown, LEFT), right = length_on(shown, RIGHT);
    size_t limit = limit_for(shown, GREATER(left, right));
    size_t longer = LESSER(GREATER(left, right), limit), shorter = LESSER(LESSER(left, right), limit);
    unsigned window =
        overflow.limit_tokens ? overflow.limit_tokens : model_window(shown->client, shown->role);
    double next = (double)longer / 2;
    if (window) {
        other_bytes += strlen(shown->question->condition);
        size_t sent = other_bytes + longer + shorter;
        double room =
            share_that_fits(overflow, window, sent, reply_room) * (double)sent - (double)other_bytes;
        /* The shorter record stays whole unless it takes more than half of the room. */
        next = fmax(room - (double)shorter, room / 2);
    }
    if (next < SHORTEST_CUT)
        return false;
    shown->limit = (uint32_t)next;
    return true;
}

static size_t longest_record(const struct table *table)
{
    size_t longest = 0;
    for (uint32_t row = 0; row < table->row_count; row++) {
        size_t length = record_length(table, row);
        longest = GREATER(longest, length);
    }
    return longest;
}

void warn_of_long_records(struct model_client *client, enum model_role role, const struct question *question,
                          bool allow_shortened)
{
    size_t left = longest_record(question->tables.side[LEFT]);
    size_t right = longest_record(question->tables.side[RIGHT]);
    if (GREATER(left, right) <= FITS_ANY_WINDOW)
        return;
    double tokens = model_tokens_in(left + right + strlen(question->condition));
    unsigned window = model_window(client, role);
    const char *outcome = allow_shortened ? "counts, as allow-shortened is set"
                                          : "stays undecided unless allow-shortened is set";
    if (window && tokens > window)
        model_client_tell(
            client,
            "The longest pair of records takes about %s tokens, and %s takes %s. Records that do "
            "not fit lose their middle, and a no about them %s. A larger window avoids that.",
            figure_count(tokens).text, model_settings_name(model_client_settings(client), role),
            figure_count(window).text, outcome);
    else if (GREATER(left, right) > LONGEST_RECORD)
        model_client_tell(client, "Records over %s bytes lose their middle, and a no about them %s.",
                          figure_count(LONGEST_RECORD).text, outcome);
}
