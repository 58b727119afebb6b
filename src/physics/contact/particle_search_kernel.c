/* Finding the particles that may hit a solid in this step, and those that friction holds. */
#include "physics/contact/solid_culling.h"
#include "physics/contact/solid_forces.h"
#include "physics/contact/solid_union.h"

/* Lists the contact of one vector of particles with one solid, if any is within reach. */
INLINE void contact_find(const Block *block, const ObstaclePaths *obstacles, int obstacle, int slot,
                         SolidContacts *contacts) {
  const ObstaclePath *path = &obstacles->paths[obstacle];
  const SolidLaw *law = &contacts->law;
  const StepArrays *work = &block->work;
  const Wide3 base = load3(work->base, slot), offset = load3(work->offset, slot);
  const Wide3 start = to_local3(&path->from, base, load3(work->start, slot));
  const Wide3 end = to_local3(&path->to, base, offset);
  const SupportPlane at_end = obstacle_nearest(path->obstacle, end);
  const Wide weight = wide_load(block->weights.mobile + slot);
  const Mask near =
      (weight > 0) & (at_end.distance - length3(sub3(end, start)) < law->clearance + law->reach);
  if (!mask_any(near)) {
    return;
  }
  const ContactPlane plane =
      plane_between(path, law, start, end, obstacle_nearest(path->obstacle, start), at_end);
  const Mask touching = near & (plane.depth > -law->reach);
  ParticleContact *contact = mask_any(touching) ? CONTACT_ADD(contacts, particles) : NULL;
  if (contact) {
    contact->slot = slot;
    contact->obstacle = obstacle;
    contact->normal = plane.normal;
    contact->depth = wide_select(touching, plane.depth + dot3(plane.normal, offset), wide_all(-1));
    contact->start_depth = plane.depth_at_start;
    contact->approach = plane.approach;
    contact->travel = plane.travel;
    contact->weight = wide_where(touching, weight);
  }
}

/* Among the contacts of one vector, drops those whose solid another's plane hides. Going from the
 * last leaves the first of any that hide each other. */
static void contacts_unite(ParticleContact *found, size_t count, const ObstaclePaths *obstacles) {
  for (size_t c = count; c-- > 0;) {
    Mask hidden = {0};
    for (const ParticleContact *other = found; other < found + count; other++) {
      if (other != &found[c]) {
        hidden |= (other->weight > 0) & solid_is_hidden(&obstacles->paths[found[c].obstacle],
                                                        &obstacles->paths[other->obstacle],
                                                        other->normal);
      }
    }
    found[c].weight = wide_where(~hidden, found[c].weight);
    found[c].depth = wide_select(hidden, wide_all(-1), found[c].depth);
  }
}

/* Moves the prediction back to the depth at which the contact's pressure would balance inertia. At
 * rest the prediction already allows for that pressure, and nothing changes. */
INLINE void prediction_stop(Block *block, const SolidLaw *law, const ParticleContact *contact,
                            float inertia) {
  const Wide depth = particle_depth(block->work.offset, contact, 1);
  const Wide before = wide_at_least(contact->start_depth, 0);
  const float softness = 2 * law->penalty.knee * block_cell_mass(block) * inertia / law->stiffness;
  const Wide expected = wide_sqrt(before * before + softness * wide_at_least(depth - before, 0));
  accumulate3(block->work.offset, contact->slot,
              wide_where(contact->weight > 0, wide_at_least(depth - expected, 0)), contact->normal);
}

static void solids_cull(const Block *block, const ObstaclePaths *obstacles,
                        SolidContacts *contacts) {
  const BoundingBox box = block_swept_box(block, false);
  for (size_t o = 0; o < obstacles->count; o++) {
    const ObstaclePath *path = &obstacles->paths[o];
    const bool may_touch = obstacle_is_solid(path->obstacle) &&
                           !solid_is_far(path, box, contacts->law.clearance + contacts->law.reach);
    int *number = may_touch ? CONTACT_ADD(contacts, near) : NULL;
    if (number) {
      *number = (int)o;
    }
  }
}

static void find_particle_contacts(Block *block, const ObstaclePaths *obstacles, float inertia,
                                   SolidContacts *contacts) {
  FOR_EACH_LANES (slot, block->particles) {
    const size_t first = contacts->particles.count;
    for (size_t k = 0; k < contacts->near.count; k++) {
      contact_find(block, obstacles, contacts->near.items[k], slot, contacts);
    }
    if (contacts->particles.count > first + 1) {
      contacts_unite(contacts->particles.items + first, contacts->particles.count - first,
                     obstacles);
    }
    for (size_t c = first; c < contacts->particles.count; c++) {
      prediction_stop(block, &contacts->law, &contacts->particles.items[c], inertia);
    }
  }
}

/* How far the surface under each particle moves. */
INLINE Wide3 obstacle_shift(const Block *block, const FrictionHistory *history,
                            const ObstaclePaths *obstacles, int slot) {
  Wide3 shift = {0};
  for (size_t o = 0; o < obstacles->count; o++) {
    const ObstaclePath *path = &obstacles->paths[o];
    if (path->moving) {
      const Wide3 local =
          to_local3(&path->from, load3(block->work.base, slot), load3(block->work.start, slot));
      shift =
          select3(wide_load(history->obstacle + slot) == (float)o, path_shift(path, local), shift);
    }
  }
  return shift;
}

static void find_friction_contacts(const Block *block, int which, const ObstaclePaths *obstacles,
                                   SolidContacts *contacts) {
  const FrictionHistory *history = &block->state.friction[which];
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 limit =
        where3(wide_load(block->weights.mobile + slot) > 0, load3(history->limit, slot));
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
    friction_contact->history = which;
    friction_contact->normal = unit3(limit);
    friction_contact->force =
        add_scaled3(load3(history->force, slot), stiffness, load3(block->work.start, slot));
    const Wide3 shift = obstacle_shift(block, history, obstacles, slot);
    friction_contact->carried = mask_any(dot3(shift, shift) > 0);
    friction_contact->shift = shift;
    friction_contact->bound = bound;
    friction_contact->stiffness = stiffness;
  }
}

static void find(Block *block, const ObstaclePaths *obstacles, float inertia,
                 SolidContacts *contacts) {
  contacts->near.count = 0;
  if (obstacles->count > 0) {
    solids_cull(block, obstacles, contacts);
  }
  find_particle_contacts(block, obstacles, inertia, contacts);
  for (size_t k = 0; k < FRICTION_HISTORIES && k < obstacles->count; k++) {
    find_friction_contacts(block, (int)k, obstacles, contacts);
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
