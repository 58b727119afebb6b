/* The other group of test_usage. It returns its number of failures. */
#ifndef DRAPE_TESTS_USAGE_H
#define DRAPE_TESTS_USAGE_H

int guides_tests_run(void);

#endif
