#include "solve/xpbd/substep_plan.h"

#include <limits.h>

#include "base/scalar.h"
#include "solve/stability.h"

/* An iteration carries a pull about one cell along a yarn, so unconverged cloth stretches as if
 * that were its speed of sound. By default it is this many times sqrt(g size). */
static const double SOUND = 44;
static const double JACOBI_SOUND = 1.4; /* times that, since its iterations go half as far */
static const double FINE_CELLS = 128;   /* along the cloth */
/* The squared product of a substep and the highest frequency that a force can have, if it is taken
 * at the substep's start. Stability ends at 4. */
static const double MOST_STIFFNESS_RATIO = 3.6;

static const double RENEWAL_COST = 2; /* of the held forces, in substeps */

/* An estimated radius is lowered so that the iterations at hand damp every mode well. */
static const double DAMPING_ITERATIONS = 2.5;
enum { UNWEIGHTED_ITERATIONS = 2 };
/* Changes that grow by this factor, in their squares, are divergence. */
static const double DIVERGING = 16;

static double stiffness_ratio(Vibration vibration, double duration) {
  return duration * (duration * vibration.squared + 2 * vibration.decay);
}

static double least_spacing(const Grid *grid) {
  double least = INFINITY;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const double *spacing = piece_finest_in_use(piece)->spacing;
    least = fmin(least, fmin(spacing[WARP], spacing[WEFT]));
  }
  return least;
}

/* An overrelaxed iteration reaches the same peak of strain in a substep that is sqrt 2 longer. That
 * gain is given up on fine grids, which resolve higher peaks at the tips of folds; and on the way
 * to rest, since stiff cloth that is sheared until its yarns lock would go on trembling. */
static double sound_share(const Solver *solver, const Step *step) {
  if (solver->settings.method != METHOD_XPBD) {
    return JACOBI_SOUND;
  }
  const double size = EARTH_GRAVITY * solver->energy->model->period * solver->energy->model->period;
  const double fineness = size / least_spacing(&solver->energy->state->grid) / FINE_CELLS;
  return solver->settings.iterations > 1 || step->mode != MODE_MOTION
             ? 1
             : sqrt(clamp(fineness, 0.5, 1));
}

/* However few substeps are asked for, the iterations must be enough to resolve contact. */
static int substep_count(const Solver *solver, const Vibrations *vibrations, const Step *step) {
  const SolverSettings *settings = &solver->settings;
  const double duration = step->duration;
  const bool given = settings->substeps > 0;
  const double sound =
      SOUND * sound_share(solver, step) * EARTH_GRAVITY * solver->energy->model->period;
  const double reach =
      settings->method == METHOD_XPBD_CHEBYSHEV ? settings->iterations / DAMPING_ITERATIONS : 0;
  const double gain = fmax(sqrt(settings->iterations), reach);
  const double longest =
      vibration_step(given ? vibrations->contact : vibrations->soft,
                     settings->iterations == 1 ? MOST_STIFFNESS_RATIO : gain * gain);
  const double wanted =
      given ? settings->substeps
            : duration * sound / (gain * least_spacing(&solver->energy->state->grid));
  return (int)fmin(ceil(fmax(wanted, duration / longest)), INT_MAX / 4.0 / settings->iterations);
}

/* Shear, bending and twist are held for as long as is stable. Unless the substeps were given, a few
 * may be added to make the turns equal. */
static void holding_choose(SubstepPlan *plan, const Solver *solver, const Vibrations *vibrations,
                           double duration) {
  const Vibration held = {vibrations->soft.squared - vibrations->contact.squared,
                          vibrations->soft.decay};
  const int wanted = plan->substeps;
  const int fewest =
      (int)fmax(1, fmin(ceil(duration / vibration_step(held, MOST_STIFFNESS_RATIO)), wanted));
  double least = INFINITY;
  for (int held_substeps = (wanted + fewest - 1) / fewest; held_substeps > 0; held_substeps--) {
    const int needed = (wanted + held_substeps - 1) / held_substeps, renewals = MAX(needed, fewest);
    const double cost = renewals * (held_substeps + RENEWAL_COST);
    if (cost < least && (solver->settings.substeps == 0 || renewals * held_substeps == wanted)) {
      least = cost;
      plan->held_substeps = held_substeps;
      plan->substeps = renewals * held_substeps;
    }
  }
}

/* The slowest modes are smooth ones, which only a constraint's compliance takes up. */
static double radius_estimate(const Solver *solver, const Vibrations *vibrations, double substep) {
  const double ratio = fmax(stiffness_ratio(vibrations->stretch, substep) / 2,
                            stiffness_ratio(vibrations->soft, substep));
  const double share = DAMPING_ITERATIONS / solver->settings.iterations;
  return fmax(0, fmin(ratio / (1 + ratio), 1 - share * share));
}

SubstepPlan substep_plan(const Solver *solver, const Step *step) {
  const SolverSettings *settings = &solver->settings;
  const double duration = step->duration;
  const Vibrations vibrations =
      vibrations_fastest(solver->energy, couplings_frequency_squared(&solver->energy->couplings));
  SubstepPlan plan = {.substeps = substep_count(solver, &vibrations, step),
                      .iterations = settings->iterations,
                      .held_substeps = 1};
  if (plan.iterations == 1) {
    holding_choose(&plan, solver, &vibrations, duration);
  }
  const double substep = duration / plan.substeps,
               ratio = stiffness_ratio(vibrations.soft, substep);
  plan.relaxation =
      (float)(plan.iterations == 1 ? fmin(1, MOST_STIFFNESS_RATIO / ratio) : 1 / (1 + ratio));
  if (settings->method == METHOD_XPBD_CHEBYSHEV) {
    plan.radius =
        fmin(settings->spectral_radius > 0 ? settings->spectral_radius
                                           : radius_estimate(solver, &vibrations, substep),
             solver->energy->state->clock.safe_radius);
  }
  return plan;
}

void chebyshev_advance(Chebyshev *chebyshev, double change) {
  if (chebyshev->age > UNWEIGHTED_ITERATIONS && !(change <= DIVERGING * chebyshev->first)) {
    *chebyshev = chebyshev_begin(fmax(0, 1 - 2 * (1 - chebyshev->radius)));
    return;
  }
  const double squared = chebyshev->radius * chebyshev->radius;
  chebyshev->first =
      ++chebyshev->age <= UNWEIGHTED_ITERATIONS ? fmax(chebyshev->first, change) : chebyshev->first;
  chebyshev->weight =
      (float)(chebyshev->age < UNWEIGHTED_ITERATIONS    ? 1
              : chebyshev->age == UNWEIGHTED_ITERATIONS ? 2 / (2 - squared)
                                                        : 4 / (4 - squared * chebyshev->weight));
}
