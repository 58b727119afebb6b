/* What the position-based solvers do to each particle by itself. */
#include "grid/lanes.h"
#include "solve/xpbd/workspace.h"

/* In 1/kg; zero where the weight is. */
INLINE Wide inverse_mass(float cell_mass, const float *weights, int slot) {
  const Wide weight = wide_load(weights + slot);
  return wide_where(weight > 0, wide_inverse(cell_mass * weight));
}

static void set_mobility(const Block *block, XpbdBlock *xpbd, float duration) {
  const float mass = block_cell_mass(block);
  FOR_EACH_LANES (slot, block->edges) {
    wide_store(xpbd->mobility + slot,
               duration * duration * inverse_mass(mass, block->weights.mobile, slot));
  }
}

static void soft_acceleration(Block *block, const Scratch *scratch) {
  const float mass = block_cell_mass(block);
  FOR_EACH_LANES (slot, block->particles) {
    store3(block->state.acceleration, slot,
           scale3(add3(load3(scratch->gradient, slot), load3(block->work.constant_force, slot)),
                  -inverse_mass(mass, block->weights.particle, slot)));
  }
}

/* Zero but at the block's own particles that are not pinned. */
INLINE Wide where_mobile(const Block *block, int slot, Wide value) {
  return wide_where(wide_load(block->weights.mobile + slot) > 0, value);
}

static void hold_forces(const Block *block, XpbdBlock *xpbd, float relaxation) {
  const float mass = block_cell_mass(block);
  FOR_EACH_LANES (slot, block->particles) {
    store3(xpbd->held, slot,
           add_scaled3(scale3(load3(block->work.constant_force, slot),
                              inverse_mass(mass, block->weights.mobile, slot)),
                       where_mobile(block, slot, wide_all(relaxation)),
                       load3(block->state.acceleration, slot)));
  }
}

static void renew_forces(const Block *block, XpbdBlock *xpbd, const Scratch *scratch,
                         float relaxation, LagCorrection correction) {
  const float mass = block_cell_mass(block);
  FOR_EACH_LANES (slot, block->particles) {
    Wide3 force = scale3(load3(scratch->gradient, slot), wide_all(-relaxation));
    if (relaxation < 1) {
      force = add_scaled3(force, wide_all(1 - relaxation), load3(block->work.constant_force, slot));
    }
    const Wide3 held = scale3(force, inverse_mass(mass, block->weights.mobile, slot));
    accumulate3(correction.motion, slot, wide_all(correction.scale),
                sub3(held, load3(xpbd->held, slot)));
    store3(xpbd->held, slot, held);
  }
}

static void set_origins(const Block *block, XpbdBlock *xpbd, float duration) {
  FOR_EACH_LANES (slot, block->particles) {
    store3(xpbd->origin, slot,
           add_scaled3(load3(block->work.offset, slot), wide_all(-duration),
                       load3(block->state.velocity, slot)));
  }
}

static void apply_forces(const Block *block, XpbdBlock *xpbd, const Scratch *scratch,
                         float relaxation) {
  FOR_EACH_LANES (slot, block->particles) {
    accumulate3(xpbd->origin, slot, relaxation * wide_load(xpbd->mobility + slot),
                load3(scratch->gradient, slot));
  }
}

static void predict(Block *block, XpbdBlock *xpbd, float duration) {
  const Field offsets = block->work.offset, origins = xpbd->origin;
  const Field held = xpbd->held;
  const Wide squared = wide_all(duration * duration);
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 offset = load3(offsets, slot);
    const Wide3 move = add_scaled3(sub3(offset, load3(origins, slot)), squared, load3(held, slot));
    store3(origins, slot, offset);
    store3(offsets, slot, add3(offset, move));
  }
}

static void relax_soft(Block *block, XpbdBlock *xpbd, const XpbdPass *pass) {
  const XpbdPass k = *pass;
  const Mask borne = mask_all(k.compliant), summed = mask_all(!k.first);
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 wanted = load3(block->state.acceleration, slot);
    const Wide3 given = where3(summed, load3(xpbd->now.soft, slot));
    const Wide3 change = scale3(sub3(wanted, where3(borne, given)), wide_all(k.relaxation));
    store3(xpbd->now.soft, slot, add3(given, change));
    accumulate3(block->work.offset, slot,
                where_mobile(block, slot, wide_all(k.duration * k.duration)), change);
  }
}

static void attach(Block *block, const XpbdBlock *xpbd, float progress) {
  const Attachments attachments = xpbd->attachments;
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 pin = add_scaled3(load3(attachments.start, slot), wide_all(progress),
                                  load3(attachments.move, slot));
    const Wide3 arm = sub3(load3(block->work.offset, slot), pin);
    const Wide kept = wide_load(attachments.length + slot) * wide_rsqrt(dot3(arm, arm) + WIDE_TINY);
    const Mask taut = (kept < 1) & (wide_load(block->weights.mobile + slot) > 0);
    accumulate3(block->work.offset, slot, wide_where(taut, kept - 1), arm);
  }
}

static void array_extrapolate(ActiveList list, float *now, float *latest, float *earlier,
                              float weight) {
  const Mask weighed = mask_all(weight != 1); /* or the earlier one may be anything */
  FOR_EACH_LANES (slot, list) {
    const Wide found = wide_load(now + slot);
    const Wide next =
        found + wide_where(weighed, (weight - 1) * (found - wide_load(earlier + slot)));
    wide_store(earlier + slot, wide_load(latest + slot));
    wide_store(latest + slot, next);
    wide_store(now + slot, next);
  }
}

static void field_extrapolate(ActiveList list, Field now, Field latest, Field earlier,
                              float weight) {
  array_extrapolate(list, now.x, latest.x, earlier.x, weight);
  array_extrapolate(list, now.y, latest.y, earlier.y, weight);
  array_extrapolate(list, now.z, latest.z, earlier.z, weight);
}

static void extrapolate(const Block *block, XpbdBlock *xpbd, float weight) {
  Iterate *now = &xpbd->now, *latest = &xpbd->latest, *earlier = &xpbd->earlier;
  field_extrapolate(block->particles, now->offset, latest->offset, earlier->offset, weight);
  field_extrapolate(block->particles, now->soft, latest->soft, earlier->soft, weight);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    array_extrapolate(block->edges, now->tension[yarn], latest->tension[yarn],
                      earlier->tension[yarn], weight);
  }
}

static void update_velocity(Block *block, const XpbdBlock *xpbd, float duration) {
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 move = sub3(load3(block->work.offset, slot), load3(xpbd->origin, slot));
    store3(block->state.velocity, slot,
           where3(wide_load(block->weights.particle + slot) > 0,
                  scale3(move, wide_all(1 / duration))));
  }
}

const ParticleKernels ISA_TABLE(particle_kernels) = {
    set_mobility, soft_acceleration, hold_forces, renew_forces, set_origins,    apply_forces,
    predict,      relax_soft,        attach,      extrapolate,  update_velocity};
