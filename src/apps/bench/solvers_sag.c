#include "apps/bench/solvers.h"
#include "base/array.h"
#include "base/unit_factors.h"
#include "io/export/csv.h"
#include "render/draw/colour.h"
#include "render/picture/picture.h"
#include "sim/summary.h"

static const Method METHODS[] = {METHOD_PBD, METHOD_XPBD};
static const int ITERATIONS[] = {20, 40, 80, 160};
static const double STEP = 1.0 / 500; /* s */

typedef struct {
  const Subject *subject;
  Stint stint;
  Framing framing; /* the first picture's, for all */
} Hanging;

static bool picture_take(Hanging *hanging, const Sim *sim, Label file, Error *error) {
  const Scene *scene = sim->model.scene;
  Surface surface;
  if (!surface_capture(&surface, sim, error)) {
    return false;
  }
  if (!hanging->framing.filled) {
    framing_include(&hanging->framing, &surface, scene->obstacles, scene->obstacle_count,
                    scene->output.view.colouring);
  }
  const PictureSpec spec = {
      &surface,          scene->obstacles, scene->obstacle_count, &scene->output.view,
      &hanging->framing, sim->team.threads};
  const bool ok =
      picture_write(experiment_path(hanging->stint.experiment, file).text, &spec, error);
  surface_free(&surface);
  return ok;
}

/* How far the centre of mass has sunk at rest, in metres. With no iterations, by the minimiser. */
static bool sag_find(Hanging *hanging, Method method, int iterations, double *sag, Error *error) {
  const Scene scene = scene_solved_by(hanging->subject->scene,
                                      iterations > 0 ? (SolverSettings){.method = method,
                                                                        .max_step = STEP,
                                                                        .iterations = iterations,
                                                                        .substeps = 1}
                                                     : (SolverSettings){0});
  const Label file = iterations > 0
                         ? label_of("hanging-%s-%d.png", METHOD_NAMES[method], iterations)
                         : label_of("hanging-minimize.png");
  Sim *sim = drape_sim_create(&scene, hanging->stint.experiment->threads, error);
  const double start = sim ? sim_summary(sim).centre.z : 0;
  const bool ok = sim && drape_sim_settle(sim, error) &&
                  (!scene.output.picture || picture_take(hanging, sim, file, error));
  *sag = ok ? start - sim_summary(sim).centre.z : NAN;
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
  Csv csv;
  if (!csv_begin(&csv, experiment_path(experiment, label_of("hanging.csv")).text,
                 "solver,iterations,sag_m,minimize_sag_m", error)) {
    return false;
  }
  for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
    chart_add_series(&chart, label_of("%s", METHOD_NAMES[METHODS[m]]), STROKE_MARKED,
                     colour_category((int)m));
    for (size_t k = 0; k < COUNT_OF(ITERATIONS); k++) {
      chart_add(&chart, (Datum){.x = ITERATIONS[k], .y = sags->sags[m][k] / MILLIMETRE});
      csv_text(&csv, METHOD_NAMES[METHODS[m]]);
      csv_count(&csv, (size_t)ITERATIONS[k]);
      csv_number(&csv, sags->sags[m][k]);
      csv_number(&csv, sags->exact);
      csv_end_row(&csv);
    }
  }
  chart_add_series(&chart, label_of("minimize"), STROKE_DASHED, colour_category(COUNT_OF(METHODS)));
  for (size_t k = 0; k < COUNT_OF(ITERATIONS); k++) {
    chart_add(&chart, (Datum){.x = ITERATIONS[k], .y = sags->exact / MILLIMETRE});
  }
  const bool written = csv_commit(&csv, error);
  return chart_write(&chart, experiment_path(experiment, label_of("hanging.png")).text, error) &&
         written;
}

bool sags_compare(const Subject *subject, Stint stint, Error *error) {
  Hanging hanging = {subject, stint, framing_empty()};
  Sags sags;
  bool ok = sag_find(&hanging, METHOD_MINIMIZE, 0, &sags.exact, error);
  for (size_t run = 0, runs = COUNT_OF(METHODS) * COUNT_OF(ITERATIONS); ok && run < runs; run++) {
    const size_t m = run / COUNT_OF(ITERATIONS), k = run % COUNT_OF(ITERATIONS);
    stint_report(stint, (double)run / (double)runs,
                 label_of("hanging, %s, %d iterations", METHOD_NAMES[METHODS[m]], ITERATIONS[k]));
    ok = sag_find(&hanging, METHODS[m], ITERATIONS[k], &sags.sags[m][k], error);
  }
  return ok && sags_write(&sags, stint.experiment, error);
}
