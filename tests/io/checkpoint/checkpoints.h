/* The groups of test_checkpoint. Each returns its number of failures. */
#ifndef DRAPE_TESTS_CHECKPOINTS_H
#define DRAPE_TESTS_CHECKPOINTS_H

int state_tests_run(void);

#endif
