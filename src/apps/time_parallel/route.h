/* The motion of the coarse run, as a leg learns of it: samples at a rising series of times. */
#ifndef DRAPE_APPS_TIME_PARALLEL_ROUTE_H
#define DRAPE_APPS_TIME_PARALLEL_ROUTE_H

#include "apps/time_parallel/lattice.h"
#include "base/byte_buffer.h"

typedef struct {
  double time;   /* s */
  Phase *phases; /* [lattice.node_count] */
} Waypoint;

typedef struct {
  Lattice lattice;
  LIST(Waypoint) points;
} Route;

/* `coarsening` is the coarse run's spacing over the finest. Free the route even after a failure. */
bool route_init(Route *route, const Scene *scene, int coarsening, Error *error);
void route_free(Route *route);

/* Adds the simulation's present state; or a waypoint from a buffer. */
bool route_sample(Route *route, const Sim *sim, Error *error);
bool route_unpack(Route *route, ByteBuffer *buffer, Error *error);
void route_pack(const Route *route, const Waypoint *point, ByteBuffer *buffer);
/* Drops what is not needed from `time` on. The last two waypoints stay. */
void route_forget(Route *route, double time);

/* The time up to which it is known. */
static inline double route_end(const Route *route) {
  return route->points.count > 0 ? route->points.items[route->points.count - 1].time : -INFINITY;
}

/* Sets `phases` to the motion at a time within the route, which has at least two waypoints. */
void route_at(const Route *route, double time, Phase *phases);
/* Sets `changes` to the motion at `from` less that at `to`. */
void route_change(const Route *route, double from, double to, Phase *changes);

#endif
