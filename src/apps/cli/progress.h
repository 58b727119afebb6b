/* Errors, warnings and progress on standard error. Progress is a bar on a terminal, and otherwise a
 * plain line now and then. */
#ifndef DRAPE_APPS_CLI_PROGRESS_H
#define DRAPE_APPS_CLI_PROGRESS_H

#include <stdbool.h>

#include "base/diagnostics.h"

typedef struct {
  const char *activity;
  bool quiet, terminal, drawn;
  double first;        /* the share that was done at the start */
  double start, shown; /* s on the stopwatch */
} Progress;

Progress progress_begin(const char *activity, bool quiet);
/* Whether it is time to call progress_show again. */
bool progress_is_due(const Progress *progress);
/* `done` runs from 0 to 1. `detail` is what tells slow from stuck. */
void progress_show(Progress *progress, double done, const char *detail);
void progress_end(Progress *progress);

void error_print(const Error *error);
void warning_print(const char *text);
void warnings_print(const Warning *warnings, size_t count);

#endif
