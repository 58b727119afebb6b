/* When a run takes a checkpoint, and what the user is told of checkpoints. */
#ifndef DRAPE_APPS_CLI_SAVING_H
#define DRAPE_APPS_CLI_SAVING_H

#include "apps/cli/options.h"
#include "apps/cli/progress.h"
#include "io/output/resumption.h"

typedef struct {
  double interval; /* s of wall-clock time; 0 for no timer */
  double last;     /* on the stopwatch */
  bool asked;      /* by a signal, since the last */
} Saver;

Saver saver_begin(double interval);
/* True once for each time that the timer runs out or SIGUSR1 comes. */
bool saver_is_due(Saver *saver);
/* After each checkpoint. `failure` is NULL if it was written. */
void saver_note(Saver *saver, Progress *progress, const Resumption *resumption,
                const Error *failure);

/* Says how the run begins, if that is not plain. */
void resumption_tell(const Resumption *resumption, const Options *options);
/* For the end of the message about a run that has stopped early. */
const char *resumption_hint(const Resumption *resumption);

#endif
