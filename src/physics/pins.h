/* Pins: sets of particles that are held still, or carried along keyframes. */
#pragma once

#include "grid/grid.h"
#include "model/motion.h"

typedef struct {
  const Motion *motion;
  Pose start; /* unrotated, at the middle of the particles that it holds */
  Pose now;   /* at the end of the current step */
  /* Once the pin has been steered, `motion` is this, and `start` is turned as the pin then was. */
  Motion course;
  Keyframe ends[2]; /* of the course */
} PinState;

/* One pinned particle. */
typedef struct {
  size_t block, pin;
  int slot;
  Vec3 arm; /* m from the pin's middle, at the start */
} PinnedParticle;

typedef struct {
  PinState *states; /* [count] */
  size_t count;
  PinnedParticle *particles; /* [particle_count], in order of block once indexed */
  size_t particle_count;
  size_t *first_particle; /* [block_count + 1] */
} Pins;

/* Adds a pin that holds these particles where they are. They must be active on the finest level. A
 * particle obeys its first pin only. */
bool pins_add(Pins *pins, Piece *piece, const Site *sites, size_t count, const Motion *motion,
              Error *error);
/* Call once, after the last pin is added. */
bool pins_index(Pins *pins, const Grid *grid, Error *error);

static inline bool pins_hold(const Pins *pins, size_t block) {
  return pins->first_particle[block] < pins->first_particle[block + 1];
}

/* Replaces the pin's motion from `time` on by a straight line to `goal`, with no further turning.
 * It must not move in memory afterwards. */
void pin_steer(PinState *pin, double time, Keyframe goal);

void pins_move(Pins *pins, double time);
