/* The tests of limits, which are one program. */
#ifndef DRAPE_TESTS_LIMITS_PARTS_H
#define DRAPE_TESTS_LIMITS_PARTS_H

int refusal_tests_run(void);
int shortage_tests_run(void);

#endif
