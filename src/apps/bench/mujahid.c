#include "apps/bench/mujahid.h"

#include <stdlib.h>

/* The paper compares meshes on 77 x 77 particles, whatever the grid of its other experiments. */
static bool meshes_compare(Comparisons *meshes, const Experiment *experiment, Error *error) {
  size_t count = 0;
  while (experiment->overrides[count]) {
    count++;
  }
  const char **overrides = calloc(count + 2, sizeof *overrides);
  if (!overrides) {
    return error_memory(error);
  }
  memcpy(overrides, experiment->overrides, count * sizeof *overrides);
  overrides[count] = "cloths.0.particles=77";
  Experiment small = *experiment;
  small.overrides = overrides;
  const bool ok = comparisons_run(meshes, &small, error);
  free(overrides);
  return ok;
}

bool paper_study_run(PaperStudy *study, const Experiment *experiment, TrialSettings settings,
                     Error *error) {
  *study = (PaperStudy){0};
  if (experiment->scene) {
    return error_input(error, NULL,
                       "this experiment has the paper's three scenes, and takes no other; "
                       "try drape bench schedules");
  }
  settings.as_in_paper = true;
  return studies_run(&study->studies, experiment, settings, error) &&
         meshes_compare(&study->meshes, experiment, error) &&
         paper_study_write(study, experiment->folder, error);
}

void paper_study_free(PaperStudy *study) {
  comparisons_free(&study->meshes);
  studies_free(&study->studies);
}
