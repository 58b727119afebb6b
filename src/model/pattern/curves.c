/* Arcs and Bezier curves, flattened into segments. */
#include "model/pattern/pattern.h"

enum { CIRCLE_SEGMENTS = 720, BEZIER_SEGMENTS = 128, MOST_CONTROLS = 2 };

bool pattern_draw_arc(Pattern *pattern, Flat centre, double angle, RingVertex to) {
  const Flat arm = flat_sub(pattern_pen(pattern)->at, centre);
  const int count = (int)ceil(fabs(angle) / (2 * M_PI) * CIRCLE_SEGMENTS);
  bool ok = true;
  for (int k = 1; ok && k < count; k++) {
    RingVertex next = to;
    next.at = flat_add_scaled(centre, 1, flat_turned(arm, angle * k / count));
    ok = pattern_draw(pattern, next);
  }
  return ok && pattern_draw(pattern, to);
}

/* The arc turns twice as much as the two chords do at the third point. */
bool pattern_draw_via(Pattern *pattern, Flat via, RingVertex to) {
  const double STRAIGHT = 1e-6; /* sine */
  const Flat from = pattern_pen(pattern)->at;
  const double half = flat_angle(flat_sub(via, from), flat_sub(to.at, via));
  if (fabs(sin(half)) < STRAIGHT) {
    return pattern_draw(pattern, to);
  }
  const Flat centre = flat_add_scaled(flat_mix(from, to.at, 0.5), 0.5 / tan(half),
                                      flat_left(flat_sub(to.at, from)));
  return pattern_draw_arc(pattern, centre, 2 * half, to);
}

bool pattern_draw_bezier(Pattern *pattern, const Flat *controls, size_t count, RingVertex to) {
  const Flat from = pattern_pen(pattern)->at;
  bool ok = true;
  for (int k = 1; ok && k < BEZIER_SEGMENTS; k++) {
    Flat points[MOST_CONTROLS + 2] = {from, controls[0], controls[count - 1]};
    points[count + 1] = to.at;
    for (size_t left = count + 1; left > 0; left--) {
      for (size_t p = 0; p < left; p++) {
        points[p] = flat_mix(points[p], points[p + 1], (double)k / BEZIER_SEGMENTS);
      }
    }
    RingVertex next = to;
    next.at = points[0];
    ok = pattern_draw(pattern, next);
  }
  return ok && pattern_draw(pattern, to);
}
