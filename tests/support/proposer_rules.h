/* Rules under which the scripted server (model_server.h) answers the model proposer and the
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

/* One feature of a reply, and a rule that proposes a list of them. */
#define PROPOSED(name, distance, extractor, source)                                                          \
    "{'name': '" name "', 'description': 'What the records say of it.', 'distance': '" distance              \
    "', 'left': {'extractor': '" extractor "', 'columns': [], 'source': '" source "'}}"
#define PROPOSES(features) "{'contains': 'Task: propose', 'reply': {'features': [" features "]}},"

#endif
