#include "apps/bench/adaptivity.h"

#include <stdlib.h>
#include <string.h>

#include "apps/bench/error_metrics.h"
#include "base/scalar.h"
#include "sim/summary.h"

const char *const MESH_KIND_NAMES[MESH_KIND_COUNT] = {"fine", "adaptive", "coarse"};

enum { COARSENING = 4 };          /* fine cells along a coarse one */
enum { PENETRATION_CHECKS = 10 }; /* spread over a run */
enum { SAMPLES_PER_CELL = 4 };    /* along a fine cell, on every mesh alike */

/* Where each mesh's run starts within a comparison's time, roughly. */
static const double STARTS[MESH_KIND_COUNT + 1] = {0, 0.6, 0.9, 1};

/* A comparison under way. */
typedef struct {
  Run run;
  Comparison *comparison;
  const Experiment *experiment;
  MeshKind kind;   /* the one being simulated */
  Surface fine;    /* the first result, which the others are compared with */
  Framing framing; /* likewise, so that the pictures share a camera */
} ComparisonRun;

static double sample_spacing(const Scene *scene) {
  double least = INFINITY;
  for (const Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    least = fmin(least, fmin(outline_spacing(&cloth->outline, WARP),
                             outline_spacing(&cloth->outline, WEFT)));
  }
  return least / SAMPLES_PER_CELL;
}

static bool penetration_update(MeshResult *result, const Sim *sim, const Scene *fine,
                               Error *error) {
  Surface surface;
  if (!surface_capture(&surface, sim, error)) {
    return false;
  }
  result->penetration =
      fmax(result->penetration, surface_penetration(&surface, fine->obstacles, fine->obstacle_count,
                                                    sample_spacing(fine)));
  surface_free(&surface);
  return true;
}

static bool step_record(Run *run, Error *error) {
  const ComparisonRun *current = (const ComparisonRun *)run;
  const BenchScene *input = &current->comparison->input;
  MeshResult *result = &current->comparison->meshes[current->kind];
  const double before = result->history.items[result->history.count - 1].time / run->end;
  const bool due =
      floor(run_progress(run) * PENETRATION_CHECKS) > floor(before * PENETRATION_CHECKS);
  progress_update(current->experiment->progress, run_progress(run), "%s, %s, t = %.4f s",
                  input->name.text, MESH_KIND_NAMES[current->kind], drape_sim_time(run->sim));
  result->seconds = run->seconds;
  return particle_history_add(&result->history, run->sim, error) &&
         (!due || penetration_update(result, run->sim, input->scene, error));
}

static void particle_stats_compute(MeshResult *result) {
  const ParticleCount *steps = result->history.items;
  const size_t last = result->history.count - 1;
  result->least_particles = result->most_particles = steps[0].particles;
  for (size_t k = 1; k <= last; k++) {
    const size_t particles = steps[k].particles;
    result->least_particles = MIN(particles, result->least_particles);
    result->most_particles = MAX(particles, result->most_particles);
    result->mean_particles +=
        (double)particles * (steps[k].time - steps[k - 1].time) / steps[last].time;
  }
}

static bool pictures_write(ComparisonRun *current, const Sim *sim, const Surface *surface,
                           Error *error) {
  const char *name = current->comparison->input.name.text;
  const View *view = &sim->model.scene->output.view;
  View levels = *view;
  levels.colouring = COLOUR_BY_LEVEL;
  return experiment_draw(current->experiment, sim, surface, view, &current->framing,
                         label_of("%s-%s.png", name, MESH_KIND_NAMES[current->kind]), error) &&
         (current->kind != MESH_KIND_ADAPTIVE ||
          experiment_draw(current->experiment, sim, surface, &levels, NULL,
                          label_of("%s-levels.png", name), error));
}

static bool mesh_evaluate(ComparisonRun *current, Sim *sim, Error *error) {
  const MeshKind kind = current->kind;
  Comparison *comparison = current->comparison;
  const Scene *scene = comparison->input.scene;
  MeshResult *result = &comparison->meshes[kind];
  comparison->threads = sim->team.max_threads;
  memcpy(result->grid, sim->model.scene->cloths[0].outline.particles, sizeof result->grid);
  result->iterations = (size_t)sim->state.counts.iterations;
  result->centre = sim_summary(sim).centre;
  result->centre_shift =
      vec_length(vec_sub(result->centre, comparison->meshes[MESH_KIND_FINE].centre));
  particle_stats_compute(result);

  Surface other = {0}, *surface = kind == MESH_KIND_FINE ? &current->fine : &other;
  if (!surface_capture(surface, sim, error)) {
    return false;
  }

  const bool ok =
      surfaces_distance(&result->distance, surface, &current->fine, scene->cloths, error) &&
      (!scene->output.picture || pictures_write(current, sim, surface, error));
  surface_free(&other);
  return ok;
}

static bool mesh_run(ComparisonRun *current, Error *error) {
  Scene scene;
  if (!bench_scene_coarsen(&scene, &current->comparison->input,
                           current->kind == MESH_KIND_COARSE ? COARSENING : 1,
                           current->kind == MESH_KIND_ADAPTIVE, error)) {
    return false;
  }
  Sim *sim = drape_sim_create(&scene, current->experiment->threads, error);
  current->run = run_to_time(sim, scene.duration);
  current->run.after_step = step_record;
  const bool ok =
      sim &&
      particle_history_add(&current->comparison->meshes[current->kind].history, sim, error) &&
      run_drive(&current->run, error) && mesh_evaluate(current, sim, error);
  drape_sim_destroy(sim);
  free(scene.cloths);
  return ok;
}

/* `from` and `to` are shares of the whole experiment's time. */
static bool comparison_run(Comparison *comparison, const Experiment *experiment, double from,
                           double to, Error *error) {
  ComparisonRun current = {
      .comparison = comparison, .experiment = experiment, .framing = framing_empty()};
  bool ok = true;
  for (; ok && current.kind < MESH_KIND_COUNT; current.kind++) {
    progress_set_stage(experiment->progress, from + STARTS[current.kind] * (to - from),
                       from + STARTS[current.kind + 1] * (to - from));
    ok = mesh_run(&current, error);
  }
  surface_free(&current.fine);
  return ok;
}

static bool comparison_load(Comparison *comparison, const Experiment *experiment, int side,
                            Error *error) {
  const Label grid = label_of("cloths.0.particles=%d", side);
  BenchScene *input = &comparison->input;
  if (!bench_scene_load(input, experiment, &BENCH_SCENES[BENCH_BOX],
                        (const char *const[]){grid.text, "duration=0.3", NULL}, error)) {
    return false;
  }
  const Scene *scene = input->scene;
  if (!experiment->scene) {
    input->name = label_of("%s-%d", input->name.text, scene->cloths[0].outline.particles[WARP]);
  }
  return bench_scene_check_duration(input, "meshes", error);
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
  if (ok && strcmp(list[0].input.name.text, list[1].input.name.text) == 0) {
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
    drape_scene_destroy(comparisons->list[c].input.scene);
    for (MeshKind kind = MESH_KIND_FINE; kind < MESH_KIND_COUNT; kind++) {
      free(comparisons->list[c].meshes[kind].history.items);
    }
  }
}
