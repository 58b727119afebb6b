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

/* When to stop. Residuals are g' M^-1 g, in J. */
typedef struct {
  double force;     /* N: the error allowed, as mass times acceleration */
  double reduction; /* by which the residual must also fall... */
  double noise;     /* ...unless it is below this... */
  int patience;     /* ...or that takes more iterations than this */
  int budget;       /* if above 0, the iterations after which any residual will do */
} StoppingRule;

typedef struct {
  CgUpdate update; /* to make before the next gradient; once converged, to reach the solution */
  bool restarting; /* the next gradient is taken at the iterate, and renews the preconditioner */
  bool converged;
  int iterations;
  int outside; /* of those, the ones that ended outside the rule's force */

  StoppingRule rule;
  double residual;      /* J: at the iterate; minus the slope along the search */
  double first, goal;   /* J: the first residual, and the one that `force` allows */
  double step_length;   /* from the iterate to the trial, in units of the search direction */
  double mean_length;   /* to the minima found so far... */
  int minima;           /* ...and their number */
  double magnification; /* of an error in the gradient, by the interpolations since it was made */
  int retrials;         /* along the present direction */
  int age;              /* of the preconditioner, in iterations */
} ConjugateGradient;

ConjugateGradient cg_begin(StoppingRule rule);
/* Whether a trial with this slope will be moved, so that its other products are not needed. */
bool cg_will_retry(const ConjugateGradient *search, double with_search);
void cg_advance(ConjugateGradient *search, const TrialProducts *trial);
