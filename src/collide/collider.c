#include "collide/collider.h"

#include <stdlib.h>

#include "base/stopwatch.h"
#include "collide/damping.h"

static bool is_lone(const Collider *collider) {
  return collider->detector.skin.bodies.count == 1 && !collider->grid->pieces->outline.trim;
}

bool collider_init(Collider *collider, const Grid *grid, const Stitches *stitches,
                   const Surroundings *surroundings, SelfCollision settings, Isa isa,
                   Error *error) {
  *collider = (Collider){.grid = grid,
                         .surroundings = surroundings,
                         .flatness = ISA_SELECT(flatness_kernels, isa),
                         .slopes = calloc(grid->block_count, sizeof *collider->slopes),
                         .reactions = calloc(surroundings->count + 1, sizeof *collider->reactions)};
  if (!collider->slopes || !collider->reactions || !grips_reset(&collider->bearings.grips, 0) ||
      !stitching_init(&collider->stitching, grid, stitches, &settings) ||
      !detector_init(&collider->detector, &collider->stitching, surroundings, settings, isa)) {
    return error_memory(error);
  }
  collider->enabled =
      settings.enabled || collider->detector.skin.first_cloth > 0 || stitches->count > 0;
  collider->surveyed = collider->enabled && is_lone(collider);
  return true;
}

void collider_free(Collider *collider) {
  free(collider->slopes);
  free(collider->reactions);
  stitching_free(&collider->stitching);
  detector_free(&collider->detector);
  bearings_free(&collider->bearings);
}

bool collider_foresee(Collider *collider, Interval step, float hardness) {
  if (!collider->enabled || collider->flat) {
    return true;
  }
  const double start = stopwatch_now();
  Detector *detector = &collider->detector;
  const Laws laws = {&detector->skin, collider->grid, &collider->stitching, &detector->settings,
                     hardness};
  size_t count = 0;
  const bool ok = detector_follow(detector, step, NULL) && detector_list(detector, &count) &&
                  bearings_make(&collider->bearings, &laws, detector->findings.items, count);
  collider->seconds += stopwatch_now() - start;
  return ok;
}

void collider_survey(const Collider *collider, size_t block) {
  if (collider->surveyed) {
    collider->slopes[block] = collider->flatness->measure(&collider->grid->blocks[block]);
  }
}

static Slopes slopes_surveyed(const Collider *collider) {
  Slopes all = NO_SLOPES;
  for (size_t b = 0; b < collider->grid->block_count; b++) {
    all = collider->grid->costs[b] > 0 ? slopes_join(&all, &collider->slopes[b]) : all;
  }
  return all;
}

static bool is_flat(const Collider *collider, const Slopes *slopes) {
  return slopes_keep_apart(slopes, body_kept_share(collider->detector.skin.bodies.items));
}

static Mishap mishap_torn(const Collider *collider, size_t number) {
  const Stitch *stitch = &collider->stitching.stitches[number];
  const Body *cloths = collider->detector.skin.bodies.items + collider->detector.skin.first_cloth;
  return (Mishap){&cloths[stitch->ends[0].piece], &cloths[stitch->ends[1].piece],
                  rim_position(collider->grid, stitch_end(stitch, 0)), true};
}

bool collider_review(Collider *collider, Interval step, const Vec3 *shifts, Ruling *ruling) {
  *ruling = (Ruling){0};
  if (!collider->enabled) {
    return true;
  }
  if (collider->flat) {
    const Slopes now = slopes_surveyed(collider), both = slopes_join(&now, &collider->last_slopes);
    if ((collider->flat = is_flat(collider, &both))) {
      return true;
    }
  }
  const double start = stopwatch_now();
  if (!detector_follow(&collider->detector, step, shifts)) {
    return false;
  }
  *ruling = detector_check(&collider->detector, 0);
  const Bearings *bearings = &collider->bearings;
  const Burial deepest = bearings_deepest(bearings);
  ruling->depth = deepest.share;
  if (deepest.share > 1) {
    const size_t meetings = bearings_meetings(bearings);
    ruling->mishap =
        deepest.number < meetings
            ? mishap_at(&collider->detector.skin, bearings->footings.items[deepest.number].pair)
            : mishap_torn(collider, (deepest.number - meetings) / STITCH_LINKS);
  }
  collider->seconds += stopwatch_now() - start;
  return true;
}

static void reactions_sum(const Collider *collider) {
  const Bearings *bearings = &collider->bearings;
  const Skin *skin = &collider->detector.skin;
  memset(collider->reactions, 0, collider->surroundings->count * sizeof(Vec3));
  for (size_t b = 0; skin->first_cloth > 0 && b < bearings_meetings(bearings); b++) {
    const Passage *passage =
        skin->bodies.items[skin->facets.items[bearings->footings.items[b].pair.second].body]
            .passage;
    if (passage) {
      Vec3 *reaction = &collider->reactions[passage - collider->surroundings->passages];
      FOR_EACH_OUTWARD (wire, &bearings->wiring, b) {
        *reaction = vec_add_scaled(*reaction, wire->weight, point_vec(bearings->forces.items[b]));
      }
    }
  }
}

static void flatness_note(Collider *collider) {
  collider->last_slopes = slopes_surveyed(collider);
  collider->flat = is_flat(collider, &collider->last_slopes);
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

static Tally block_survey(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  collider_survey(((const Surveying *)sweep)->collider, number);
  return (Tally){0};
}

bool collider_inspect(Collider *collider, float least, Ruling *ruling) {
  *ruling = (Ruling){0};
  collider->detector.woven = false;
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
  *ruling = detector_inspect(&collider->detector, least);
  collider->seconds += stopwatch_now() - start;
  return true;
}
