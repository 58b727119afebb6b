#include "physics/contact/contact_law.h"

#include <math.h>

#include "base/scalar.h"

/* At scale 1, one contact at its knee bears a share of the piece's weight on Earth; and stops a
 * particle at some speed, in m/s, within twice that depth. A vertex is in several proximity pairs,
 * so each needs less. */
static const double SOLID_LOAD = 0.15 * EARTH_GRAVITY, SOLID_SPEED = 3;
static const float PAIR_LOAD = (float)(0.04 * EARTH_GRAVITY), PAIR_SPEED = 1;

/* The knee is this share of the thickness, up to the usual knee. A pair's grows slowly beyond. */
static const float KNEE_SHARE = 0.25F;
static const float LEAST_KNEE = 25e-6F, USUAL_KNEE = 125e-6F; /* m */
static const float LEAST_REACH = 2e-3F;                       /* m */

SolidLaw solid_law(const Block *block, float scale) {
  const Piece *piece = block->piece;
  const float thickness = (float)piece->material->thickness;
  const float knee = fminf(fmaxf(KNEE_SHARE * thickness, LEAST_KNEE), USUAL_KNEE), limit = 2 * knee;
  const double mass =
      piece->material->weight * piece->outline.size[WARP] * piece->outline.size[WEFT];
  const double carrying = 2 * SOLID_LOAD * mass / knee;
  const double stopping = block_cell_mass(block) * pow(SOLID_SPEED / limit, 2);
  const float stiffness = scale * (float)fmax(carrying, stopping);
  return (SolidLaw){.penalty = {knee, stiffness / knee},
                    .stiffness = stiffness,
                    .clearance = thickness / 2,
                    .limit = limit,
                    .reach =
                        fmaxf(fminf(block->spacing[WARP], block->spacing[WEFT]) / 2, LEAST_REACH)};
}

Penalty pair_penalty(float gap, float cell_mass, float piece_mass, float scale, float strength) {
  const float knee = fminf(KNEE_SHARE * gap, sqrtf(KNEE_SHARE * gap * USUAL_KNEE));
  const float carrying = PAIR_LOAD * piece_mass;
  const float stopping = cell_mass * PAIR_SPEED * PAIR_SPEED / (8 * knee);
  const float force = scale * MAX(carrying, stopping);
  return (Penalty){knee, strength * 2 * force / (knee * knee)};
}
