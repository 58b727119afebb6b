/* The scalar side of preconditioned nonlinear conjugate gradients: Polak-Ribiere, with a negative
 * beta set to zero (PR+). The vectors are in the blocks.
 *
 * An iteration takes one gradient, at a trial point along the search direction. The secant through
 * the two slopes gives the minimum, and the gradient there is interpolated, not evaluated. On a
 * quadratic this is exactly linear conjugate gradients. Otherwise the next trial, being a true
 * gradient, corrects the interpolation's error. */
#pragma once

#include "solve/minimize/workspace.h"

/* Dot products of the gradient at the trial point with the CgBlock's vectors, in J. */
typedef struct {
  double with_search, with_preconditioned, with_trial;
  double spurious_stiffness; /* N/m, on a restart: see Term.hessian */
} TrialProducts;

typedef struct {
  CgUpdate update; /* to make before the next gradient; once converged, to reach the solution */
  bool restarting; /* the next gradient is taken at the iterate, and renews the preconditioner */
  bool converged;
  int iterations;

  double force;       /* N: the error allowed, as mass times acceleration */
  double reduction;   /* by which the residual must also fall... */
  double noise;       /* ...unless that is below this many joules... */
  int patience;       /* ...or takes more iterations than this */
  double residual;    /* J: g' M^-1 g at the iterate; minus the slope along the search */
  double first, goal; /* J: the first residual, and the one that `force` allows */
  double step_length; /* from the iterate to the trial, in units of the search direction */
  double mean_length; /* to the minima found so far... */
  int minima;         /* ...and their number */
  int retrials;       /* along the present direction */
  int age;            /* of the preconditioner, in iterations */
} ConjugateGradient;

ConjugateGradient cg_begin(double force, double reduction, double noise, int patience);
void cg_advance(ConjugateGradient *search, const TrialProducts *trial);
