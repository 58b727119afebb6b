#include "collide/collider.h"

#include <stdlib.h>

#include "base/stopwatch.h"
#include "collide/damping.h"

static bool is_lone(const Collider *collider) {
  return collider->detector.mesh.bodies.count == 1 && !collider->grid->pieces->outline.trim;
}

bool collider_init(Collider *collider, const Grid *grid, const Stitches *stitches,
                   const ObstaclePaths *obstacles, SelfCollision settings, Isa isa, Error *error) {
  *collider = (Collider){.grid = grid,
                         .obstacles = obstacles,
                         .flatness = ISA_SELECT(flatness_kernels, isa),
                         .tangents = calloc(grid->block_count, sizeof *collider->tangents),
                         .reactions = calloc(obstacles->count + 1, sizeof *collider->reactions)};
  if (!collider->tangents || !collider->reactions ||
      !friction_cache_reset(&collider->bearings.grips, 0) ||
      !stitching_init(&collider->stitching, grid, stitches, &settings) ||
      !detector_init(&collider->detector, &collider->stitching, obstacles, settings, isa)) {
    return error_memory(error);
  }
  collider->enabled =
      settings.enabled || collider->detector.mesh.first_cloth > 0 || stitches->count > 0;
  collider->surveyed = collider->enabled && is_lone(collider);
  return true;
}

void collider_free(Collider *collider) {
  free(collider->tangents);
  free(collider->reactions);
  stitching_free(&collider->stitching);
  detector_free(&collider->detector);
  bearings_free(&collider->bearings);
}

bool collider_foresee(Collider *collider, Interval step, float penalty_scale) {
  if (!collider->enabled || collider->flat) {
    return true;
  }
  const double start = stopwatch_now();
  Detector *detector = &collider->detector;
  const Laws laws = {&detector->mesh, collider->grid, &collider->stitching, &detector->settings,
                     penalty_scale};
  size_t count = 0;
  const bool ok = detector_follow(detector, step, NULL) && detector_list(detector, &count) &&
                  bearings_make(&collider->bearings, &laws, detector->batches.items, count);
  collider->seconds += stopwatch_now() - start;
  return ok;
}

void collider_survey(const Collider *collider, size_t block) {
  if (collider->surveyed) {
    collider->tangents[block] = collider->flatness->measure(&collider->grid->blocks[block]);
  }
}

static TangentBounds tangents_surveyed(const Collider *collider) {
  TangentBounds all = NO_TANGENTS;
  for (size_t b = 0; b < collider->grid->block_count; b++) {
    all = collider->grid->costs[b] > 0 ? tangents_join(&all, &collider->tangents[b]) : all;
  }
  return all;
}

static bool is_flat(const Collider *collider, const TangentBounds *tangents) {
  return tangents_keep_apart(tangents, body_kept_share(collider->detector.mesh.bodies.items));
}

static Violation mishap_torn(const Collider *collider, size_t number) {
  const Stitch *stitch = &collider->stitching.stitches[number];
  const Body *cloths = collider->detector.mesh.bodies.items + collider->detector.mesh.first_cloth;
  return (Violation){&cloths[stitch->ends[0].piece], &cloths[stitch->ends[1].piece],
                     rim_position(collider->grid, stitch_end(stitch, 0)), true};
}

bool collider_review(Collider *collider, Interval step, const Vec3 *shifts,
                     CollisionReport *collisions) {
  *collisions = (CollisionReport){0};
  if (!collider->enabled) {
    return true;
  }
  if (collider->flat) {
    const TangentBounds now = tangents_surveyed(collider),
                        both = tangents_join(&now, &collider->last_tangents);
    if ((collider->flat = is_flat(collider, &both))) {
      return true;
    }
  }
  const double start = stopwatch_now();
  if (!detector_follow(&collider->detector, step, shifts)) {
    return false;
  }
  *collisions = detector_check(&collider->detector, 0);
  const Bearings *bearings = &collider->bearings;
  const Burial deepest = bearings_deepest(bearings);
  collisions->depth = deepest.share;
  if (deepest.share > 1) {
    const size_t proximities = bearings_meetings(bearings);
    collisions->violation =
        deepest.number < proximities
            ? violation_at(&collider->detector.mesh, bearings->footings.items[deepest.number].pair)
            : mishap_torn(collider, (deepest.number - proximities) / STITCH_LINKS);
  }
  collider->seconds += stopwatch_now() - start;
  return true;
}

static void reactions_sum(const Collider *collider) {
  const Bearings *bearings = &collider->bearings;
  const CollisionMesh *mesh = &collider->detector.mesh;
  memset(collider->reactions, 0, collider->obstacles->count * sizeof(Vec3));
  for (size_t b = 0; mesh->first_cloth > 0 && b < bearings_meetings(bearings); b++) {
    const ObstaclePath *obstacle_path =
        mesh->bodies.items[mesh->facets.items[bearings->footings.items[b].pair.second].body]
            .obstacle_path;
    if (obstacle_path) {
      Vec3 *reaction = &collider->reactions[obstacle_path - collider->obstacles->paths];
      FOR_EACH_OUTWARD (wire, &bearings->jacobian, b) {
        *reaction = vec_add_scaled(*reaction, wire->weight, point_vec(bearings->forces.items[b]));
      }
    }
  }
}

static void flatness_note(Collider *collider) {
  collider->last_tangents = tangents_surveyed(collider);
  collider->flat = is_flat(collider, &collider->last_tangents);
  if (collider->flat) {
    detector_pause(&collider->detector);
  }
}

bool collider_commit(Collider *collider, Interval step) {
  if (!collider->enabled) {
    return true;
  }
  if (collider->surveyed) {
    flatness_note(collider);
  }
  collider->surveyed =
      collider->flat || (is_lone(collider) && collider->detector.pairs.sorted.count == 0);
  reactions_sum(collider);
  if (!bearings_remember(&collider->bearings)) {
    return false;
  }
  if (bearings_meetings(&collider->bearings) > 0) {
    bearings_stop(&collider->bearings, collider->grid, (float)step.duration);
  }
  collider->bearings.bearings.count = collider->bearings.tethers.count = 0;
  return true;
}

typedef struct {
  Sweep sweep;
  const Collider *collider;
} Surveying;

static Reduction block_survey(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  collider_survey(((const Surveying *)sweep)->collider, number);
  return (Reduction){0};
}

bool collider_inspect(Collider *collider, float least, CollisionReport *collisions) {
  *collisions = (CollisionReport){0};
  collider->detector.built = false;
  if (!collider->enabled) {
    return true;
  }
  if (collider->surveyed) {
    grid_sweep(collider->grid, &(Surveying){{block_survey}, collider}.sweep);
    flatness_note(collider);
    if (collider->flat) {
      return true;
    }
  }
  const double start = stopwatch_now();
  if (!detector_follow(&collider->detector, (Interval){0}, NULL)) {
    return false;
  }
  *collisions = detector_inspect(&collider->detector, least);
  collider->seconds += stopwatch_now() - start;
  return true;
}
