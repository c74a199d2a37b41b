#include "audit.h"

static const char *const names[] = {
    [ANSWER_NONE] = "none", [ANSWER_NO] = "no", [ANSWER_YES] = "yes", [ANSWER_UNDECIDED] = "undecided"};

void json_add_answer(cJSON *object, const char *key, enum answer answer)
{
    json_add_text(object, key, names[answer]);
}

enum answer json_answer(const cJSON *object, const char *key, bool *sound)
{
    return (enum answer)json_choice(object, key, names, COUNT_OF(names), sound);
}
