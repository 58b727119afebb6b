#include "solve/failure.h"

static bool fail_at_obstacle(const System *system, const Obstacle *obstacle, const Piece *piece,
                             Vec3 place, Error *error) {
  return error_fail(
      error,
      "%s: at %.4g s cloth '%s' is forced into this obstacle near (%.4g, %.4g, %.4g), "
      "by a pin or another obstacle",
      obstacle->origin.text, system->clock.time, piece->name, place.x, place.y, place.z);
}

bool fail_crushed(const System *system, Error *error) {
  system_forget_empty(system);
  size_t worst = 0;
  for (size_t block = 1; block < system->grid.block_count; block++) {
    if (system->contacts[block].deepest.depth > system->contacts[worst].deepest.depth) {
      worst = block;
    }
  }
  const DeepestContact deepest = system->contacts[worst].deepest;
  const Block *block = &system->grid.blocks[worst];
  return fail_at_obstacle(system, system->obstacles.paths[deepest.obstacle].obstacle, block->piece,
                          field_get(block->work.base, deepest.slot), error);
}

bool fail_forced(const System *system, const Violation *violation, Error *error) {
  const Piece *piece = violation->cloth->piece, *other = violation->other->piece;
  const Vec3 place = violation->place;
  if (!other) {
    return fail_at_obstacle(system, violation->other->obstacle_path->obstacle, piece, place, error);
  }
  if (violation->torn) {
    return error_fail(error,
                      "at %.4g s the seam from '%s' to '%s' is torn open near (%.4g, %.4g, %.4g), "
                      "by pins or obstacles",
                      system->clock.time, piece->name, other->name, place.x, place.y, place.z);
  }
  return error_fail(
      error,
      "at %.4g s cloth '%s' is forced through %s%s%s near (%.4g, %.4g, %.4g), by pins "
      "or obstacles",
      system->clock.time, piece->name, other == piece ? "itself" : "cloth '",
      other == piece ? "" : other->name, other == piece ? "" : "'", place.x, place.y, place.z);
}
