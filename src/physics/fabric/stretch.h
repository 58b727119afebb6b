/* The stretch of an edge, in each lane. docs/model.md has the energy. */
#pragma once

#include "physics/fabric/hysteresis.h"

typedef struct {
  Wide3 tangent;
  Wide inverse_length, strain;
} EdgeShape;

/* The edge is `base + offset`. Its excess length is summed from the two apart: the rounding of the
 * large term is then the same in every iteration, and the small term loses nothing to it. */
INLINE EdgeShape edge_shape(Wide3 base, Wide3 offset, float rest_length, Mask exists) {
  const float SHORTEST_SQUARED = 1e-6F; /* of the rest length */
  const float rest_squared = rest_length * rest_length;
  const Wide3 edge = add3(base, offset);
  const Wide base_excess = base.x * base.x - rest_squared + base.y * base.y + base.z * base.z;
  const Wide excess = (base_excess + dot3(offset, add3(base, edge))) * (1 / rest_squared);
  const Wide ratio_squared = wide_at_least(1 + excess, SHORTEST_SQUARED);
  const Wide inverse_ratio = wide_rsqrt(ratio_squared);
  const Wide inverse_length = wide_where(exists, inverse_ratio * (1 / rest_length));
  /* excess = strain (2 + strain), and the square can do with a less precise strain. */
  const Wide rough = ratio_squared * inverse_ratio - 1;
  return (EdgeShape){scale3(edge, inverse_length), inverse_length,
                     wide_where(exists, 0.5F * (excess - rough * rough))};
}

/* As buckled_yarn_strain. A chord that could not shorten would lock every fold that
 * crosses the yarns obliquely. */
INLINE Wide yarn_strain(Wide strain, EdgeBuckling buckling) {
  if (buckling.slack == 0) {
    return strain;
  }
  const Wide given = wide_at_most(wide_at_least(-buckling.onset - strain, 0), buckling.slack);
  return strain + buckling.share * given;
}
