#include "solve/minimize/conjugate_gradient.h"

#include "base/scalar.h"

/* The minimum is interpolated if it lies between these multiples of the trial's step length. */
static const double NEAREST_MINIMUM = 0.2, FURTHEST_MINIMUM = 3;
/* Otherwise the trial is moved, by no more than these multiples, and at most this often. */
static const double SHORTEST_RETRIAL = 0.1, LONGEST_RETRIAL = 4;
enum { MOST_RETRIALS = 2 };
/* A trial falls a little short of the usual minimum, since beyond it lie contacts. */
static const double CAUTION = 0.85;
/* Contacts and slopes change as the iterate moves, so the preconditioner is renewed this often. */
enum { PRECONDITIONER_LIFE = 30 };

/* A gradient that is interpolated from a trial with over this many times the goal's residual is
 * evaluated before it is believed. Between friction that slips one way and the other, the secant
 * finds a zero that is not there. */
static const double TRUSTED_TRIAL = 30;

/* A minimum beyond twice the trial's step magnifies the error in the last gradient. Where rounding
 * is all that is left, such minima come in a row. So the gradient is evaluated afresh once its
 * error may have grown by this much. */
static const double MOST_MAGNIFICATION = 2;

/* A residual this small a part of the goal need not be reduced. */
static const double NEGLIGIBLE = 1e-8;

/* A solve that has spent its budget ends at a minimum whose trial was within this many residuals.
 */
static const double CLOSE_TRIAL = 4;

ConjugateGradient cg_begin(StoppingRule rule) {
  return (ConjugateGradient){.restarting = true, .rule = rule, .mean_length = 1, .minima = 1};
}

/* A small residual can hide a large, smooth error, which makes cloth move as if under water. Only
 * inertia resists such an error, while the preconditioner assumes its spurious stiffness. The goal
 * is the residual that an error of this worst kind would leave, if just within the tolerance. */
static void restart(ConjugateGradient *search, const TrialProducts *trial) {
  search->residual = trial->with_trial;
  search->first = search->iterations == 0 ? search->residual : search->first;
  search->goal = search->rule.force * search->rule.force / trial->spurious_stiffness;
  search->step_length = search->mean_length;
  search->update = (CgUpdate){.blend = 1, .fresh = 1};
  search->retrials = search->age = 0;
  search->magnification = 1;
}

static void retry(ConjugateGradient *search, double minimum) {
  const double step_length =
      search->step_length * clamp(minimum, SHORTEST_RETRIAL, LONGEST_RETRIAL);
  search->update = (CgUpdate){.back = (float)(step_length - search->step_length), .keep = 1};
  search->step_length = step_length;
  search->retrials++;
}

/* The preconditioner is linear and symmetric, so the products at the minimum follow from those at
 * the iterate and at the trial. */
static void direction_update(ConjugateGradient *search, const TrialProducts *trial,
                             double minimum) {
  const double old = search->residual;
  const double with_old = (1 - minimum) * old + minimum * trial->with_preconditioned;
  const double with_trial =
      (1 - minimum) * trial->with_preconditioned + minimum * trial->with_trial;
  search->residual = (1 - minimum) * with_old + minimum * with_trial;
  search->update = (CgUpdate){.blend = (float)minimum,
                              .back = (float)((minimum - 1) * search->step_length),
                              .keep = (float)fmax(0, (search->residual - with_old) / old),
                              .fresh = 1};
  search->mean_length += (minimum * search->step_length - search->mean_length) / ++search->minima;
  search->step_length = CAUTION * search->mean_length;
  search->magnification = fmax(1, fabs(1 - minimum) * search->magnification);
  search->retrials = 0;
}

/* A relative or a fixed bound alone is not safe: the error feeds the next prediction, so the cloth
 * gains energy and blows up. */
static bool is_converged(const ConjugateGradient *search) {
  const StoppingRule *rule = &search->rule;
  const double least = fmax(rule->noise, NEGLIGIBLE * search->goal);
  return search->residual <= search->goal &&
         (search->residual <= fmax(rule->reduction * search->first, least) ||
          search->iterations >= rule->patience);
}

/* In step lengths. */
static double minimum_by_secant(const ConjugateGradient *search, double with_search) {
  const double rise = with_search + search->residual;
  return rise > 0 ? search->residual / rise : INFINITY;
}

bool cg_will_retry(const ConjugateGradient *search, double with_search) {
  const double minimum = minimum_by_secant(search, with_search);
  return !search->restarting && !(minimum >= NEAREST_MINIMUM && minimum <= FURTHEST_MINIMUM);
}

void cg_advance(ConjugateGradient *search, const TrialProducts *trial) {
  const double minimum = minimum_by_secant(search, trial->with_search);
  if (search->restarting) {
    restart(search, trial);
  } else if (cg_will_retry(search, trial->with_search)) {
    retry(search, minimum);
  } else {
    direction_update(search, trial, minimum);
  }
  search->iterations++;
  search->age++;
  search->outside += search->residual > search->goal;
  if (search->retrials > 0) {
    search->restarting = search->retrials > MOST_RETRIALS;
    return;
  }
  const bool spent = search->rule.budget > 0 && search->iterations >= search->rule.budget &&
                     trial->with_trial < CLOSE_TRIAL * search->residual;
  const bool met = spent || is_converged(search);
  search->converged = spent || (met && trial->with_trial <= TRUSTED_TRIAL * search->goal);
  search->restarting = search->age >= PRECONDITIONER_LIFE || met != search->converged ||
                       search->magnification > MOST_MAGNIFICATION;
  search->update.forward = search->converged || search->restarting ? 0 : (float)search->step_length;
}
