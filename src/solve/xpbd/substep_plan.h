/* How a position-based solver divides a step, and how fast it may converge. */
#pragma once

#include "solve/solver.h"

typedef struct {
  int substeps, iterations;
  int held_substeps; /* substeps for which shear, bending and twist are held; it divides them */
  float relaxation;  /* of the soft forces */
  double radius;     /* the spectral radius to accelerate for; 0 for none */
} SubstepPlan;

SubstepPlan substep_plan(const Solver *solver, const Step *step);

/* The weights of Chebyshev semi-iteration, as in Algorithm 2.2 of Cheng (2023). */
typedef struct {
  double radius;
  float weight; /* for the next iteration */
  int age;      /* iterations since the recurrence began */
  double first; /* the change in the first of them */
} Chebyshev;

static inline Chebyshev chebyshev_begin(double radius) {
  return (Chebyshev){.radius = radius, .weight = 1};
}

/* Takes the size of an iteration's change. If that has grown, the radius was too large: it is
 * lowered, and the recurrence begins again. */
void chebyshev_advance(Chebyshev *chebyshev, double change);
