#include "apps/time_parallel/route.h"

#include <stdlib.h>

enum { MOST_CELLS = 64 }; /* along a side: bounds the size of a waypoint */

bool route_init(Route *route, const Scene *scene, int coarsening, Error *error) {
  *route = (Route){0};
  return lattice_init(&route->lattice, scene, coarsening, MOST_CELLS, error);
}

void route_free(Route *route) {
  for (size_t k = 0; k < route->points.count; k++) {
    free(route->points.items[k].phases);
  }
  free(route->points.items);
  lattice_free(&route->lattice);
}

/* Returns the new waypoint's phases, or NULL. */
static Phase *route_extend(Route *route, double time) {
  Phase *phases = lattice_phases(&route->lattice);
  if (phases && LIST_ADD(route->points, (Waypoint){time, phases})) {
    return phases;
  }
  free(phases);
  return NULL;
}

bool route_sample(Route *route, const Sim *sim, Error *error) {
  Phase *phases = route_extend(route, sim->state.clock.time);
  if (!phases) {
    return error_memory(error);
  }
  lattice_sample(&route->lattice, sim, phases);
  return true;
}

void route_pack(const Route *route, const Waypoint *point, ByteBuffer *buffer) {
  BUFFER_PUT(buffer, &point->time, 1);
  BUFFER_PUT(buffer, point->phases, route->lattice.node_count);
}

bool route_unpack(Route *route, ByteBuffer *buffer, Error *error) {
  double time = 0;
  BUFFER_GET(buffer, &time, 1);
  Phase *phases = route_extend(route, time);
  if (!phases) {
    return error_memory(error);
  }
  BUFFER_GET(buffer, phases, route->lattice.node_count);
  return true;
}

/* The first of the two waypoints that a time lies between; the earlier pair, if there are two. */
static size_t route_find(const Route *route, double time) {
  size_t low = 0, high = route->points.count - 2;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (route->points.items[middle + 1].time < time) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

void route_forget(Route *route, double time) {
  const size_t passed = route->points.count > 2 ? route_find(route, time) : 0;
  for (size_t k = 0; k < route->points.count; k++) {
    if (k < passed) {
      free(route->points.items[k].phases);
    } else {
      route->points.items[k - passed] = route->points.items[k];
    }
  }
  route->points.count -= passed;
}

/* Adds `scale` times the motion. Positions follow a cubic, so that free fall is exact. Velocities
 * are linear, since the cubic's slope would magnify any jolt. */
static void route_add(const Route *route, double time, double scale, Phase *phases) {
  const Waypoint *from = &route->points.items[route_find(route, time)], *to = from + 1;
  const double span = to->time - from->time, t = (time - from->time) / span, s = 1 - t;
  for (size_t node = 0; node < route->lattice.node_count; node++) {
    const Phase a = from->phases[node], b = to->phases[node];
    const Vec3 bulge = vec_add_scaled(vec_scale(a.velocity, s), -t, b.velocity);
    const Vec3 eased = vec_mix(a.position, b.position, t * t * (3 - 2 * t));
    const Phase phase = {vec_add_scaled(eased, span * s * t, bulge),
                         vec_mix(a.velocity, b.velocity, t)};
    phases[node] = phase_add_scaled(phases[node], scale, phase);
  }
}

void route_at(const Route *route, double time, Phase *phases) {
  memset(phases, 0, route->lattice.node_count * sizeof *phases);
  route_add(route, time, 1, phases);
}

void route_change(const Route *route, double from, double to, Phase *changes) {
  route_at(route, from, changes);
  route_add(route, to, -1, changes);
}
