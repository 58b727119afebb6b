#include "solver/step.h"

#include "solver/solver.h"

static const double FIRST_STEP_SHARE = 1.0 / 16; /* of the longest step */
static const double SHORTEST_STEP = 1e-8;        /* s */
/* BDF2 is stable for steps that grow by less than 1 + sqrt 2. */
static const double MOST_GROWTH = 1.5, MOST_SHRINKAGE = 0.7, RETRY_SHRINKAGE = 0.5;
/* The share of the contacts' reach that a step is meant to use. */
static const double AIMED_REACH = 0.7, BRACED_REACH = 0.25;

/* Contact is hardened when cloth sinks past its limit, and slowly eased when it is well short. */
static const float HARDENING = 2, MOST_HARDNESS = 1e4F, EASING = 0.99F;
static const double EASY_DEPTH = 0.4;
static const double DAMPED_SPEED = 4; /* m/s: what damped contact stops at hardness 1 */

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
  const double usual = system->period / (brake > 0 ? solver->settling_steps : solver->moving_steps);
  return fmin(system->settings.max_step > 0 ? system->settings.max_step : usual,
              wind_duration(system));
}

/* A step ends at each keyframe, since the motion turns a corner there. */
static double next_stop(const System *system, double until) {
  const double after = system->clock.time + SHORTEST_STEP;
  double stop = until;
  for (size_t p = 0; p < system->pins.count; p++) {
    stop = fmin(stop, motion_next_key(system->pins.clamps[p].motion, after));
  }
  for (size_t o = 0; o < system->surroundings.count; o++) {
    stop = fmin(stop, motion_next_key(&system->surroundings.passages[o].obstacle->motion, after));
  }
  return until - stop < SHORTEST_STEP ? until : stop;
}

double system_motion_end(const System *system) {
  double end = 0;
  for (size_t p = 0; p < system->pins.count; p++) {
    end = fmax(end, motion_end(system->pins.clamps[p].motion));
  }
  for (size_t o = 0; o < system->surroundings.count; o++) {
    end = fmax(end, motion_end(&system->surroundings.passages[o].obstacle->motion));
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

static bool fail_crushed(const System *system, Error *error) {
  system_forget_empty(system);
  size_t worst = 0;
  for (size_t block = 1; block < system->grid.block_count; block++) {
    if (system->contacts[block].deepest.depth > system->contacts[worst].deepest.depth) {
      worst = block;
    }
  }
  const Deepest deepest = system->contacts[worst].deepest;
  const Vec3 place = field_get(system->grid.blocks[worst].work.base, deepest.slot);
  return error_fail(error,
                    "%s: at %.4g s the cloth is forced into this obstacle near (%.4g, %.4g, %.4g), "
                    "by a pin or another obstacle",
                    system->surroundings.passages[deepest.obstacle].obstacle->origin.text,
                    system->clock.time, place.x, place.y, place.z);
}

static void step_accept(System *system, const Solver *solver, const Step *step,
                        const Attempt *attempt, double stop) {
  Clock *clock = &system->clock;
  system_forget_empty(system);
  clock->strain_max = solver->commit(system, step);
  const bool arrived = stop - (step->time + step->duration) < step->duration / 2;
  clock->time = arrived ? stop : step->time + step->duration;
  clock->last_duration = step->duration;
  clock->agitation =
      sqrt(attempt->review.sum[REVIEW_SURPRISE] / system->mass) / (step->lead * step->lead);
  const double growth = fmin(attempt->growth, AIMED_REACH / attempt->review.peak[REVIEW_REACH]);
  /* A step that was cut short to land on a frame says nothing against the length wished for. */
  const double wish = growth < 1 ? step->duration : clock->next_duration;
  clock->next_duration = fmin(wish * fmax(growth, MOST_SHRINKAGE), MOST_GROWTH * step->duration);
  if (attempt->review.peak[REVIEW_DEPTH] < EASY_DEPTH) {
    clock->hardness = fmaxf(1, EASING * clock->hardness);
  }
  system->effort.steps++;
}

/* A solver that gets no second try must be ready for its fastest particle to hit something. */
static void impact_brace(System *system) {
  Clock *clock = &system->clock;
  const double speed = system_speed(system).largest;
  clock->hardness =
      fmaxf(clock->hardness, (float)fmin(pow(speed / DAMPED_SPEED, 2), MOST_HARDNESS / 2));
  for (size_t p = 0; p < system->grid.piece_count; p++) {
    const ContactLaw law = contact_law(system->grid.pieces[p].levels[0].first_block, 1);
    clock->next_duration = fmin(clock->next_duration, BRACED_REACH * law.reach / speed);
  }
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
  clock->next_duration =
      clock->last_duration > 0 ? fmin(clock->next_duration, longest) : FIRST_STEP_SHARE * longest;

  if (!solver->repeatable && system->surroundings.count > 0) {
    impact_brace(system);
  }

  while (clock->next_duration >= SHORTEST_STEP) {
    const Step step = step_plan(system, solver, stop, brake);
    system_look_ahead(system, step.duration);
    stage_predict(system, &step);
    const Attempt attempt = solver->attempt(system, &step);
    system->effort.iterations += attempt.iterations;

    const double *peak = attempt.review.peak;
    if (peak[REVIEW_OUT_OF_MEMORY] > 0) {
      return error_memory(error);
    }
    const bool too_deep = peak[REVIEW_DEPTH] > 1, too_far = peak[REVIEW_REACH] > 1;
    if (too_deep && !too_far && (clock->hardness *= HARDENING) > MOST_HARDNESS) {
      return fail_crushed(system, error);
    }
    if (attempt.converged && (!solver->repeatable || !(too_deep || too_far))) {
      step_accept(system, solver, &step, &attempt, stop);
      return true;
    }
    if (!solver->repeatable) {
      return error_fail(error, "at %.6g s the solver \"%s\" became unstable", clock->time,
                        solver->name);
    }
    if (!attempt.converged) {
      work_clear(system);
    }
    if (!attempt.converged || too_far) {
      clock->next_duration = RETRY_SHRINKAGE * step.duration;
    }
    system->effort.retries++;
  }
  return error_fail(error, "at %.6g s the solver \"%s\" did not converge, even in steps of %.2g s",
                    clock->time, solver->name, clock->next_duration);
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
