#include "apps/time_parallel/recovery.h"

#include <stdlib.h>

#include "base/array.h"

const char *const RECOVERY_STATE_NAMES[] = {"unfinished", "spent", "steady", "blocked"};

static const double TIME_CONSTANTS = 10; /* the paper's c0 */
/* The paper stops at a change of this share of the cloth's size. Our steps are so short that any
 * one would pass, so the change is taken over a share of the estimate. */
static const double STEADY_CHANGE = 1e-3, CHECK_SHARE = 0.25;
/* Where steps must be short, there are still at most this many times the iterations. */
static const double MOST_SLOWING = 6;
/* A move back must leave features this share of their gap apart. */
static const float LEAST_CLOSENESS = 0.1F;

double recovery_estimate(const Sim *sim) {
  double slowest = 0;
  for (size_t p = 0; p < sim->state.grid.piece_count; p++) {
    const Material *material = sim->state.grid.pieces[p].material;
    const Law *laws[] = {&material->tension[WARP], &material->tension[WEFT], &material->shear,
                         &material->bending[WARP], &material->bending[WEFT]};
    double norm = 0;
    for (size_t k = 0; k < COUNT_OF(laws); k++) {
      norm = hypot(norm, laws[k]->backbone.slope[0]);
    }
    slowest = fmax(slowest, sqrt(material->weight / norm));
  }
  return TIME_CONSTANTS * slowest;
}

bool recovery_init(Recovery *recovery, Tracker *tracker, int most_iterations, Error *error) {
  const Sampling *sampling = &tracker->trajectory->sampling;
  *recovery = (Recovery){.tracker = tracker,
                         .most_iterations = most_iterations,
                         .time = tracker->sim->state.clock.time,
                         .earlier = sampling_allocate(sampling),
                         .changes = sampling_allocate(sampling),
                         .count.state = most_iterations == 0 ? RECOVERY_SPENT : RECOVERY_RUNNING};
  if (!recovery->earlier || !recovery->changes) {
    return error_memory(error);
  }
  sampling_read(sampling, tracker->sim, recovery->earlier);
  return true;
}

void recovery_free(Recovery *recovery) {
  free(recovery->earlier);
  free(recovery->changes);
  snapshot_free(&recovery->snapshot);
}

typedef struct {
  Sweep sweep;
  const Recovery *recovery;
  double share;
} RewindSweep;

static Reduction block_rewind(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  const RewindSweep *rewinding = (const RewindSweep *)sweep;
  const Tracker *tracker = rewinding->recovery->tracker;
  Grid *grid = &tracker->sim->state.grid;
  Block *block = &grid->blocks[number];
  FOR_EACH_SLOT (slot, block->particles) {
    if (block->weights.mobile[slot] > 0) {
      const NodeState change = sampling_interpolate(
          &tracker->trajectory->sampling, (size_t)(block->piece - grid->pieces),
          rewinding->recovery->changes, block_finest_site(block, slot));
      const NodeState state =
          node_state_add_scaled(block_node_state(block, slot), rewinding->share, change);
      precise_set(block->state.position, slot, state.position);
      field_set(block->state.velocity, slot, state.velocity);
      field_set(block->state.last_move, slot,
                vec_add_scaled(field_get(block->state.last_move, slot),
                               rewinding->share * tracker->sim->state.clock.last_duration,
                               change.velocity));
    }
  }
  return (Reduction){0};
}

/* Line 3 of the algorithm. The clock goes back a whole step, and the cloth as far as is clear. */
static bool cloth_rewind(Recovery *recovery, double duration, Error *error) {
  static const double SHARES[] = {1, 0.5, 0};
  Sim *sim = recovery->tracker->sim;
  sim->state.clock.time = recovery->time - duration;
  trajectory_change(recovery->tracker->trajectory, sim->state.clock.time, recovery->time,
                    recovery->changes);
  for (size_t k = 0; k < COUNT_OF(SHARES); k++) {
    grid_sweep(&sim->state.grid, &(RewindSweep){{block_rewind}, recovery, SHARES[k]}.sweep);
    sim_place_pins(sim); /* or a displaced pin would snap back in one step */
    CollisionReport collisions;
    if (!sim_inspect(sim, SHARES[k] > 0 ? LEAST_CLOSENESS : 0, &collisions, error)) {
      return false;
    }
    if (!collisions.crossing) {
      recovery->count.shortened += k > 0;
      return true;
    }
    snapshot_restore_state(&recovery->snapshot, &sim->state.grid);
  }
  return error_fail(error, "no way back is clear");
}

/* The step that the solver would take next, within what is known of the trajectory. */
static double step_duration(const Recovery *recovery) {
  const Sim *sim = recovery->tracker->sim;
  return fmin(fmin(sim->state.clock.next_duration, sim_usual_step(sim)),
              recovery->time - recovery->tracker->trajectory->points.items[0].time);
}

static RecoveryState recovery_check(Recovery *recovery) {
  if (recovery->most_iterations != RECOVERY_ESTIMATED) {
    return recovery->count.iterations < recovery->most_iterations ? RECOVERY_RUNNING
                                                                  : RECOVERY_SPENT;
  }
  const Sim *sim = recovery->tracker->sim;
  const double estimate = recovery_estimate(sim);
  if (recovery->spent >= estimate ||
      recovery->count.iterations >= MOST_SLOWING * estimate / sim_usual_step(sim)) {
    return RECOVERY_SPENT;
  }
  if (recovery->spent - recovery->checked < CHECK_SHARE * estimate) {
    return RECOVERY_RUNNING;
  }
  const Sampling *sampling = &recovery->tracker->trajectory->sampling;
  const double size = EARTH_GRAVITY * sim->model.period * sim->model.period;
  memcpy(recovery->changes, recovery->earlier, sampling->node_count * sizeof(NodeState));
  sampling_read(sampling, sim, recovery->earlier);
  recovery->checked = recovery->spent;
  return sampling_distance(sampling, recovery->changes, recovery->earlier) < STEADY_CHANGE * size
             ? RECOVERY_STEADY
             : RECOVERY_RUNNING;
}

/* An iteration that fails is undone, and the segment starts with the detail that it has by then. */
bool recovery_iterate(Recovery *recovery, Error *error) {
  Sim *sim = recovery->tracker->sim;
  const Clock clock = sim->state.clock;
  const double duration = step_duration(recovery);
  if (!snapshot_take(&recovery->snapshot, &sim->state.grid, error)) {
    return false;
  }
  Error ignored;
  Run forward = tracker_run(recovery->tracker, recovery->time); /* line 4 of the algorithm */
  if (!cloth_rewind(recovery, duration, &ignored) || !run_drive(&forward, &ignored)) {
    CollisionReport collisions;
    sim->state.clock = clock;
    recovery->count.state = RECOVERY_BLOCKED;
    return snapshot_restore(&recovery->snapshot, &sim->state.grid, error) &&
           sim_inspect(sim, 0, &collisions, error);
  }
  recovery->spent += duration;
  recovery->count.iterations++;
  recovery->count.state = recovery_check(recovery);
  return true;
}
