/* The one law of contact, against solids, meshes and cloth alike. docs/model.md explains it.
 *
 * The normal force is a penalty that is quadratic in the depth up to a knee, and linear beyond, so
 * that light contact is soft and does not slow the solver. Friction is a stiff tangential spring
 * that slips at Coulomb's limit. The limit is lagged: it comes from the normal force at the start
 * of the step, so that the step has one energy. */
#pragma once

#include "grid/block.h"

typedef struct {
  float knee;   /* m */
  float growth; /* N/m2: how fast the stiffness rises with depth, up to the knee */
} Penalty;

/* Defines the normal force in N and its slope in N/m, for one float or for a vector of them. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names
#define PENALTY_FORCE_DEFINE(name, Result, Real, at_least, at_most)                                \
  typedef struct {                                                                                 \
    Real force, slope;                                                                             \
  } Result;                                                                                        \
  static inline __attribute__((always_inline)) Result name(Penalty penalty, Real depth,            \
                                                           Real weight) {                          \
    const Real inside = at_least(depth, 0), curved = at_most(inside, penalty.knee);                \
    const Real slope = weight * curved * penalty.growth;                                           \
    return (Result){slope * (inside - 0.5F * curved), slope};                                      \
  }
// NOLINTEND(bugprone-macro-parentheses)

/* A sticking contact yields by this much, in metres, before it slips. */
static const float PRESLIDING = 2e-5F;

/* Against a solid, for a particle of weight 1. Depths are measured from the clearance inward. */
typedef struct {
  Penalty penalty;
  float stiffness; /* N/m beyond the knee */
  float clearance; /* m: half the cloth's thickness */
  float limit;     /* m: the greatest depth that a step may end with */
  float reach;     /* m: how far from its predicted place a particle finds its contacts */
} SolidLaw;

/* `scale` multiplies the stiffness, and is raised when cloth sinks too deep. */
SolidLaw solid_law(const Block *block, float scale);
/* For a proximity pair that is to keep `gap` metres apart. The masses are in kg: of the lighter
 * cell, and of the heavier piece. */
Penalty pair_penalty(float gap, float cell_mass, float piece_mass, float scale, float strength);

/* The coefficient that the scene gives; or the fabric's own. */
static inline float friction_coefficient(double given, double of_fabric) {
  return (float)(given >= 0 ? given : of_fabric);
}
