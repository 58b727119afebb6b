#include "solve/step.h"

#include "solve/outcome.h"

static const double FIRST_STEP_SHARE = 1.0 / 16; /* of the longest step */
static const double SHORTEST_STEP = 1e-8;        /* s */
/* BDF2 is stable for steps that grow by less than 1 + sqrt 2. */
static const double MOST_GROWTH = 1.5, MOST_SHRINKAGE = 0.7;
/* The share of the contacts' reach that a step is meant to use. */
static const double AIMED_REACH = 0.7;

/* Air is applied at the start of a step, so the wind must not bring cloth to its own speed in one.
 */
static double wind_duration(const System *system) {
  double lightest = INFINITY;
  for (size_t p = 0; p < system->grid.piece_count; p++) {
    lightest = fmin(lightest, system->grid.pieces[p].material.weight);
  }
  const double pull = AIR_DENSITY * system->drag * vec_length(system->wind);
  return pull > 0 ? 0.5 * lightest / pull : INFINITY;
}

static double longest_duration(const System *system, const Solver *solver, double brake) {
  const double moving = solver->moving_steps / (solver->stride ? solver->stride(system) : 1);
  const double usual = system->period / (brake > 0 ? solver->settling_steps : moving);
  return fmin(system->settings.max_step > 0 ? system->settings.max_step : usual,
              wind_duration(system));
}

/* A step ends at each keyframe, since the motion turns a corner there. */
static double next_stop(const System *system, double until) {
  const double after = system->paused ? INFINITY : system->clock.time + SHORTEST_STEP;
  double stop = until;
  for (size_t p = 0; p < system->pins.count; p++) {
    stop = fmin(stop, motion_next_key(system->pins.states[p].motion, after));
  }
  for (size_t o = 0; o < system->obstacles.count; o++) {
    stop = fmin(stop, obstacle_next_key(system->obstacles.paths[o].obstacle, after));
  }
  return until - stop < SHORTEST_STEP ? until : stop;
}

double system_motion_end(const System *system) {
  double end = 0;
  for (size_t p = 0; p < system->pins.count; p++) {
    end = fmax(end, motion_end(system->pins.states[p].motion));
  }
  for (size_t o = 0; o < system->obstacles.count; o++) {
    end = fmax(end, obstacle_motion_end(system->obstacles.paths[o].obstacle));
  }
  return end;
}

/* Divides the time left into equal steps, so that no sliver remains. */
static Step step_plan(const System *system, const Solver *solver, double stop, double brake) {
  const Clock *clock = &system->clock;
  const double ROUNDING = 1e-6, left = stop - clock->time;
  Step step = {.time = clock->time,
               .duration = left / fmax(1, ceil(left / clock->next_duration - ROUNDING)),
               .last_duration = (float)clock->last_duration,
               .brake = (float)brake,
               .gravity = system->gravity};
  solver->plan(&step, clock);
  return step;
}

static bool step_accept(System *system, const Solver *solver, const Step *step,
                        const Outcome *outcome, double stop) {
  const SolveResult *attempt = &outcome->attempt;
  Clock *clock = &system->clock;
  system_forget_empty(system);
  clock->strain_max = solver->commit(system, step);
  const bool arrived = stop - (step->time + step->duration) < step->duration / 2;
  clock->time = arrived ? stop : step->time + step->duration;
  clock->last_duration = step->duration;
  clock->acceleration_error =
      sqrt(attempt->review.sum[REVIEW_DEVIATION] / system->mass) / (step->lead * step->lead);
  const double growth = fmin(attempt->growth, AIMED_REACH / attempt->review.peak[REVIEW_REACH]);
  /* A step that was cut short to land on a frame says nothing against the length wished for. */
  const double wish = growth < 1 ? step->duration : clock->next_duration;
  clock->next_duration = fmin(wish * fmax(growth, MOST_SHRINKAGE), MOST_GROWTH * step->duration);
  contact_ease(system, solver, outcome);
  system->effort.steps++;
  return collider_commit(&system->collider, (Interval){step->time, step->duration});
}

static bool step_take(System *system, double until, double brake, Error *error) {
  const Solver *solver = solver_for(system->settings.method);
  Clock *clock = &system->clock;
  const double stop = next_stop(system, until);
  const double longest = longest_duration(system, solver, brake);
  if (stop - clock->time < SHORTEST_STEP) {
    clock->time = stop;
    return true;
  }
  const double first = FIRST_STEP_SHARE * longest;
  clock->next_duration = fmin(clock->last_duration > 0 ? clock->next_duration : first, longest);

  if (solver->prepare && !solver->prepare(system, brake, error)) {
    return false;
  }
  if (!solver->repeatable && system->obstacles.count > 0) {
    impact_brace(system);
  }
  if (!solver->repeatable && system->collider.enabled &&
      !snapshot_take(&system->snapshot, &system->grid, error)) {
    return false;
  }

  while (clock->next_duration >= SHORTEST_STEP) {
    const Step step = step_plan(system, solver, stop, brake);
    Outcome outcome;
    if (!step_try(system, solver, &step, &outcome)) {
      return error_memory(error);
    }
    if (!contact_harden(system, &outcome, error)) {
      return false;
    }
    if (outcome_is_sound(solver, &outcome)) {
      return step_accept(system, solver, &step, &outcome, stop) || error_memory(error);
    }
    if (!step_refuse(system, solver, &step, &outcome, error)) {
      return false;
    }
  }
  return error_fail(error, "at %.6g s the solver \"%s\" did not converge, even in steps of %.2g s",
                    clock->time, METHOD_NAMES[system->settings.method], clock->next_duration);
}

bool system_inspect(System *system, float least, CollisionReport *collisions, Error *error) {
  if (system->collider.enabled) {
    system_look_ahead(system, 0);
    stage_pose(system);
  }
  return collider_inspect(&system->collider, least, collisions) || error_memory(error);
}

typedef struct {
  Job job;
  System *system;
  double until, brake;
  Error *error;
  bool *ok;
} StepJob;

static void step_lead(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const StepJob *step = (const StepJob *)job;
  *step->ok = step_take(step->system, step->until, step->brake, step->error);
}

bool system_step(System *system, double until, double brake, Error *error) {
  bool ok = false;
  team_engage(&system->team, &(StepJob){{step_lead}, system, until, brake, error, &ok}.job);
  return ok;
}
