/* Reading a verdict from a model's words. A reply counts if it is JSON with an answer in it, or opens with
 * its answer, or ends on a sentence that is only the answer. Anything that also says the opposite, or merely
 * has a yes or a no somewhere in it, is unreadable: asking again is cheap, and a guess would be stored. */
#include "unwrap.h"

#include "fdj/base/memory.h"
#include "fdj/judge/judge.h"
#include "fdj/model/prompt.h"

#include <cJSON.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>

#define MARKUP " \t\r*_`\"'#>[]{}|$"

/* Sets of answers. */
enum {
    SAYS_NO = 1,
    SAYS_YES = 2,
};

/* Past `word` and the markup after it; NULL if `text` does not start with that whole word. */
static const char *after_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    if (strncasecmp(text, word, length) != 0 || isalnum((unsigned char)text[length]))
        return NULL;
    return text + length + strspn(text + length, MARKUP);
}

static const char *after_any(const char *text, const char *const *words, size_t count)
{
    const char *rest = NULL;
    for (size_t i = 0; i < count && !rest; i++)
        rest = after_word(text, words[i]);
    return rest;
}

static const char *const labels[] = {"answer",     "verdict",  "decision", "result",
                                     "conclusion", "reply",    "response", "match",
                                     "matches",    "is_match", "holds",    "condition_holds"};

static const char *after_bullet(const char *text)
{
    static const char *const bullets[] = {"- ", "+ ", "\u2022 "};
    text += strspn(text, MARKUP);
    for (size_t i = 0; i < COUNT_OF(bullets); i++)
        if (strncmp(text, bullets[i], strlen(bullets[i])) == 0)
            text += strlen(bullets[i]);
    return text + strspn(text, MARKUP);
}

/* Past words that announce the answer, such as "Final answer:" or "So I would say"; NULL without them. */
static const char *after_announcement(const char *text)
{
    static const char *const fillers[] = {"so", "therefore", "thus", "the", "my", "final"};
    static const char *const phrases[] = {"I would say", "I'd say", "I say", "I would answer", "I answer"};
    for (const char *next = NULL; (next = after_any(text, fillers, COUNT_OF(fillers)));)
        text = next + strspn(next, "," MARKUP);
    const char *rest = after_any(text, labels, COUNT_OF(labels));
    rest = rest ? rest : after_any(text, phrases, COUNT_OF(phrases));
    if (!rest)
        return NULL;
    const char *verb = after_word(rest, "is");
    rest = verb ? verb : rest;
    return rest + strspn(rest, ":=" MARKUP);
}

/* The answer word that `text` starts with, or 0. `*rest` is what follows it. */
static unsigned opening_word(const char *text, const char **rest)
{
    text = after_bullet(text);
    const char *announced = after_announcement(text);
    text = announced ? announced : text;
    if ((*rest = after_word(text, "yes")))
        return SAYS_YES;
    if ((*rest = after_word(text, "no")))
        return SAYS_NO;
    /* These count only alone: "True, the names agree, but" leads up to a no. */
    unsigned word = (*rest = after_word(text, "true"))    ? SAYS_YES
                    : (*rest = after_word(text, "false")) ? SAYS_NO
                                                          : 0;
    return word && strchr(".\n", **rest) ? word : 0;
}

/* "No, because" is an answer; "No idea", "No-one", "No. 7" and "Yes or no" are not. */
static unsigned opening_answer(const char *text)
{
    static const char *const sequels[] = {"because", "since", "as",   "they", "it",
                                          "the",     "these", "this", "both"};
    static const char *const doubts[] = {"or", "maybe", "perhaps", "wait", "actually"};
    const char *rest = NULL;
    unsigned word = opening_word(text, &rest);
    if (!word || !*rest || *rest == '\n')
        return word;
    if (strchr(".,!:;(", *rest)) {
        const char *next = rest + strspn(rest, ".,!:;( ");
        return (*rest == '.' && isdigit((unsigned char)*next)) || after_any(next, doubts, COUNT_OF(doubts))
                   ? 0
                   : word;
    }
    bool dash = strncmp(rest, "- ", 2) == 0 || strncmp(rest, "--", 2) == 0 ||
                strncmp(rest, "\u2014", 3) == 0 || strncmp(rest, "\u2013", 3) == 0;
    return dash || strncmp(rest, "\u3002", 3) == 0 || after_any(rest, sequels, COUNT_OF(sequels)) ? word : 0;
}

/* The answer that fills a stretch of text up to one of `ends`, or 0. */
static unsigned lone_answer(const char *text, const char *ends)
{
    const char *rest = NULL;
    unsigned word = opening_word(text, &rest);
    return word && strchr(ends, *rest) ? word : 0;
}

/* The answer in a sentence such as "Given the dates, the answer is no", unless it rests on a supposition. */
static unsigned announced_answer(const char *sentence, const char *ends)
{
    static const char *const suppositions[] = {"if", "unless", "when", "otherwise", "assuming", "whether"};
    const char *end = sentence + strcspn(sentence, ends), *clause = NULL;
    for (const char *at = sentence; at < end; at++) {
        if ((at == sentence || at[-1] == ' ') && after_any(at, suppositions, COUNT_OF(suppositions)))
            return 0;
        clause = *at == ',' ? at + 1 : clause;
    }
    return clause && after_announcement(after_bullet(clause)) ? lone_answer(clause, ends) : 0;
}

/* The answer that closes the last stretch of text between two of `ends`, or 0. */
static unsigned closing_answer(const char *text, const char *ends)
{
    unsigned closing = 0;
    for (const char *at = text; *at; at += strcspn(at, ends)) {
        while (*at && (strchr(ends, *at) || strchr(MARKUP, *at)))
            at++;
        closing = *at ? lone_answer(at, ends) | announced_answer(at, ends) : closing;
    }
    return closing;
}

static unsigned prose_answers(const char *text)
{
    text += strspn(text, "\n" MARKUP);
    unsigned stated = opening_answer(text) | closing_answer(text, ".!\n"), mentioned = 0;
    for (const char *at = text; *at; at += strspn(at, ".!,;\n" MARKUP)) {
        mentioned |= lone_answer(at, ".!,;\n");
        at += strcspn(at, ".!,;\n");
    }
    return stated ? stated | mentioned : 0;
}

static unsigned boolean_answer(const cJSON *value)
{
    return cJSON_IsTrue(value) ? SAYS_YES : cJSON_IsFalse(value) ? SAYS_NO : 0;
}

/* A member such as "same_firm": true is the answer only if no other member is true or false. */
static unsigned sameness_answer(const cJSON *json)
{
    static const char *const openings[] = {"same", "is_same", "are_same"};
    unsigned answer = 0, booleans = 0;
    for (const cJSON *member = json->child; member; member = member->next) {
        booleans += cJSON_IsBool(member) != 0;
        if (member->string && after_any(member->string, openings, COUNT_OF(openings)))
            answer |= boolean_answer(member);
    }
    return booleans == 1 ? answer : 0;
}

static unsigned json_answers(const cJSON *json)
{
    unsigned answers = 0;
    bool labelled = false;
    for (const cJSON *member = json->child; member; member = member->next) {
        const char *rest = member->string ? after_any(member->string, labels, COUNT_OF(labels)) : NULL;
        if (!rest || *rest)
            continue;
        labelled = true;
        answers |= cJSON_IsString(member)   ? prose_answers(member->valuestring)
                   : cJSON_IsObject(member) ? json_answers(member)
                                            : boolean_answer(member);
    }
    return labelled ? answers : sameness_answer(json);
}

/* Past the line that opens a code fence, if that names a language and not the answer. */
static const char *after_fence(const char *text)
{
    const char *end = strncmp(text, "```", 3) == 0 ? strchr(text, '\n') : NULL;
    return end && !opening_answer(text) ? end + 1 : text;
}

static enum answer read_reply(const char *reply, bool reasons_first)
{
    char *text = reply_unwrapped(after_fence(reply));
    /* What JSON says in its other members, or what broken JSON says, is not an answer. */
    bool prose = text[strspn(text, " \n")] != '{';
    unsigned answers = prose && reasons_first ? closing_answer(text, ".!?:\n") : 0;
    if (!answers) {
        cJSON *json = reply_json(text);
        answers = (json ? json_answers(json) : 0) | (prose ? prose_answers(text) : 0);
        cJSON_Delete(json);
    }
    free(text);
    return answers == SAYS_YES ? ANSWER_YES : answers == SAYS_NO ? ANSWER_NO : ANSWER_UNDECIDED;
}

enum answer judge_read_reply(const char *text)
{
    return read_reply(text, false);
}

enum answer judge_read_conclusion(const char *text)
{
    return read_reply(text, true);
}
