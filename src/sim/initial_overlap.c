#include "sim/initial_overlap.h"

#include <stdlib.h>

#include "base/measures.h"
#include "solve/stages.h"
#include "solve/step.h"

/* Cloth is lifted until it is this share of the gap from everything, by a gap at a time. */
static const float CLEAR = 0.9F;

static bool solids_check(const Sim *sim, Error *error) {
  const System *system = &sim->system;
  stage_pose(system);
  for (size_t b = 0; b < system->grid.block_count; b++) {
    const Block *block = &system->grid.blocks[b];
    const DeepestContact deepest =
        system->kernels.particle_search->deepest_at_start(block, &system->obstacles);
    const double inside = deepest.depth - block->piece->material.thickness / 2;
    if (inside > EASED_DEPTH) {
      const Vec3 place = precise_get(block->state.position, deepest.slot);
      return error_input(error, &sim->scene->obstacles[deepest.obstacle].origin,
                         "cloth '%s' starts %.3g mm inside this obstacle, at (%.4g, %.4g, %.4g)",
                         block->piece->name, inside / MILLIMETRE, place.x, place.y, place.z);
    }
  }
  return true;
}

/* Along its normal, on the side away from gravity. */
static void piece_lift(const Sim *sim, const Body *body, double height) {
  const Vec3 normal = sim_cloth(sim, body->piece)->pose.rotation.z;
  const Vec3 move = vec_scale(normal, vec_dot(normal, sim->scene->gravity) > 0 ? -height : height);
  const Block *first = &sim->system.grid.blocks[body->piece->first_block];
  for (const Block *block = first; block < first + body->piece->block_count; block++) {
    FOR_EACH_SLOT (slot, block->particles) {
      precise_set(block->state.position, slot,
                  vec_add(precise_get(block->state.position, slot), move));
    }
  }
}

static bool body_is_loose(const Sim *sim, const Body *body) {
  return body->piece && sim_cloth(sim, body->piece)->pin_count == 0;
}

/* The later of the two that is cloth without pins, or NULL. */
static const Body *body_to_lift(const Sim *sim, const Violation *violation) {
  return body_is_loose(sim, violation->other)   ? violation->other
         : body_is_loose(sim, violation->cloth) ? violation->cloth
                                                : NULL;
}

/* Leaves the ruling crossing, and all where it was, if lifting does not help. */
static bool cloths_lift(Sim *sim, double *heights, CollisionReport *collisions, Error *error) {
  System *system = &sim->system;
  const CollisionMesh *mesh = &system->collider.detector.mesh;
  while (collisions->crossing) {
    const Body *body = body_to_lift(sim, &collisions->violation);
    const double gap = bodies_gap(collisions->violation.cloth, collisions->violation.other);
    if (!body || heights[body - mesh->bodies.items] >
                     EASED_DEPTH + gap * (double)(system->grid.piece_count - 1)) {
      for (size_t b = mesh->first_cloth; b < mesh->bodies.count; b++) {
        piece_lift(sim, &mesh->bodies.items[b], -heights[b]);
      }
      return system_inspect(system, 0, collisions, error);
    }
    piece_lift(sim, body, gap);
    heights[body - mesh->bodies.items] += gap;
    if (!system_inspect(system, CLEAR, collisions, error)) {
      return false;
    }
  }
  return true;
}

static bool fail_crossing(const Sim *sim, const Violation *violation, Error *error) {
  const Cloth *cloth = sim_cloth(sim, violation->cloth->piece);
  const Vec3 place = violation->place;
  if (violation->other->piece) {
    const Cloth *other = sim_cloth(sim, violation->other->piece);
    return error_input(error, &other->origin,
                       "cloth '%s' starts by crossing cloth '%s', near (%.4g, %.4g, %.4g)",
                       other->name, cloth->name, place.x, place.y, place.z);
  }
  return error_input(error, &violation->other->obstacle_path->obstacle->origin,
                     "cloth '%s' starts by crossing this obstacle, near (%.4g, %.4g, %.4g)",
                     cloth->name, place.x, place.y, place.z);
}

bool start_check(Sim *sim, Error *error) {
  double *heights = calloc(sim->system.collider.detector.mesh.bodies.count, sizeof *heights);
  if (!heights) {
    return error_memory(error);
  }
  CollisionReport collisions = {0};
  const bool ok = system_inspect(&sim->system, CLEAR, &collisions, error) &&
                  cloths_lift(sim, heights, &collisions, error);
  free(heights);
  return ok && (!collisions.crossing || fail_crossing(sim, &collisions.violation, error)) &&
         solids_check(sim, error);
}
