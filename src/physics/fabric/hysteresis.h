/* The fabric's force laws in each lane. An elastic backbone is in parallel with a Jenkins element
 * (a spring in series with a Coulomb slider) for hysteresis, and with Kelvin-Voigt damping. */
#pragma once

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
  if (!mask_any(size * law->segments_per_unit >= 1)) { /* as most cloth is, along its yarns */
    const Wide slope = wide_all(law->backbone.slope[0]);
    return (LawPoint){slope * deformation, slope,
                      law->half_width.intercept[0] + law->half_width.slope[0] * size};
  }
  const Mask k = __builtin_convertvector(
      wide_min(size * law->segments_per_unit, wide_all(CURVE_SEGMENTS - 1)), Mask);
  const Wide slope = wide_lookup(law->backbone.slope, k);
  return (LawPoint){
      wide_times_sign(wide_lookup(law->backbone.intercept, k) + slope * size, deformation), slope,
      wide_lookup(law->half_width.intercept, k) + wide_lookup(law->half_width.slope, k) * size};
}

/* How an evaluation treats history. */
typedef struct {
  bool inelastic;      /* add friction and damping */
  bool update_history; /* and make this state the one that later changes are measured from */
  float viscosity;     /* the damping time over the time since the history was written */
} HistoryUse;

/* Friction follows the change in elastic force until it reaches the side of the loop, and then
 * slips along it. Damping is proportional to the same change. */
INLINE Wide inelastic_force(const Law *law, LawPoint now, History history, int slot,
                            HistoryUse history_use) {
  const Wide change = now.elastic - wide_load(history.elastic + slot);
  const Wide friction = wide_clamp(wide_load(history.friction + slot) + law->stick * change,
                                   -now.half_width, now.half_width);
  if (history_use.update_history) {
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

/* A law's three branches at one point: friction that sticks, and that slips either way. The force
 * is the middle one. */
typedef struct {
  Wide sticking, lower, upper;
} Branches;

INLINE Branches branches_at(const Law *law, LawPoint now, History history, int slot,
                            float viscosity) {
  const Wide change = now.elastic - wide_load(history.elastic + slot);
  const Wide frictionless = now.elastic + viscosity * change;
  return (Branches){frictionless + wide_load(history.friction + slot) + law->stick * change,
                    frictionless - now.half_width, frictionless + now.half_width};
}

/* How far from `first` to `second` a straight line passes `force`, from 0 to 1. */
INLINE Wide share_at(Wide force, Wide first, Wide second) {
  const Wide change = second - first;
  return wide_clamp((force - first) * change / (change * change + WIDE_TINY), wide_all(0),
                    wide_all(1));
}

/* The point between two of a law at which it bears `force`, or the nearer end. The branches are
 * taken as straight between them. */
INLINE LawPoint point_bearing(const Law *law, const LawPoint ends[2], Wide force, History history,
                              int slot, float viscosity) {
  const Branches a = branches_at(law, ends[0], history, slot, viscosity),
                 b = branches_at(law, ends[1], history, slot, viscosity);
  const Wide lower = share_at(force, a.lower, b.lower), upper = share_at(force, a.upper, b.upper);
  const Wide share = wide_clamp(share_at(force, a.sticking, b.sticking), wide_min(lower, upper),
                                wide_max(lower, upper));
  return (LawPoint){.elastic = ends[0].elastic + share * (ends[1].elastic - ends[0].elastic),
                    .half_width =
                        ends[0].half_width + share * (ends[1].half_width - ends[0].half_width)};
}

INLINE LawPoint point_select(Mask first, LawPoint a, LawPoint b) {
  return (LawPoint){.elastic = wide_select(first, a.elastic, b.elastic),
                    .half_width = wide_select(first, a.half_width, b.half_width)};
}
