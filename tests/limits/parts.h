/* The tests of limits, which are one program. */
#pragma once

int refusal_tests_run(void);
int shortage_tests_run(void);
