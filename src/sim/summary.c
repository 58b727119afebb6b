#include "sim/summary.h"

#include "base/scalar.h"

enum { SUM_MASS, SUM_X, SUM_Y, SUM_Z, SUM_ENERGY };
enum { PEAK_TENSION, PEAK_MOMENT };

static Reduction sum_block(const BlockTask *at) {
  const Block *block = at->block;
  const BlockState *state = &block->state;
  const double cell_mass = block_cell_mass(block);
  Reduction sums = {0};
  FOR_EACH_SLOT (slot, block->particles) {
    const double mass = cell_mass * block->weights.particle[slot];
    if (mass > 0) {
      const Vec3 velocity = field_get(state->velocity, slot);
      sums.sum[SUM_MASS] += mass;
      sums.sum[SUM_X] += mass * state->position.x[slot];
      sums.sum[SUM_Y] += mass * state->position.y[slot];
      sums.sum[SUM_Z] += mass * state->position.z[slot];
      sums.sum[SUM_ENERGY] += mass * vec_dot(velocity, velocity) / 2;
      for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
        const double tension =
            block->weights.edge[yarn][slot] > 0 ? history_force(state->edge[yarn], slot) : 0;
        const double moment = block->weights.hinge[yarn][slot] > 0
                                  ? fabs(history_force(state->hinge[yarn], slot))
                                  : 0;
        sums.peak[PEAK_TENSION] = MAX(sums.peak[PEAK_TENSION], tension);
        sums.peak[PEAK_MOMENT] = MAX(sums.peak[PEAK_MOMENT], moment);
      }
    }
  }
  return sums;
}

Summary sim_summary(Sim *sim) {
  const Reduction sums = stage_sweep(&sim->energy, NULL, sum_block);
  const Vec3 moment = {sums.sum[SUM_X], sums.sum[SUM_Y], sums.sum[SUM_Z]};
  Summary summary = {.time = sim->state.clock.time,
                     .mass = sums.sum[SUM_MASS],
                     .centre = vec_scale(moment, 1 / sums.sum[SUM_MASS]),
                     .kinetic_energy = sums.sum[SUM_ENERGY],
                     .strain_max = sim->state.clock.strain_max,
                     .tension_max = sums.peak[PEAK_TENSION],
                     .moment_max = sums.peak[PEAK_MOMENT],
                     .air_force = state_air_force(&sim->state)};
  const Welds *welds = &sim->state.welds;
  summary.seam_gap = welds->stitch_count > 0 ? stitch_opening(welds, stitch_widest(welds)) : 0;
  for (size_t pin = 0; pin < sim->model.pin_count; pin++) {
    summary.pin_force = vec_add(summary.pin_force, state_pin_force(&sim->state, pin));
  }
  for (size_t obstacle = 0; obstacle < sim->energy.obstacles.count; obstacle++) {
    summary.obstacle_force =
        vec_add(summary.obstacle_force, state_obstacle_force(&sim->state, obstacle));
  }
  return summary;
}
