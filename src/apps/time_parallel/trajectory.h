/* The motion of the coarse run, as a segment learns of it: samples at a rising series of times. */
#pragma once

#include "apps/time_parallel/sampling.h"
#include "base/byte_buffer.h"

typedef struct {
  double time;       /* s */
  NodeState *states; /* [sampling.node_count] */
} Waypoint;

typedef struct {
  Sampling sampling;
  LIST(Waypoint) points;
} CoarseTrajectory;

/* `coarsening` is the coarse run's spacing over the finest. Free the trajectory even after a
 * failure. */
bool trajectory_init(CoarseTrajectory *trajectory, const Scene *scene, int coarsening,
                     Error *error);
void trajectory_free(CoarseTrajectory *trajectory);

/* Adds the simulation's present state; or a waypoint from a buffer. */
bool trajectory_sample(CoarseTrajectory *trajectory, const Sim *sim, Error *error);
bool trajectory_unpack(CoarseTrajectory *trajectory, ByteBuffer *buffer, Error *error);

/* Packs the waypoint that is `back` places before the latest. */
void trajectory_pack(const CoarseTrajectory *trajectory, size_t back, ByteBuffer *buffer);
/* Drops what is not needed from `time` on. The last two waypoints stay. */
void trajectory_trim(CoarseTrajectory *trajectory, double time);

/* The time up to which it is known. */
static inline double trajectory_end(const CoarseTrajectory *trajectory) {
  return trajectory->points.count > 0 ? trajectory->points.items[trajectory->points.count - 1].time
                                      : -INFINITY;
}

/* Sets `states` to the motion at a time within the trajectory, which has at least two waypoints. */
void trajectory_at(const CoarseTrajectory *trajectory, double time, NodeState *states);
/* Sets `changes` to the motion at `from` less that at `to`. */
void trajectory_change(const CoarseTrajectory *trajectory, double from, double to,
                       NodeState *changes);
