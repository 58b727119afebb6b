/* The groups of test_checkpoint. Each returns its number of failures. */
#pragma once

int state_tests_run(void);
