/* 2D points and vectors, for cloth laid flat. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "base/scalar.h"

typedef struct {
  double x, y;
} Flat;

static inline Flat flat_sub(Flat a, Flat b) {
  return (Flat){a.x - b.x, a.y - b.y};
}

/* a + s b */
static inline Flat flat_add_scaled(Flat a, double s, Flat b) {
  return (Flat){a.x + s * b.x, a.y + s * b.y};
}

static inline Flat flat_mix(Flat a, Flat b, double t) {
  return flat_add_scaled(a, t, flat_sub(b, a));
}

static inline double flat_dot(Flat a, Flat b) {
  return a.x * b.x + a.y * b.y;
}

static inline double flat_cross(Flat a, Flat b) {
  return a.x * b.y - a.y * b.x;
}

static inline double flat_distance(Flat a, Flat b) {
  const Flat between = flat_sub(b, a);
  return sqrt(flat_dot(between, between));
}

/* The unit vector from a to b, or zero. */
static inline Flat flat_toward(Flat a, Flat b) {
  const double distance = flat_distance(a, b);
  return flat_add_scaled((Flat){0}, distance > 0 ? 1 / distance : 0, flat_sub(b, a));
}

/* A quarter turn anticlockwise. */
static inline Flat flat_left(Flat a) {
  return (Flat){-a.y, a.x};
}

static inline Flat flat_turned(Flat a, double angle) {
  return flat_add_scaled((Flat){cos(angle) * a.x, cos(angle) * a.y}, sin(angle), flat_left(a));
}

/* Anticlockwise from a to b, between -pi and pi. */
static inline double flat_angle(Flat a, Flat b) {
  return atan2(flat_cross(a, b), flat_dot(a, b));
}

/* Twice the area of a triangle; positive if it runs anticlockwise. */
static inline double flat_wedge(Flat a, Flat b, Flat c) {
  return flat_cross(flat_sub(b, a), flat_sub(c, a));
}

/* The point from a to b that is nearest to p. */
static inline Flat segment_nearest(Flat a, Flat b, Flat p) {
  const Flat along = flat_sub(b, a);
  const double square = flat_dot(along, along);
  return flat_mix(a, b,
                  square > 0 ? fmin(fmax(flat_dot(flat_sub(p, a), along) / square, 0), 1) : 0);
}

static inline double segment_distance_squared(Flat a, Flat b, Flat p) {
  const Flat along = flat_sub(b, a), off = flat_sub(p, a);
  const double square = flat_dot(along, along);
  const Flat gap =
      flat_add_scaled(off, square > 0 ? -clamp(flat_dot(off, along) / square, 0, 1) : 0, along);
  return flat_dot(gap, gap);
}

/* Whether each of the segments ab and cd has the other's ends strictly on either side. */
static inline bool segments_cross(Flat a, Flat b, Flat c, Flat d) {
  return flat_wedge(a, b, c) * flat_wedge(a, b, d) < 0 &&
         flat_wedge(c, d, a) * flat_wedge(c, d, b) < 0;
}

typedef struct {
  Flat low, high;
} FlatBox;

static const FlatBox EMPTY_FLAT_BOX = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static inline FlatBox flat_box_with(FlatBox box, Flat p) {
  return (FlatBox){{fmin(box.low.x, p.x), fmin(box.low.y, p.y)},
                   {fmax(box.high.x, p.x), fmax(box.high.y, p.y)}};
}

/* Around the segment from a to b, with a margin. */
static inline FlatBox flat_box_around(Flat a, Flat b, double margin) {
  return (FlatBox){{fmin(a.x, b.x) - margin, fmin(a.y, b.y) - margin},
                   {fmax(a.x, b.x) + margin, fmax(a.y, b.y) + margin}};
}
