/* Continuous collision detection (CCD) by conservative advancement, in each lane. A plane separates
 * two features until a corner of one reaches the height of a corner of the other. So time can
 * safely advance until they are only `floor` apart across it, and a new plane be found. */
#pragma once

#include "collide/closest_points.h"

/* The advance stops when features are this many times `floor` apart. */
static const float ARRIVED = 1.1F;
/* m: features this near count as touching, in space or in the flat cloth. */
static const float TOUCHING = 2e-7F;

INLINE Closest closest_of(const Features *features, bool edges) {
  return edges ? closest_on_edges(features) : closest_to_triangle(features);
}

typedef struct {
  Wide fraction; /* of the remaining time, in which the plane keeps them `floor` apart */
  Wide at_end;   /* how far it keeps them apart there */
} SafeStep;

INLINE SafeStep safe_step(Wide3 normal, const Features *now, const Features *end, bool edges,
                          Wide floor) {
  Wide heights[4], end_heights[4];
  for (int k = 0; k < 4; k++) {
    heights[k] = dot3(normal, now->at[k]);
    end_heights[k] = dot3(normal, end->at[k]);
  }
  SafeStep step = {wide_all(1), wide_all(INFINITY)};
  const int split = edges ? 2 : 1;
  for (int a = 0; a < split; a++) {
    for (int b = split; b < 4; b++) {
      const Wide clearance = wide_at_least(heights[a] - heights[b] - floor, 0);
      const Wide later = end_heights[a] - end_heights[b], shortfall = floor - later;
      step.fraction = wide_min(
          step.fraction,
          wide_select(shortfall > 0, clearance * wide_inverse(clearance + shortfall), wide_all(1)));
      step.at_end = wide_min(step.at_end, later);
    }
  }
  return step;
}

typedef struct {
  Features start, end;
  Wide gap, floor;
  Closest at_start, last; /* `last` is where the advance stopped */
  Mask present, stopped;
  Wide at_end; /* the distance at the end is at least this, unless stopped */
} Advancement;

INLINE void closest_keep(Closest *kept, const Closest *next, Mask where) {
  for (int k = 0; k < 4; k++) {
    kept->weights[k] = wide_select(where, next->weights[k], kept->weights[k]);
  }
  kept->normal = select3(where, next->normal, kept->normal);
  kept->distance = wide_select(where, next->distance, kept->distance);
  kept->inward = wide_select(where, next->inward, kept->inward);
}

/* Stops the lanes that come too near, or that do not reach the end in `most` advances. */
INLINE void ccd_advance(Advancement *advance, bool edges, int most) {
  Features now = advance->start;
  advance->last = advance->at_start;
  advance->stopped = advance->present & ~(advance->at_start.distance > TOUCHING);
  advance->at_end = (Wide){0};
  Mask going = advance->present & ~advance->stopped;
  for (int count = 0; count < most; count++) {
    const SafeStep step =
        safe_step(advance->last.normal, &now, &advance->end, edges, advance->floor);
    advance->at_end = wide_select(going, step.at_end, advance->at_end);
    going &= step.at_end < advance->floor;
    if (!mask_any(going)) {
      return;
    }
    for (int k = 0; k < 4; k++) {
      now.at[k] = add_scaled3(now.at[k], step.fraction, sub3(advance->end.at[k], now.at[k]));
    }
    const Closest next = closest_of(&now, edges);
    closest_keep(&advance->last, &next, going);
    advance->stopped |= going & (next.distance < ARRIVED * advance->floor);
    going &= ~advance->stopped;
  }
  advance->stopped |= going;
}
