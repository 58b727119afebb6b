#include "solve/outcome.h"

#include "solve/failure.h"

static const double RETRY_SHRINKAGE = 0.5;
/* A step that crosses is solved again this often, and then cut, but not below this many periods. */
enum { MOST_ROUNDS = 2 };
static const double SHORTEST_CLEAR_STEP = 1e-6;

/* Contact is hardened when cloth sinks past its limit, and slowly eased when it is well short. */
static const float HARDENING = 2, EASING = 0.99F;
static const double EASY_DEPTH = 0.4;
static const double DAMPED_SPEED = 4;    /* m/s: what damped contact stops at hardness 1 */
static const double BRACED_REACH = 0.25; /* of the contacts' reach, in one step */

void impact_brace(System *system) {
  Clock *clock = &system->clock;
  const double speed = system_speed(system).largest;
  clock->penalty_scale = fmaxf(clock->penalty_scale,
                               (float)fmin(pow(speed / DAMPED_SPEED, 2), MOST_PENALTY_SCALE / 2));
  for (size_t p = 0; p < system->grid.piece_count; p++) {
    const SolidLaw law = contact_law(system->grid.pieces[p].levels[0].first_block, 1);
    clock->next_duration = fmin(clock->next_duration, BRACED_REACH * law.reach / speed);
  }
}

static void work_clear(const System *system) {
  for (size_t block = 0; block < system->grid.block_count; block++) {
    if (!block_is_empty(&system->grid.blocks[block])) {
      block_clear_work(&system->grid.blocks[block]);
    }
  }
  for (int thread = 0; thread < system->team.threads; thread++) {
    scratch_clear(&system->scratches[thread]);
  }
}

static void system_undo(const System *system, const Solver *solver) {
  if (!solver->repeatable) {
    snapshot_restore_state(&system->snapshot, &system->grid);
  }
}

static void hardness_ease(const Solver *solver, float *penalty_scale, double depth) {
  if (depth < EASY_DEPTH) {
    *penalty_scale = fmaxf(solver->least_penalty_scale, EASING * *penalty_scale);
  }
}

void contact_ease(System *system, const Solver *solver, const Outcome *outcome) {
  hardness_ease(solver, &system->clock.penalty_scale, outcome->attempt.review.peak[REVIEW_DEPTH]);
  hardness_ease(solver, &system->clock.mesh_penalty_scale, outcome->collisions.depth);
}

bool contact_harden(System *system, const Outcome *outcome, Error *error) {
  const double *peak = outcome->attempt.review.peak;
  if (peak[REVIEW_DEPTH] > 1 && !(peak[REVIEW_REACH] > 1)) {
    system->clock.penalty_scale *= HARDENING;
  }
  return system->clock.penalty_scale <= MOST_PENALTY_SCALE || fail_crushed(system, error);
}

bool outcome_is_sound(const Solver *solver, const Outcome *outcome) {
  const double *peak = outcome->attempt.review.peak;
  return outcome->attempt.converged && !outcome->collisions.crossing &&
         outcome->collisions.depth <= 1 &&
         !(solver->repeatable && (peak[REVIEW_DEPTH] > 1 || peak[REVIEW_REACH] > 1));
}

/* A step that leads to a crossing has met features that its prediction did not. They are found on
 * the way that it really took, and it is solved again with them. */
bool step_try(System *system, const Solver *solver, const Step *step, Outcome *outcome) {
  Collider *collider = &system->collider;
  const Interval interval = {step->time, step->duration};
  system_look_ahead(system, step->duration);
  stage_predict(system, step);
  for (int round = 0;; round++) {
    if (!collider_foresee(collider, interval, system->clock.mesh_penalty_scale)) {
      return false;
    }
    if (round > 0) {
      system_undo(system, solver);
      stage_predict(system, step);
      system->effort.retries++;
    }
    *outcome = (Outcome){.attempt = solver->attempt(system, step)};
    system->effort.iterations += outcome->attempt.iterations;
    if (!outcome->attempt.converged) {
      return true;
    }
    if (outcome->attempt.review.peak[REVIEW_OUT_OF_MEMORY] > 0 ||
        !collider_review(collider, interval, system->corrections, &outcome->collisions)) {
      return false;
    }
    if (!outcome->collisions.crossing || outcome->collisions.depth > 1 || round == MOST_ROUNDS) {
      return true;
    }
  }
}

bool step_refuse(System *system, const Solver *solver, const Step *step, const Outcome *outcome,
                 Error *error) {
  Clock *clock = &system->clock;
  const bool converged = outcome->attempt.converged, pressed = outcome->collisions.depth > 1;
  const bool too_far = solver->repeatable && outcome->attempt.review.peak[REVIEW_REACH] > 1;
  if (!converged && !solver->recovers) {
    return error_fail(error, "at %.6g s the solver \"%s\" became unstable", clock->time,
                      METHOD_NAMES[system->settings.method]);
  }
  if (!converged) {
    work_clear(system);
  }
  if (!converged || too_far || (outcome->collisions.crossing && !pressed)) {
    clock->next_duration = RETRY_SHRINKAGE * step->duration;
  } else if (pressed) {
    clock->mesh_penalty_scale *= HARDENING;
  }
  if (clock->mesh_penalty_scale > MOST_MESH_PENALTY_SCALE ||
      (outcome->collisions.crossing &&
       clock->next_duration < SHORTEST_CLEAR_STEP * system->period)) {
    return fail_forced(system, &outcome->collisions.violation, error);
  }
  system_undo(system, solver);
  system->effort.retries++;
  return true;
}
