/* drape-mpi run, on one of its ranks. */
#ifndef DRAPE_APPS_CLI_MPI_RUN_H
#define DRAPE_APPS_CLI_MPI_RUN_H

#include "apps/cli/mpi_options.h"

/* Every rank says how it has fared, with DRAPE_OK as the status if well. The first that has not
 * prints its error, and all get its status. */
drape_status ranks_agree(Post *post, const Error *error);

/* Prints what there is to say, once, and returns the exit status. */
drape_status mpi_run(Post *post, const MpiOptions *options);

#endif
