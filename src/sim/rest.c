#include "sim/rest.h"

#include "sim/summary.h"
#include "solver/step.h"

/* In periods, or in sizes per period. */
static const double BRAKE = 2, QUIET_SPEED = 1e-4, QUIET_TIME = 1, HALT_GAP = 0.25, MOST_TIME = 400;
/* Speed must fall to this share of its peak before the peak counts as passed. */
static const double PAST_PEAK = 0.9;
/* At rest, the forces on the cloth cancel to this share of its weight on Earth. */
static const double MOST_IMBALANCE = 2e-3;

bool settling_begin(Settling *settling, Sim *sim, Error *error) {
  const Scene *scene = sim->scene;
  for (const Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    if (cloth->pin_count == 0 && scene->obstacle_count == 0 && vec_length(scene->gravity) > 0) {
      return error_input(error, &cloth->origin,
                         "cloth '%s' can never come to rest: no pin or obstacle holds it",
                         cloth->name);
    }
  }
  const double period = sim->system.period;
  const double start = fmax(sim->system.clock.time, system_motion_end(&sim->system));
  *settling = (Settling){.sim = sim,
                         .start = start,
                         .period = period,
                         .quiet_speed = QUIET_SPEED * EARTH_GRAVITY * period,
                         .last_halt = start,
                         .quiet_since = start};
  return true;
}

static bool is_balanced(const Sim *sim) {
  const Summary summary = sim_summary(sim);
  const Vec3 support =
      vec_add(vec_add(summary.pin_force, summary.obstacle_force), summary.air_force);
  const double imbalance = vec_length(vec_add_scaled(support, summary.mass, sim->scene->gravity));
  return imbalance <= MOST_IMBALANCE * summary.mass * EARTH_GRAVITY;
}

/* Speed falls about exponentially, so its logarithm measures the way. */
static void progress_update(Settling *settling) {
  const double falling = settling->quiet_speed / QUIET_SPEED / BRAKE;
  const double slowed = log(falling / settling->top_speed) / log(falling / settling->quiet_speed);
  settling->progress = fmax(settling->progress, fmin(slowed, 1) * PAST_PEAK);
}

static void settling_judge(Settling *settling) {
  System *system = &settling->sim->system;
  const double now = system->clock.time;
  settling->speed = sqrt(2 * system_kinetic_energy(system) / system->mass);
  settling->top_speed = fmax(settling->top_speed, settling->speed);
  if (settling->speed > settling->quiet_speed) {
    settling->quiet_since = now;
    if (settling->speed < PAST_PEAK * settling->top_speed &&
        now - settling->last_halt > HALT_GAP * settling->period) {
      progress_update(settling);
      system_halt(system);
      settling->last_halt = now;
      settling->top_speed = 0;
    }
  } else if (now - settling->quiet_since >= QUIET_TIME * settling->period) {
    settling->at_rest = is_balanced(settling->sim);
  }
}

bool settling_step(Settling *settling, double until, Error *error) {
  System *system = &settling->sim->system;
  if (system->clock.time < settling->start) {
    return system_step(system, fmin(until, settling->start), 0, error);
  }
  const double deadline = settling->start + MOST_TIME * settling->period;
  if (system->clock.time >= deadline) {
    return error_fail(error,
                      "the cloth has not come to rest after %.3g s, and still moves at %.2g m/s; "
                      "it may have slid off its support, or be flapping in the wind",
                      system->clock.time, settling->speed);
  }
  if (!system_step(system, fmin(until, deadline), BRAKE / settling->period, error)) {
    return false;
  }
  settling_judge(settling);
  return true;
}
