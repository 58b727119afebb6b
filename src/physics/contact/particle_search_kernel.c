/* Finding the particles that may hit a solid in this step, and those that friction holds. */
#include "physics/contact/signed_distance.h"

/* The depth at which the contact's pressure balances a particle that would otherwise go to
 * plane->depth. At rest the prediction already allows for that pressure, and nothing changes. */
INLINE Wide depth_expected(const SolidLaw *law, const ContactPlane *plane,
                           float inertial_stiffness) {
  const Wide before = wide_at_least(plane->depth_at_start, 0);
  const Wide further = wide_at_least(plane->depth - before, 0);
  const float softness = 2 * law->penalty.knee * inertial_stiffness / law->stiffness;
  return wide_min(plane->depth, wide_sqrt(before * before + softness * further));
}

static void find_particle_contacts(Block *block, const ObstaclePath *path, int obstacle,
                                   float inertia, SolidContacts *contacts) {
  const SolidLaw *law = &contacts->law;
  StepArrays *work = &block->work;
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 base = load3(work->base, slot), offset = load3(work->offset, slot);
    const Wide3 start = to_local3(&path->from, base, load3(work->start, slot));
    const Wide3 end = to_local3(&path->to, base, offset);
    const SupportPlane at_end = obstacle_nearest(path->obstacle, end);
    const Wide weight = wide_load(block->weights.mobile + slot);
    const Mask near =
        (weight > 0) & (at_end.distance - length3(sub3(end, start)) < law->clearance + law->reach);
    if (!mask_any(near)) {
      continue;
    }
    const ContactPlane plane =
        plane_between(path, law, start, end, obstacle_nearest(path->obstacle, start), at_end);
    const Mask touching = near & (plane.depth > -law->reach);
    ParticleContact *contact = mask_any(touching) ? CONTACT_ADD(contacts, particles) : NULL;
    if (!contact) {
      continue;
    }
    contact->slot = slot;
    contact->obstacle = obstacle;
    store_lanes3(contact->normal, plane.normal);
    wide_store(contact->depth,
               wide_select(touching, plane.depth + dot3(plane.normal, offset), wide_all(-1)));
    wide_store(contact->approach, plane.approach);
    wide_store(contact->weight, wide_where(touching, weight));
    const Wide stopped =
        plane.depth - depth_expected(law, &plane, block_cell_mass(block) * inertia);
    accumulate3(work->offset, slot, wide_where(touching, stopped), plane.normal);
  }
}

/* How far the surface under each particle moves. */
INLINE Wide3 obstacle_shift(const Block *block, const ObstaclePaths *obstacles, int slot) {
  Wide3 shift = {0};
  for (size_t o = 0; o < obstacles->count; o++) {
    const ObstaclePath *path = &obstacles->paths[o];
    if (path->moving) {
      const Wide3 local =
          to_local3(&path->from, load3(block->work.base, slot), load3(block->work.start, slot));
      shift = select3(wide_load(block->state.friction_obstacle + slot) == (float)o,
                      path_shift(path, local), shift);
    }
  }
  return shift;
}

static void find_friction_contacts(const Block *block, const ObstaclePaths *obstacles,
                                   SolidContacts *contacts) {
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 limit = where3(wide_load(block->weights.mobile + slot) > 0,
                               load3(block->state.friction_limit, slot));
    FrictionContact *friction_contact =
        mask_any(dot3(limit, limit) > 0) ? CONTACT_ADD(contacts, frictions) : NULL;
    if (!friction_contact) {
      continue;
    }
    const Wide bound = length3(limit);
    const Wide stiffness =
        wide_min(bound * (1 / PRESLIDING),
                 contacts->law.stiffness * wide_load(block->weights.mobile + slot));
    friction_contact->slot = slot;
    store_lanes3(friction_contact->normal, unit3(limit));
    store_lanes3(friction_contact->force, add_scaled3(load3(block->state.friction_force, slot),
                                                      stiffness, load3(block->work.start, slot)));
    const Wide3 shift = obstacle_shift(block, obstacles, slot);
    friction_contact->carried = mask_any(dot3(shift, shift) > 0);
    store_lanes3(friction_contact->shift, shift);
    wide_store(friction_contact->bound, bound);
    wide_store(friction_contact->stiffness, stiffness);
  }
}

static void find(Block *block, const ObstaclePaths *obstacles, float inertia,
                 SolidContacts *contacts) {
  for (size_t o = 0; o < obstacles->count; o++) {
    if (obstacle_is_solid(obstacles->paths[o].obstacle)) {
      find_particle_contacts(block, &obstacles->paths[o], (int)o, inertia, contacts);
    }
  }
  if (obstacles->count > 0) {
    find_friction_contacts(block, obstacles, contacts);
  }
}

static DeepestContact deepest_at_start(const Block *block, const ObstaclePaths *obstacles) {
  const float clearance = solid_law(block, 1).clearance;
  DeepestContact deepest = {0};
  for (size_t o = 0; o < obstacles->count; o++) {
    const ObstaclePath *path = &obstacles->paths[o];
    if (!obstacle_is_solid(path->obstacle)) {
      continue;
    }
    FOR_EACH_LANES (slot, block->particles) {
      const Wide3 start =
          to_local3(&path->from, load3(block->work.base, slot), load3(block->work.start, slot));
      const Wide depth = clearance - obstacle_nearest(path->obstacle, start).distance;
      deepest_update(&deepest, wide_where(wide_load(block->weights.particle + slot) > 0, depth),
                     slot, (int)o);
    }
  }
  return deepest;
}

const ParticleSearchKernels ISA_TABLE(particle_search_kernels) = {find, deepest_at_start};
