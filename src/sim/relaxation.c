#include "sim/relaxation.h"

static const double STEP = 0.01; /* periods: long enough to smooth a few cells */
enum { MOST_STEPS = 4 };
/* Another level is likely to be wanted after a change that adds this share of particles. */
static const double LARGE_GROWTH = 0.05;

static bool relax(Sim *sim, Error *error) {
  State *state = &sim->state;
  const Clock before = state->clock;
  const Mode mode = sim->controls.mode;
  const double duration = STEP * sim->model.period;
  bool ok = true, solved = false;
  int steps = 0;
  sim->controls.mode = MODE_RELAXING;
  for (; ok && !solved && steps < MOST_STEPS; steps++) {
    const long long iterations = state->counts.iterations;
    state_halt(state);
    state->clock.next_duration = duration;
    ok = sim_step_on_mesh(sim, before.time + duration, error);
    state->clock.time = before.time;
    collider_forget_trajectories(&sim->collider);
    solved = state->counts.iterations - iterations < RELAXING_ITERATIONS;
  }
  sim->controls.mode = mode;
  state_halt(state);
  /* The harder that was, the more the cloth is about to move. */
  const double longest = !solved ? duration / 2 : steps > 1 ? 2 * duration : INFINITY;
  state->clock.next_duration = fmin(before.next_duration, longest);
  return ok;
}

bool sim_refine_and_relax(Sim *sim, MeshGrowth *growth, Error *error) {
  *growth = (MeshGrowth){0};
  for (int pass = 0; pass < MAX_LEVELS; pass++) {
    const double before = (double)sim->state.grid.active_particles;
    bool changed = false;
    if (!sim_adapt(sim, &changed, error) || (changed && !relax(sim, error))) {
      return false;
    }
    if (changed) {
      *growth = (MeshGrowth){true, (double)sim->state.grid.active_particles / before - 1};
    }
    if (!changed || growth->share < LARGE_GROWTH) {
      break;
    }
  }
  return true;
}
