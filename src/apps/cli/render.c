/* drape render: draws a finished run again, without simulating. */
#include "io/output/render.h"

#include <omp.h>
#include <stdio.h>

#include "apps/cli/commands.h"
#include "apps/cli/progress.h"

static bool frames_draw(const Render *render, bool quiet, Error *error) {
  const size_t count = render->frames.count;
  Progress progress = progress_begin("drawing", quiet);
  bool ok = true;
  for (size_t k = 1; ok && k <= count; k++) {
    ok = film_draw(&render->film, render->frames.items[k - 1], error);
    if (progress_is_due(&progress)) {
      progress_show(&progress, (double)k / (double)count,
                    label_of("frame %zu of %zu", k, count).text);
    }
  }
  progress_end(&progress);
  return ok;
}

bool command_render(const Options *options, Error *error) {
  if (!options->scene) {
    return error_input(error, NULL, "render needs the output folder of a run");
  }
  const Path beside = path_join(options->scene, "render");
  const char *target = options->folder_given ? options->folder : beside.text;
  Render render;
  const bool ok =
      render_open(&render, options->scene, target, options->overrides,
                  options->threads > 0 ? options->threads : omp_get_max_threads(), error) &&
      frames_draw(&render, options->quiet, error) && render_finish(&render, error);
  render_close(&render);
  if (ok && !options->quiet) {
    fprintf(stderr, "pictures in %s\n", target);
  }
  return ok;
}
