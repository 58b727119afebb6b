/* The nearest points of a vertex and a triangle, or of two edges, in each lane. */
#pragma once

#include "grid/lanes.h"

/* The four corners of two features: a vertex and then a triangle, or two edges. */
typedef struct {
  Wide3 at[4];
} Features;

typedef struct {
  Wide weights[4]; /* barycentric, negated for the second: they give the separation vector */
  Wide3 normal;    /* along that vector */
  Wide distance;
  Wide inward; /* edges: the least sideways offset of an end. Vertices: 1 over the triangle */
} Closest;

INLINE Wide wide_unit_range(Wide a) {
  return wide_at_most(wide_at_least(a, 0), 1);
}

typedef struct {
  Wide weight, squared;
  Wide3 apart;
} EdgePoint;

/* No corner of a feature lies ahead of its nearest point. Rounding may tilt the normal so that one
 * does, and a far one by more than the gap. This takes out the tilt toward `corner`. */
INLINE Wide3 tilt_remove(Wide3 apart, Wide3 corner) {
  const Wide lean = wide_at_least(dot3(apart, corner), 0);
  return add_scaled3(
      apart, -lean * wide_inverse(dot3(corner, corner) + dot3(apart, apart) + WIDE_TINY), corner);
}

/* Whether two vectors differ only by rounding, for features of this squared size. The one that is
 * perpendicular to both features is then the better. */
INLINE Mask is_rounding(Wide3 a, Wide3 b, Wide squared_size) {
  const float ROUNDING = 1e-6F;
  const Wide3 difference = sub3(a, b);
  return dot3(difference, difference) < ROUNDING * ROUNDING * squared_size;
}

INLINE EdgePoint closest_on_edge(Wide3 from_first, Wide3 edge) {
  const Wide weight =
      wide_unit_range(dot3(from_first, edge) * wide_inverse(dot3(edge, edge) + WIDE_TINY));
  const Wide3 apart = add_scaled3(from_first, -weight, edge);
  return (EdgePoint){weight, dot3(apart, apart), apart};
}

INLINE Closest closest_to_triangle(const Features *features) {
  const float SLIVER = 1e-8F; /* the squared sine below which a triangle's normal is unreliable */
  const Wide3 *at = features->at;
  const Wide3 b = sub3(at[2], at[1]), c = sub3(at[3], at[1]), p = sub3(at[0], at[1]);
  const EdgePoint on_b = closest_on_edge(p, b), on_c = closest_on_edge(p, c);
  const Wide3 far = sub3(at[3], at[2]);
  const EdgePoint across = closest_on_edge(sub3(at[0], at[2]), far);
  const Mask by_b = on_b.squared < wide_min(on_c.squared, across.squared);
  const Mask by_c = ~by_b & (on_c.squared < across.squared), by_across = ~(by_b | by_c);

  const Wide3 area = cross3(b, c);
  const Wide squared_area = dot3(area, area), per_area = wide_inverse(squared_area + WIDE_TINY);
  const Wide in_b = dot3(cross3(p, c), area) * per_area, in_c = dot3(cross3(b, p), area) * per_area;
  const Mask regular = squared_area > SLIVER * dot3(b, b) * dot3(c, c);
  const Mask inside = regular & (wide_min(wide_min(in_b, in_c), 1 - in_b - in_c) >= 0);

  const Wide weight_b = wide_select(
      inside, in_b, wide_where(by_b, on_b.weight) + wide_where(by_across, 1 - across.weight));
  const Wide weight_c = wide_select(
      inside, in_c, wide_where(by_c, on_c.weight) + wide_where(by_across, across.weight));
  /* The vectors to the corners are sums of whole edges, so that those along an edge are exact. */
  const Wide weight_a = wide_where(~by_across, 1 - weight_b - weight_c);
  Wide3 aside = select3(by_b, on_b.apart, select3(by_c, on_c.apart, across.apart));
  aside = tilt_remove(aside, add_scaled3(scale3(b, -weight_b), -weight_c, c));
  aside = tilt_remove(aside, add_scaled3(scale3(b, weight_a), -weight_c, far));
  aside = tilt_remove(aside, add_scaled3(scale3(c, weight_a), weight_b, far));
  const Wide3 above = scale3(area, dot3(p, area) * per_area);
  const Wide3 apart = select3(
      inside | (regular & is_rounding(aside, above, dot3(b, b) + dot3(c, c))), above, aside);
  const Wide squared = dot3(apart, apart), inverse = wide_rsqrt(squared + WIDE_TINY);
  return (Closest){{wide_all(1), weight_b + weight_c - 1, -weight_b, -weight_c},
                   scale3(apart, inverse),
                   squared * inverse,
                   wide_where(inside, wide_all(1))};
}

/* The second edge may be far longer than the first. */
INLINE Closest closest_on_edges(const Features *features) {
  const float PARALLEL = 1e-4F; /* the squared sine below which edges count as parallel */
  const Wide3 *at = features->at;
  const Wide3 first = sub3(at[1], at[0]), second = sub3(at[3], at[2]), r = sub3(at[0], at[2]);
  const Wide3 area = cross3(first, second);
  const Wide squared_area = dot3(area, area), per_area = wide_inverse(squared_area + WIDE_TINY);
  const Wide first_square = dot3(first, first) + WIDE_TINY,
             second_square = dot3(second, second) + WIDE_TINY;
  const Wide per_first = wide_inverse(first_square), per_second = wide_inverse(second_square);
  Wide s = wide_unit_range(dot3(area, cross3(second, r)) * per_area);
  const Wide t = wide_unit_range(dot3(add_scaled3(r, s, first), second) * per_second);
  s = wide_unit_range(-dot3(add_scaled3(r, -t, second), first) * per_first);
  const EdgePoint on_edge = closest_on_edge(add_scaled3(r, s, first), second);
  Wide3 aside = tilt_remove(tilt_remove(on_edge.apart, scale3(first, s)), scale3(first, s - 1));
  aside = tilt_remove(tilt_remove(aside, scale3(second, -on_edge.weight)),
                      scale3(second, 1 - on_edge.weight));
  const Wide3 above = scale3(area, dot3(r, area) * per_area);
  const Mask crossed = (squared_area > PARALLEL * first_square * second_square) &
                       is_rounding(aside, above, second_square);
  const Wide3 apart = select3(crossed, above, aside);
  const Wide squared = dot3(apart, apart), inverse = wide_rsqrt(squared + WIDE_TINY);
  const Wide in_first = wide_min(s, 1 - s),
             in_second = wide_min(on_edge.weight, 1 - on_edge.weight);
  return (Closest){{1 - s, s, on_edge.weight - 1, -on_edge.weight},
                   scale3(apart, inverse),
                   squared * inverse,
                   wide_sqrt(squared_area * wide_min(in_first * in_first * per_second,
                                                     in_second * in_second * per_first))};
}

/* The vector from the second feature's point to the first's. */
INLINE Wide3 features_separation(const Features *features, const Wide weights[4]) {
  Wide3 apart = {0};
  for (int k = 1; k < 4; k++) {
    apart = add_scaled3(apart, weights[k], sub3(features->at[k], features->at[0]));
  }
  return apart;
}
