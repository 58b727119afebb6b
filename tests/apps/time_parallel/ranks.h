/* What the two groups of test_ranks share. */
#pragma once

#include "apps/cli/interruption.h"

#define ranks_start(...) process_start((const char *const[]){"mpirun", "-n", __VA_ARGS__, NULL})
#define ranks_run(count, ...) process_finish(ranks_start(count, DRAPE_MPI, "run", __VA_ARGS__))

/* Each rank of such a run leaves its process number in a file. */
#define ranks_start_known(count, ...)                                                              \
  ranks_start(count, "sh", "-c", "echo $$ >rank${OMPI_COMM_WORLD_RANK:-$PMI_RANK}; exec \"$@\"",   \
              "sh", DRAPE_MPI, "run", __VA_ARGS__)
pid_t rank_process(int rank);

/* Returns its number of failures. */
int resume_tests_run(void);
