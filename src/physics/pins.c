#include "physics/pins.h"

#include <stdlib.h>

#include "base/array.h"
#include "grid/exchange/stencil.h"

bool pins_add(Pins *pins, const Grid *grid, const Piece *piece, const Site *sites, size_t count,
              const Motion *motion, Error *error) {
  PinState *states = realloc(pins->states, (pins->count + 1) * sizeof *states);
  pins->states = states ? states : pins->states;
  PinnedParticle *particles =
      realloc(pins->particles, (pins->particle_count + count) * sizeof *particles);
  pins->particles = particles ? particles : pins->particles;
  if (!states || !particles) {
    return error_memory(error);
  }
  Vec3 middle = {0};
  for (size_t s = 0; s < count; s++) {
    middle = vec_add_scaled(middle, 1 / (double)count, level_position(piece->levels, sites[s]));
  }
  for (size_t s = 0; s < count; s++) {
    const Block *block = level_owner(piece->levels, sites[s]);
    const int slot = block_slot(block, sites[s]);
    if (block->weights.mobile[slot] > 0) {
      block->weights.mobile[slot] = 0;
      particles[pins->particle_count++] =
          (PinnedParticle){(size_t)(block - grid->blocks), pins->count, slot,
                           vec_sub(level_position(piece->levels, sites[s]), middle)};
    }
  }
  const Pose start = {rotation_from_angles((Vec3){0}), middle};
  states[pins->count++] = (PinState){.motion = motion, .start = start, .now = start};
  return true;
}

/* A counting sort, which keeps the order within a block. */
bool pins_index(Pins *pins, const Grid *grid, Error *error) {
  size_t *first = pins->first_particle = calloc(grid->block_count + 2, sizeof *first);
  PinnedParticle *sorted = calloc(pins->particle_count + 1, sizeof *sorted);
  if (!first || !sorted) {
    free(sorted);
    return error_memory(error);
  }
  for (size_t t = 0; t < pins->particle_count; t++) {
    first[pins->particles[t].block + 2]++;
  }
  for (size_t block = 0; block < grid->block_count; block++) {
    first[block + 2] += first[block + 1];
  }
  for (size_t t = 0; t < pins->particle_count; t++) {
    sorted[first[pins->particles[t].block + 1]++] = pins->particles[t];
  }
  free(pins->particles);
  pins->particles = sorted;
  return true;
}

void pins_free(Pins *pins) {
  free(pins->states);
  free(pins->particles);
  free(pins->first_particle);
}

void pin_steer(PinState *clamp, double time, Keyframe goal) {
  const Pose pose = motion_pose(clamp->motion, &clamp->start, time);
  clamp->start.rotation = pose.rotation;
  clamp->ends[0] = (Keyframe){.time = time, .move = vec_sub(pose.position, clamp->start.position)};
  clamp->ends[1] = (Keyframe){.time = goal.time, .move = goal.move};
  clamp->course = (Motion){clamp->ends, COUNT_OF(clamp->ends)};
  clamp->motion = &clamp->course;
}

void pins_move(Pins *pins, double time) {
  for (size_t p = 0; p < pins->count; p++) {
    pins->states[p].now = motion_pose(pins->states[p].motion, &pins->states[p].start, time);
  }
}

void pins_place(const Pins *pins, const Grid *grid, size_t block) {
  const StepArrays *work = &grid->blocks[block].work;
  for (size_t t = pins->first_particle[block]; t < pins->first_particle[block + 1]; t++) {
    const PinnedParticle *tie = &pins->particles[t];
    const Vec3 place = pose_to_world(&pins->states[tie->pin].now, tie->arm);
    field_set(work->offset, tie->slot, vec_sub(place, field_get(work->base, tie->slot)));
  }
}

void pins_react(const Pins *pins, size_t block, const Scratch *scratch, Vec3 *forces) {
  for (size_t t = pins->first_particle[block]; t < pins->first_particle[block + 1]; t++) {
    const PinnedParticle *tie = &pins->particles[t];
    forces[tie->pin] = vec_add(forces[tie->pin], field_get(scratch->gradient, tie->slot));
  }
}
