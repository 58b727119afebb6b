/* Drawing a finished run again from its store, with other settings. */
#pragma once

#include "io/output/frame_renderer.h"
#include "io/output/progress.h"

/* `overrides` change the run's `output` settings, as --set does. Clears the target of earlier
 * pictures, and refuses one that holds a run. */
bool stored_run_render(const char *run, const char *target, const char *const *overrides,
                       int threads, Progress *progress, StopRequest *stopped, Error *error);
