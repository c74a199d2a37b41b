/* Rules under which the scripted server (model_server.h) answers every step of the model proposer, and the
 * model extractor. They name no column, so they run on any table; they suit sessions/incidents.
 *
 *     model_server_script(&server, "{'same': 'CR-[0-9]+', 'rules': [%s]}", proposer_rules);
 *
 * Rules put before them take precedence. The features proposed are:
 *
 *     day          date(dates())
 *     case_number  exact(pattern("\b[A-Z]{2}-\d+"))
 *     officer      edit(model("The full name of the officer."))
 *     opening      words(script([[return text:sub(1, 200)]]))
 *     wording      grams(record)
 *
 * Once the user has given a hint, only this one is:
 *
 *     street       exact(pattern("\w+ (?:Road|Street|Avenue|Lane)"))
 *
 * The model extractor answers a call's first task with the two words after "Officer", or with no value. */
#ifndef FDJ_TESTS_PROPOSER_RULES_H
#define FDJ_TESTS_PROPOSER_RULES_H

extern const char proposer_rules[];

/* The condition of a rule for one step about one feature, such as AT_STEP("review", "day"). The steps begin
 * "describe", "choose an extractor", "write", "choose a distance" and "review". */
#define AT_STEP(step, feature) "'contains': ['Step: " step "', '<feature>\\n" feature ":']"

#endif
