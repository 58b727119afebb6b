#include "apps/bench/meshes.h"

#include <stdlib.h>
#include <string.h>

#include "apps/bench/quality.h"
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
  const Experiment *experiment;
  Meshing meshing; /* the one being simulated */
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

static bool step_record(Run *run, Error *error) {
  const Study *study = run->context;
  const Subject *subject = &study->comparison->subject;
  Verdict *verdict = &study->comparison->verdicts[study->meshing];
  const double before = verdict->headcounts.items[verdict->headcounts.count - 1].time / run->end;
  const bool due = floor(run_progress(run) * INSPECTIONS) > floor(before * INSPECTIONS);
  progress_update(study->experiment->progress, run_progress(run), "%s, %s, t = %.4f s",
                  subject->name.text, MESHING_NAMES[study->meshing], drape_sim_time(run->sim));
  verdict->seconds = run->seconds;
  return headcounts_add(&verdict->headcounts, run->sim, error) &&
         (!due || verdict_inspect(verdict, run->sim, subject->scene, error));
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

static bool pictures_write(Study *study, const Sim *sim, const Surface *surface, Error *error) {
  const char *name = study->comparison->subject.name.text;
  const View *view = &sim->model.scene->output.view;
  View levels = *view;
  levels.colouring = COLOUR_BY_LEVEL;
  return experiment_draw(study->experiment, sim, surface, view, &study->framing,
                         label_of("%s-%s.png", name, MESHING_NAMES[study->meshing]), error) &&
         (study->meshing != MESHING_ADAPTIVE ||
          experiment_draw(study->experiment, sim, surface, &levels, NULL,
                          label_of("%s-levels.png", name), error));
}

static bool meshing_judge(Study *study, Sim *sim, Error *error) {
  const Meshing meshing = study->meshing;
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

  const bool ok =
      surfaces_distance(&verdict->distance, surface, &study->fine, scene->cloths, error) &&
      (!scene->output.picture || pictures_write(study, sim, surface, error));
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

static bool meshing_run(Study *study, Error *error) {
  Scene *fine = study->comparison->subject.scene;
  for (const Cloth *cloth = fine->cloths; cloth < fine->cloths + fine->cloth_count; cloth++) {
    if (cloth->trim) {
      return error_input(error, &cloth->origin, "this experiment takes only rectangles and discs");
    }
  }
  const Scene scene = scene_remesh(fine, study->meshing);
  if (!scene.cloths) {
    return error_memory(error);
  }
  Sim *sim = drape_sim_create(&scene, study->experiment->threads, error);
  Run run = run_to_time(sim, scene.duration);
  run.after_step = step_record;
  run.context = study;
  const bool ok =
      sim && headcounts_add(&study->comparison->verdicts[study->meshing].headcounts, sim, error) &&
      run_drive(&run, error) && meshing_judge(study, sim, error);
  drape_sim_destroy(sim);
  free(scene.cloths);
  return ok;
}

/* `from` and `to` are shares of the whole experiment's time. */
static bool comparison_run(Comparison *comparison, const Experiment *experiment, double from,
                           double to, Error *error) {
  Study study = {.comparison = comparison, .experiment = experiment, .framing = framing_empty()};
  bool ok = true;
  for (; ok && study.meshing < MESHING_COUNT; study.meshing++) {
    progress_set_stage(experiment->progress, from + STARTS[study.meshing] * (to - from),
                       from + STARTS[study.meshing + 1] * (to - from));
    ok = meshing_run(&study, error);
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
  return subject_check_duration(subject, "meshes", error);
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
         comparison_run(&list[0], experiment, 0, split, error) &&
         (comparisons->count == 1 || comparison_run(&list[1], experiment, split, 1, error)) &&
         comparisons_write(comparisons, experiment->folder, error);
}

void comparisons_free(Comparisons *comparisons) {
  for (size_t c = 0; c < MOST_COMPARISONS; c++) {
    drape_scene_destroy(comparisons->list[c].subject.scene);
    for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
      free(comparisons->list[c].verdicts[meshing].headcounts.items);
    }
  }
}
