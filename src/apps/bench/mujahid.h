/* The experiments of Mujahid et al. (2004) as that paper ran them, with its figures beside ours.
 * docs/scheduling.md gives the method. */
#pragma once

#include "apps/bench/adaptivity.h"
#include "apps/bench/schedules.h"

typedef struct {
  Comparisons meshes;     /* its Table 1 */
  ScalingStudies studies; /* the rest */
} PaperStudy;

/* Runs the experiments and writes their files. Free the study even after a failure. */
bool paper_study_run(PaperStudy *study, const Experiment *experiment, TrialSettings settings,
                     Error *error);
void paper_study_free(PaperStudy *study);

/* Its last stage: the tables, the charts and a page that shows them. */
bool paper_study_write(const PaperStudy *study, const char *folder, Error *error);
