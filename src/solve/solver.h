/* The table of solvers. Each takes a predicted step to its solution, by its own means. */
#ifndef DRAPE_SOLVE_SOLVER_H
#define DRAPE_SOLVE_SOLVER_H

#include "solve/stages.h"

typedef struct {
  bool converged;
  int iterations;
  Reduction review; /* from stage_review, if converged */
  double growth;    /* by how much the solver would have the next step longer */
} SolveResult;

typedef struct {
  /* An attempt leaves the state alone, so that a bad one can be tried again. */
  bool repeatable;
  /* An attempt that does not converge would in a shorter step; otherwise it has blown up. */
  bool recovers;
  /* If set, is called before each step. */
  bool (*prepare)(System *system, double brake, Error *error);
  /* Fills in a step's coefficients from its durations and brake. */
  void (*plan)(Step *step, const Clock *clock);
  SolveResult (*attempt)(System *system, const Step *step);
  /* Accepts the attempt, and returns the largest strain. */
  double (*commit)(const System *system, const Step *step);
  /* The fewest steps in a period, in motion and in settling, unless the scene sets max_step. */
  double moving_steps, settling_steps;
  double (*stride)(const System *system); /* if set, lengthens the steps in motion by a factor */
  float least_penalty_scale;              /* of contact, which is hardened as it needs to be */
} Solver;

extern const Solver minimize_solver, explicit_solver, projection_solver;

/* The plan of a solver that integrates within the step by itself. */
void plan_first_order(Step *step, const Clock *clock);

const Solver *solver_for(Method method);
/* Replaces each zero with its default, but for max_step and substeps, which depend on the cloth. */
SolverSettings solver_settings_complete(SolverSettings settings);
TeamSettings solver_team(const SolverSettings *settings, int threads);

#endif
