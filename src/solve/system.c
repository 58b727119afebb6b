#include "solve/system.h"

#include <stdlib.h>

#include "solve/solver.h"

static size_t reaction_count(const System *system) {
  return system->obstacles.count + system->pins.count + 1;
}

bool system_prepare(System *system, size_t pin_count, Error *error) {
  const Grid *grid = &system->grid;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const double size = fmax(piece->outline.size[WARP], piece->outline.size[WEFT]);
    system->period = fmax(system->period, sqrt(size / EARTH_GRAVITY));
    system->mass += piece->mass;
  }
  system->kernels = kernels_for(system->settings.simd);
  const float penalty_scale = solver_for(system->settings.method)->least_penalty_scale;
  system->clock = (Clock){
      .penalty_scale = penalty_scale, .mesh_penalty_scale = penalty_scale, .safe_radius = 1};
  system->scratches = calloc((size_t)system->team.threads, sizeof *system->scratches);
  system->contacts = calloc(grid->block_count, sizeof *system->contacts);
  system->reactions =
      calloc(grid->block_count * (reaction_count(system) + pin_count), sizeof *system->reactions);
  system->corrections = calloc(grid->piece_count, sizeof *system->corrections);
  if (!system->corrections || !system->scratches || !system->contacts || !system->reactions) {
    return error_memory(error);
  }
  for (int thread = 0; thread < system->team.threads; thread++) {
    if (!scratch_init(&system->scratches[thread], grid, error)) {
      return false;
    }
  }
  return !method_projects(system->settings.method) ||
         projections_init(&system->projections, grid, error);
}

void system_free(System *system) {
  for (int thread = 0; system->scratches && thread < system->team.threads; thread++) {
    scratch_free(&system->scratches[thread]);
  }
  for (size_t block = 0; system->contacts && block < system->grid.block_count; block++) {
    contacts_free(&system->contacts[block]);
  }
  free(system->scratches);
  free(system->contacts);
  free(system->reactions);
  free(system->corrections);
  free(system->obstacles.paths);
  projections_free(&system->projections);
  coarse_grid_free(&system->shadow);
  collider_free(&system->collider);
  snapshot_free(&system->snapshot);
  pins_free(&system->pins);
  grid_free(&system->grid);
  team_free(&system->team);
}

void system_look_ahead(System *system, double duration) {
  const double now = system->paused ? 0 : system->clock.time;
  duration = system->paused ? 0 : duration;
  system->obstacles.penalty_scale = system->clock.penalty_scale;
  for (size_t o = 0; o < system->obstacles.count; o++) {
    ObstaclePath *path = &system->obstacles.paths[o];
    const Obstacle *obstacle = path->obstacle;
    path->from = motion_pose(&obstacle->motion, &obstacle->pose, now);
    path->to = motion_pose(&obstacle->motion, &obstacle->pose, now + duration);
    path->moving = now < obstacle_motion_end(obstacle);
    path->begins = now;
    path->ends = now + duration;
  }
  pins_move(&system->pins, now + duration);
}

typedef struct {
  Sweep sweep;
  const System *system;
} SystemSweep;

static Reduction gauge_block(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  const System *system = ((const SystemSweep *)sweep)->system;
  const Block *block = &system->grid.blocks[number];
  const FieldNorms gauge = system->kernels.motion->gauge(block, block->state.velocity);
  return (Reduction){.sum = {gauge.weighted_square}, .peak = {gauge.largest}};
}

FieldNorms system_speed(const System *system) {
  const Reduction tally = grid_sweep(&system->grid, &(SystemSweep){{gauge_block}, system}.sweep);
  return (FieldNorms){tally.sum[0], tally.peak[0]};
}

static Reduction halt_block(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  const Block *block = &((const SystemSweep *)sweep)->system->grid.blocks[number];
  field_clear(block->state.velocity, block_slot_count(block));
  field_clear(block->state.last_move, block_slot_count(block));
  return (Reduction){0};
}

void system_halt(const System *system) {
  grid_sweep(&system->grid, &(SystemSweep){{halt_block}, system}.sweep);
}

Reactions system_reactions(const System *system, size_t block) {
  Vec3 *first = system->reactions + block * reaction_count(system);
  return (Reactions){first, first + system->obstacles.count, first + reaction_count(system) - 1};
}

void system_forget_empty(const System *system) {
  for (size_t block = 0; block < system->grid.block_count; block++) {
    if (system->grid.costs[block] == 0) {
      memset(system_reactions(system, block).obstacles, 0, reaction_count(system) * sizeof(Vec3));
      system->contacts[block].deepest = (DeepestContact){0};
    }
  }
}

static Vec3 reaction_total(const System *system, size_t which) {
  Vec3 total = {0};
  for (size_t block = 0; block < system->grid.block_count; block++) {
    total = vec_add(total, system->reactions[block * reaction_count(system) + which]);
  }
  return total;
}

Vec3 system_obstacle_force(const System *system, size_t obstacle) {
  return vec_add(reaction_total(system, obstacle), system->collider.reactions[obstacle]);
}

Vec3 system_pin_force(const System *system, size_t pin) {
  return reaction_total(system, system->obstacles.count + pin);
}

Vec3 system_air_force(const System *system) {
  return reaction_total(system, reaction_count(system) - 1);
}
