/* The arguments of drape-mpi: those of drape run, and its own. */
#ifndef DRAPE_APPS_CLI_MPI_OPTIONS_H
#define DRAPE_APPS_CLI_MPI_OPTIONS_H

#include "apps/cli/options.h"
#include "apps/time_parallel/rank.h"

typedef struct {
  Options common;
  Request request;
  LIST(size_t) cuts;
  char *identity; /* the request's options */
} MpiOptions;

/* `arguments[0]` is the command's name. Free the options even after a failure. */
bool mpi_options_parse(MpiOptions *options, int count, char **arguments, Error *error);
void mpi_options_free(MpiOptions *options);

#endif
