/* Keyframed rigid motion of a pin or an obstacle. */
#pragma once

#include <stddef.h>

#include "base/vec.h"

typedef struct {
  double time; /* s */
  Vec3 move;   /* m, from the starting place */
  Vec3 turn;   /* rad about x, y, z in turn, through the object's own centre */
} Keyframe;

/* Moves and angles run linearly from key to key, and hold after the last. Before a first key that
 * is later than time 0, they run linearly from zero. */
typedef struct {
  Keyframe *keys; /* [count], times rising; NULL for a fixed object */
  size_t count;
} Motion;

/* Where an object that starts at `start` is at `time`. */
Pose motion_pose(const Motion *motion, const Pose *start, double time);
/* The time of the first key after `time`, or infinity. */
double motion_next_key(const Motion *motion, double time);
/* The time from which the object is still. */
double motion_end(const Motion *motion);
