/* Contact with solids in a substep of one iteration. These are the laws of contact/press_kernel.c,
 * turned into moves, so that pressure and damping take one pass and need no field of forces. */
#include "contact/geometry.h"
#include "solver/projection.h"

/* A contact's weight is its particle's, so all particles at one depth move alike. */
static void touches_repel(const Block *block, const Projection *projection,
                          const Contacts *contacts, const Pass *pass, Juncture now) {
  const float knee = contacts->law.knee, relaxation = pass->relaxation;
  const float firming =
      pass->duration * pass->duration * contacts->law.stiffness / (knee * block_cell_mass(block));
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    const Wide3 normal = load_lanes3(touch->normal);
    const Wide approach = wide_load(touch->approach);
    const Wide height = dot3(normal, load3(block->work.offset, touch->slot));
    const Wide depth =
        wide_at_least(wide_load(touch->depth) - (1 - now.progress) * approach - height, 0);
    if (!mask_any(depth > 0)) {
      continue;
    }
    const Wide3 origin = load3(projection->origin, touch->slot);
    const Wide curved = wide_at_most(depth, knee);
    const Wide pitch = firming * curved; /* the squared product of frequency and substep */
    const Wide rate = 2 * pitch * wide_rough_rsqrt(pitch + WIDE_TINY);
    const Wide closing = now.share * approach - (height - dot3(normal, origin));
    const Wide lift = relaxation * pitch * (depth - 0.5F * curved) +
                      closing * rate * wide_rough_inverse(1 + rate);
    store3(projection->origin, touch->slot,
           add_scaled3(origin, wide_where(wide_load(touch->weight) > 0, -lift), normal));
  }
}

static void grips_drag(const Block *block, const Projection *projection, const Contacts *contacts,
                       const Pass *pass, Juncture now) {
  const float relaxation = pass->relaxation;
  for (size_t g = 0; g < contacts->grip_fill.count; g++) {
    const Grip *grip = &contacts->grips[g];
    const Wide3 place = load3(block->work.offset, grip->slot);
    const Wide3 slid = grip->carried
                           ? add_scaled3(place, wide_all(-now.progress), load_lanes3(grip->shift))
                           : place;
    const Wide3 pull = add_scaled3(load_lanes3(grip->force), -wide_load(grip->stiffness), slid);
    const Wide3 drag = across3(pull, load_lanes3(grip->normal));
    const Wide share = wide_load(grip->bound) * wide_rough_rsqrt(dot3(drag, drag) + WIDE_TINY);
    accumulate3(projection->origin, grip->slot,
                -relaxation * wide_load(projection->give + grip->slot) * wide_at_most(share, 1),
                drag);
  }
}

static void kick(const Block *block, const Projection *projection, const Contacts *contacts,
                 const Pass *pass, Juncture now) {
  touches_repel(block, projection, contacts, pass, now);
  grips_drag(block, projection, contacts, pass, now);
}

const ReboundKernels ISA_TABLE(rebound_kernels) = {kick};
