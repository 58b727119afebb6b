/* Errors, warnings and progress on standard error. Progress is a bar on a terminal, and otherwise a
 * plain line now and then. */
#pragma once

#include <stdbool.h>

#include "base/diagnostics.h"

typedef struct {
  const char *activity; /* NULL to show nothing */
  bool terminal, drawn;
  double from, to;     /* the shares of the whole at which the present stage begins and ends */
  double first;        /* the share that was done at the start */
  double start, shown; /* s on the stopwatch */
} Progress;

/* The work is one stage, until another is set. */
Progress progress_begin(const char *activity, bool quiet);
/* These two do nothing to NULL. */
void progress_set_stage(Progress *progress, double from, double to);
/* Shows it, if that is due. `done` runs from 0 to 1 in each stage. The text tells slow from stuck.
 */
void progress_update(Progress *progress, double done, const char *format, ...) PRINTF_LIKE(3, 4);
void progress_end(Progress *progress);

void error_print(const Error *error);
void warning_print(const char *format, ...) PRINTF_LIKE(1, 2);
void warnings_print(const Warning *warnings, size_t count);
