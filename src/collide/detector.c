#include "collide/detector.h"

#include <stdlib.h>

#include "collide/crossing.h"
#include "collide/places.h"
#include "collide/separation.h"

enum { BATCH = 256 }; /* pairs for a thread at a time */

static bool bodies_add(Detector *detector, const Surroundings *surroundings) {
  const Grid *grid = detector->grid;
  Skin *skin = &detector->skin;
  float slack = 0;
  for (size_t p = 0; p < grid->piece_count; p++) {
    slack = greater(slack, level_slack(grid->pieces[p].levels));
  }
  for (size_t o = 0; o < surroundings->count; o++) {
    const Passage *passage = &surroundings->passages[o];
    if (passage->obstacle->shape == SHAPE_MESH && !skin_add_obstacle(skin, passage, slack)) {
      return false;
    }
  }
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const Body body = {.piece = piece,
                       .clearance =
                           greater((float)piece->material.thickness / 2, 2 * LEAST_CLEARANCE),
                       .layer_clearance = layer_clearance(piece, &detector->settings)};
    if (!LIST_ADD(skin->bodies, body)) {
      return false;
    }
  }
  return true;
}

bool detector_init(Detector *detector, const Stitching *stitching, const Surroundings *surroundings,
                   SelfCollision settings, Isa isa) {
  const Grid *grid = stitching->grid;
  *detector = (Detector){.grid = grid,
                         .stitching = stitching,
                         .kernels = ISA_SELECT(meeting_kernels, isa),
                         .settings = settings};
  return pairs_init(&detector->pairs, grid->team->most_threads) &&
         bodies_add(detector, surroundings);
}

void detector_free(Detector *detector) {
  for (size_t f = 0; f < detector->findings.count; f++) {
    free(detector->findings.items[f].meetings.items);
  }
  free(detector->findings.items);
  free(detector->thinning.items);
  skin_free(&detector->skin);
  tracks_free(&detector->tracks);
  pairs_free(&detector->pairs);
  beads_free(&detector->beads);
}

static size_t pair_batches(const Detector *detector) {
  return batch_count(BATCH, detector->pairs.sorted.count);
}

/* The broad search, as far as the last one no longer holds. */
static bool pairs_update(Detector *detector, Interval step) {
  const Team *team = detector->grid->team;
  const bool layers = detector->settings.enabled && !detector->settings.preview;
  if (!layers && detector->skin.first_cloth == 0) {
    return true;
  }
  const Following following = tracks_follow(&detector->tracks, &detector->skin, team, step);
  return following == TRACKS_HELD ||
         (following == TRACKS_CHANGED &&
          pairs_find(&detector->pairs, &detector->skin, &detector->tracks, team, layers));
}

void detector_pause(Detector *detector) {
  detector->tracks.laid = false;
  detector->pairs.sorted.count = 0;
}

bool detector_follow(Detector *detector, Interval step, const Vec3 *shifts) {
  Skin *skin = &detector->skin;
  if (!detector->woven) {
    detector_pause(detector);
    if (!skin_weave(skin, detector->stitching) ||
        (detector->settings.preview && !beads_string(&detector->beads, skin))) {
      return false;
    }
    detector->woven = true;
  }
  skin_place_obstacles(skin, detector->grid->team);
  skin_place_cloth(skin, detector->grid, shifts);
  bool ok = pairs_update(detector, step);
  while (ok &&
         detector->findings.count < pair_batches(detector) + detector->beads.neighbours.count) {
    ok = LIST_ADD(detector->findings, (Findings){0});
  }
  return ok;
}

typedef void Narrow(const Skin *skin, const Pair *pairs, size_t count, Findings *findings);

typedef struct {
  Job job;
  const Detector *detector;
  Narrow *narrow;
  float gaps; /* layers that stay further apart than this many are passed over */
} Narrowing;

static void batch_narrow(const Job *job, size_t item, int thread) {
  (void)thread;
  const Narrowing *narrowing = (const Narrowing *)job;
  const Detector *detector = narrowing->detector;
  const IndexRange batch = batch_of(item, BATCH, detector->pairs.sorted.count);
  const Skin *skin = &detector->skin;
  Pair near[BATCH];
  size_t count = 0;
  for (size_t p = batch.begin; p < batch.end; p++) {
    const Pair pair = near[count] = detector->pairs.sorted.items[p];
    count += pair.second < skin->obstacle_size.facets ||
             layers_may_meet(skin, &skin->facets.items[pair.first],
                             &skin->facets.items[pair.second], narrowing->gaps);
  }
  narrowing->narrow(skin, near, count, &detector->findings.items[item]);
}

static void pairs_narrow(const Detector *detector, Narrow *narrow, float gaps) {
  team_spread(detector->grid->team, pair_batches(detector),
              &(Narrowing){{batch_narrow}, detector, narrow, gaps}.job);
}

bool detector_list(Detector *detector, size_t *count) {
  Findings *findings = detector->findings.items;
  pairs_narrow(detector, detector->kernels->list, 1 + REACH_SHARE);
  if (detector->settings.preview) {
    beads_meet(&detector->beads, &detector->skin, detector->grid->team,
               findings + pair_batches(detector));
  }
  *count = pair_batches(detector) + detector->beads.neighbours.count;
  for (size_t f = 0; f < *count; f++) {
    if (findings[f].out_of_memory) {
      return false;
    }
  }
  return *count == 0 ||
         meetings_thin(&detector->thinning, detector->skin.vertices.count, findings, *count);
}

Mishap mishap_at(const Skin *skin, Pair pair) {
  const Facet *first = &skin->facets.items[pair.first];
  const Passing *passings = skin->passings.items;
  return (Mishap){&skin->bodies.items[first->body],
                  &skin->bodies.items[skin->facets.items[pair.second].body],
                  vec_mix(passing_end(&passings[first->corners[0]]),
                          passing_end(&passings[first->corners[3]]), 0.5),
                  false};
}

static Ruling pairs_judge(const Detector *detector, Narrow *narrow, float least) {
  pairs_narrow(detector, narrow, greater(least, KEPT_GAP / 2));
  for (size_t f = 0; f < pair_batches(detector); f++) {
    const Closeness closest = detector->findings.items[f].closest;
    if (closest.closeness <= least) {
      return (Ruling){.crossing = true, .mishap = mishap_at(&detector->skin, closest.pair)};
    }
  }
  return (Ruling){0};
}

static void pairs_inspect(const Skin *skin, const Pair *pairs, size_t count, Findings *findings) {
  for (size_t p = 0; p < count; p++) {
    if (pair_crosses(skin, pairs[p])) {
      findings->closest = (Closeness){0, pairs[p]};
      return;
    }
  }
}

Ruling detector_check(const Detector *detector, float least) {
  return pairs_judge(detector, detector->kernels->check, least);
}

Ruling detector_inspect(const Detector *detector, float least) {
  const Ruling ruling = detector_check(detector, least);
  return ruling.crossing ? ruling : pairs_judge(detector, pairs_inspect, 0);
}
