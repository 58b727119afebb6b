#include "physics/pins.h"

#include <stdlib.h>

#include "base/array.h"
#include "grid/exchange/stencil.h"
#include "physics/energy.h"

bool pins_add(Pins *pins, Piece *piece, const Site *sites, size_t count, const Motion *motion,
              Error *error) {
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
    Block *block = exchange_owner(piece->levels, sites[s]);
    const int slot = block_slot(block, sites[s]);
    if (block->weights.mobile[slot] > 0) {
      weights_unshare(block);
      block->weights.mobile[slot] = 0;
      particles[pins->particle_count++] =
          (PinnedParticle){block->number, pins->count, slot,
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

void pin_steer(PinState *pin, double time, Keyframe goal) {
  const Pose pose = motion_pose(pin->motion, &pin->start, time);
  pin->start.rotation = pose.rotation;
  pin->ends[0] = (Keyframe){.time = time, .move = vec_sub(pose.position, pin->start.position)};
  pin->ends[1] = (Keyframe){.time = goal.time, .move = goal.move};
  pin->course = (Motion){pin->ends, COUNT_OF(pin->ends)};
  pin->motion = &pin->course;
}

void pins_move(Pins *pins, double time) {
  for (size_t p = 0; p < pins->count; p++) {
    pins->states[p].now = motion_pose(pins->states[p].motion, &pins->states[p].start, time);
  }
}

static void pins_free(Energy *energy) {
  free(energy->pins.states);
  free(energy->pins.particles);
  free(energy->pins.first_particle);
}

/* A pin is a Dirichlet condition: its particles are put where it is, and no solver moves them. */
static void predict(const BlockTask *at) {
  const Pins *pins = &at->energy->pins;
  StepArrays *work = &at->block->work;
  for (size_t k = pins->first_particle[at->number]; k < pins->first_particle[at->number + 1]; k++) {
    const PinnedParticle *particle = &pins->particles[k];
    const Vec3 place = pose_to_world(&pins->states[particle->pin].now, particle->arm);
    field_set(work->offset, particle->slot, vec_sub(place, field_get(work->base, particle->slot)));
  }
}

static bool holds(const BlockTask *at) {
  return pins_hold(&at->energy->pins, at->number);
}

/* The force that a pin exerts is the gradient that it withstands. */
static void commit(const BlockTask *at) {
  const Pins *pins = &at->energy->pins;
  Vec3 *forces = task_reactions(at).pins;
  for (size_t k = pins->first_particle[at->number]; k < pins->first_particle[at->number + 1]; k++) {
    const PinnedParticle *particle = &pins->particles[k];
    forces[particle->pin] =
        vec_add(forces[particle->pin], field_get(at->scratch->gradient, particle->slot));
  }
}

const Term pin_term = {.free = pins_free, .predict = predict, .holds = holds, .commit = commit};
