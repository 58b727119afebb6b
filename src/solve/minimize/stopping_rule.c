/* How well a step must be solved. docs/solver.md has the reasons. */
#include <float.h>

#include "solve/minimize/minimize.h"

/* Gentle motion is within the tolerance from the start, so the residual must also fall this much.
 * On the way to rest less will do, since the motion is not meant to be real. */
static const double REDUCTION = 1e-3, SETTLING_REDUCTION = 5e-3;
enum { PATIENCE = 25, SETTLING_PATIENCE = 100 };
/* But the long steps there would let an error within the tolerance keep the cloth moving. So the
 * residual must be within this share of twice the kinetic energy, at a speed of no less than this
 * many sizes a period. */
static const double KINETIC_SHARE = 0.1, LEAST_SPEED = 3e-5;
static const double MOST_SCALED_TOLERANCE = 1; /* m/s2 */

/* In m/s2. Error feeds the next step's acceleration error, so its share of that must stay small. */
static double tolerance_now(const Solver *solver) {
  const double tolerance = solver->settings.tolerance;
  const double error = solver->energy->state->clock.acceleration_error;
  return fmax(tolerance, fmin(tolerance, MOST_SCALED_TOLERANCE) * error / CALM);
}

/* In J: the residual that rounding leaves, which is the energy of errors in the cells' shear of a
 * part of a float's last place. Only cloth that lies along the axes is free of it. */
static double rounding_noise(const Grid *grid) {
  const double ANGLE = FLT_EPSILON / 8;
  double total = 0;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const Material *material = piece->material;
    total += piece->mass / material->weight * law_stiffness_bound(&material->shear, 0);
  }
  return total * ANGLE * ANGLE;
}

StoppingRule stopping_rule_for(const Solver *solver, const Step *step) {
  Energy *energy = solver->energy;
  const Grid *grid = &energy->state->grid;
  const double force = grid->mass * tolerance_now(solver), noise = rounding_noise(grid);
  if (step->mode == MODE_MOTION) {
    return (StoppingRule){force, REDUCTION, noise, PATIENCE, 0};
  }
  const double least = LEAST_SPEED * EARTH_GRAVITY * energy->model->period;
  const double motion = stage_speed(energy).weighted_square;
  const bool relaxing = step->mode == MODE_RELAXING;
  /* After a halt there is no motion yet, but the first residual is about to become that. */
  return (StoppingRule){force, motion == 0 && !relaxing ? KINETIC_SHARE : SETTLING_REDUCTION,
                        fmax(noise, KINETIC_SHARE * (motion + grid->mass * least * least)),
                        SETTLING_PATIENCE, relaxing ? RELAXING_ITERATIONS : 0};
}
