#include "apps/bench/solvers.h"
#include "base/array.h"
#include "solve/xpbd/workspace.h"

enum { FRAMES = 100, SUBSTEPS = 2, ITERATIONS = 16 };
static const double FRAME = 1.0 / 60; /* s */

typedef struct {
  const char *name;
  Method method;
  double radius;
} SolverVariant;

static const SolverVariant SOLVERS[] = {{"PBD", METHOD_PBD, 0},
                                        {"XPBD, Jacobi", METHOD_XPBD_JACOBI, 0},
                                        {"Chebyshev, 0.6", METHOD_XPBD_CHEBYSHEV, 0.6},
                                        {"Chebyshev, 0.9", METHOD_XPBD_CHEBYSHEV, 0.9},
                                        {"Chebyshev, estimated", METHOD_XPBD_CHEBYSHEV, 0},
                                        {"XPBD, coloured", METHOD_XPBD, 0}};
enum { SOLVER_COUNT = COUNT_OF(SOLVERS) };

/* Sums of squares over the edges, in m2. */
enum { CONSTRAINT, STRETCH, MEASURES };

typedef struct {
  Sweep sweep;
  Sim *sim;
} ResidualSweep;

/* The constraint's residual is the stretch that its multiplier does not account for. */
static Reduction block_measure(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  Sim *sim = ((const ResidualSweep *)sweep)->sim;
  const Block *block = &sim->state.grid.blocks[number];
  const StepArrays *work = &block->work;
  Reduction sums = {0};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const double length = block->spacing[yarn], width = block->spacing[yarn_other(yarn)];
    const double stiffness = block->piece->material->tension[yarn].backbone.slope[0] / length;
    const float *tensions = ((const XpbdSolver *)sim->solver)->blocks[number].now.tension[yarn];
    FOR_EACH_SLOT (slot, block->particles) {
      const double weight = block->weights.edge[yarn][slot];
      const int next = slot + block_step(block, yarn);
      if (weight > TRACE_WEIGHT && block_owns(block, slot)) {
        const Vec3 edge =
            vec_add(vec_sub(field_get(work->base, next), field_get(work->base, slot)),
                    vec_sub(field_get(work->offset, next), field_get(work->offset, slot)));
        const double unbalanced =
            history_force(block->state.edge[yarn], slot) - tensions[slot] / (weight * width);
        sums.sum[CONSTRAINT] += pow(unbalanced / stiffness, 2);
        sums.sum[STRETCH] += pow(vec_length(edge) - length, 2);
      }
    }
  }
  return sums;
}

static bool variant_run(const BenchScene *input, size_t number, const Experiment *experiment,
                        Results *results, Chart charts[MEASURES], Error *error) {
  const SolverVariant *variant = &SOLVERS[number];
  const Scene scene =
      scene_solved_by(input->scene, (SolverSettings){.method = variant->method,
                                                     .max_step = FRAME,
                                                     .iterations = ITERATIONS,
                                                     .substeps = SUBSTEPS,
                                                     .spectral_radius = variant->radius});
  Sim *sim = drape_sim_create(&scene, experiment->threads, error);
  for (int m = 0; m < MEASURES; m++) {
    chart_add_series(&charts[m], label_of("%s", variant->name), STROKE_PLAIN,
                     colour_category((int)number));
  }
  bool ok = sim != NULL;
  for (int frame = 1; ok && frame <= FRAMES && (ok = drape_sim_advance(sim, FRAME, error));
       frame++) {
    const Reduction sums =
        grid_sweep(&sim->state.grid, &(ResidualSweep){{block_measure}, sim}.sweep);
    results_add(results, "%s,%d,%g,%g\n", variant->name, frame, sums.sum[CONSTRAINT],
                sums.sum[STRETCH]);
    for (int m = 0; m < MEASURES; m++) {

      chart_add(&charts[m], (Datum){.x = frame, .y = sums.sum[m]});
    }
    progress_update(experiment->progress, ((double)number + (double)frame / FRAMES) / SOLVER_COUNT,
                    "residuals, %s", variant->name);
  }
  drape_sim_destroy(sim);
  return ok;
}

bool residuals_compare(const BenchScene *input, const Experiment *experiment, Error *error) {
  static const char *const FILES[MEASURES] = {"residual.png", "residual-strain.png"};
  static const char *const TITLES[MEASURES] = {"what the stretch constraints leave unsolved",
                                               "stretch, the fabric's own included"};
  Chart charts[MEASURES];
  for (int m = 0; m < MEASURES; m++) {
    charts[m] = (Chart){.title = label_of("%s: %s", input->name.text, TITLES[m]),
                        .note = label_of("%d substeps a frame, of %d iterations each. Far from "
                                         "convergence, PBD and Jacobi coincide.",
                                         SUBSTEPS, ITERATIONS),
                        .x_label = "Frame, at 60 a second",
                        .y_label = "Sum of squares over the edges (m2)",
                        .y_kind = AXIS_LOG};
  }
  Results results = {.folder = experiment->folder};
  results_table(&results, "residuals.csv", "solver,frame,residual_m2,stretch_m2");
  bool ok = true;
  for (size_t e = 0; ok && e < SOLVER_COUNT; e++) {
    ok = variant_run(input, e, experiment, &results, charts, error);
  }
  for (int m = 0; m < MEASURES; m++) {
    results_chart(&results, charts[m], FILES[m]);
  }
  return results_end(&results, ok ? error : &(Error){0}) && ok;
}
