#include "solve/solver.h"

static const double DEFAULT_TOLERANCE = 1; /* m/s2 */
enum { DEFAULT_MAX_ITERATIONS = 200, CHEBYSHEV_ITERATIONS = 16 };
/* A substep does so little that the halos of smaller blocks would take a fifth of its time. */
enum { PROJECTION_BLOCK_SIDE = 80 };

const Solver *solver_for(Method method) {
  return method_projects(method)     ? &projection_solver
         : method == METHOD_EXPLICIT ? &explicit_solver
                                     : &minimize_solver;
}

void plan_first_order(Step *step, const Clock *clock) {
  (void)clock;
  step->lead = (float)step->duration;
}

SolverSettings solver_settings_complete(SolverSettings settings) {
  if (settings.simd == ISA_AUTO) {
    settings.simd = isa_best();
  }
  if (settings.block == 0) {
    settings.block = method_projects(settings.method) ? PROJECTION_BLOCK_SIDE : DEFAULT_BLOCK_SIDE;
  }
  if (settings.tolerance == 0) {
    settings.tolerance = DEFAULT_TOLERANCE;
  }
  if (settings.max_iterations == 0) {
    settings.max_iterations = DEFAULT_MAX_ITERATIONS;
  }
  if (settings.iterations == 0) {
    settings.iterations = settings.method == METHOD_XPBD_CHEBYSHEV ? CHEBYSHEV_ITERATIONS : 1;
  }
  return settings;
}

TeamSettings solver_team(const SolverSettings *settings, int threads) {
  return (TeamSettings){threads, settings->schedule, settings->chunk, settings->placement};
}
