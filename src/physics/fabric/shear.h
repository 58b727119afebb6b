/* The shear and twist of a cell, in each lane. docs/model.md has the energies. */
#pragma once

#include "physics/fabric/angles.h"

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
INLINE CellEdges cell_deform(Block *block, const Rigidity *rigidity, int slot, CellEdges tangents,
                             CellShear skew, HistoryUse history_use) {
  const Material *material = block->piece->material;
  const LawPoint now =
      law_evaluate(&material->shear, skew.sine * arc_ratio(skew.angle.cosine).value);
  const Wide weight = wide_load(block->weights.cell + slot);
  const Wide shear = weight * (0.25F * rigidity->area) * skew.angle.secant *
                     law_force(&material->shear, now, block->state.cell, slot, history_use);
  return (CellEdges){
      pair_turning(tangents.warp, scale3(skew.weft, shear), weight * rigidity->twist[WARP]),
      pair_turning(tangents.weft, scale3(skew.warp, shear), weight * rigidity->twist[WEFT])};
}
