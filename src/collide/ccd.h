/* The continuous test, in each lane: conservative advancement. A plane that separates two features
 * does so until a corner of one reaches the height of a corner of the other. So time can safely be
 * moved on until they are only a floor apart across it, and a new plane be found there. */
#ifndef DRAPE_COLLIDE_CCD_H
#define DRAPE_COLLIDE_CCD_H

#include "collide/closest_points.h"

/* Features have arrived when they are this many floors apart. */
static const float ARRIVED = 1.1F;
/* m: features this near count as touching, in space or in the flat cloth. */
static const float TOUCHING = 2e-7F;

INLINE Closest closest_of(const Features *features, bool edges) {
  return edges ? closest_on_edges(features) : closest_to_triangle(features);
}

typedef struct {
  Wide share;  /* of the way to the end, for which the plane keeps them over the floor */
  Wide at_end; /* how far it keeps them apart there */
} SafeStep;

INLINE SafeStep safe_step(Wide3 normal, const Features *now, const Features *end, bool edges,
                          Wide floor) {
  Wide heights[4], end_heights[4];
  for (int k = 0; k < 4; k++) {
    heights[k] = dot3(normal, now->at[k]);
    end_heights[k] = dot3(normal, end->at[k]);
  }
  SafeStep stride = {wide_all(1), wide_all(INFINITY)};
  const int split = edges ? 2 : 1;
  for (int a = 0; a < split; a++) {
    for (int b = split; b < 4; b++) {
      const Wide culling = wide_at_least(heights[a] - heights[b] - floor, 0);
      const Wide later = end_heights[a] - end_heights[b], lack = floor - later;
      stride.share = wide_min(
          stride.share, wide_select(lack > 0, culling * wide_inverse(culling + lack), wide_all(1)));
      stride.at_end = wide_min(stride.at_end, later);
    }
  }
  return stride;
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
    kept->shares[k] = wide_select(where, next->shares[k], kept->shares[k]);
  }
  kept->normal = select3(where, next->normal, kept->normal);
  kept->distance = wide_select(where, next->distance, kept->distance);
  kept->inward = wide_select(where, next->inward, kept->inward);
}

/* Stops those that arrive, and those that have not reached the end in `most` advances. */
INLINE void ccd_advance(Advancement *advance, bool edges, int most) {
  Features now = advance->start;
  advance->last = advance->at_start;
  advance->stopped = advance->present & ~(advance->at_start.distance > TOUCHING);
  advance->at_end = (Wide){0};
  Mask going = advance->present & ~advance->stopped;
  for (int count = 0; count < most; count++) {
    const SafeStep stride =
        safe_step(advance->last.normal, &now, &advance->end, edges, advance->floor);
    advance->at_end = wide_select(going, stride.at_end, advance->at_end);
    going &= stride.at_end < advance->floor;
    if (!mask_any(going)) {
      return;
    }
    for (int k = 0; k < 4; k++) {
      now.at[k] = add_scaled3(now.at[k], stride.share, sub3(advance->end.at[k], now.at[k]));
    }
    const Closest next = closest_of(&now, edges);
    closest_keep(&advance->last, &next, going);
    advance->stopped |= going & (next.distance < ARRIVED * advance->floor);
    going &= ~advance->stopped;
  }
  advance->stopped |= going;
}

#endif
