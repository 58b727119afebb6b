/* The physics of one edge, triple and cell, in each lane. docs/model.md has the energies.
 *
 * Triples and cells depend on the edges' unit tangents alone, so stretch is never mistaken for
 * bending or shear. What they return is the energy's derivative by those tangents. */
#ifndef DRAPE_PHYSICS_ELEMENTS_H
#define DRAPE_PHYSICS_ELEMENTS_H

#include "grid/block.h"
#include "grid/lanes.h"

_Static_assert((int)CURVE_SEGMENTS == (int)WIDE_TABLE_SIZE, "a curve is one table look-up");

/* A point on a law. */
typedef struct {
  Wide elastic, slope, half_width;
} LawPoint;

INLINE LawPoint law_evaluate(const Law *law, Wide deformation) {
  if (law->segments_per_unit == 0) {
    const Wide slope = wide_all(law->backbone.slope[0]);
    return (LawPoint){slope * deformation, slope, wide_all(law->half_width.intercept[0])};
  }
  const Wide size = wide_abs(deformation);
  const Mask k = __builtin_convertvector(
      wide_min(size * law->segments_per_unit, wide_all(CURVE_SEGMENTS - 1)), Mask);
  const Wide slope = wide_lookup(law->backbone.slope, k);
  return (LawPoint){
      wide_times_sign(wide_lookup(law->backbone.intercept, k) + slope * size, deformation), slope,
      wide_lookup(law->half_width.intercept, k) + wide_lookup(law->half_width.slope, k) * size};
}

/* How an evaluation treats history. */
typedef struct {
  bool inelastic;  /* add friction and damping */
  bool remember;   /* and make this state the one that later changes are measured from */
  float viscosity; /* the damping time over the time since the history was written */
} HistoryUse;

/* Friction follows the change in elastic force until it reaches the side of the loop, and then
 * slips along it. Damping is proportional to the same change. */
INLINE Wide inelastic_force(const Law *law, LawPoint now, History history, int slot,
                            HistoryUse history_use) {
  const Wide change = now.elastic - wide_load(history.elastic + slot);
  const Wide friction = wide_clamp(wide_load(history.friction + slot) + law->stick * change,
                                   -now.half_width, now.half_width);
  if (history_use.remember) {
    wide_store(history.elastic + slot, now.elastic);
    wide_store(history.friction + slot, friction);
  }
  return friction + history_use.viscosity * change;
}

INLINE Wide law_force(const Law *law, LawPoint now, History history, int slot,
                      HistoryUse history_use) {
  return history_use.inelastic ? now.elastic + inelastic_force(law, now, history, slot, history_use)
                               : now.elastic;
}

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

/* x / sin x as a function of cos x, for x up to a right angle, and its derivative by cos x. A
 * Chebyshev fit in 1 - cos x, good to 1.4e-5. */
typedef struct {
  Wide value, slope;
} ArcRatio;

INLINE ArcRatio arc_ratio(Wide cosine) {
  const float a = 0.333326172F, b = 0.133845539F, c = 0.0513712322F, d = 0.0483152592F,
              e = -0.0270476573F, f = 0.0309720657F;
  const Wide w = 1 - cosine;
  return (ArcRatio){1 + w * (a + w * (b + w * (c + w * (d + w * (e + w * f))))),
                    -a - w * (2 * b + w * (3 * c + w * (4 * d + w * (5 * e + w * (6 * f)))))};
}

/* An angle of up to a right angle. Finding one is a long chain of operations, so a kernel begins
 * all of its angles before it uses any. */
typedef struct {
  Wide cosine, secant;
} Angle;

INLINE Angle angle_of(Wide cosine_squared) {
  const Wide secant = wide_rsqrt(cosine_squared);
  return (Angle){cosine_squared * secant, secant};
}

/* A block's constants, in locals that the compiler knows no store can change. */
typedef struct {
  float area;                   /* m2 of a cell */
  float per_length[YARN_COUNT]; /* 1/m */
  float bend[YARN_COUNT];       /* J/rad2 of a whole triple */
  float twist[YARN_COUNT];      /* J/rad2 of a whole cell, as each yarn turns across it */
} Rigidity;

INLINE Rigidity rigidity_of(const Block *block) {
  const Material *material = &block->piece->material;
  Rigidity rigidity = {.area = block_cell_area(block)};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const float slenderness = block->spacing[yarn_other(yarn)] / block->spacing[yarn];
    rigidity.per_length[yarn] = 1 / block->spacing[yarn];
    rigidity.bend[yarn] = material->bending[yarn].backbone.slope[0] * slenderness;
    rigidity.twist[yarn] = material->twist / slenderness;
  }
  return rigidity;
}

/* Half the angle between a triple's edges; `chord` is the second tangent less the first. */
INLINE Angle hinge_angle(Wide3 chord) {
  const float SHARPEST = 1e-4F; /* the squared cosine of half of 178.9 degrees */
  return angle_of(wide_at_least(1 - 0.25F * dot3(chord, chord), SHARPEST));
}

/* A triple bends by the true angle between its edges. The backbone resists that whole angle.
 * History needs a sign, so it sees the part of the angle that lies along the cloth's normal. */
INLINE Wide3 hinge_bend(const Block *block, const Rigidity *rigidity, Yarn yarn, int slot,
                        Wide3 chord, Angle half, HistoryUse history_use) {
  const Law *law = &block->piece->material.bending[yarn];
  const float per_length = rigidity->per_length[yarn];
  const Wide weight = wide_load(block->weights.hinge[yarn] + slot);
  const Wide secant = half.secant;
  const ArcRatio arc = arc_ratio(half.cosine); /* the angle over the chord's length */
  const Wide along_chord = weight * rigidity->bend[yarn] * secant * arc.value;
  if (!history_use.inelastic) {
    return scale3(chord, along_chord);
  }
  const Wide3 normal = load3(block->work.frame[NORMAL], slot + block_step(block, yarn));
  const Wide rise = dot3(chord, normal);
  const LawPoint now = law_evaluate(law, arc.value * rise * per_length);
  const Wide moment = weight * (rigidity->area * per_length) *
                      inelastic_force(law, now, block->state.hinge[yarn], slot, history_use);
  return add_scaled3(scale3(chord, along_chord - 0.25F * moment * rise * arc.slope * secant),
                     moment * arc.value, normal);
}

/* The two edges of one yarn in a cell: the one that begins at its slot, and the one across. */
typedef struct {
  Wide3 near, far;
} EdgePair;

typedef struct {
  EdgePair warp, weft;
} CellEdges;

INLINE EdgePair pair_turning(EdgePair tangents, Wide3 shear, Wide twist) {
  const Wide3 change = sub3(tangents.far, tangents.near);
  return (EdgePair){add_scaled3(shear, -twist, change), add_scaled3(shear, twist, change)};
}

/* A cell shears by the mean departure of its corners from a right angle. */
typedef struct {
  Wide3 warp, weft; /* the sums of each yarn's two tangents */
  Wide sine;
  Angle angle;
} CellShear;

INLINE CellShear cell_shear_angle(CellEdges tangents) {
  const float FLATTEST = 2.5e-3F; /* the squared cosine of 87 degrees of shear */
  const Wide3 warp = add3(tangents.warp.near, tangents.warp.far);
  const Wide3 weft = add3(tangents.weft.near, tangents.weft.far);
  const Wide sine = 0.25F * dot3(warp, weft);
  return (CellShear){warp, weft, sine, angle_of(wide_at_least(1 - sine * sine, FLATTEST))};
}

/* It also twists, by the change of each yarn's direction across it. */
INLINE CellEdges cell_deform(const Block *block, const Rigidity *rigidity, int slot,
                             CellEdges tangents, CellShear skew, HistoryUse history_use) {
  const Material *material = &block->piece->material;
  const LawPoint now =
      law_evaluate(&material->shear, skew.sine * arc_ratio(skew.angle.cosine).value);
  const Wide weight = wide_load(block->weights.cell + slot);
  const Wide shear = weight * (0.25F * rigidity->area) * skew.angle.secant *
                     law_force(&material->shear, now, block->state.cell, slot, history_use);
  return (CellEdges){
      pair_turning(tangents.warp, scale3(skew.weft, shear), weight * rigidity->twist[WARP]),
      pair_turning(tangents.weft, scale3(skew.warp, shear), weight * rigidity->twist[WEFT])};
}

#endif
