/* A command's arguments. */
#ifndef DRAPE_CLI_OPTIONS_H
#define DRAPE_CLI_OPTIONS_H

#include "base/error.h"

typedef struct {
  const char *scene;
  const char *folder;
  const char **overrides; /* NULL-terminated */
  int threads;            /* 0 if not given */
  bool quiet, help;
} Options;

/* `arguments[0]` is the command's name. Free the options even after a failure. */
bool options_parse(Options *options, int count, char **arguments, Error *error);
void options_free(Options *options);

#endif
