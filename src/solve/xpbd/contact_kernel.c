/* Contact with solids in a substep of one iteration. Its forces are applied as moves, so that
 * pressure and damping take one pass and need no field of forces. */
#include "physics/contact/solid_forces.h"
#include "solve/xpbd/workspace.h"

/* A contact's weight is its particle's, so all particles at one depth move alike. The contacts of
 * one vector are consecutive. Each damps the motion that came before them all, since it would
 * otherwise take another's pressure for motion, and bear a load that is not reported. */
static void penalty_apply(const Block *block, XpbdBlock *xpbd, const SolidContacts *contacts,
                          const XpbdPass *pass, SubstepTime now) {
  const float relaxation = pass->relaxation;
  const Wide mobility = wide_all(pass->duration * pass->duration / block_cell_mass(block));
  Wide3 pressed = {0}; /* the move that this vector's contacts have pressed it by */
  for (size_t t = 0; t < contacts->particles.count; t++) {
    const ParticleContact *contact = &contacts->particles.items[t];
    pressed = t > 0 && contact[-1].slot == contact->slot ? pressed : (Wide3){0};
    const Wide3 normal = contact->normal;
    const Wide depth = particle_depth(block->work.offset, contact, now.progress);
    if (!mask_any(depth > 0)) {
      continue;
    }
    const Wide3 origin = load3(xpbd->origin, contact->slot);
    /* Its force is then a move, and its slope the squared product of frequency and substep. */
    const WideNormalForce pressure = penalty_forces(contacts->law.penalty, depth, mobility);
    const Wide rate = 2 * pressure.slope * wide_rough_rsqrt(pressure.slope + WIDE_TINY);
    const Wide3 motion = sub3(sub3(load3(block->work.offset, contact->slot), origin), pressed);
    const Wide closing = now.share * contact->travel - dot3(normal, motion);
    const Mask touching = contact->weight > 0;
    const Wide push = wide_where(touching, relaxation * pressure.force);
    const Wide lift = push + wide_where(touching, closing * rate * wide_rough_inverse(1 + rate));
    store3(xpbd->origin, contact->slot, add_scaled3(origin, -lift, normal));
    pressed = add_scaled3(pressed, push, normal);
  }
}

static void friction_apply(const Block *block, XpbdBlock *xpbd, const SolidContacts *contacts,
                           const XpbdPass *pass, SubstepTime now) {
  const float relaxation = pass->relaxation;
  for (size_t g = 0; g < contacts->frictions.count; g++) {
    const FrictionContact *friction_contact = &contacts->frictions.items[g];
    accumulate3(xpbd->origin, friction_contact->slot,
                -relaxation * wide_load(xpbd->mobility + friction_contact->slot),
                friction_force(block, friction_contact, now.progress).force);
  }
}

static void kick(const Block *block, XpbdBlock *xpbd, const SolidContacts *contacts,
                 const XpbdPass *pass, SubstepTime now) {
  penalty_apply(block, xpbd, contacts, pass, now);
  friction_apply(block, xpbd, contacts, pass, now);
}

const XpbdContactKernels ISA_TABLE(xpbd_contact_kernels) = {kick};
