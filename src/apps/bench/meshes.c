#include "apps/bench/meshes.h"

#include <stdlib.h>
#include <string.h>

#include "apps/bench/quality.h"
#include "base/file.h"
#include "base/stopwatch.h"
#include "render/picture/picture.h"
#include "sim/summary.h"

const char *const MESHING_NAMES[MESHING_COUNT] = {"fine", "adaptive", "coarse"};

enum { COARSENING = 4 };       /* fine cells along a coarse one */
enum { INSPECTIONS = 10 };     /* of penetration, spread over a run */
enum { SAMPLES_PER_CELL = 4 }; /* along a fine cell, on every mesh alike */

/* Where each meshing's run starts within a comparison's time, roughly. */
static const double STARTS[MESHING_COUNT + 1] = {0, 0.6, 0.9, 1};

/* A comparison under way. */
typedef struct {
  Comparison *comparison;
  Stint stint;
  Surface fine;    /* the first result, which the others are held against */
  Framing framing; /* likewise, so that the pictures share a camera */
} Study;

static double sample_spacing(const Scene *scene) {
  double least = INFINITY;
  for (const Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    least = fmin(least, fmin(outline_spacing(&cloth->outline, WARP),
                             outline_spacing(&cloth->outline, WEFT)));
  }
  return least / SAMPLES_PER_CELL;
}

static bool verdict_inspect(Verdict *verdict, const Sim *sim, const Scene *fine, Error *error) {
  Surface surface;
  if (!surface_capture(&surface, sim, error)) {
    return false;
  }
  verdict->penetration =
      fmax(verdict->penetration, surface_penetration(&surface, fine->obstacles,
                                                     fine->obstacle_count, sample_spacing(fine)));
  surface_free(&surface);
  return true;
}

static bool meshing_simulate(const Study *study, Meshing meshing, Sim *sim, Error *error) {
  const Subject *subject = &study->comparison->subject;
  const Stint stint = stint_part(study->stint, STARTS[meshing], STARTS[meshing + 1]);
  Verdict *verdict = &study->comparison->verdicts[meshing];
  bool ok = headcounts_add(&verdict->headcounts, sim, error);
  for (double done = 0; ok && done < 1;) {
    const double before = done, start = stopwatch_now();
    ok = sim_step(sim, subject->scene->duration, error);
    verdict->seconds += stopwatch_now() - start;
    done = drape_sim_time(sim) / subject->scene->duration;
    const bool due = floor(done * INSPECTIONS) > floor(before * INSPECTIONS);
    ok = ok && headcounts_add(&verdict->headcounts, sim, error) &&
         (!due || verdict_inspect(verdict, sim, subject->scene, error));
    stint_report(stint, done,
                 label_of("%s, %s, t = %.4f s", subject->name.text, MESHING_NAMES[meshing],
                          drape_sim_time(sim)));
  }
  return ok;
}

static void verdict_count(Verdict *verdict) {
  const Headcount *steps = verdict->headcounts.items;
  const size_t last = verdict->headcounts.count - 1;
  verdict->least_particles = verdict->most_particles = steps[0].particles;
  for (size_t k = 1; k <= last; k++) {
    const size_t particles = steps[k].particles;
    verdict->least_particles =
        particles < verdict->least_particles ? particles : verdict->least_particles;
    verdict->most_particles =
        particles > verdict->most_particles ? particles : verdict->most_particles;
    verdict->mean_particles +=
        (double)particles * (steps[k].time - steps[k - 1].time) / steps[last].time;
  }
}

static bool pictures_take(const Study *study, Meshing meshing, const Surface *surface,
                          Error *error) {
  const Comparison *comparison = study->comparison;
  const Experiment *experiment = study->stint.experiment;
  const Scene *scene = comparison->subject.scene;
  const char *name = comparison->subject.name.text;
  View view = scene->output.view;
  PictureSpec spec = {surface, scene->obstacles, scene->obstacle_count,
                      &view,   &study->framing,  comparison->threads};
  const Label plain = label_of("%s-%s.png", name, MESHING_NAMES[meshing]);
  if (!picture_write(experiment_path(experiment, plain).text, &spec, error)) {
    return false;
  }
  view.colouring = COLOUR_BY_LEVEL;
  spec.framing = NULL;
  return meshing != MESHING_ADAPTIVE ||
         picture_write(experiment_path(experiment, label_of("%s-levels.png", name)).text, &spec,
                       error);
}

static bool meshing_judge(Study *study, Meshing meshing, Sim *sim, Error *error) {
  Comparison *comparison = study->comparison;
  const Scene *scene = comparison->subject.scene;
  Verdict *verdict = &comparison->verdicts[meshing];
  comparison->threads = sim->team.threads;
  memcpy(verdict->grid, sim->model.scene->cloths[0].outline.particles, sizeof verdict->grid);
  verdict->iterations = (size_t)sim->state.counts.iterations;
  verdict->centre = sim_summary(sim).centre;
  verdict->centre_shift =
      vec_length(vec_sub(verdict->centre, comparison->verdicts[MESHING_FINE].centre));
  verdict_count(verdict);

  Surface other = {0}, *surface = meshing == MESHING_FINE ? &study->fine : &other;
  if (!surface_capture(surface, sim, error)) {
    return false;
  }
  if (meshing == MESHING_FINE) {
    framing_include(&study->framing, surface, scene->obstacles, scene->obstacle_count,
                    scene->output.view.colouring);
  }
  const bool ok =
      surfaces_distance(&verdict->distance, surface, &study->fine, scene->cloths, error) &&
      (!scene->output.picture || pictures_take(study, meshing, surface, error));
  surface_free(&other);
  return ok;
}

/* A copy that shares all but its cloths, which the caller frees. They are NULL if memory ran out.
 */
static Scene scene_remesh(Scene *fine, Meshing meshing) {
  Scene scene = *fine;
  scene.adapt.enabled = meshing == MESHING_ADAPTIVE;
  scene.cloths = calloc(fine->cloth_count, sizeof *scene.cloths);
  for (size_t c = 0; scene.cloths && c < scene.cloth_count; c++) {
    scene.cloths[c] = fine->cloths[c];
    int *particles = scene.cloths[c].outline.particles;
    for (Yarn yarn = WARP; meshing == MESHING_COARSE && yarn < YARN_COUNT; yarn++) {
      particles[yarn] = 1 + (particles[yarn] - 1 + COARSENING - 1) / COARSENING;
    }
  }
  return scene;
}

static bool meshing_run(Study *study, Meshing meshing, Error *error) {
  Scene *fine = study->comparison->subject.scene;
  for (const Cloth *cloth = fine->cloths; cloth < fine->cloths + fine->cloth_count; cloth++) {
    if (cloth->trim) {
      return error_input(error, &cloth->origin, "this experiment takes only rectangles and discs");
    }
  }
  const Scene scene = scene_remesh(fine, meshing);
  if (!scene.cloths) {
    return error_memory(error);
  }
  Sim *sim = drape_sim_create(&scene, study->stint.experiment->threads, error);
  const bool ok = sim && meshing_simulate(study, meshing, sim, error) &&
                  meshing_judge(study, meshing, sim, error);
  drape_sim_destroy(sim);
  free(scene.cloths);
  return ok;
}

static bool comparison_run(Comparison *comparison, Stint stint, Error *error) {
  Study study = {.comparison = comparison, .stint = stint, .framing = framing_empty()};
  bool ok = true;
  for (Meshing meshing = MESHING_FINE; ok && meshing < MESHING_COUNT; meshing++) {
    ok = meshing_run(&study, meshing, error);
  }
  surface_free(&study.fine);
  return ok;
}

static bool comparison_load(Comparison *comparison, const Experiment *experiment, int side,
                            Error *error) {
  const Label grid = label_of("cloths.0.particles=%d", side);
  Subject *subject = &comparison->subject;
  if (!subject_load(subject, experiment, &BENCH_SCENES[BENCH_BOX],
                    (const char *const[]){grid.text, "duration=0.3", NULL}, error)) {
    return false;
  }
  const Scene *scene = subject->scene;
  if (!experiment->scene) {
    subject->name = label_of("%s-%d", subject->name.text, scene->cloths[0].outline.particles[WARP]);
  }
  return (!scene->until_rest && scene->duration > 0) ||
         error_input(error, &scene->duration_origin,
                     "meshes are compared after a time above 0; try --set duration=0.3");
}

bool comparisons_run(Comparisons *comparisons, const Experiment *experiment, Error *error) {
  static const int SIDES[MOST_COMPARISONS] = {77, 257};
  static const double FIRST_SHARE = 0.15; /* of the time of both, roughly */
  Comparison *list = comparisons->list;
  const size_t wanted = experiment->scene ? 1 : MOST_COMPARISONS;
  *comparisons = (Comparisons){.count = wanted};
  bool ok = true;
  for (size_t c = 0; ok && c < wanted; c++) {
    ok = comparison_load(&list[c], experiment, SIDES[c], error);
  }
  if (ok && strcmp(list[0].subject.name.text, list[1].subject.name.text) == 0) {
    comparisons->count = 1; /* an override gave both the same grid */
  }
  const double split = comparisons->count > 1 ? FIRST_SHARE : 1;
  return ok && folder_prepare(experiment->folder, error) &&
         comparison_run(&list[0], (Stint){experiment, 0, split}, error) &&
         (comparisons->count == 1 ||
          comparison_run(&list[1], (Stint){experiment, split, 1}, error)) &&
         comparisons_write(comparisons, experiment, error);
}

void comparisons_free(Comparisons *comparisons) {
  for (size_t c = 0; c < MOST_COMPARISONS; c++) {
    drape_scene_destroy(comparisons->list[c].subject.scene);
    for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
      free(comparisons->list[c].verdicts[meshing].headcounts.items);
    }
  }
}
