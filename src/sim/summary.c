#include "sim/summary.h"

enum { SUM_MASS, SUM_X, SUM_Y, SUM_Z, SUM_ENERGY };
enum { PEAK_TENSION, PEAK_MOMENT };

typedef struct {
  Sweep sweep;
  const Grid *grid;
} Summing;

static double larger(double a, double b) {
  return a > b ? a : b;
}

static Reduction sum_block(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  const Block *block = &((const Summing *)sweep)->grid->blocks[number];
  const BlockState *state = &block->state;
  const double cell_mass = block_cell_mass(block);
  Reduction tally = {0};
  FOR_EACH_SLOT (slot, block->particles) {
    const double mass = cell_mass * block->weights.particle[slot];
    if (mass > 0) {
      const Vec3 velocity = field_get(state->velocity, slot);
      tally.sum[SUM_MASS] += mass;
      tally.sum[SUM_X] += mass * state->position.x[slot];
      tally.sum[SUM_Y] += mass * state->position.y[slot];
      tally.sum[SUM_Z] += mass * state->position.z[slot];
      tally.sum[SUM_ENERGY] += mass * vec_dot(velocity, velocity) / 2;
      for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
        const double tension =
            block->weights.edge[yarn][slot] > 0 ? history_force(state->edge[yarn], slot) : 0;
        const double moment = block->weights.hinge[yarn][slot] > 0
                                  ? fabs(history_force(state->hinge[yarn], slot))
                                  : 0;
        tally.peak[PEAK_TENSION] = larger(tally.peak[PEAK_TENSION], tension);
        tally.peak[PEAK_MOMENT] = larger(tally.peak[PEAK_MOMENT], moment);
      }
    }
  }
  return tally;
}

Summary sim_summary(const Sim *sim) {
  const System *system = &sim->system;
  const Reduction tally = grid_sweep(&system->grid, &(Summing){{sum_block}, &system->grid}.sweep);
  const Vec3 moment = {tally.sum[SUM_X], tally.sum[SUM_Y], tally.sum[SUM_Z]};
  Summary summary = {.time = system->clock.time,
                     .mass = tally.sum[SUM_MASS],
                     .centre = vec_scale(moment, 1 / tally.sum[SUM_MASS]),
                     .kinetic_energy = tally.sum[SUM_ENERGY],
                     .strain_max = system->clock.strain_max,
                     .tension_max = tally.peak[PEAK_TENSION],
                     .moment_max = tally.peak[PEAK_MOMENT],
                     .air_force = system_air_force(system)};
  const Stitching *stitching = &system->collider.stitching;
  summary.seam_gap =
      stitching->count > 0 ? stitch_opening(stitching, stitching_widest(stitching)) : 0;
  for (size_t pin = 0; pin < system->pins.count; pin++) {
    summary.pin_force = vec_add(summary.pin_force, system_pin_force(system, pin));
  }
  for (size_t obstacle = 0; obstacle < system->obstacles.count; obstacle++) {
    summary.obstacle_force =
        vec_add(summary.obstacle_force, system_obstacle_force(system, obstacle));
  }
  return summary;
}
