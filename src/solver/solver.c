#include "solver/solver.h"

static const double DEFAULT_TOLERANCE = 1; /* m/s2 */
enum { DEFAULT_MAX_ITERATIONS = 200 };

const Solver *solver_for(Method method) {
  static const Solver *const solvers[] = {
      [METHOD_MINIMIZE] = &minimize_solver, [METHOD_EXPLICIT] = &explicit_solver};
  return solvers[method];
}

SolverSettings solver_settings_complete(SolverSettings settings) {
  if (settings.simd == ISA_AUTO) {
    settings.simd = isa_best();
  }
  if (settings.block == 0) {
    settings.block = DEFAULT_BLOCK_SIDE;
  }
  if (settings.tolerance == 0) {
    settings.tolerance = DEFAULT_TOLERANCE;
  }
  if (settings.max_iterations == 0) {
    settings.max_iterations = DEFAULT_MAX_ITERATIONS;
  }
  return settings;
}

TeamSettings solver_team(const SolverSettings *settings, int threads) {
  return (TeamSettings){threads, settings->schedule, settings->chunk, settings->placement};
}
