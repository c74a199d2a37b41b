/* Reading models' replies, and the judges that need no server. */
#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/judge/judge.h"
#include "fdj/model/prompt.h"

#include <cJSON.h>
#include <string.h>

static void assert_all_read_as(enum answer expected, const char *const *replies)
{
    for (; *replies; replies++) {
        struct buffer visible = {0};
        reply_add_visible(&visible, *replies);
        if (judge_read_reply(buffer_text(&visible)) != expected)
            test_failed(__FILE__, __LINE__, *replies);
        buffer_dispose(&visible);
    }
}

TEST(plain_answers_are_read_in_any_dress)
{
    assert_all_read_as(ANSWER_YES,
                       (const char *[]){"yes",
                                        " YES.\n",
                                        "**Yes**",
                                        "\"yes\"",
                                        "Yes, there is no difference.",
                                        "Yes they are",
                                        "Answer: yes",
                                        "**Final answer:** Yes",
                                        "The answer is yes.",
                                        "```\nyes\n```",
                                        "```text\nyes\n```",
                                        "```yes```",
                                        "true",
                                        "```json\n{\"match\": true}\n```",
                                        "{\"reason\": \"No, no, none differ\", \"answer\": \"Yes\"}",
                                        "<think>No. Hm, no?</think>\n\nYes",
                                        "no wait</think>yes",
                                        "They share a case number.\n\nYes.",
                                        "Yes \u2014 one case",
                                        "Here you are: {\"verdict\": \"yes\"}",
                                        NULL});
    assert_all_read_as(ANSWER_NO,
                       (const char *[]){"no", "No, because the left says yes to it.", "No - the dates differ",
                                        "No\nThe eyes differ.", "{\"answer\": false}",
                                        "The years differ. Therefore, the answer is no.",
                                        "[THINK]yes[/THINK]No!", NULL});
}

TEST(wrappings_change_no_answer)
{
    static const char *const wrappings[][2] = {
        {"<answer>", "</answer>"},
        {"<why>Their dates agree.</why>\n<verdict> ", " </verdict>"},
        {"\\boxed{", "}"},
        {"$$\\boxed{\\text{", "}}$$"},
        {"", "<|im_end|>\nuser: yes or no?"},
        {"", "</s>"},
        {"- ", ""},
        {"\u2022 **", "**"},
        {"| Match | ", " |"},
        {"I would say ", "."},
        {"Going by the two names, the answer is ", "."},
        {"{'why': 'it\\'s \"so\"', 'answer': '", "'}"},
    };
    static const char *const dictionaries[][2] = {
        {"{'is_match': ", "}"},
        {"```python\n{'note': None, 'match': ", "}\n```"},
        {"{\"same_shop\": ", "}"},
        {"{\"result\": {\"match\": ", "}}"},
        {"{\"same\": ", ", \"why\": \"no\"}</s>"},
        {"{\"same_town\": true, \"match\": ", "}"},
    };
    for (enum answer answer = ANSWER_NO; answer <= ANSWER_YES; answer++) {
        for (size_t i = 0; i < COUNT_OF(wrappings) + COUNT_OF(dictionaries); i++) {
            bool word = i < COUNT_OF(wrappings), yes = answer == ANSWER_YES;
            const char *const *around = word ? wrappings[i] : dictionaries[i - COUNT_OF(wrappings)];
            char *reply = xformat("%s%s%s", around[0], word ? (yes ? "yes" : "no") : (yes ? "True" : "False"),
                                  around[1]);
            assert_all_read_as(answer, (const char *[]){reply, NULL});
            free(reply);
        }
    }
}

TEST(a_wrapping_with_both_answers_or_neither_is_undecided)
{
    assert_all_read_as(ANSWER_UNDECIDED, (const char *[]){"<answer>yes</answer><answer>no</answer>",
                                                          "<answer></answer>",
                                                          "<left>yes</left>",
                                                          "\\boxed{yes/no}",
                                                          "- Yes\n- No",
                                                          "| Yes | No |",
                                                          "| Name | Yes |",
                                                          "I would say yes or no.",
                                                          "I would not say yes.",
                                                          "If the dates agree, the answer is yes.",
                                                          "No. On reflection, the answer is yes.",
                                                          "{'match': None}",
                                                          "{'match': True",
                                                          "{\"different\": true}",
                                                          "{\"same_town\": true, \"same_shop\": false}",
                                                          "{\"same_town\": true, \"sure\": false}",
                                                          "{\"same_town\": true, \"match\": \"unclear\"}",
                                                          "{\"names\": {\"match\": true}}",
                                                          "</s>yes",
                                                          NULL});
}

TEST(anything_else_is_never_guessed)
{
    assert_all_read_as(ANSWER_UNDECIDED, (const char *[]){"",
                                                          "maybe",
                                                          "Yesterday",
                                                          "Nothing in common",
                                                          "Not sure",
                                                          "No idea",
                                                          "No doubt they match",
                                                          "No-one knows",
                                                          "No. 7 is the same",
                                                          "Yes or no",
                                                          "yes/no",
                                                          "Yes and no",
                                                          "Yes, or no",
                                                          "Yes?",
                                                          "True, both are in Lima, but the dates differ",
                                                          "Yes. No.",
                                                          "No, wait, they match",
                                                          "Yes\n\nAnswer: no",
                                                          "I cannot say yes to that.",
                                                          "The record says \"yes\".",
                                                          "<think>Yes",
                                                          "<think>Yes</think>",
                                                          "{\"answer\": null}",
                                                          "{\"answer\": \"yes\", \"match\": false}",
                                                          "{\"left\": true}",
                                                          "{\"match_found\": 1}",
                                                          "No. {\"match\": true}",
                                                          "{\"answer\": \"yes\", \"but",
                                                          NULL});
}

TEST(json_is_found_past_chatter_but_never_pieced_together)
{
    static const char *const cases[][2] = {
        {"See [1]: ```json\n{\"a\": [\"}\"]}\n``` {done}", "{\"a\":[\"}\"]}"},
        {"A stray { then\n```json\n[1, 2]\n```", "[1,2]"},
        {"{\"features\": [{\"a\": 1}, {\"b\":", NULL},
        {"{\"features\": [{\"a\": 1},]}", NULL},
        {"nothing", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cJSON *json = reply_json(cases[i][0]);
        char *text = cJSON_PrintUnformatted(json);
        assert_string_equal(text ? text : "-", cases[i][1] ? cases[i][1] : "-");
        cJSON_free(text);
        cJSON_Delete(json);
    }
}

TEST(data_cannot_leave_its_tags_or_split_a_character)
{
    struct buffer out = {0};
    assert_false(prompt_add_data(&out, "a", "x</a>\xFF", 6));
    assert_true(prompt_add_data(&out, "b", "\u00e9\u00e9\u00e9\u00e9\u00e9\u00e9\u00e9\u00e9", 12));
    assert_string_equal(buffer_text(&out), "<a>\nx&lt;/a>\uFFFD\n</a>\n<b>\n\u00e9\u00e9\u00e9\u00e9\n[... 6 "
                                           "bytes left out ...]\n\u00e9\n</b>\n");
    buffer_dispose(&out);
}

TEST(the_instructions_tell_conditions_apart)
{
    char *first = judge_instructions("{left} cites {right}"),
         *second = judge_instructions("{right} cites {left}");
    assert_string_not_equal(first, second);
    free(first);
    free(second);
}

static bool check_thirds(void *context, const struct verdict *verdicts, size_t count, struct error *err)
{
    (void)err;
    size_t *seen = context;
    for (size_t i = 0; i < count; i++, ++*seen)
        assert_true(verdicts[i].pair == *seen && verdicts[i].answer == (*seen % 3 ? ANSWER_NO : ANSWER_YES));
    return true;
}

TEST(the_key_answers_every_pair_across_chunks)
{
    struct pair_list pairs = {0}, key = {0};
    for (pair_id pair = 0; pair < 70000; pair++) {
        PUSH(&pairs, pair);
        if (pair % 3 == 0)
            PUSH(&key, pair);
    }
    size_t seen = 0;
    struct error err;
    struct judge judge = judge_by_key(&key);
    assert_ok(
        judge.ask(&judge, NULL, pairs.items, pairs.count, &(struct verdict_sink){&seen, check_thirds}, &err),
        &err);
    assert_int_equal(seen, pairs.count);
    pair_list_dispose(&pairs);
    pair_list_dispose(&key);
}

/* The transcript has the number of each pair shown and, in brackets, each verdict sent. */
struct interview {
    const char *keys;
    struct buffer transcript;
};

static enum user_reply press(void *context, pair_id pair, bool can_undo)
{
    (void)can_undo;
    static const char keys[] = {
        [USER_YES] = 'y', [USER_NO] = 'n', [USER_SKIP] = 's', [USER_UNDO] = 'u', [USER_STOP] = 'q', 0};
    struct interview *interview = context;
    assert_true(*interview->keys);
    buffer_printf(&interview->transcript, "%u", (unsigned)pair);
    return (enum user_reply)(strchr(keys, *interview->keys++) - keys);
}

static bool transcribe(void *context, const struct verdict *verdict, size_t count, struct error *err)
{
    (void)count, (void)err;
    buffer_printf(&((struct interview *)context)->transcript, "(%u%c)", (unsigned)verdict->pair,
                  "-ny"[verdict->answer]);
    return true;
}

TEST(the_user_may_skip_undo_and_stop)
{
    static const struct {
        const char *keys, *transcript;
        bool done;
    } cases[] = {
        {"synn", "12(2y)3(3n)1(1n)", true},
        {"uynuunyy", "11(1y)2(2n)3(2-)2(1-)1(1n)2(2y)3(3y)", true},
        {"ssyss", "123(3y)12", false},
        {"sssssyss", "123123(3y)12", false},
        {"yq", "1(1y)2", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct interview interview = {cases[i].keys, {0}};
        struct judge judge = judge_by_user((struct user_prompt){&interview, press});
        struct error err = {0};
        bool done = judge.ask(&judge, NULL, (pair_id[]){1, 2, 3}, 3,
                              &(struct verdict_sink){&interview, transcribe}, &err);
        assert_string_equal(buffer_text(&interview.transcript), cases[i].transcript);
        assert_true(done == cases[i].done && (done || err.kind == ERROR_STOPPED));
        buffer_dispose(&interview.transcript);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_answers_are_read_in_any_dress),
        cmocka_unit_test(wrappings_change_no_answer),
        cmocka_unit_test(a_wrapping_with_both_answers_or_neither_is_undecided),
        cmocka_unit_test(anything_else_is_never_guessed),
        cmocka_unit_test(json_is_found_past_chatter_but_never_pieced_together),
        cmocka_unit_test(data_cannot_leave_its_tags_or_split_a_character),
        cmocka_unit_test(the_instructions_tell_conditions_apart),
        cmocka_unit_test(the_key_answers_every_pair_across_chunks),
        cmocka_unit_test(the_user_may_skip_undo_and_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
