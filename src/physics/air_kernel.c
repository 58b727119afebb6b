/* A plate's pressure drag along the normal, with a little skin friction in all directions. */
#include "grid/lanes.h"
#include "physics/air.h"

/* Skin friction, as a share of the pressure drag at the same speed. */
static const float SKIN = 0.02F;
/* Below this speed, in m/s, drag is linear; purely quadratic drag would never stop anything. */
static const float CREEPING = 0.15F;
/* The most of its speed through the air that a particle may lose in one step. */
static const float MOST_LOSS = 0.5F;

static Vec3 add_force(Block *block, double drag, Vec3 wind, double duration) {
  const float per_speed = (float)(0.5 * AIR_DENSITY * drag / block->piece->material->weight);
  Wide3 total = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 flow = sub3(all3(wind), load3(block->state.velocity, slot));
    const Wide3 normal = load3(block->work.frame[NORMAL], slot);
    const Wide speed = length3(flow), skin = SKIN * speed + CREEPING;
    const Wide rate =
        wide_at_most(MOST_LOSS / (float)duration * wide_inverse(speed + skin), per_speed);
    const Wide3 pull = add_scaled3(scale3(flow, skin), speed * dot3(flow, normal), normal);
    const Wide coefficient =
        rate * block_cell_mass(block) * wide_load(block->weights.particle + slot);
    accumulate3(block->work.constant_force, slot, coefficient, pull);
    total = add_scaled3(total, coefficient, pull);
  }
  return sum3(total);
}

const AirKernels ISA_TABLE(air_kernels) = {add_force};
