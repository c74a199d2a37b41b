#include "support/proposer_rules.h"

/* clang-format off */
const char proposer_rules[] =
    "{'contains': ['Task: propose', '<hint>'], 'reply': {'features': ["
        PROPOSED("street", "exact", "pattern", "\\\\w+ (?:Road|Street|Avenue|Lane)") "]}},"
    PROPOSES(PROPOSED("day", "date", "dates", "") ","
             PROPOSED("Case number", "exact", "pattern", "\\\\b[A-Z]{2}-\\\\d+") ","
             PROPOSED("officer", "edit", "model", "The full name of the officer.") ","
             PROPOSED("opening", "words", "script", "return text:sub(1, 200)") ","
             PROPOSED("wording", "grams", "column", ""))
    "{'contains': 'Task: repair', 'reply': {'features': []}},"
    "{'contains': '<task>', 'pattern': '<record>\\n.*?Officer (\\\\w+ \\\\w+)', 'reply': {'task1': ['$1']}},"
    "{'contains': '<task>', 'reply': {'task1': []}}";
/* clang-format on */
