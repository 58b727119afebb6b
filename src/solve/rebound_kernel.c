/* Contact with solids in a substep of one iteration. Its laws are
 * turned into moves, so that pressure and damping take one pass and need no field of forces. */
#include "physics/contact/laws.h"
#include "solve/projection.h"

/* A contact's weight is its particle's, so all particles at one depth move alike. */
static void touches_repel(const Block *block, const Projection *projection,
                          const Contacts *contacts, const Pass *pass, Juncture now) {
  const float relaxation = pass->relaxation;
  const Wide give = wide_all(pass->duration * pass->duration / block_cell_mass(block));
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    const Wide3 normal = load_lanes3(touch->normal);
    const Wide depth = touch_depth(block->work.offset, touch, now.progress);
    if (!mask_any(depth > 0)) {
      continue;
    }
    const Wide3 origin = load3(projection->origin, touch->slot);
    /* Its force is then a move, and its slope the squared product of frequency and substep. */
    const Pressure pressure = pressure_at(&contacts->law, depth, give);
    const Wide rate = 2 * pressure.slope * wide_rough_rsqrt(pressure.slope + WIDE_TINY);
    const Wide closing = now.share * wide_load(touch->approach) -
                         dot3(normal, sub3(load3(block->work.offset, touch->slot), origin));
    const Wide lift = relaxation * pressure.force + closing * rate * wide_rough_inverse(1 + rate);
    store3(projection->origin, touch->slot,
           add_scaled3(origin, wide_where(wide_load(touch->weight) > 0, -lift), normal));
  }
}

static void grips_drag(const Block *block, const Projection *projection, const Contacts *contacts,
                       const Pass *pass, Juncture now) {
  const float relaxation = pass->relaxation;
  for (size_t g = 0; g < contacts->grip_fill.count; g++) {
    const Grip *grip = &contacts->grips[g];
    accumulate3(projection->origin, grip->slot,
                -relaxation * wide_load(projection->give + grip->slot),
                grip_friction(block, grip, now.progress).force);
  }
}

static void kick(const Block *block, const Projection *projection, const Contacts *contacts,
                 const Pass *pass, Juncture now) {
  touches_repel(block, projection, contacts, pass, now);
  grips_drag(block, projection, contacts, pass, now);
}

const ReboundKernels ISA_TABLE(rebound_kernels) = {kick};
