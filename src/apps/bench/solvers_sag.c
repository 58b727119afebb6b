#include "apps/bench/solvers.h"
#include "base/array.h"
#include "sim/summary.h"

static const Method METHODS[] = {METHOD_PBD, METHOD_XPBD};
static const int ITERATIONS[] = {20, 40, 80, 160};
static const double STEP = 1.0 / 500; /* s */

/* How far the centre of mass has sunk at rest, in metres. All pictures share the first's framing.
 */
static bool sag_measure(double *sag, const Scene *scene, const Experiment *experiment,
                        Framing *framing, Label picture, Error *error) {
  Sim *sim = drape_sim_create(scene, experiment->threads, error);
  const double start = sim ? sim_summary(sim).centre.z : 0;
  Surface surface = {0};
  const bool ok =
      sim && drape_sim_settle(sim, error) &&
      (!scene->output.picture ||
       (surface_capture(&surface, sim, error) &&
        experiment_draw(experiment, sim, &surface, &scene->output.view, framing, picture, error)));
  *sag = ok ? start - sim_summary(sim).centre.z : NAN;
  surface_free(&surface);
  drape_sim_destroy(sim);
  return ok;
}

typedef struct {
  double exact, sags[COUNT_OF(METHODS)][COUNT_OF(ITERATIONS)];
} Sags;

static bool sags_write(const Sags *sags, const Experiment *experiment, Error *error) {
  Chart chart = {
      .title = label_of("Hanging cloth: PBD stiffens with iterations, and XPBD converges"),
      .note = label_of(
          "At rest, in steps of 1/%.0f s. Where XPBD has converged, it hides minimize.", 1 / STEP),
      .x_label = "Iterations a step",
      .y_label = "Sag of the centre of mass (mm)",
      .x_kind = AXIS_DOUBLING};
  Results results = {.folder = experiment->folder};
  results_table(&results, "hanging.csv", "solver,iterations,sag_m,minimize_sag_m");
  for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
    chart_add_series(&chart, label_of("%s", METHOD_NAMES[METHODS[m]]), STROKE_MARKED,
                     colour_category((int)m));
    for (size_t k = 0; k < COUNT_OF(ITERATIONS); k++) {
      chart_add(&chart, (Datum){.x = ITERATIONS[k], .y = sags->sags[m][k] / MILLIMETRE});
      results_add(&results, "%s,%d,%g,%g\n", METHOD_NAMES[METHODS[m]], ITERATIONS[k],
                  sags->sags[m][k], sags->exact);
    }
  }
  chart_add_series(&chart, label_of("minimize"), STROKE_DASHED, colour_category(COUNT_OF(METHODS)));
  for (size_t k = 0; k < COUNT_OF(ITERATIONS); k++) {
    chart_add(&chart, (Datum){.x = ITERATIONS[k], .y = sags->exact / MILLIMETRE});
  }
  results_chart(&results, chart, "hanging.png");
  return results_end(&results, error);
}

bool sags_compare(const BenchScene *input, const Experiment *experiment, Error *error) {
  Framing framing = framing_empty();
  Sags sags;
  Scene scene = scene_solved_by(input->scene, (SolverSettings){0});
  bool ok = sag_measure(&sags.exact, &scene, experiment, &framing, label_of("hanging-minimize.png"),
                        error);
  for (size_t run = 0, runs = COUNT_OF(METHODS) * COUNT_OF(ITERATIONS); ok && run < runs; run++) {
    const size_t m = run / COUNT_OF(ITERATIONS), k = run % COUNT_OF(ITERATIONS);
    const char *name = METHOD_NAMES[METHODS[m]];
    progress_update(experiment->progress, (double)run / (double)runs, "hanging, %s, %d iterations",
                    name, ITERATIONS[k]);
    scene =
        scene_solved_by(input->scene, (SolverSettings){METHODS[m], .max_step = STEP,
                                                       .iterations = ITERATIONS[k], .substeps = 1});
    ok = sag_measure(&sags.sags[m][k], &scene, experiment, &framing,
                     label_of("hanging-%s-%d.png", name, ITERATIONS[k]), error);
  }
  return ok && sags_write(&sags, experiment, error);
}
