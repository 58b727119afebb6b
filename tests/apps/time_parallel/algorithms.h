/* The tests of the time-domain driver that need no MPI. Each returns the number that failed. */
#ifndef DRAPE_TESTS_TIMEPAR_PARTS_H
#define DRAPE_TESTS_TIMEPAR_PARTS_H

int partition_tests_run(void);
int tracking_tests_run(void);

#endif
