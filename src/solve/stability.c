#include "solve/stability.h"

static const double SAFETY = 0.9;
/* Strain may grow by this factor, and this much more, within one step. */
static const double STRAIN_GROWTH = 1.25, STRAIN_ALLOWANCE = 0.005;
/* Pressure, friction and the contacts between particles can all act on one particle. */
static const double CONTACTS_AT_ONCE = 3;

static void vibration_include(Vibration *fastest, const Material *material, double stiffness,
                              double contact) {
  fastest->squared = fmax(fastest->squared, stiffness / material->weight + contact);
  fastest->decay = fmax(fastest->decay, material->damping * stiffness / material->weight);
}

static void vibrations_include(Vibrations *vibrations, const Energy *energy, const Block *block,
                               double couplings) {
  const Material *material = block->piece->material;
  const double strain = STRAIN_GROWTH * energy->state->clock.strain_max + STRAIN_ALLOWANCE;
  const double area = block_cell_area(block);
  double stretch = 0, soft = 32 * material->twist / (area * area); /* N/m3 */
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const double wave = 4 / pow(block->spacing[yarn], 2);
    stretch += wave * law_stiffness_bound(&material->tension[yarn], strain);
    soft += wave * (law_stiffness_bound(&material->shear, M_PI / 2) +
                    wave * law_stiffness_bound(&material->bending[yarn], 0));
  }
  const double solids = energy->obstacles.count == 0
                            ? 0
                            : solid_law(block, energy->state->clock.penalty_scale).stiffness;
  const double contact = couplings + CONTACTS_AT_ONCE * solids / block_cell_mass(block);
  vibration_include(&vibrations->all, material, stretch + soft, contact);
  vibration_include(&vibrations->stretch, material, stretch, 0);
  vibration_include(&vibrations->soft, material, soft, contact);
  vibration_include(&vibrations->contact, material, 0, contact);
}

Vibrations vibrations_fastest(const Energy *energy, double couplings) {
  const Grid *grid = &energy->state->grid;
  Vibrations vibrations = {0};
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    vibrations_include(&vibrations, energy, piece_finest_in_use(piece)->first_block, couplings);
  }
  return vibrations;
}

double stable_step(const Energy *energy, double couplings) {
  return SAFETY * vibration_step(vibrations_fastest(energy, couplings).all, 4);
}
