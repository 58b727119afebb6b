/* Error against CPU time for every solver, and the experiment as a whole. */
#include "apps/bench/error_metrics.h"
#include "apps/bench/solvers.h"
#include "base/array.h"

/* Each solver's own way to trade time for accuracy. A zero is its default. */
static const SolverSettings SETTINGS[] = {{METHOD_MINIMIZE, .tolerance = 0},
                                          {METHOD_MINIMIZE, .max_step = 1e-3, .tolerance = 0.1},
                                          {METHOD_MINIMIZE, .max_step = 3e-4, .tolerance = 0.1},
                                          {METHOD_EXPLICIT, .max_step = 0},
                                          {METHOD_XPBD, .substeps = 3},
                                          {METHOD_XPBD, .substeps = 6},
                                          {METHOD_XPBD, .substeps = 0},
                                          {METHOD_XPBD, .substeps = 48},
                                          {METHOD_XPBD_JACOBI, .substeps = 3},
                                          {METHOD_XPBD_JACOBI, .substeps = 6},
                                          {METHOD_XPBD_JACOBI, .substeps = 0},
                                          {METHOD_XPBD_JACOBI, .substeps = 48},
                                          {METHOD_XPBD_CHEBYSHEV, .substeps = 1},
                                          {METHOD_XPBD_CHEBYSHEV, .substeps = 0},
                                          {METHOD_XPBD_CHEBYSHEV, .substeps = 8},
                                          {METHOD_PBD, .iterations = 4, .substeps = 1},
                                          {METHOD_PBD, .iterations = 16, .substeps = 1},
                                          {METHOD_PBD, .iterations = 64, .substeps = 1}};
static const SolverSettings REFERENCE = {METHOD_MINIMIZE, .max_step = 5e-5, .tolerance = 0.1};
enum { SETTING_COUNT = COUNT_OF(SETTINGS) };
_Static_assert((int)SETTING_COUNT <= (int)MOST_COSTS, "each setting has a cost");

static Label setting_label(const SolverSettings *setting) {
  return setting->max_step > 0     ? label_of("max_step %s", number_text(setting->max_step).text)
         : setting->iterations > 0 ? label_of("iterations %d", setting->iterations)
         : setting->substeps > 0   ? label_of("substeps %d", setting->substeps)
                                   : label_of("default");
}

/* On one thread. */
static bool setting_run(const Scene *shared, const SolverSettings *setting, SolverCost *cost,
                        Surface *surface, Error *error) {
  const Scene scene = scene_solved_by(shared, *setting);
  Sim *sim = drape_sim_create(&scene, 1, error);
  const double start = thread_seconds();
  bool ok = sim && drape_sim_advance(sim, scene.duration, error);
  const double seconds = thread_seconds() - start;
  ok = ok && surface_capture(surface, sim, error);
  *cost = (SolverCost){setting->method, setting_label(setting), seconds, NAN,
                       ok ? surface_peaks(surface).strain : NAN};
  drape_sim_destroy(sim);
  return ok;
}

/* A setting that fails is a result too. */
static bool costs_measure(SolverCosts *costs, const BenchScene *input, Progress *progress,
                          Error *error) {
  const double REFERENCE_SHARE = 0.3; /* of the time, roughly */
  Surface reference = {0};
  SolverCost exact;
  progress_update(progress, 0, "the reference");
  bool ok = setting_run(input->scene, &REFERENCE, &exact, &reference, error);
  for (; ok && costs->count < SETTING_COUNT; costs->count++) {
    SolverCost *cost = &costs->list[costs->count];
    const SolverSettings *setting = &SETTINGS[costs->count];
    progress_update(progress,
                    REFERENCE_SHARE + (1 - REFERENCE_SHARE) * (double)costs->count / SETTING_COUNT,
                    "%s, %s", METHOD_NAMES[setting->method], setting_label(setting).text);
    Surface surface = {0};
    Error failure;
    ok = !setting_run(input->scene, setting, cost, &surface, &failure) ||
         surfaces_distance(&cost->error, &surface, &reference, input->scene->cloths, error);
    surface_free(&surface);
  }
  surface_free(&reference);
  return ok;
}

static bool costs_write(const SolverCosts *costs, const BenchScene *input, const char *folder,
                        Error *error) {
  Chart chart = {
      .title = label_of("%s: error against time, after %s s", input->name.text,
                        number_text(input->scene->duration).text),
      .note = label_of(
          "One run of each, on one thread. Lower left is better. costs.csv has the settings."),
      .x_label = "CPU time (s)",
      .y_label = "RMS distance from the converged result (mm)",
      .x_kind = AXIS_LOG,
      .y_kind = AXIS_LOG};
  Results results = {.folder = folder};
  results_table(&results, "costs.csv", "solver,setting,cpu_s,error_m,strain_max");
  for (const SolverCost *cost = costs->list; cost < costs->list + costs->count; cost++) {
    if (cost == costs->list || cost->method != cost[-1].method) {
      chart_add_series(&chart, label_of("%s", METHOD_NAMES[cost->method]), STROKE_MARKED,
                       colour_category((int)cost->method));
    }
    chart_add(&chart, (Datum){.x = cost->seconds, .y = cost->error / MILLIMETRE});
    results_add(&results, "%s,%s,%g,%g,%g\n", METHOD_NAMES[cost->method], cost->setting.text,
                cost->seconds, cost->error, cost->strain);
  }
  results_chart(&results, chart, "costs.png");
  return results_end(&results, error);
}

bool solvers_compare(SolverCosts *costs, const Experiment *experiment, Error *error) {
  static const char *const SMALL[] = {"cloths.0.particles=65", "duration=0.3", NULL},
                           *const AS_IT_IS[] = {NULL};
  const double FIRST = 0.15, SECOND = 0.5; /* shares of the time, roughly */
  BenchScene moving = {0}, hanging = {0};
  costs->count = 0;
  progress_set_stage(experiment->progress, 0, FIRST);
  bool ok = bench_scene_load(&moving, experiment, &BENCH_SCENES[BENCH_SWING], SMALL, error) &&
            bench_scene_check_duration(&moving, "solvers", error) &&
            folder_prepare(experiment->folder, error) &&
            residuals_compare(&moving, experiment, error);
  progress_set_stage(experiment->progress, FIRST, SECOND);
  ok = ok &&
       (experiment->scene ||
        (bench_scene_load(&hanging, experiment, &BENCH_SCENES[BENCH_HANGING], AS_IT_IS, error) &&
         sags_compare(&hanging, experiment, error)));
  progress_set_stage(experiment->progress, SECOND, 1);
  ok = ok && costs_measure(costs, &moving, experiment->progress, error) &&
       costs_write(costs, &moving, experiment->folder, error);
  drape_scene_destroy(moving.scene);
  drape_scene_destroy(hanging.scene);
  return ok;
}
