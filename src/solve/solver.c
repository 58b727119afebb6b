#include "solve/solver.h"

#include <stdlib.h>

static const SolverType *const TYPES[METHOD_COUNT] = {
    [METHOD_MINIMIZE] = &minimize_solver,   [METHOD_EXPLICIT] = &explicit_solver,
    [METHOD_XPBD] = &xpbd_solver,           [METHOD_XPBD_JACOBI] = &xpbd_solver,
    [METHOD_XPBD_CHEBYSHEV] = &xpbd_solver, [METHOD_PBD] = &xpbd_solver};

Solver *solver_create(Energy *energy, SolverSettings settings, Error *error) {
  const SolverType *type = TYPES[settings.method];
  Solver *solver = calloc(1, type->size);
  if (!solver) {
    error_memory(error);
    return NULL;
  }
  *solver = (Solver){.type = type, .settings = settings, .energy = energy};
  if (type->init && !type->init(solver, error)) {
    solver_destroy(solver);
    return NULL;
  }
  return solver;
}

void solver_destroy(Solver *solver) {
  if (!solver) {
    return;
  }
  if (solver->type->free) {
    solver->type->free(solver);
  }
  snapshot_free(&solver->undo);
  free(solver);
}
