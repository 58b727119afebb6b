/* drape run --refine-check: repeats a run at half the spacing, and says what moved. */
#include <stdio.h>
#include <stdlib.h>

#include "apps/cli/commands.h"
#include "base/path.h"
#include "base/unit_factors.h"
#include "io/output/run_comparison.h"
#include "io/scene/grids.h"

static bool refined_run(const Scene *scene, const Options *options, const char *folder,
                        Error *error) {
  GridSize *sizes = calloc(scene->cloth_count, sizeof *sizes);
  if (!sizes) {
    return error_memory(error);
  }
  bool ok = run_grids_read(options->folder, sizes, scene->cloth_count, error);
  for (size_t k = 0; ok && k < YARN_COUNT * scene->cloth_count; k++) {
    int *particles = &sizes[k / YARN_COUNT].particles[k % YARN_COUNT];
    *particles = 2 * *particles - 1;
  }
  Scene refined = {0};
  Options again = *options;
  again.folder = folder;
  ok = ok && scene_regrid(&refined, scene, sizes, error) && command_run(&refined, &again, error);
  scene_regrid_free(&refined);
  free(sizes);
  return ok;
}

static void comparison_print(const RunComparison *moved) {
  printf("At half the spacing:\n"
         "  the cloth moves by %.3g mm (root mean square), and by %.3g mm at most\n"
         "  its centre moves by %.3g mm, and its lowest point by %.3g mm\n",
         moved->rms / MILLIMETRE, moved->most / MILLIMETRE, moved->centre / MILLIMETRE,
         moved->lowest / MILLIMETRE);
  if (moved->largest_force > 0) {
    printf("  the force of a pin or an obstacle changes by at most %.2g N, where the largest is "
           "%.3g N\n",
           moved->force, moved->largest_force);
  }
  printf("  the largest tension goes from %.3g to %.3g N/m\n", moved->tension[0],
         moved->tension[1]);
}

/* The first run stands, so a second that cannot even start is a failure and not bad input. */
bool command_refine_check(const Scene *scene, const Options *options, Error *error) {
  const Path folder = path_join(options->folder, "refined");
  RunComparison moved;
  Error cause;
  if (!command_run(scene, options, error)) {
    return false;
  }
  if (!refined_run(scene, options, folder.text, &cause)) {
    return error_fail(error, "at half the spacing: %s", cause.message);
  }
  if (!runs_compare(&moved, options->folder, folder.text, scene->gravity, error) ||
      !run_comparison_write(&moved, options->folder, error)) {
    return false;
  }
  if (!options->quiet) {
    comparison_print(&moved);
  }
  return true;
}
