/* The other group of test_usage. It returns its number of failures. */
#pragma once

int guides_tests_run(void);
