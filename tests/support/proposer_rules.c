#include "support/proposer_rules.h"

#define EXTRACTOR(feature, kind)                                                                             \
    "{" AT_STEP("choose an extractor", feature) ", 'reply': {'extractor': '" kind "', 'columns': []}},"
#define SOURCE(feature, text) "{" AT_STEP("write", feature) ", 'reply': {'source': '" text "'}},"
#define DISTANCE(feature, kind)                                                                              \
    "{" AT_STEP("choose a distance", feature) ", 'reply': {'distance': '" kind "'}},"

/* clang-format off */
const char proposer_rules[] =
    "{'contains': ['Step: list', '<hint>'], 'reply': {'features': ["
    "  {'name': 'street', 'description': 'The street where it happened.'}]}},"
    "{'contains': 'Step: list', 'reply': {'features': ["
    "  {'name': 'day', 'description': 'The day of the event.'},"
    "  {'name': 'Case number', 'description': 'The number under which the case is filed.'},"
    "  {'name': 'officer', 'description': 'The officer who handled it.'},"
    "  {'name': 'opening', 'description': 'How the text begins.'},"
    "  {'name': 'wording', 'description': 'The wording of the whole record.'}]}},"
    "{'contains': 'Step: describe', 'pattern': '<feature>\\n[a-z_]+: ([^\\n]+)',"
    " 'reply': {'left': '$1', 'right': '$1'}},"

    EXTRACTOR("day", "dates") DISTANCE("day", "date")
    EXTRACTOR("case_number", "pattern") DISTANCE("case_number", "exact")
    SOURCE("case_number", "\\\\b[A-Z]{2}-\\\\d+")
    EXTRACTOR("officer", "model") DISTANCE("officer", "edit")
    SOURCE("officer", "The full name of the officer.")
    EXTRACTOR("opening", "script") DISTANCE("opening", "words")
    SOURCE("opening", "return text:sub(1, 200)")
    EXTRACTOR("wording", "column") DISTANCE("wording", "grams")
    EXTRACTOR("street", "pattern") DISTANCE("street", "exact")
    SOURCE("street", "\\\\w+ (?:Road|Street|Avenue|Lane)")

    "{'contains': 'Step: review', 'reply': {'verdict': 'keep'}},"
    "{'contains': '<task>', 'pattern': '<record>\\n.*?Officer (\\\\w+ \\\\w+)', 'reply': {'task1': ['$1']}},"
    "{'contains': '<task>', 'reply': {'task1': []}}";
/* clang-format on */
