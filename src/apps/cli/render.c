/* drape render: draws a finished run again, without simulating. */
#include "io/output/render_stored.h"

#include <stdio.h>

#include "apps/cli/commands.h"
#include "apps/cli/signals.h"
#include "base/path.h"
#include "parallel/team.h"

bool command_render(const Options *options, Error *error) {
  if (!options->scene) {
    return error_input(error, NULL, "render needs the output folder of a run");
  }
  const Path beside = path_join(options->scene, "render");
  const char *target = options->folder != DEFAULT_FOLDER ? options->folder : beside.text;
  Progress progress = progress_begin("drawing", options->quiet);
  const int threads = team_size_for(options->threads);
  signals_catch_interrupts();
  const bool ok = stored_run_render(options->scene, target, options->overrides, threads, &progress,
                                    signals_interrupted, error);
  progress_end(&progress);
  if (ok && !options->quiet) {
    fprintf(stderr, "pictures in %s\n", target);
  }
  return ok;
}
