/* The interface of a solver. Each takes a predicted step to its solution, by its own means. */
#pragma once

#include "grid/snapshot.h"
#include "solve/stages.h"

typedef struct {
  bool converged;
  int iterations;
  Reduction review;   /* from stage_review, if converged */
  double growth;      /* by how much the solver would have the next step longer */
  const Vec3 *shifts; /* NULL, or for each piece a move in m that `commit` will add */
} SolveResult;

/* In MODE_RELAXING, a solver may stop once it has made this many iterations. */
enum { RELAXING_ITERATIONS = 30 };

typedef struct Solver Solver;

/* Only `solve` and `commit` are needed. */
typedef struct {
  size_t size; /* of its own struct, which begins with a Solver and holds its workspace */
  /* Solving leaves the state alone, so that a bad step can be tried again. */
  bool repeatable;
  /* A step that does not converge would if it were shorter; otherwise it has blown up. */
  bool recovers;
  bool cuts_blocks; /* into strips, so that more threads than blocks can work */
  /* The fewest steps in a period, in motion and in the other modes, unless max_step is set. */
  double moving_steps, settling_steps;
  float least_penalty_scale;

  bool (*init)(Solver *solver, Error *error); /* is followed by free even if it fails */
  void (*free)(Solver *solver);
  void (*release)(Solver *solver);               /* gives back memory until the next step */
  double (*step_factor)(const Solver *solver);   /* lengthens the steps in motion */
  bool (*prepare)(Solver *solver, Error *error); /* before each step */
  /* Fills in a step's coefficients, which are otherwise those of a first-order step. */
  void (*plan)(Step *step, const State *state);
  SolveResult (*solve)(Solver *solver, const Step *step);
  /* Accepts the solution, and returns the largest strain. */
  double (*commit)(Solver *solver, const Step *step);
} SolverType;

struct Solver {
  const SolverType *type;
  SolverSettings settings;
  Energy *energy;
  Snapshot undo; /* of the state, unless it is repeatable */
};

extern const SolverType minimize_solver, explicit_solver, xpbd_solver;

/* The settings must be complete. */
Solver *solver_create(Energy *energy, SolverSettings settings, Error *error);
void solver_destroy(Solver *solver);
