/* Finding the particles that may touch an obstacle in this step, and those that friction holds. */
#include "physics/contact/geometry.h"

/* A stuck particle gives way by this much, in metres, before it slips. */
static const float PRESLIDING = 2e-5F;

/* The depth at which the contact's pressure balances a particle that would otherwise go to
 * barrier->depth. At rest the prediction already allows for that pressure, and nothing changes. */
INLINE Wide depth_expected(const ContactLaw *law, const Barrier *barrier, float resistance) {
  const Wide before = wide_at_least(barrier->depth_at_start, 0);
  const Wide further = wide_at_least(barrier->depth - before, 0);
  const float softness = 2 * law->knee * resistance / law->stiffness;
  return wide_min(barrier->depth, wide_sqrt(before * before + softness * further));
}

static void find_touches(const Block *block, const Passage *passage, int obstacle, float inertia,
                         Contacts *contacts) {
  const ContactLaw *law = &contacts->law;
  const Work *work = &block->work;
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 base = load3(work->base, slot), offset = load3(work->offset, slot);
    const Wide3 start = to_local3(&passage->from, base, load3(work->start, slot));
    const Wide3 end = to_local3(&passage->to, base, offset);
    const Support at_end = obstacle_nearest(passage->obstacle, end);
    const Wide weight = wide_load(block->weights.mobile + slot);
    const Mask near =
        (weight > 0) & (at_end.distance - length3(sub3(end, start)) < law->clearance + law->reach);
    if (!mask_any(near)) {
      continue;
    }
    const Barrier barrier = barrier_between(passage, law, start, end,
                                            obstacle_nearest(passage->obstacle, start), at_end);
    const Mask touching = near & (barrier.depth > -law->reach);
    Touch *touch = mask_any(touching) ? contacts_add_touch(contacts) : NULL;
    if (!touch) {
      continue;
    }
    touch->slot = slot;
    touch->obstacle = obstacle;
    store_lanes3(touch->normal, barrier.normal);
    wide_store(touch->depth,
               wide_select(touching, barrier.depth + dot3(barrier.normal, offset), wide_all(-1)));
    wide_store(touch->approach, barrier.approach);
    wide_store(touch->weight, wide_where(touching, weight));
    const Wide stopped =
        barrier.depth - depth_expected(law, &barrier, block_cell_mass(block) * inertia);
    accumulate3(work->offset, slot, wide_where(touching, stopped), barrier.normal);
  }
}

/* How far the surface under each particle moves. */
INLINE Wide3 carrier_shift(const Block *block, const Surroundings *surroundings, int slot) {
  Wide3 shift = {0};
  for (size_t o = 0; o < surroundings->count; o++) {
    const Passage *passage = &surroundings->passages[o];
    if (passage->moving) {
      const Wide3 local =
          to_local3(&passage->from, load3(block->work.base, slot), load3(block->work.start, slot));
      shift = select3(wide_load(block->state.carrier + slot) == (float)o,
                      passage_shift(passage, local), shift);
    }
  }
  return shift;
}

/* Coulomb's limit comes from the last step's pressure, so that this step has one energy. */
static void find_grips(const Block *block, const Surroundings *surroundings, Contacts *contacts) {
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 hold =
        where3(wide_load(block->weights.mobile + slot) > 0, load3(block->state.hold, slot));
    Grip *grip = mask_any(dot3(hold, hold) > 0) ? contacts_add_grip(contacts) : NULL;
    if (!grip) {
      continue;
    }
    const Wide bound = length3(hold);
    const Wide stiffness =
        wide_min(bound * (1 / PRESLIDING),
                 contacts->law.stiffness * wide_load(block->weights.mobile + slot));
    grip->slot = slot;
    store_lanes3(grip->normal, unit3(hold));
    store_lanes3(grip->force, add_scaled3(load3(block->state.grip, slot), stiffness,
                                          load3(block->work.start, slot)));
    const Wide3 shift = carrier_shift(block, surroundings, slot);
    grip->carried = mask_any(dot3(shift, shift) > 0);
    store_lanes3(grip->shift, shift);
    wide_store(grip->bound, bound);
    wide_store(grip->stiffness, stiffness);
  }
}

static void find(const Block *block, const Surroundings *surroundings, float inertia,
                 Contacts *contacts) {
  for (size_t o = 0; o < surroundings->count; o++) {
    if (obstacle_is_solid(surroundings->passages[o].obstacle)) {
      find_touches(block, &surroundings->passages[o], (int)o, inertia, contacts);
    }
  }
  if (surroundings->count > 0) {
    find_grips(block, surroundings, contacts);
  }
}

static Deepest deepest_at_start(const Block *block, const Surroundings *surroundings) {
  const float clearance = contact_law(block, 1).clearance;
  Deepest deepest = {0};
  for (size_t o = 0; o < surroundings->count; o++) {
    const Passage *passage = &surroundings->passages[o];
    if (!obstacle_is_solid(passage->obstacle)) {
      continue;
    }
    FOR_EACH_LANES (slot, block->particles) {
      const Wide3 start =
          to_local3(&passage->from, load3(block->work.base, slot), load3(block->work.start, slot));
      const Wide depth = clearance - obstacle_nearest(passage->obstacle, start).distance;
      deepest_update(&deepest, wide_where(wide_load(block->weights.particle + slot) > 0, depth),
                     slot, (int)o);
    }
  }
  return deepest;
}

const TouchKernels ISA_TABLE(touch_kernels) = {find, deepest_at_start};
