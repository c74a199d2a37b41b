/* A small synthetic join that the scripted server can judge and propose for (proposer_rules.h). */
#ifndef FDJ_TESTS_CASES_H
#define FDJ_TESTS_CASES_H

enum {
    CASE_COUNT = 30,
    CASE_ROWS = 3 * CASE_COUNT,
    CASE_MATCHES = CASE_ROWS * CASE_ROWS / CASE_COUNT,
};

/* Writes left.csv, right.csv and key.csv into the scratch folder. Rows Ln and Rn are about case n modulo
 * CASE_COUNT, and give its number, day, street and officer. Officer Núñez has cases 3, 13 and 23. */
void write_cases(void);

#endif
